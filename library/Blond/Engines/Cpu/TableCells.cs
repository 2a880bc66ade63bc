using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The cells of the present <see cref="KickTable"/> in an engine's precision: its own, or a copy in floats.</summary>
internal sealed unsafe class TableCells<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    private AlignedBuffer<Vector128<float>> rounded = new(0);

    public T* Pointer { get; private set; }

    /// <summary>Makes the cells of the first pass's table, if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(ReadOnlySpan<Pass> passes)
    {
        if (passes is not [{ Table: { } table } pass, ..])
        {
            return;
        }

        table.Cells.Fill(pass);
        var count = Precision<T>.IsSingle ? table.Cells.Count : 0;
        rounded = rounded.Length >= count ? rounded : new(count);
        var source = table.Cells.Pointer;
        var target = rounded.Pointer;
        for (var end = target + count; target < end; target++, source += 4)
        {
            *target = Vector128.Narrow(Vector128.Load(source), Vector128.Load(source + 2));
        }

        Pointer = Precision<T>.IsSingle ? (T*)rounded.Pointer : (T*)table.Cells.Pointer;
    }
}
