using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The sweep on vectors of one width, which reads and writes each particle once.</summary>
internal sealed unsafe class LaneSweeper<TLanes, TDoubles, T> : Sweeper<T>
    where TLanes : unmanaged, ILanes<TLanes, T> where TDoubles : unmanaged, IDoubleLanes<TDoubles> where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Chunk = Stretch.Chunk;

    private readonly TableReader<TLanes, T> reader = new();
    private readonly Stepper<TLanes, TDoubles, T> stepper;
    private readonly Pipeline<TLanes, TDoubles, T> pipeline;
    private readonly LossCounts losses;
    private StoredBunch? depositing;
    private bool wasWhole, nearedEnds;

    public LaneSweeper(LossCounts losses) => (stepper, pipeline, this.losses) = (new(losses, reader), new(reader, Depositor), losses);

    private Depositor<TDoubles> Depositor { get; } = new();

    public override ThreadShares Shares => Depositor.Shares;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Measure(Stretch<T> slots, Span<Moments> blocks)
    {
        for (var block = 0; (long)block * BlockMap.Block < slots.Length; block++)
        {
            MeasureBlock(slots, (long)block * BlockMap.Block, blocks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Sweep(Stretch<T> slots, ReadOnlySpan<Pass> passes, T* cells, BeamProfile? profile, ulong weight, Span<Moments> moments = default, bool allAtHome = false)
    {
        if (passes is [{ Table: { } table }, ..])
        {
            reader.Begin(table, cells, slots.Bunch);
        }

        if (profile is null)
        {
            SweepBlocks(slots, passes, deposit: false, moments);
            return;
        }

        if (depositing != slots.Bunch)
        {
            CloseDeposit();
            Depositor.Begin(profile, slots.Bunch, weight);
            depositing = slots.Bunch;
        }

        // The fused loop takes its whole kick from the table, and has no sine.
        if (passes is [{ Table.Cells.HoldsRf: true } pass] && pass.SuitsFusedLoop())
        {
            SweepFused(slots, pass, pass.Table, moments, allAtHome);
        }
        else
        {
            SweepBlocks(slots, passes, deposit: true, moments);
        }
    }

    public override bool Finish()
    {
        CloseDeposit();
        (var neared, nearedEnds) = (nearedEnds, false);
        return neared;
    }

    private void CloseDeposit()
    {
        if (depositing is not null)
        {
            depositing = null;
            nearedEnds |= Depositor.Unpack();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MeasureBlock(in Stretch<T> slots, long start, Span<Moments> moments)
    {
        if (!moments.IsEmpty)
        {
            MomentKernel<TDoubles, T>.Measure(slots.Slice(start, BlockMap.Block), ref wasWhole, out moments[(int)(start / BlockMap.Block)]);
        }
    }

    /// <summary>Keeps each block in the first-level cache through all passes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepBlocks(Stretch<T> slots, ReadOnlySpan<Pass> passes, bool deposit, Span<Moments> moments)
    {
        for (var start = 0L; start < slots.Length; start += BlockMap.Block)
        {
            var block = slots.Slice(start, BlockMap.Block);
            for (var i = 0; i < passes.Length; i++)
            {
                stepper.Step(block, passes[i], isFirst: i == 0);
            }

            if (deposit)
            {
                Depositor.Pack(block);
                Depositor.Packed(block);
                Depositor.AddWords(0, block.Length);
            }

            MeasureBlock(slots, start, moments);
        }
    }

    /// <summary>The usual turn with wakes, chunk by chunk.</summary>
    /// <remarks>The pipeline takes every particle to be in the home. It notices any that is not, and the chunk's offsets or words are then made again before they are used.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepFused(Stretch<T> slots, Pass pass, KickTable table, Span<Moments> moments, bool allAtHome)
    {
        var first = slots.Slice(0, Chunk);
        var anyOutside = reader.Locate(first);
        Depositor.ClearWords((int)first.Length);
        for (var start = 0L; start < slots.Length; start += Chunk)
        {
            var chunk = slots.Slice(start, Chunk);
            var anyLate = pass.Period is not null && stepper.SetLateAside(chunk, pass);
            if (anyOutside)
            {
                reader.KickOutside(chunk, pass, table);
            }

            // A last, short chunk leaves part of the one before undeposited.
            if (chunk.Length < first.Length)
            {
                Depositor.AddWords(chunk.Length, first.Length);
            }

            var (mayBeOutside, beyondRange) = allAtHome && !Precision<T>.IsSingle
                ? pipeline.Move<Trusted>(chunk, pass)
                : pipeline.Move<Tested>(chunk, pass);
            if (beyondRange)
            {
                DriftKernel<TLanes, T>.MendBeyondRange(chunk, pass.Drift, losses);
            }

            // A second passage takes the place where the next chunk was located.
            var anyEarly = pass.Period is not null && stepper.Wrap(chunk, pass, anyLate);
            anyOutside = (mayBeOutside || anyEarly) && start + Chunk < slots.Length && reader.Locate(slots.Slice(start + Chunk, Chunk));
            if ((pass.Cuts is { } cuts && RangeKernel<TLanes, T>.Cut(chunk, cuts, losses)) || beyondRange || anyLate || anyEarly)
            {
                Depositor.Pack(chunk);
            }

            Depositor.Packed(chunk);
            if (start % BlockMap.Block != 0 || start + Chunk >= slots.Length)
            {
                MeasureBlock(slots, start - start % BlockMap.Block, moments);
            }
        }

        Depositor.AddWords(0, (slots.Length - 1) % Chunk + 1);
    }
}
