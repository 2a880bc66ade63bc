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
    private nint count;

    /// <summary>Whether copying the live particles out and back costs less than taking the lost through so many passes.</summary>
    public static bool Pays(double lostShare, int passes) => lostShare * (passes + 1) > 1.2;

    /// <summary>Copies the live particles of as many blocks as fit.</summary>
    /// <param name="slots">Whole blocks.</param>
    /// <param name="next">The first slot to look at. It is moved past those blocks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stretch<T> Take(in Stretch<T> slots, ref long next)
    {
        for (count = 0; next < slots.Length && count + BlockMap.Block <= Capacity; next += BlockMap.Block)
        {
            Append(slots, (nint)next, (nint)Math.Min(slots.Length, next + BlockMap.Block));
        }

        var padded = Stretch.Padded(count);
        new Span<T>(deltaT.Pointer + count, (int)(padded - count) + Stretch.Chunk).Fill(T.NaN);
        new Span<T>(deltaE.Pointer + count, (int)(padded - count)).Fill(T.NaN);
        return new Stretch<T>(deltaT.Pointer, deltaE.Pointer, padded, slots.Bunch, first: 0);
    }

    /// <summary>Writes the particles that were taken last back into their slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutBack(in Stretch<T> slots)
    {
        T* times = deltaT.Pointer, energies = deltaE.Pointer, targetTimes = slots.DeltaT, targetEnergies = slots.DeltaE;
        var slotOf = sources.Pointer;

        // Two are loaded before either is stored: on many machines a load waits for each store whose address is unknown.
        for (nint i = 0, last = count - 1; i <= last; i += 2)
        {
            var next = Math.Min(i + 1, last);
            long first = slotOf[i], second = slotOf[next];
            T firstTime = times[i], firstEnergy = energies[i], secondTime = times[next], secondEnergy = energies[next];
            targetTimes[first] = firstTime;
            targetEnergies[first] = firstEnergy;
            targetTimes[second] = secondTime;
            targetEnergies[second] = secondEnergy;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Append(in Stretch<T> slots, nint from, nint to)
    {
        T* times = deltaT.Pointer, energies = deltaE.Pointer, sourceTimes = slots.DeltaT, sourceEnergies = slots.DeltaE;
        var slotOf = sources.Pointer;
        var next = count;
        for (var first = from; first < to; first += Stretch.Granule)
        {
            for (var line = 0; line < Stretch.Granule; line += Stretch.CacheLine / sizeof(T))
            {
                Stretch.Prefetch(sourceTimes + first + line + Stretch.Chunk);
                Stretch.Prefetch(sourceEnergies + first + line + Stretch.Chunk);
            }

            for (var live = RangeKernel<TLanes, T>.WhichAtLeast(sourceTimes + first, size: default); live != 0; live &= live - 1)
            {
                var slot = first + BitOperations.TrailingZeroCount(live);
                T time = sourceTimes[slot], energy = sourceEnergies[slot];
                times[next] = time;
                energies[next] = energy;
                slotOf[next++] = slot;
            }
        }

        count = next;
    }
}
