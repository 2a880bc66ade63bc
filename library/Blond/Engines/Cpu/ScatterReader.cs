using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One thread's values from a <see cref="ScatterTable"/>, for a block of particles at a time.</summary>
internal sealed unsafe class ScatterReader<TLanes, T> where TLanes : unmanaged, ILanes<TLanes, T> where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Terms = 4;

    private readonly AlignedBuffer<T> scratch = new(2 * BlockMap.Block);

    /// <summary>For the present bunch, a straight line in each cell. Cell j lies around the position j, and ends at node j.</summary>
    private AlignedBuffer<T> cells = new(0);
    private (ScatterTable? Table, long Version, int Bunch) held;
    private (double Scale, double Shift, double Nodes) placing;
    private int nodes;

    /// <summary>Finds the cell of each particle, and gives what reads the values there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Located Locate(in Stretch<T> block, ScatterTable table)
    {
        if (held != (table, table.Version, block.Bunch.Index))
        {
            Take(table, block.Bunch.Index, block.Origin);
        }

        // Only a periodic ring needs the step through the share of a turn.
        var wraps = table.IsPeriodic;
        TLanes scale = TLanes.All(placing.Scale), shift = TLanes.All(placing.Shift), perTurn = TLanes.All(placing.Nodes);
        TLanes perTime = TLanes.All(placing.Scale * placing.Nodes), atZero = TLanes.All(placing.Shift * placing.Nodes + nodes / 2.0);
        TLanes middle = TLanes.All(nodes / 2.0), last = TLanes.All(nodes), rounder = TLanes.All(TableReader<TLanes, T>.Rounder);
        T* deltaT = block.DeltaT, offsets = scratch.Pointer, positions = scratch.Pointer + BlockMap.Block;
        for (nint i = 0, length = (nint)block.Length; i < length; i += TLanes.Count)
        {
            var time = TLanes.Load(deltaT + i);
            var position = wraps
                ? TLanes.MultiplyAdd(TLanes.Fraction(TLanes.MultiplyAdd(time, scale, shift)), perTurn, middle)
                : TLanes.MultiplyAdd(time, perTime, atZero);

            // A lost particle comes to lie in the first cell.
            position = TLanes.Min(TLanes.Max(position, default), last);
            TLanes.Store(offsets + i, TLanes.ToCellOffset(position + rounder));
            TLanes.Store(positions + i, position);
        }

        return new Located((byte*)cells.Pointer, offsets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(ScatterTable table, int bunch, double origin)
    {
        var values = table.ValuesOf(bunch);
        held = (table, table.Version, bunch);
        placing = table.Placing(bunch, origin);
        nodes = values.Length;
        if (cells.Length < Terms * (nodes + 1))
        {
            cells.Free();
            cells = new AlignedBuffer<T>(2 * Terms * (nodes + 1));
        }

        var cell = cells.Pointer;
        var before = values[0];
        for (var node = 0; node <= values.Length; node++, cell += Terms)
        {
            var after = node < values.Length ? values[node] : before;
            cell[0] = Precision<T>.Round((before + after) / 2 - node * (after - before));
            cell[1] = Precision<T>.Round(after - before);
            before = after;
        }
    }

    /// <summary>The particles that were located last.</summary>
    public readonly struct Located(byte* cells, T* offsets)
    {
        /// <summary>The values of the vector of particles that starts at an index.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At(nint index) => TLanes.Line(cells, offsets + index, TLanes.Load(offsets + BlockMap.Block + index));
    }
}
