using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Moves the live particles of each group of blocks to its start, so that a sweep spends nothing on the lost.</summary>
/// <remarks>
/// No lane of a vector depends on another, so a particle gets the same bits there as in its own slot. The order stays, and a bit for
/// each slot tells where the particles belong. Blocks are numbered from the first that the engine holds.
/// </remarks>
internal sealed unsafe class SurvivorPacking<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BlocksInGroup = 16;
    private const int GranulesInBlock = BlockMap.Block / Stretch.Granule;

    private readonly List<(Stretch<T> Slots, long FirstBlock)> groups = [];

    /// <summary>For each granule, a bit for each slot whose particle was alive when it was packed.</summary>
    private ulong[] wasAlive = [];

    /// <summary>For each block: how many slots earlier its first survivor lies, and how many of its own slots are in use.</summary>
    private (int MovedBy, int Used)[] blocks = [];

    private volatile bool isPacked;

    public bool IsPacked => isPacked;

    public void Pack(ParticleStore<T> store, BlockRange held, int threads)
    {
        groups.Clear();
        for (var block = held.From; block < held.To;)
        {
            var first = block - held.From;
            groups.Add((store.Take(ref block, Math.Min(held.To, block + BlocksInGroup)), first));
        }

        Array.Resize(ref wasAlive, checked((int)(GranulesInBlock * held.Count)));
        Array.Resize(ref blocks, (int)held.Count);
        ForEachGroup(threads, static (packing, group) => packing.PackGroup(group));
        isPacked = true;
    }

    /// <summary>Puts every particle back into its own slot.</summary>
    public void Unpack(int threads)
    {
        if (isPacked)
        {
            ForEachGroup(threads, static (packing, group) => packing.UnpackGroup(group));
            isPacked = false;
        }
    }

    /// <summary>The next run of slots that are in use, which may be empty.</summary>
    /// <param name="slots">Whole blocks.</param>
    /// <param name="firstBlock">The number of the first of them.</param>
    /// <param name="next">The slot to start from. It is moved past the run's blocks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stretch<T> TakeRun(in Stretch<T> slots, long firstBlock, ref long next)
    {
        var start = next;
        var length = 0L;
        while (next < slots.Length && length == next - start)
        {
            length += blocks[firstBlock + next / BlockMap.Block].Used;
            next += BlockMap.Block;
        }

        return slots.Slice(start, length);
    }

    /// <summary>Writes a block as it would be without packing.</summary>
    /// <param name="block">Its number.</param>
    /// <param name="own">Its own slots.</param>
    /// <param name="room">For the Δt and then the ΔE of a whole block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stretch<T> Expand(long block, in Stretch<T> own, T* room)
    {
        var expanded = new Stretch<T>(room, room + BlockMap.Block, own.Length, own.Bunch, own.First);
        new Span<T>(room, 2 * BlockMap.Block).Fill(T.NaN);
        T* deltaT = own.DeltaT - blocks[block].MovedBy, deltaE = own.DeltaE - blocks[block].MovedBy;
        for (var first = 0; first < own.Length; first += Stretch.Granule)
        {
            for (var bits = BitsOf(block, first); bits != 0; bits &= bits - 1)
            {
                var slot = first + BitOperations.TrailingZeroCount(bits);
                T time = *deltaT++, energy = *deltaE++;
                room[slot] = time;
                room[BlockMap.Block + slot] = energy;
            }
        }

        return expanded;
    }

    /// <summary>Takes back a block from <see cref="Expand"/>, in which more particles may have been lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compress(long block, in Stretch<T> own, in Stretch<T> expanded)
    {
        T* deltaT = own.DeltaT - blocks[block].MovedBy, deltaE = own.DeltaE - blocks[block].MovedBy;
        for (var first = 0; first < own.Length; first += Stretch.Granule)
        {
            for (var bits = BitsOf(block, first); bits != 0; bits &= bits - 1)
            {
                var slot = first + BitOperations.TrailingZeroCount(bits);
                T time = expanded.DeltaT[slot], energy = expanded.DeltaE[slot];
                *deltaT++ = time;
                *deltaE++ = energy;
            }
        }
    }

    private ref ulong BitsOf(long block, long slot) => ref wasAlive[GranulesInBlock * block + slot / Stretch.Granule];

    private void ForEachGroup(int threads, Action<SurvivorPacking<T>, int> action) =>
        TeamPlace.Share(Math.Clamp(groups.Count, 1, threads), (Packing: this, action), static (job, place) =>
        {
            var (from, to) = place.RunOf(job.Packing.groups.Count);
            for (var group = from; group < to; group++)
            {
                job.action(job.Packing, group);
            }
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackGroup(int group)
    {
        var (slots, firstBlock) = groups[group];
        var count = 0;
        for (var start = 0; start < slots.Length; start += BlockMap.Block)
        {
            var block = firstBlock + start / BlockMap.Block;
            var own = slots.Slice(start, BlockMap.Block);
            blocks[block].MovedBy = start - count;
            for (var first = 0; first < own.Length; first += Stretch.Granule)
            {
                var bits = 0UL;
                for (var i = 0; i < Stretch.Granule; i++)
                {
                    bits |= (T.IsNaN(own.DeltaT[first + i]) ? 0UL : 1UL) << i;
                }

                BitsOf(block, first) = bits;
                count += BitOperations.PopCount(bits);
            }

            // A particle moves only towards the start, so none is overwritten before it has been read.
            Compress(block, own, own);
        }

        var used = (int)Stretch.Padded(count);
        new Span<T>(slots.DeltaT + count, used - count).Fill(T.NaN);
        new Span<T>(slots.DeltaE + count, used - count).Fill(T.NaN);
        for (var start = 0; start < slots.Length; start += BlockMap.Block)
        {
            blocks[firstBlock + start / BlockMap.Block].Used = Math.Clamp(used - start, 0, BlockMap.Block);
        }
    }

    /// <summary>The last block goes first, since the survivors of the earlier ones lie before its slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UnpackGroup(int group)
    {
        var (slots, firstBlock) = groups[group];
        var room = stackalloc T[2 * BlockMap.Block];
        for (var start = (slots.Length - 1) / BlockMap.Block * BlockMap.Block; start >= 0; start -= BlockMap.Block)
        {
            var own = slots.Slice(start, BlockMap.Block);
            var expanded = Expand(firstBlock + start / BlockMap.Block, own, room);
            var length = (int)own.Length;
            new Span<T>(expanded.DeltaT, length).CopyTo(new Span<T>(own.DeltaT, length));
            new Span<T>(expanded.DeltaE, length).CopyTo(new Span<T>(own.DeltaE, length));
        }
    }
}
