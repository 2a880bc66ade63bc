using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A run of consecutive bins.</summary>
/// <param name="Start">The number of its first bin.</param>
/// <param name="Bins">How many it has.</param>
/// <param name="Offset">Where they begin in an array of all windows.</param>
internal readonly record struct Window(long Start, int Bins, int Offset)
{
    public long End => Start + Bins;

    /// <summary>Its bins whose numbers lie in a range: the number and the index of the first, and how many there are.</summary>
    public (long First, int Offset, int Bins) Within(long start, long end)
    {
        var first = Math.Clamp(start, Start, End);
        return (first, Offset + (int)(first - Start), (int)(Math.Clamp(end, first, End) - first));
    }
}

/// <summary>
/// Which bins exist, out of an endless row of numbered bins. Arrays on bins hold the windows one after another, so gaps cost nothing.
/// A bin's number is its place in that row, and its index is its place in such an array.
/// </summary>
internal sealed class BinLayout
{
    // The span is cut into pages of 2^pageBits bins, about two for each window. Each has the window at its start, which spares a search.
    private readonly int pageBits;
    private readonly int[] windowAtPage;

    /// <summary>
    /// Merges ranges of bin numbers that lie less than two bins apart, since deposit and kick reach one bin beyond each end.
    /// </summary>
    /// <param name="ranges">First bin, and the bin after the last.</param>
    /// <param name="binsPerTurn">
    /// The length of a turn, if it is a whole number of bins. Windows that come within a bin of it close the grid.
    /// </param>
    public BinLayout(IEnumerable<(long Start, long End)> ranges, long? binsPerTurn = null)
    {
        List<(long Start, long End)> sorted = InOrder(ranges);
        if (binsPerTurn is { } turn && sorted.Max(range => range.End) >= sorted[0].Start + turn - 1)
        {
            var first = sorted[0].Start;
            var end = first + turn;
            var withinTurn = sorted.SelectMany(range => Wrap(range, first, turn));

            // The last window of a closed grid must end exactly one turn after the first begins.
            sorted = InOrder(withinTurn.Append((end - 2, end)));
            Closed = true;
        }

        List<(long Start, long End)> merged = [];
        foreach (var range in sorted)
        {
            if (merged.Count > 0 && range.Start < merged[^1].End + 2)
            {
                merged[^1] = (merged[^1].Start, Math.Max(merged[^1].End, range.End));
            }
            else
            {
                merged.Add(range);
            }
        }

        var total = merged.Sum(range => range.End - range.Start);
        if (total > Grid.MostBins)
        {
            throw new InputException(
                Invariant($"The grid would have {total:N0} bins, and the limit is {Grid.MostBins:N0}. ") +
                "Choose fewer with Grid.PerBucket(bins) in the options.");
        }

        Windows = new Window[merged.Count];
        for (var w = 0; w < merged.Count; w++)
        {
            var (start, end) = merged[w];
            Windows[w] = new Window(start, (int)(end - start), Offset: Bins);
            Bins += Windows[w].Bins;
        }

        Start = Windows[0].Start;
        Span = Windows[^1].End - Start;
        pageBits = BitOperations.Log2((ulong)(Span / Windows.Length));
        windowAtPage = new int[(Span >> pageBits) + 2];
        var window = 0;
        for (var page = 0; page < windowAtPage.Length; page++)
        {
            while (window + 1 < Windows.Length && Windows[window + 1].Start <= Start + ((long)page << pageBits))
            {
                window++;
            }

            windowAtPage[page] = window;
        }
    }

    public Window[] Windows { get; }

    /// <summary>The number of bins in all windows.</summary>
    public int Bins { get; }

    /// <summary>Whether the last window ends where the first begins, one turn later. Deposit and kick then wrap around.</summary>
    public bool Closed { get; }

    public long Start { get; }

    /// <summary>The number of bins from the first window's start to the last one's end, gaps included.</summary>
    public long Span { get; }

    /// <summary>
    /// The <see cref="IndexOf"/> of every bin from the one before the first window to the one after the last, for those who ask very often.
    /// It is empty if the gaps are too long for that.
    /// </summary>
    public int[] Indices => field ??= Span > Math.Max(1 << 16, 16L * Bins) || Span > Grid.MostBins
        ? []
        : [.. Enumerable.Range(-1, (int)Span + 2).Select(place => IndexOf(Start + place))];

    /// <summary>Whether one window spans the whole turn.</summary>
    public bool IsWholeTurn => Closed && Windows.Length == 1;

    /// <summary>The first bin of each window, and the bin after its last.</summary>
    public IEnumerable<(long Start, long End)> Ranges => Windows.Select(window => (window.Start, window.End));

    /// <summary>The layout itself when saving, and the stored one when restoring.</summary>
    public static BinLayout Kept(StateStream state, BinLayout? layout) => state.KeptOnce(layout, own =>
    {
        (long Start, long End)[] ownRanges = own is null ? [] : [.. own.Windows.Select(window => (window.Start, window.End))];
        var ranges = state.KeptList(ownRanges, range => (state.Kept(range.Start), state.Kept(range.End)));
        long? ownBinsPerTurn = own is { Closed: true } ? own.Span : null;
        return new BinLayout(ranges, state.Kept(ownBinsPerTurn));
    });

    /// <summary>The last window that starts at or before a bin number, or else the first window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int WindowAt(long bin)
    {
        var page = (int)(Math.Clamp(bin - Start, 0, Span) >> pageBits);
        var low = windowAtPage[page];
        var high = windowAtPage[page + 1];
        while (high - low > 1)
        {
            var middle = (low + high) >> 1;
            if (Windows[middle].Start <= bin)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Windows[high].Start <= bin ? high : low;
    }

    /// <summary>Where the bin of a number stands in an array of all windows, or −1 if it lies in a gap.</summary>
    public int IndexOf(long bin)
    {
        if (Closed && (ulong)(bin - Start) >= (ulong)Span)
        {
            bin = Start + ((bin - Start) % Span + Span) % Span;
        }

        var window = Windows[WindowAt(bin)];
        return bin >= window.Start && bin < window.End ? window.Offset + (int)(bin - window.Start) : -1;
    }

    /// <summary>The <see cref="IndexOf"/> of a bin and of the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Early, int Late) IndicesOf(long bin)
    {
        if (Closed && (ulong)(bin - Start) >= (ulong)(Span - 1))
        {
            return (IndexOf(bin), IndexOf(bin + 1));
        }

        // Windows lie two bins apart or more, so the two bins cannot be in different ones.
        var window = Windows[WindowAt(bin + 1)];
        var place = bin - window.Start;
        var early = (ulong)place < (ulong)window.Bins ? window.Offset + (int)place : -1;
        var late = (ulong)(place + 1) < (ulong)window.Bins ? window.Offset + (int)place + 1 : -1;
        return (early, late);
    }

    /// <summary>
    /// A bin number itself, unless it and the next lie in a gap. Then the last number from there on of which that is true.
    /// </summary>
    public long LastBeforeWindow(long bin)
    {
        var index = WindowAt(bin);
        return bin >= Windows[index].End && index + 1 < Windows.Length ? Math.Max(bin, Windows[index + 1].Start - 2) : bin;
    }

    /// <summary>Whether a range of bins lies within one window.</summary>
    public bool Covers((long Start, long End) range)
    {
        var window = Windows[WindowAt(range.Start)];
        return range.Start >= window.Start && range.End <= window.End;
    }

    /// <summary>Whether each window of another layout lies within one of these.</summary>
    public bool Covers(BinLayout other) => other == this || other.Ranges.All(Covers);

    /// <summary>The value in the bin of a number, and zero in a gap.</summary>
    public double ValueAt(ReadOnlySpan<double> values, long bin)
    {
        var index = IndexOf(bin);
        return index >= 0 ? values[index] : 0;
    }

    /// <summary>
    /// A range of bins, moved by whole turns and cut so that it lies in the turn that starts at bin <paramref name="first"/>.
    /// </summary>
    public static (long Start, long End)[] Wrap((long Start, long End) range, long first, long turn)
    {
        var start = first + ((range.Start - first) % turn + turn) % turn;
        var end = start + Math.Min(range.End - range.Start, turn);
        return end <= first + turn ? [(start, end)] : [(start, first + turn), (first, end - turn)];
    }

    private static List<(long Start, long End)> InOrder(IEnumerable<(long Start, long End)> ranges)
    {
        // The windows of a long train come in order, and mostly what is added comes after them.
        List<(long Start, long End)> list = [.. ranges];
        for (var index = 1; index < list.Count; index++)
        {
            if (list[index].Start < list[index - 1].Start)
            {
                list.Sort((left, right) => left.Start.CompareTo(right.Start));
                break;
            }
        }

        return list;
    }
}
