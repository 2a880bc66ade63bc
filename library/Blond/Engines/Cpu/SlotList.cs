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

    /// <summary>Adds the particles whose value has at least a size. NaN has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CollectAtLeast<TLanes, T>(T* values, long length, double size)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged
    {
        var least = TLanes.All(size);
        for (var first = 0; first < length; first += Stretch.Granule)
        {
            var bits = 0UL;
            for (var i = 0; i < Stretch.Granule; i += 2 * TLanes.Count)
            {
                var early = TLanes.WhichAtLeast(TLanes.Abs(TLanes.Load(values + first + i)), least);
                var late = TLanes.WhichAtLeast(TLanes.Abs(TLanes.Load(values + first + i + TLanes.Count)), least);
                bits |= (early | (late << TLanes.Count)) << i;
            }

            Collect(first, bits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        var place = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return place;
    }
}
