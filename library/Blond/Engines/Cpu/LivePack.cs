using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A copy of the live particles of some blocks, side by side, so that a sweep spends nothing on the lost.</summary>
/// <remarks>No lane of a vector depends on another, so a particle gets the same bits here as in its own slot.</remarks>
internal sealed unsafe class LivePack<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Capacity = 4 * BlockMap.Block;

    // The sweep looks one chunk past the end of Δt.
    private readonly AlignedBuffer<T> deltaT = new(Capacity + Stretch.Chunk, Streams.Page, Streams.DeltaT);
    private readonly AlignedBuffer<T> deltaE = new(Capacity, Streams.Page, Streams.DeltaE);

    /// <summary>For each particle, its slot in the blocks.</summary>
    private readonly AlignedBuffer<long> sources = new(Capacity);
    private int count;

    /// <summary>Whether copying the live particles out and back costs less than taking the lost through so many passes.</summary>
    public static bool Pays(double lostShare, int passes) => lostShare * (passes + 1) > 0.9;

    /// <summary>Copies the live particles of as many blocks as fit.</summary>
    /// <param name="slots">Whole blocks.</param>
    /// <param name="next">The first slot to look at. It is moved past those blocks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public Stretch<T> Take(in Stretch<T> slots, ref long next)
    {
        var room = stackalloc int[SlotList.Capacity];
        var live = new SlotList(room);
        for (count = 0; next < slots.Length && count + BlockMap.Block <= Capacity; next += BlockMap.Block)
        {
            var block = slots.Slice(next, BlockMap.Block);
            live.Clear();
            live.CollectAtLeast<TLanes, T>(block.DeltaT, block.Length, size: 0);
            Copy(block, live, next);
        }

        var padded = Stretch.Padded(count);
        new Span<T>(deltaT.Pointer + count, (int)padded - count + Stretch.Chunk).Fill(T.NaN);
        new Span<T>(deltaE.Pointer + count, (int)padded - count).Fill(T.NaN);
        return new Stretch<T>(deltaT.Pointer, deltaE.Pointer, padded, slots.Bunch, first: 0);
    }

    /// <summary>Writes the particles that were taken last back into their slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutBack(in Stretch<T> slots)
    {
        T* times = deltaT.Pointer, energies = deltaE.Pointer, targetTimes = slots.DeltaT, targetEnergies = slots.DeltaE;
        var slotOf = sources.Pointer;
        for (nint i = 0, end = count; i < end; i++)
        {
            var slot = slotOf[i];
            targetTimes[slot] = times[i];
            targetEnergies[slot] = energies[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(in Stretch<T> block, in SlotList live, long firstSlot)
    {
        T* times = deltaT.Pointer + count, energies = deltaE.Pointer + count, sourceTimes = block.DeltaT, sourceEnergies = block.DeltaE;
        var slotOf = sources.Pointer + count;
        var places = live.Slots;
        for (nint i = 0, end = live.Count; i < end; i++)
        {
            var place = places[i];
            times[i] = sourceTimes[place];
            energies[i] = sourceEnergies[place];
            slotOf[i] = firstSlot + place;
        }

        count += live.Count;
    }
}
