using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>How the engine works while its survivors are packed; see <see cref="SurvivorPacking{T}"/>.</summary>
internal sealed unsafe partial class CpuEngine<T>
{
    private readonly SurvivorPacking<T> packing = new();
    private readonly PackingAccount account = new();

    /// <summary>Held while packed particles are read or unpacked, since several threads may read and write at once.</summary>
    private readonly Lock packingGate = new();

    private double LostShare => (double)Losses.Total / Math.Max(1, Map.Particles);

    /// <summary>Packs the survivors for some passes, or unpacks them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ArrangeFor(ReadOnlySpan<Pass> passes)
    {
        if (Losses.Total == 0)
        {
            return;
        }

        foreach (var pass in passes)
        {
            if (!pass.SuitsPacking())
            {
                account.Clear();
                packing.Unpack(Threads);
                return;
            }
        }

        if (account.NotePasses(passes.Length, LostShare, packing.IsPacked))
        {
            packing.Unpack(Threads);
            packing.Pack(store, Held, Threads);
        }
    }

    private void NoteLook()
    {
        account.NoteLook(LostShare);
        if (account.IsSpent)
        {
            packing.Unpack(Threads);
        }
    }

    /// <summary>False if another thread has unpacked the particles meanwhile.</summary>
    private bool TryReadPacked(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        var room = stackalloc T[2 * BlockMap.Block];
        lock (packingGate)
        {
            for (int done = 0, count; packing.IsPacked && done < deltaT.Length; done += count)
            {
                var (blockInBunch, skipped) = Math.DivRem(first + done, BlockMap.Block);
                var own = store.From(bunch, blockInBunch * BlockMap.Block).Slice(0, BlockMap.Block);
                var expanded = packing.Expand(Map.BlocksOf(bunch).From + blockInBunch - Held.From, own, room);
                count = (int)Math.Min(BlockMap.Block - skipped, deltaT.Length - done);
                Precision<T>.Widen(new(expanded.DeltaT + skipped, count), deltaT.Slice(done, count));
                Precision<T>.Widen(new(expanded.DeltaE + skipped, count), deltaE.IsEmpty ? [] : deltaE.Slice(done, count));
            }

            return packing.IsPacked;
        }
    }

    private void UnpackForWriting()
    {
        account.Clear();
        if (packing.IsPacked)
        {
            lock (packingGate)
            {
                packing.Unpack(threads: 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepPacked(Sweeper<T> sweeper, in Stretch<T> slots, long firstBlock)
    {
        for (var next = 0L; next < slots.Length;)
        {
            if (packing.TakeRun(slots, firstBlock, ref next) is { Length: > 0 } run)
            {
                Work(sweeper, run, firstBlock);
            }
        }
    }

    /// <summary>Moments and visitors need each particle in its own slot, so they get a copy of each block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookAtPacked(Sweeper<T> sweeper, in Stretch<T> slots, long firstBlock)
    {
        var room = stackalloc T[2 * BlockMap.Block];
        for (var start = 0L; start < slots.Length; start += BlockMap.Block)
        {
            var block = firstBlock + start / BlockMap.Block;
            var own = slots.Slice(start, BlockMap.Block);
            var expanded = packing.Expand(block, own, room);
            var lostBefore = Losses.Total;
            Work(sweeper, expanded, block);

            // A visitor changes nothing but what it loses.
            if (Losses.Total != lostBefore)
            {
                packing.Compress(block, own, expanded);
            }
        }
    }
}
