using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A dense matrix, stored by rows for the vector unit.</summary>
/// <remarks>Zeros pad it to a multiple of four rows and columns, and by one row more.</remarks>
internal sealed class RowMatrix
{
    /// <summary>The numbers in a vector.</summary>
    public const int Lanes = 4;

    /// <summary>The columns of a strip, which is four vectors wide. Each row has room for a whole last strip.</summary>
    public const int StripColumns = 4 * Lanes;

    private readonly double[] cells;
    private readonly int first, stride, paddedColumns;

    public unsafe RowMatrix(int rows, int columns)
    {
        (Rows, Columns, paddedColumns) = (rows, columns, Padded(columns));

        // With an odd number of cache lines in a row, the cells of a column do not compete for the same few places in the cache.
        const int perCacheLine = 8;
        stride = WholeStrips(columns) + perCacheLine;
        cells = GC.AllocateArray<double>(checked((Padded(rows) + 1) * stride + perCacheLine), pinned: true);
        var address = (long)Unsafe.AsPointer(ref cells[0]) / sizeof(double);
        first = (int)(-address & (perCacheLine - 1));
    }

    public int Rows { get; }

    public int Columns { get; }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref cells[first + row * stride + column];
    }

    /// <summary>The count rounded up to whole vectors.</summary>
    public static int Padded(int count) => (count + Lanes - 1) / Lanes * Lanes;

    /// <summary>The count of columns rounded up to whole strips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WholeStrips(int columns) => (columns + StripColumns - 1) & -StripColumns;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => cells.AsSpan(first + row * stride, Columns);

    /// <summary>A row with its padding, from the vector that holds the column <paramref name="from"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector256<double>> Vectors(int row, int from = 0)
    {
        var start = from & -Lanes;
        return MemoryMarshal.Cast<double, Vector256<double>>(cells.AsSpan(first + row * stride + start, paddedColumns - start));
    }

    /// <summary>The first vector of so many rows of a strip, and the number of vectors from one row to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector256<double> Strip(int row, int rows, int column, out nint step)
    {
        step = stride / Lanes;
        var strip = cells.AsSpan(first + row * stride + column, (rows - 1) * stride + StripColumns);
        return ref Unsafe.As<double, Vector256<double>>(ref strip[0]);
    }

    /// <summary>Four rows from <paramref name="row"/> on, to be read and written by columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourRows Four(int row) => new(cells.AsSpan(first + row * stride, 4 * stride), stride);

    public void Clear() => Array.Clear(cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TransposeSquare()
    {
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < row; column++)
            {
                (this[row, column], this[column, row]) = (this[column, row], this[row, column]);
            }
        }
    }

    /// <summary>Four adjacent rows, whose cells in one column make a vector.</summary>
    public readonly ref struct FourRows(Span<double> cells, int stride)
    {
        private readonly Span<double> top = cells[..stride];

        public Vector256<double> this[int column]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                // The bounds are checked for the top row, and the other three are as long.
                ref var cell = ref top[column];
                nint step = top.Length;
                return Vector256.Create(cell, Unsafe.Add(ref cell, step), Unsafe.Add(ref cell, 2 * step), Unsafe.Add(ref cell, 3 * step));
            }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set
            {
                ref var cell = ref top[column];
                nint step = top.Length;
                var (lower, upper) = (value.GetLower(), value.GetUpper());
                cell = lower[0];
                Unsafe.Add(ref cell, step) = lower[1];
                Unsafe.Add(ref cell, 2 * step) = upper[0];
                Unsafe.Add(ref cell, 3 * step) = upper[1];
            }
        }
    }
}
