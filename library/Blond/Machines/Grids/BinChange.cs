namespace Blond;

/// <summary>A change of the bins between two passages. Bin number 0 starts at the same time before and after.</summary>
/// <param name="Layout">The new windows.</param>
/// <param name="Halvings">How often the width has been halved; negative if it has been doubled.</param>
/// <param name="EarlierWidth">The width before, in s.</param>
/// <param name="Ring">The state of the ring.</param>
internal readonly record struct BinChange(BinLayout Layout, int Halvings, double EarlierWidth, RingState Ring)
{
    /// <summary>The new width over the old one.</summary>
    public double WidthRatio => Math.ScaleB(1, -Halvings);

    /// <summary>The grid of an earlier turn, had it had the new bins.</summary>
    public BinGrid Of(BinGrid earlier) => new(Layout, earlier.Origin, earlier.Width * WidthRatio);

    /// <summary>Amounts in the bins of an earlier grid, put on the new ones. What lies outside the new windows drops out.</summary>
    public double[] Carry(BinGrid earlier, ReadOnlySpan<double> amounts)
    {
        var grid = Of(earlier);
        var carried = new double[Layout.Bins];
        if (Halvings < 0)
        {
            foreach (var (index, centre) in earlier.Centres().Index())
            {
                grid.Deposit(carried, centre, amounts[index]);
            }

            return carried;
        }

        // Depositing on finer bins would leave a comb, so these are interpolated.
        foreach (var window in Layout.Windows)
        {
            for (var bin = window.Start; bin < window.End; bin++)
            {
                carried[window.Offset + (int)(bin - window.Start)] = Halvings == 0
                    ? earlier.Layout.ValueAt(amounts, bin)
                    : WidthRatio * earlier.Interpolate(amounts, grid.Centre(bin));
            }
        }

        return carried;
    }
}
