using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Finds the rare stretches that need a closer look, at the cost of two instructions a vector.</summary>
internal static unsafe class RangeKernel<TLanes, T> where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether any value is at or below <paramref name="low"/>, or at or above <paramref name="high"/>. NaN is neither. Rounding the ends to floats can only add false alarms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AnyAtEnds(T* values, long length, double low, double high)
    {
        TLanes lowest = TLanes.All(Precision<T>.IsSingle ? float.MaxValue : double.MaxValue), lowestToo = lowest, highest = default(TLanes) - lowest, highestToo = highest;
        for (var end = values + length; values < end; values += 2 * TLanes.Count)
        {
            TLanes first = TLanes.Load(values), second = TLanes.Load(values + TLanes.Count);
            (lowest, lowestToo, highest, highestToo) = (TLanes.Min(first, lowest), TLanes.Min(second, lowestToo), TLanes.Max(first, highest), TLanes.Max(second, highestToo));
        }

        return TLanes.AnyAtLeast(TLanes.All(low), TLanes.Min(lowest, lowestToo)) || TLanes.AnyAtLeast(TLanes.Max(highest, highestToo), TLanes.All(high));
    }

    /// <summary>Loses the particles outside the cuts, and says whether it had to look.</summary>
    public static bool Cut(in Stretch<T> slots, in Cuts cuts, LossCounts losses)
    {
        var stored = cuts with { Earliest = cuts.Earliest - slots.Origin, Latest = cuts.Latest - slots.Origin };
        var suspect = AnyAtEnds(slots.DeltaT, slots.Length, stored.Earliest, stored.Latest) || AnyAtEnds(slots.DeltaE, slots.Length, cuts.Lowest, cuts.Highest);
        for (var i = 0; suspect && i < slots.Length; i++)
        {
            if (stored.Judge(Precision<T>.Widen(slots.DeltaT[i]), slots.Energy(i)) is { } cause)
            {
                slots.Lose(i, cause, losses);
            }
        }

        return suspect;
    }

    /// <summary>A bit for each value of a granule that has at least a size, the first lowest. NaN has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong WhichAtLeast(T* granule, TLanes size)
    {
        var n = TLanes.Count;
        var bits = 0UL;
        for (var i = 0; i < Stretch.Granule; i += 4 * n, granule += 4 * n)
        {
            var first = InVector(granule, size) | (InVector(granule + n, size) << n);
            var second = InVector(granule + 2 * n, size) | (InVector(granule + 3 * n, size) << n);
            bits |= (first | (second << (2 * n))) << i;
        }

        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong InVector(T* values, TLanes size) => TLanes.WhichAtLeast(TLanes.Abs(TLanes.Load(values)), size);
}
