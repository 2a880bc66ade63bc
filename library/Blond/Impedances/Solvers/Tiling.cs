namespace Blond;

/// <summary>
/// How the windows of a grid lie in the arrays that are transformed, so that a convolution need not pay for the gaps.
/// </summary>
/// <remarks>
/// A tile is one array. It has slots of equal width, whose first bin numbers lie a whole number of strides apart, but which start
/// only 2·width − 1 apart in the array: each pair of slots then still has lags of its own.
/// One slot over everything is the dense convolution; a tile for each window suits short wakes and few windows;
/// one tile with a slot for each bunch place suits a long train with a long wake.
/// A long window is cheaper when it is cut into several tiles, which threads can also share.
/// </remarks>
/// <param name="Starts">The bin number at which each tile's first slot starts.</param>
/// <param name="Slots">The number of slots in a tile.</param>
/// <param name="Stride">The rise of the bin number from one slot to the next.</param>
/// <param name="Width">The bins in a slot.</param>
internal sealed record Tiling(long[] Starts, long Slots, long Stride, long Width)
{
    public const int LongestTransform = 1 << 26;

    /// <summary>The narrowest tiles that a window is cut into, in bins.</summary>
    private const int NarrowestCut = 2048;

    /// <summary>The links between the tiles of a window grow as the square of their number.</summary>
    private const int MostCuts = 64;

    /// <summary>The distance between slots in the array.</summary>
    public long Pitch => 2 * Width - 1;

    /// <summary>The length of the transforms, which holds every lag once.</summary>
    public long Length => (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Max(4, (2 * Slots - 1) * Pitch));

    /// <summary>The largest lag between two bins of a tile, as a difference of bin numbers.</summary>
    public long Extent => (Slots - 1) * Stride + Width - 1;

    /// <summary>The ways to tile a layout, with a margin of bins on each side of every window.</summary>
    public static IEnumerable<Tiling> Candidates(BinLayout layout, int margin)
    {
        var windows = layout.Windows;
        yield return new Tiling([layout.Start - margin], Slots: 1, Stride: long.MaxValue, Width: layout.Span + 2 * margin);
        var widest = windows.Max(window => window.Bins);
        for (var width = NarrowestCut; width < widest; width *= 2)
        {
            if (width > 4 * margin && width >= widest / MostCuts)
            {
                yield return Cut(layout, margin, width);
            }
        }

        if (windows.Length == 1)
        {
            yield break;
        }

        long[] starts = [.. windows.Select(window => window.Start - margin)];
        yield return new Tiling(starts, Slots: 1, Stride: long.MaxValue, Width: widest + 2L * margin);

        // The commonest spacing is tried too, since a few windows that have grown would leave no common divisor.
        var spacings = windows.Zip(windows.Skip(1), (early, late) => late.Start - early.Start).ToArray();
        var commonDivisor = spacings.Select(spacing => new BigInteger(spacing)).Aggregate(BigInteger.GreatestCommonDivisor);
        var commonest = spacings.CountBy(spacing => spacing).MaxBy(pair => pair.Value).Key;
        long[] strides = [(long)commonDivisor, commonest];
        foreach (var stride in strides.Distinct())
        {
            if (WithStride(layout, margin, stride) is { } tiling)
            {
                yield return tiling;
            }
        }
    }

    public static InputException TooLong(BinLayout layout) => new InputException(
        Invariant($"The beam spans {layout.Span:N0} bins, too many to convolve with this wake. ") +
        "Use fewer bins, keep fewer turns, or describe the impedance by resonators, which skip the gaps.");

    /// <summary>The numbers of the bins whose charge and voltage belong to a tile, gaps included.</summary>
    /// <param name="tile">Its index.</param>
    /// <param name="margin">That which the tiling was made with.</param>
    public (long Start, long End) BinsOf(int tile, int margin) =>
        (Starts[tile] + margin, tile + 1 < Starts.Length ? Starts[tile + 1] + margin : Starts[tile] + Extent + 1);

    /// <summary>Where the bin of a number stands in a tile's array, or −1 if no slot holds it.</summary>
    public int IndexOf(int tile, long bin)
    {
        var (slot, place) = Math.DivRem(bin - Starts[tile], Stride);
        var isHeld = bin >= Starts[tile] && slot < Slots && place < Width;
        return isHeld ? (int)(slot * Pitch + place) : -1;
    }

    /// <summary>
    /// The tiles, as a range of indices, whose bins act on a target tile
    /// through lags from <paramref name="first"/> to <paramref name="last"/>.
    /// </summary>
    public (int From, int To) Acting(int target, double first, double last) =>
        (TilesBefore(Starts[target] - Extent - last), TilesBefore(Starts[target] + Extent - first + 1));

    /// <summary>As many tiles of a width, margins included, as each window needs.</summary>
    private static Tiling Cut(BinLayout layout, int margin, int width)
    {
        List<long> starts = [];
        foreach (var window in layout.Windows)
        {
            for (var first = window.Start; first < window.End; first += width - 2 * margin)
            {
                starts.Add(first - margin);
            }
        }

        return new Tiling([.. starts], Slots: 1, Stride: long.MaxValue, width);
    }

    /// <summary>One tile with a slot at each stride; null if the slots would be so wide that it saves nothing.</summary>
    private static Tiling? WithStride(BinLayout layout, int margin, long stride)
    {
        // How far a window starts after the nearest whole stride, counted from the first window.
        long Place(Window window) => (window.Start - layout.Start + stride / 2) % stride - stride / 2;

        var earliest = layout.Windows.Min(Place);
        var latest = layout.Windows.Max(window => Place(window) + window.Bins);
        var width = latest - earliest + 2 * margin;
        if (stride < 2 * width)
        {
            return null;
        }

        var slots = (layout.Windows[^1].Start - layout.Start - earliest) / stride + 1;
        return new Tiling([layout.Start - margin + earliest], slots, stride, width);
    }

    /// <summary>How many tiles start before a bin number, which may be fractional or infinite.</summary>
    private int TilesBefore(double bin)
    {
        var found = Array.BinarySearch(Starts, (long)Math.Clamp(Math.Ceiling(bin), -1e18, 1e18));
        return found >= 0 ? found : ~found;
    }
}
