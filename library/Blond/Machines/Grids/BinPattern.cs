namespace Blond;

/// <summary>A layout of bins, and the rule that gives their width at each turn.</summary>
/// <param name="Layout">The windows.</param>
/// <param name="Origin">The Δt in s at which bin number 0 starts.</param>
/// <param name="BinsPerTurn">The bins in a revolution period, which they follow; null if their width is fixed.</param>
/// <param name="FixedWidth">That fixed width in s.</param>
/// <param name="BinsPerBucket">The bins in a new window; null for a uniform grid, which gets none and does not grow.</param>
internal sealed record BinPattern(BinLayout Layout, double Origin, long? BinsPerTurn, double FixedWidth, int? BinsPerBucket)
{
    /// <summary>
    /// One fixed window. If it comes within a bin of its own start, one turn later, it is made exactly a turn long.
    /// </summary>
    public static BinPattern Uniform(double start, double end, int bins, double period)
    {
        var layout = new BinLayout([(0, bins)]);
        var open = new BinPattern(layout, Origin: start, BinsPerTurn: null, FixedWidth: (end - start) / bins, BinsPerBucket: null);
        return open.ClosedIfNeeded(period);
    }

    /// <summary>The bins of one turn.</summary>
    /// <param name="period">The revolution period in s.</param>
    /// <param name="slip">
    /// The RF's phase slip in periods, by which the buckets have come to lie earlier. Windows on buckets follow, by whole bins.
    /// </param>
    public BinGrid At(double period, double slip = 0)
    {
        if (BinsPerTurn is not { } bins)
        {
            return new BinGrid(Layout, Origin, FixedWidth);
        }

        var width = period / bins;
        var shift = BinsPerBucket is null ? 0 : Math.Round(slip * bins) * width;
        return new BinGrid(Layout, Origin - shift, width);
    }

    /// <summary>This pattern, or a closed one if the turn has shrunk to within a bin of a fixed window.</summary>
    public BinPattern ClosedIfNeeded(double period)
    {
        var bins = Layout.Bins;
        if (BinsPerTurn is null && (bins + 1) * FixedWidth >= period)
        {
            return this with { Layout = new BinLayout([(0, bins)], binsPerTurn: bins), BinsPerTurn = bins };
        }

        return this;
    }

    /// <summary>
    /// The pattern with more ranges of bins, or this one if it has them all.
    /// No bin that exists is moved or lost, since the histories of the solvers refer to bin numbers.
    /// </summary>
    public BinPattern With(IEnumerable<(long Start, long End)> ranges)
    {
        if (BinsPerBucket is null || BinsPerTurn is not { } turn)
        {
            return this;
        }

        // All bins lie within one turn. It may start earlier than the first window does, as long as it still holds the last.
        List<(long Start, long End)> added = [.. ranges];
        var first = Layout.Start;
        if (!Layout.Closed)
        {
            var earliestWanted = added.Select(range => range.Start).Append(Layout.Start).Min();
            var earliestAllowed = Layout.Start + Layout.Span - turn;
            first = Math.Max(earliestWanted, earliestAllowed);
        }

        var wrapped = added.SelectMany(range => BinLayout.Wrap(range, first, turn));
        var existing = Layout.Windows.Select(window => (window.Start, window.End));
        var layout = new BinLayout(wrapped.Concat(existing), turn);
        return layout.Bins == Layout.Bins ? this : this with { Layout = layout };
    }

    /// <summary>An equal pattern when saving, and the stored one when restoring.</summary>
    public static BinPattern Kept(StateStream state, BinPattern? pattern)
    {
        var layout = BinLayout.Kept(state, pattern?.Layout);
        var origin = state.Kept(pattern?.Origin ?? 0);
        var binsPerTurn = state.Kept(pattern?.BinsPerTurn);
        var fixedWidth = state.Kept(pattern?.FixedWidth ?? 0);
        var binsPerBucket = state.Kept(pattern?.BinsPerBucket);
        return new BinPattern(layout, origin, binsPerTurn, fixedWidth, binsPerBucket);
    }

    public string Describe(double period)
    {
        var rule = "uniform";
        if (BinsPerBucket is { } bins)
        {
            rule = $"{Format.Count(bins, "bin")} per {(bins == BinsPerTurn ? "turn" : "bucket")}";
        }

        var width = Format.Quantity(At(period).Width, "s", 4);
        var size = $"{Format.Count(Layout.Bins, "bin")} in {Format.Count(Layout.Windows.Length, "window")}";
        var closed = Layout.Closed ? ", closed around the ring" : "";
        return $"{rule}, {width} wide; {size}{closed}";
    }
}
