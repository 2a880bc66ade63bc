using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The RF kick of a pass: from its <see cref="RfTable"/> if it has one, and else by sines.</summary>
internal sealed unsafe class RfKernel<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SineKernel<TLanes, T> sine = new();
    private readonly AlignedBuffer<T> offsets = new(BlockMap.Block, Streams.Page, Streams.Offsets);

    /// <summary>For up to a block, ΔE += Σ qV sin(ω Δt + Φ) − step, in eV.</summary>
    /// <remarks>With <paramref name="fetchesNext"/> the sines bring the next block into the cache meanwhile.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Kick(in Stretch<T> slots, Pass pass, bool fetchesNext)
    {
        if (pass.RfTable is not { } table)
        {
            sine.Kick(slots, pass.Rf, pass.EnergyStep, fetchesNext);
            return;
        }

        // Positions count in cells from the bunch's origin, so that floats keep their digits.
        var cellsPerSecond = table.FrequencyOf(pass.Rf) * table.CellsPerPeriod;
        var origin = slots.Origin * cellsPerSecond;
        var wholeCells = Math.Round(origin);
        var periodsToOrigin = Math.IEEERemainder(wholeCells / table.CellsPerPeriod, 1);
        Locate(slots, cellsPerSecond, origin - wholeCells, periodsToOrigin, table.CellsPerPeriod);
        AddCubics(slots, cellsPerSecond, origin - wholeCells, table.Cells<T>(), pass.EnergyStep);
    }

    /// <summary>Finds each particle's cell within the period. The cells are a power of two, so that is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Locate(in Stretch<T> slots, double cellsPerSecond, double shift, double periodsToOrigin, int cellsPerPeriod)
    {
        TLanes scale = TLanes.All(cellsPerSecond), shifts = TLanes.All(shift), origin = TLanes.All(periodsToOrigin);
        TLanes cells = TLanes.All(cellsPerPeriod), periodsPerCell = TLanes.All(1.0 / cellsPerPeriod);
        var middleCell = TLanes.All(TableReader<TLanes, T>.Rounder + cellsPerPeriod / 2);
        T* deltaT = slots.DeltaT, found = offsets.Pointer;
        for (nint i = 0, length = (nint)slots.Length; i < length; i += TLanes.Count)
        {
            var position = TLanes.MultiplyAdd(TLanes.Load(deltaT + i), scale, shifts);
            var whole = position - TLanes.Fraction(position);
            var inPeriod = TLanes.Fraction(TLanes.MultiplyAdd(whole, periodsPerCell, origin));
            TLanes.Store(found + i, TLanes.ToCellOffset(TLanes.MultiplyAdd(inPeriod, cells, middleCell)));
            Stretch.Prefetch(slots.DeltaE + i);
        }
    }

    /// <summary>A float must take kick and step in one addition: a constant subtracted on its own would be rounded alike in every turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddCubics(in Stretch<T> slots, double cellsPerSecond, double shift, byte* cells, double step)
    {
        TLanes scale = TLanes.All(cellsPerSecond), shifts = TLanes.All(shift), rise = TLanes.All(-step);
        T* deltaT = slots.DeltaT, deltaE = slots.DeltaE, found = offsets.Pointer;
        for (nint i = 0, length = (nint)slots.Length; i < length; i += TLanes.Count)
        {
            var place = TLanes.Fraction(TLanes.MultiplyAdd(TLanes.Load(deltaT + i), scale, shifts));
            TLanes.Store(deltaE + i, TLanes.Load(deltaE + i) + TLanes.AddCubic(rise, cells, found + i, place));
            Stretch.Prefetch(deltaT + i + BlockMap.Block);
        }
    }
}
