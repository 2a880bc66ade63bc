using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The places of the particles of a block that need some special treatment.</summary>
/// <remarks>Which those are is a matter of chance, so a branch on it would be guessed wrong, and cost more than all the arithmetic.</remarks>
/// <param name="slots">Room for <see cref="Capacity"/> of them.</param>
internal unsafe struct SlotList(int* slots)
{
    public const int Capacity = BlockMap.Block + AlwaysWritten;

    /// <summary>So many slots are written for each granule, whether or not it has as many.</summary>
    private const int AlwaysWritten = 4;

    public readonly int* Slots => slots;

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>Adds the particles of one granule whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Collect(int first, ulong bits)
    {
        var next = slots + Count;
        Count += BitOperations.PopCount(bits);
        do
        {
            next[0] = first + TakeLowest(ref bits);
            next[1] = first + TakeLowest(ref bits);
            next[2] = first + TakeLowest(ref bits);
            next[3] = first + TakeLowest(ref bits);
            next += AlwaysWritten;
        }
        while (bits != 0);
    }

    /// <summary>Adds the particles of up to a block whose value has at least a size. NaN has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void CollectAtLeast<TLanes, T>(T* values, long length, double size)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged
    {
        // All values are loaded before any slot is written: on many machines a load waits for each store whose address is unknown.
        var granules = (int)(length / Stretch.Granule);
        var bitsOfGranules = stackalloc ulong[BlockMap.Block / Stretch.Granule];
        var least = TLanes.All(size);
        var n = TLanes.Count;
        for (var granule = 0; granule < granules; granule++)
        {
            var bits = 0UL;
            for (var i = 0; i < Stretch.Granule; i += 4 * n, values += 4 * n)
            {
                var first = WhichAtLeast(values, least) | (WhichAtLeast(values + n, least) << n);
                var second = WhichAtLeast(values + 2 * n, least) | (WhichAtLeast(values + 3 * n, least) << n);
                bits |= (first | (second << (2 * n))) << i;
            }

            bitsOfGranules[granule] = bits;
        }

        var list = this;
        for (var granule = 0; granule < granules; granule++)
        {
            list.Collect(granule * Stretch.Granule, bitsOfGranules[granule]);
        }

        Count = list.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WhichAtLeast<TLanes, T>(T* values, TLanes least)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged => TLanes.WhichAtLeast(TLanes.Abs(TLanes.Load(values)), least);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        var place = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return place;
    }
}
