namespace Blond;

/// <summary>The bins of one turn. Lattice bin i covers Δt from Origin + i·Width to Origin + (i + 1)·Width, in s.</summary>
internal readonly record struct BinGrid(BinLayout Layout, double Origin, double Width)
{
    // Far beyond any grid, and still exact as a long.
    private const double Nowhere = 1e15;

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

    /// <summary>The last bin whose centre is not after Δt, and the share of the bin that follows. False for NaN and absurd times.</summary>
    public bool TryLocate(double deltaT, out long bin, out double fraction)
    {
        var position = (deltaT - Origin) / Width - 0.5;
        var found = Math.Abs(position) < Nowhere;
        bin = found ? (long)Math.Floor(position) : 0;
        fraction = position - bin;
        return found;
    }

    /// <summary>The lattice bins at or before two times, kept to the stretch in which any exist. On a closed grid that is a few turns each way.</summary>
    public (long First, long Last) BinsBetween(double from, double to)
    {
        var (beyond, layout, grid) = (Layout.Closed ? 8 * Layout.Span : 2, Layout, this);
        long Bin(double time) => (long)Math.Clamp(Math.Floor((time - grid.Origin) / grid.Width - 0.5), layout.Start - beyond, layout.Start + layout.Span + beyond);
        return (Bin(from), Bin(to));
    }

    /// <summary>Linear between the bin centres, and zero one bin beyond the ends of a window.</summary>
    public double Interpolate(ReadOnlySpan<double> values, double deltaT) =>
        TryLocate(deltaT, out var bin, out var fraction) ? (1 - fraction) * Layout.ValueAt(values, bin) + fraction * Layout.ValueAt(values, bin + 1) : 0;

    /// <summary>Shares an amount between the two nearest bins (cloud in cell). Shares outside the windows drop out.</summary>
    public void Deposit(Span<double> values, double deltaT, double amount)
    {
        if (!TryLocate(deltaT, out var bin, out var fraction))
        {
            return;
        }

        if (Layout.IndexOf(bin) is >= 0 and var early)
        {
            values[early] += (1 - fraction) * amount;
        }

        if (Layout.IndexOf(bin + 1) is >= 0 and var late)
        {
            values[late] += fraction * amount;
        }
    }
}

/// <summary>The induced voltage of one station in V, at the centres of its bins.</summary>
internal readonly record struct BinnedVoltage(int Station, BinGrid Grid, double[] Values);
