using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Takes one block, which stays in the first-level cache, through any pass, with a short loop for each step.</summary>
internal sealed unsafe class Stepper<TLanes, TDoubles, T>(LossCounts losses, TableReader<TLanes, T> reader)
    where TLanes : unmanaged, ILanes<TLanes, T> where TDoubles : unmanaged, IDoubleLanes<TDoubles> where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RadiationKernel<TLanes, TDoubles, T> radiation = new();
    private readonly RfKernel<TLanes, T> rf = new();
    private readonly BlockView<T> view = new();

    /// <summary>Δt and ΔE of the particles that sit out a passage.</summary>
    private readonly AlignedBuffer<T> aside = new(2 * BlockMap.Block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(in Stretch<T> block, Pass pass, bool isFirst)
    {
        var anyLate = pass.Period is not null && SetLateAside(block, pass);
        Move(block, pass, again: false, fetchesNext: isFirst);
        if (pass.Period is not null)
        {
            Wrap(block, pass, anyLate);
        }

        if (pass.Cuts is { } cuts)
        {
            RangeKernel<TLanes, T>.Cut(block, cuts, losses);
        }
    }

    /// <summary>In a periodic ring, hides the particles that belong to the next turn as lost ones, so that the ordinary kernels pass them over. Says whether there were any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SetLateAside(in Stretch<T> block, Pass pass)
    {
        var period = pass.Period.GetValueOrDefault();
        var end = period - block.Origin;
        if (!RangeKernel<TLanes, T>.AnyAtEnds(block.DeltaT, block.Length, double.NegativeInfinity, end))
        {
            return false;
        }

        new Span<T>(aside.Pointer, (int)block.Length).Fill(T.NaN);
        for (var first = 0; first < block.Length; first += TLanes.Count)
        {
            for (var i = first; i < first + TLanes.Count && TLanes.AnyAtLeast(TLanes.Load(block.DeltaT + first), TLanes.All(end)); i++)
            {
                SetAside(block, i, Precision<T>.Widen(block.DeltaT[i]) >= end, -period, -pass.EnergyStep);
            }
        }

        return true;
    }

    /// <summary>After the passage: brings those back, and lets the particles that have drifted out of the turn's start pass again. Says whether any may have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wrap(in Stretch<T> block, Pass pass, bool anyLate)
    {
        var start = 0 - block.Origin;
        if (anyLate)
        {
            BringBack(block);
        }

        if (!RangeKernel<TLanes, T>.AnyAtEnds(block.DeltaT, block.Length, Math.BitDecrement(start), double.PositiveInfinity))
        {
            return false;
        }

        for (var first = 0; first < block.Length; first += Stretch.Granule)
        {
            var granule = block.Slice(first, Stretch.Granule);
            if (RangeKernel<TLanes, T>.AnyAtEnds(granule.DeltaT, Stretch.Granule, Math.BitDecrement(start), double.PositiveInfinity))
            {
                for (var i = 0; i < Stretch.Granule; i++)
                {
                    SetAside(granule, i, Precision<T>.Widen(granule.DeltaT[i]) >= start, 0, 0);
                    (granule.DeltaT[i], granule.DeltaE[i]) = (Sum(granule.DeltaT[i], pass.Period.GetValueOrDefault()), Sum(granule.DeltaE[i], pass.EnergyStep));
                }

                Move(granule, pass, again: true, fetchesNext: false);
                BringBack(granule);
            }
        }

        return true;
    }

    private static T Sum(T stored, double added) => Precision<T>.Round(Precision<T>.Widen(stored) + added);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(in Stretch<T> slots, Pass pass, bool again, bool fetchesNext)
    {
        if (pass.Table is { } table)
        {
            if (reader.Locate(slots))
            {
                reader.KickOutside(slots, pass, table);
            }

            reader.Kick(slots);
        }

        if (pass.Table is not { Cells.HoldsRf: true })
        {
            rf.Kick(slots, pass, fetchesNext);
        }

        if (pass.Elements is { } elements)
        {
            elements.Apply(pass, again, view.Open(slots));
            view.Close(slots);
        }

        if (pass.RadiationOf(slots.Bunch.Index) is { } step)
        {
            radiation.RadiateAndDrift(slots, step, pass, again, losses);
        }
        else
        {
            DriftKernel<TLanes, T>.Move(slots, pass.Drift, losses);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetAside(in Stretch<T> slots, int index, bool sitsOut, double addedTime, double addedEnergy)
    {
        aside.Pointer[index] = sitsOut ? Sum(slots.DeltaT[index], addedTime) : T.NaN;
        if (sitsOut)
        {
            aside.Pointer[BlockMap.Block + index] = Sum(slots.DeltaE[index], addedEnergy);
            slots.DeltaT[index] = slots.DeltaE[index] = T.NaN;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BringBack(in Stretch<T> slots)
    {
        var (infinity, n) = (TLanes.All(double.PositiveInfinity), TLanes.Count);
        for (var i = 0; i < slots.Length; i += n)
        {
            var time = TLanes.Load(aside.Pointer + i);
            TLanes.Store(slots.DeltaT + i, TLanes.IfLess(time, infinity, time, TLanes.Load(slots.DeltaT + i)));
            TLanes.Store(slots.DeltaE + i, TLanes.IfLess(time, infinity, TLanes.Load(aside.Pointer + BlockMap.Block + i), TLanes.Load(slots.DeltaE + i)));
        }
    }
}
