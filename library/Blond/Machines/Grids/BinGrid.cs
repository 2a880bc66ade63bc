namespace Blond;

/// <summary>The bins of one turn. Bin number i covers Δt from Origin + i·Width to Origin + (i + 1)·Width, in s.</summary>
internal readonly record struct BinGrid(BinLayout Layout, double Origin, double Width)
{
    // Far beyond any grid, and still exact as a long.
    private const double Nowhere = 1e15;

    /// <summary>The grid itself when saving, and the stored one when restoring.</summary>
    public BinGrid Kept(StateStream state) => new(BinLayout.Kept(state, Layout), state.Kept(Origin), state.Kept(Width));

    public double Centre(long bin) => Origin + (bin + 0.5) * Width;

    /// <summary>The centres in s of the bins of all windows.</summary>
    public double[] Centres()
    {
        var centres = new double[Layout.Bins];
        foreach (var window in Layout.Windows)
        {
            for (var i = 0; i < window.Bins; i++)
            {
                centres[window.Offset + i] = Centre(window.Start + i);
            }
        }

        return centres;
    }

    /// <summary>
    /// The last bin whose centre is not after Δt, and the share of the bin that follows. False for NaN and absurd times.
    /// </summary>
    public bool TryLocate(double deltaT, out long bin, out double fraction)
    {
        var position = (deltaT - Origin) / Width - 0.5;
        var found = Math.Abs(position) < Nowhere;
        bin = found ? (long)Math.Floor(position) : 0;
        fraction = position - bin;
        return found;
    }

    /// <summary>
    /// The numbers of the bins at or before two times, kept to the stretch in which any bins exist.
    /// On a closed grid that is a few turns each way.
    /// </summary>
    public (long First, long Last) BinsBetween(double from, double to) => (ClampedBin(from), ClampedBin(to));

    /// <summary>Linear between the bin centres, and zero one bin beyond the ends of a window.</summary>
    public double Interpolate(ReadOnlySpan<double> values, double deltaT)
    {
        if (!TryLocate(deltaT, out var bin, out var fraction))
        {
            return 0;
        }

        var (early, late) = Layout.IndicesOf(bin);
        return (1 - fraction) * (early < 0 ? 0 : values[early]) + fraction * (late < 0 ? 0 : values[late]);
    }

    /// <summary>Whether Δt lies between the centres of two neighbouring bins. A particle that does not is a stray.</summary>
    public bool Holds(double deltaT) => TryLocate(deltaT, out var bin, out _) && Layout.IndicesOf(bin) is ( >= 0, >= 0);

    /// <summary>Shares an amount between the two nearest bins (cloud in cell). Shares outside the windows drop out.</summary>
    public void Deposit(Span<double> values, double deltaT, double amount)
    {
        if (!TryLocate(deltaT, out var bin, out var fraction))
        {
            return;
        }

        var (early, late) = Layout.IndicesOf(bin);
        if (early >= 0)
        {
            values[early] += (1 - fraction) * amount;
        }

        if (late >= 0)
        {
            values[late] += fraction * amount;
        }
    }

    private long ClampedBin(double deltaT)
    {
        var margin = Layout.Closed ? 8 * Layout.Span : 2;
        var bin = Math.Floor((deltaT - Origin) / Width - 0.5);
        return (long)Math.Clamp(bin, Layout.Start - margin, Layout.Start + Layout.Span + margin);
    }
}
