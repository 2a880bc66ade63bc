namespace Blond;

/// <summary>A layout of bins, and the rule that gives their width at each turn.</summary>
/// <param name="Layout">The windows.</param>
/// <param name="Origin">The Δt in s at which lattice bin 0 starts.</param>
/// <param name="BinsPerTurn">The bins in a revolution period, which they follow; null if their width is fixed.</param>
/// <param name="FixedWidth">That fixed width in s.</param>
/// <param name="BinsPerBucket">The bins in a new window; null for a uniform grid, which gets none and does not grow.</param>
internal sealed record BinPattern(BinLayout Layout, double Origin, long? BinsPerTurn, double FixedWidth, int? BinsPerBucket)
{
    /// <summary>One fixed window. If it comes within a bin of its own start, one turn later, it is made exactly a turn long.</summary>
    public static BinPattern Uniform(double start, double end, int bins, double period) =>
        new BinPattern(new([(0, bins)]), start, null, (end - start) / bins, null).ClosedIfNeeded(period);

    /// <param name="period">The revolution period in s.</param>
    /// <param name="slip">How much earlier the buckets have come to lie, in periods. Windows on buckets follow, by whole bins.</param>
    public BinGrid At(double period, double slip = 0) => BinsPerTurn is { } bins
        ? new(Layout, Origin - (BinsPerBucket is null ? 0 : Math.Round(slip * bins) * (period / bins)), period / bins)
        : new(Layout, Origin, FixedWidth);

    /// <summary>This lattice, or a closed one if the turn has shrunk to within a bin of a fixed window.</summary>
    public BinPattern ClosedIfNeeded(double period) => BinsPerTurn is null && (Layout.Bins + 1) * FixedWidth >= period
        ? this with { Layout = new([(0, Layout.Bins)], Layout.Bins), BinsPerTurn = Layout.Bins }
        : this;

    /// <summary>The lattice with more ranges of bins, or this one if it has them all. No bin that exists is moved or lost, since histories refer to them.</summary>
    public BinPattern With(IEnumerable<(long Start, long End)> ranges)
    {
        if (BinsPerBucket is null || BinsPerTurn is not { } turn)
        {
            return this;
        }

        List<(long Start, long End)> added = [.. ranges];
        var first = Layout.Closed ? Layout.Start : Math.Max(added.Select(range => range.Start).Append(Layout.Start).Min(), Layout.Start + Layout.Span - turn);
        var layout = new BinLayout(
            added.SelectMany(range => BinLayout.Wrap(range, first, turn)).Concat(Layout.Windows.Select(window => (window.Start, window.End))), turn);
        return layout.Bins == Layout.Bins ? this : this with { Layout = layout };
    }

    public static BinPattern Kept(StateStream state, BinPattern? lattice) => new(
        BinLayout.Kept(state, lattice?.Layout), state.Kept(lattice?.Origin ?? 0), state.Kept(lattice?.BinsPerTurn), state.Kept(lattice?.FixedWidth ?? 0), state.Kept(lattice?.BinsPerBucket));

    public string Describe(double period) =>
        (BinsPerBucket is { } bins ? $"{Format.Count(bins, "bin")} per {(bins == BinsPerTurn ? "turn" : "bucket")}" : "uniform") +
        $", {Format.Quantity(At(period).Width, "s", 4)} wide; {Format.Count(Layout.Bins, "bin")} in {Format.Count(Layout.Windows.Length, "window")}" +
        (Layout.Closed ? ", closed around the ring" : "");
}
