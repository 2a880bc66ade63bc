using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Shares of a bunch on a rectangle of nodes. A row runs along Δt, and a column along ΔE.</summary>
/// <remarks>Zeros surround every row and column, so that no stencil has to test for an end.</remarks>
internal sealed unsafe class NodeArray
{
    /// <summary>The doubles in a vector. The number of columns is a multiple of it.</summary>
    public const int Lanes = 4;

    /// <summary>How many nodes beyond each end may be read.</summary>
    public const int Margin = 12;

    private const int CacheLine = 8;

    // Pinned, so that the kernels can keep pointers into it.
    private double[] storage = [];
    private int start;

    public NodeArray(int columns = 0, int rows = 0) => Reshape(columns, rows);

    public int Columns { get; private set; } = -1;

    public int Rows { get; private set; }

    /// <summary>The distance from one row to the next.</summary>
    public int Stride { get; private set; }

    /// <summary>The first node of a row, which starts a cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Start(int row) => (double*)Unsafe.AsPointer(ref storage[start]) + (nint)row * Stride;

    public Span<double> Row(int row) => storage.AsSpan(start + row * Stride, Columns);

    public ref double this[int column, int row] => ref storage[start + row * Stride + column];

    /// <summary>Takes another size, with all nodes at zero. If the size is the present one, the nodes stay.</summary>
    public void Reshape(int columns, int rows)
    {
        if (columns == Columns && rows == Rows)
        {
            return;
        }

        // An odd number of cache lines spreads a column over all sets of the cache.
        Columns = columns;
        Rows = rows;
        Stride = CacheLine * ((columns + Margin + CacheLine - 1) / CacheLine | 1);
        var length = (rows + 2 * Margin + 1) * Stride;
        if (length > storage.Length)
        {
            storage = GC.AllocateArray<double>(length, pinned: true);
        }

        Array.Clear(storage, 0, length);
        var address = (nint)Unsafe.AsPointer(ref storage[0]) / sizeof(double);
        start = Margin * Stride + (int)(-address & (CacheLine - 1));
    }

    /// <summary>Writes the sum of each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumRows(Span<double> sums)
    {
        // Four rows at once, so that no addition waits for the one before.
        nint stride = Stride;
        for (var row = 0; row < Rows; row += 4)
        {
            Vector256<double> first = default, second = default, third = default, fourth = default;
            for (double* node = Start(row), end = node + Columns; node < end; node += Lanes)
            {
                first += Vector256.Load(node);
                second += Vector256.Load(node + stride);
                third += Vector256.Load(node + 2 * stride);
                fourth += Vector256.Load(node + 3 * stride);
            }

            Vector256.Create(Vector256.Sum(first), Vector256.Sum(second), Vector256.Sum(third), Vector256.Sum(fourth)).CopyTo(sums[row..]);
        }
    }

    /// <summary>Writes the sum of each column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumColumns(Span<double> sums)
    {
        var totals = MemoryMarshal.Cast<double, Vector256<double>>(sums[..Columns]);
        totals.Clear();
        nint stride = Stride;
        for (var row = 0; row < Rows; row += 4)
        {
            var node = Start(row);
            foreach (ref var total in totals)
            {
                var lower = Vector256.Load(node) + Vector256.Load(node + stride);
                var upper = Vector256.Load(node + 2 * stride) + Vector256.Load(node + 3 * stride);
                total += lower + upper;
                node += Lanes;
            }
        }
    }

    /// <summary>The moments, in cells from the first node, and the sum of the negative nodes as a positive number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Moments InCells, double Negative) Survey()
    {
        Vector256<double> count = default, sumT = default, sumE = default, sumTT = default, sumEE = default, sumTE = default;
        Vector256<double> negative = default;
        var middleColumn = Columns / 2;
        var middleRow = Rows / 2;
        for (var row = 0; row < Rows; row++)
        {
            Vector256<double> rowCount = default, rowT = default;
            var columns = Vector256<double>.Indices - Vector256.Create((double)middleColumn);
            for (double* node = Start(row), end = node + Columns; node < end; node += Lanes)
            {
                var shares = Vector256.Load(node);
                var weighted = shares * columns;
                rowCount += shares;
                rowT += weighted;
                sumTT += weighted * columns;
                negative += Vector256.MinNative(shares, Vector256<double>.Zero);
                columns += Vector256.Create((double)Lanes);
            }

            double height = row - middleRow;
            count += rowCount;
            sumT += rowT;
            sumE += height * rowCount;
            sumEE += height * height * rowCount;
            sumTE += height * rowT;
        }

        var moments = new Moments(
            Vector256.Sum(count),
            middleColumn,
            middleRow,
            Vector256.Sum(sumT),
            Vector256.Sum(sumE),
            Vector256.Sum(sumTT),
            Vector256.Sum(sumEE),
            Vector256.Sum(sumTE));
        return (moments, -Vector256.Sum(negative));
    }

    /// <summary>A copy whose rows are these columns.</summary>
    public NodeArray Transposed()
    {
        var transposed = new NodeArray(Rows, Columns);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                transposed[row, column] = this[column, row];
            }
        }

        return transposed;
    }

    /// <summary>A copy of a rectangle within this one.</summary>
    public NodeArray Part(int firstColumn, int columns, int firstRow, int rows)
    {
        var part = new NodeArray(columns, rows);
        for (var row = 0; row < rows; row++)
        {
            Row(firstRow + row).Slice(firstColumn, columns).CopyTo(part.Row(row));
        }

        return part;
    }
}
