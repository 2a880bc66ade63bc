namespace Blond;

/// <summary>A layout of bins, and the rule that gives their width at each turn.</summary>
/// <param name="Layout">The windows.</param>
/// <param name="Origin">The Δt in s at which bin number 0 starts.</param>
/// <param name="BinsPerTurn">The bins in a revolution period, which they follow; null if their width is fixed.</param>
/// <param name="FixedWidth">That fixed width in s.</param>
/// <param name="BinsPerBucket">The bins in a new window; null for a uniform grid, which gets none and does not grow.</param>
internal sealed record BinPattern(BinLayout Layout, double Origin, long? BinsPerTurn, double FixedWidth, int? BinsPerBucket)
{
    /// <summary>The RF periods by which the halo reaches beyond each window.</summary>
    private const int HaloMargin = 1;

    /// <summary>Whether this is the default grid, whose width and windows are chosen anew as the beam changes.</summary>
    public bool Adapts { get; init; }

    /// <summary>Whether the default grid keeps the whole bucket of each bunch, however short that is.</summary>
    public bool KeepsBuckets { get; init; }

    /// <summary>The coarse bins for the particles outside the windows, if the station has a voltage that reaches them.</summary>
    public BinPattern? Halo { get; init; }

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

    /// <summary>The pattern with more ranges of bins, or this one if it has them all. No bin that exists is moved or lost.</summary>
    public BinPattern With(IEnumerable<(long Start, long End)> ranges)
    {
        if (BinsPerBucket is null || BinsPerTurn is not { } turn)
        {
            return this;
        }

        List<(long Start, long End)> added = [.. ranges.Where(range => !Layout.Covers(range))];
        if (added.Count == 0)
        {
            return this;
        }

        // All bins lie within one turn. It may start earlier than the first window does, as long as it still holds the last.
        var first = Layout.Start;
        if (!Layout.Closed)
        {
            var earliestWanted = added.Select(range => range.Start).Append(Layout.Start).Min();
            var earliestAllowed = Layout.Start + Layout.Span - turn;
            first = Math.Max(earliestWanted, earliestAllowed);
        }

        var wrapped = added.SelectMany(range => BinLayout.Wrap(range, first, turn));
        var layout = new BinLayout(Layout.Ranges.Concat(wrapped), turn);
        return layout.Bins == Layout.Bins ? this : (this with { Layout = layout }).WithHalo(Halo);
    }

    /// <summary>The pattern with only these ranges of bins, which lie within its windows.</summary>
    /// <remarks>A closed grid keeps the two ends of its turn, since the solvers' memory passes from the one to the other.</remarks>
    public BinPattern Only(IEnumerable<(long Start, long End)> ranges)
    {
        if (!Layout.Closed)
        {
            return this with { Layout = new BinLayout(ranges) };
        }

        var end = Layout.Start + Layout.Span;
        return this with { Layout = new BinLayout([(Layout.Start, Layout.Start + 2), .. ranges, (end - 2, end)], Layout.Span) };
    }

    /// <summary>The pattern with these ranges of bins in place of its own.</summary>
    public BinPattern Exactly(IReadOnlyList<(long Start, long End)> ranges)
    {
        var grown = With(ranges);
        return grown.Only(ranges.SelectMany(range => BinLayout.Wrap(range, grown.Layout.Start, BinsPerTurn!.Value)));
    }

    /// <summary>Whether the windows hold these ranges of bins, or the same ones whole turns away.</summary>
    public bool Covers(IEnumerable<(long Start, long End)> ranges) =>
        BinsPerTurn is { } turn
            ? ranges.SelectMany(range => BinLayout.Wrap(range, Layout.Start, turn)).All(Layout.Covers)
            : ranges.All(Layout.Covers);

    /// <summary>The same windows with bins of half the width.</summary>
    public BinPattern Halved()
    {
        var ranges = Layout.Ranges.Select(range => (2 * range.Start, 2 * range.End));
        var layout = new BinLayout(ranges, Layout.Closed ? 2 * Layout.Span : null);
        return this with { Layout = layout, BinsPerTurn = 2 * BinsPerTurn, BinsPerBucket = 2 * BinsPerBucket };
    }

    /// <summary>The same windows with bins of twice the width. A window that ends within a new bin gets all of it.</summary>
    public BinPattern Doubled()
    {
        var ranges = Layout.Ranges.Select(range => (range.Start >> 1, (range.End + 1) >> 1));
        var layout = new BinLayout(ranges, BinsPerTurn / 2);
        return this with { Layout = layout, BinsPerTurn = BinsPerTurn / 2, BinsPerBucket = BinsPerBucket / 2 };
    }

    /// <summary>The pattern with a halo, which is widened so that it lies under all the windows.</summary>
    public BinPattern WithHalo(BinPattern? halo) => this with { Halo = halo?.With(RangesUnderWindows(halo)) };

    /// <summary>The bins that a halo needs under these windows and beside them.</summary>
    public IEnumerable<(long Start, long End)> RangesUnderWindows(BinPattern halo)
    {
        var coarsePerFine = (double)halo.BinsPerTurn!.Value / BinsPerTurn!.Value;
        var period = halo.BinsPerBucket!.Value;

        // Whole periods are taken, so that the halo seldom changes when a window does.
        return from window in Layout.Windows
               let first = (long)Math.Floor(window.Start * coarsePerFine / period) - HaloMargin
               let end = (long)Math.Ceiling(window.End * coarsePerFine / period) + HaloMargin
               select (first * period, end * period);
    }

    /// <summary>An equal pattern when saving, and the stored one when restoring. The halo is not stored with it.</summary>
    public static BinPattern Kept(StateStream state, BinPattern? pattern)
    {
        var layout = BinLayout.Kept(state, pattern?.Layout);
        var origin = state.Kept(pattern?.Origin ?? 0);
        var binsPerTurn = state.Kept(pattern?.BinsPerTurn);
        var fixedWidth = state.Kept(pattern?.FixedWidth ?? 0);
        var binsPerBucket = state.Kept(pattern?.BinsPerBucket);
        var kept = new BinPattern(layout, origin, binsPerTurn, fixedWidth, binsPerBucket);
        return kept with { Adapts = pattern?.Adapts ?? false, KeepsBuckets = pattern?.KeepsBuckets ?? false };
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
        var strays = Halo is null ? "" : $"; {Format.Count(Halo.Layout.Bins, "coarse bin")} for strays";
        return $"{rule}, {width} wide; {size}{closed}{strays}";
    }
}
