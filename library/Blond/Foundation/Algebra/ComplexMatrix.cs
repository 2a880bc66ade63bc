using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A small dense complex matrix, stored by rows.</summary>
/// <remarks>The stability solver factors millions of matrices of about ten rows, for which MathNet's overhead exceeds the work.</remarks>
internal sealed class ComplexMatrix(int rows, int columns)
{
    private readonly Complex[] cells = new Complex[rows * columns];

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>The Frobenius norm.</summary>
    public double Norm
    {
        get
        {
            var parts = MemoryMarshal.Cast<Complex, double>(cells.AsSpan());
            return Math.Sqrt(Spans.Dot(parts, parts));
        }
    }

    public ref Complex this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref cells[row * columns + column];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Complex> Row(int row) => cells.AsSpan(row * columns, columns);

    /// <summary>sum += factor · added, over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(Span<Complex> sum, Complex factor, ReadOnlySpan<Complex> added)
    {
        // A vector holds two numbers. Swapping the parts of each gives what the factor's imaginary part multiplies.
        var sums = MemoryMarshal.Cast<Complex, Vector256<double>>(sum);
        var terms = MemoryMarshal.Cast<Complex, Vector256<double>>(added)[..sums.Length];
        var real = Vector256.Create(factor.Real);
        var imaginary = Vector256.Create(factor.Imaginary) * Vector256.Create(-1.0, 1.0, -1.0, 1.0);
        for (var i = 0; i < sums.Length; i++)
        {
            var swapped = Vector256.Shuffle(terms[i], Vector256.Create(1, 0, 3, 2));
            sums[i] = Vector256.MultiplyAddEstimate(real, terms[i], Vector256.MultiplyAddEstimate(imaginary, swapped, sums[i]));
        }

        if (sum.Length % 2 == 1)
        {
            sum[^1] += factor * added[sum.Length - 1];
        }
    }

    public ComplexMatrix Copy()
    {
        var copy = new ComplexMatrix(rows, columns);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(ComplexMatrix other) => cells.AsSpan().CopyTo(other.cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix Conjugate()
    {
        var conjugate = new ComplexMatrix(rows, columns);
        for (var i = 0; i < cells.Length; i++)
        {
            conjugate.cells[i] = Complex.Conjugate(cells[i]);
        }

        return conjugate;
    }

    /// <summary>Adds a multiple of another matrix of this size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Complex factor, ComplexMatrix other) => AddMultiple(cells, factor, other.cells);

    /// <summary>Adds the matrix factor · left · right† of two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOuter(Complex factor, ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        Span<Complex> conjugate = stackalloc Complex[columns];
        for (var column = 0; column < columns; column++)
        {
            conjugate[column] = Complex.Conjugate(right[column]);
        }

        for (var row = 0; row < rows; row++)
        {
            AddMultiple(Row(row), factor * left[row], conjugate);
        }
    }

    /// <summary>Adds the product left · right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(ComplexMatrix left, ComplexMatrix right)
    {
        for (var row = 0; row < rows; row++)
        {
            var sum = Row(row);
            for (var inner = 0; inner < right.Rows; inner++)
            {
                AddMultiple(sum, left[row, inner], right.Row(inner));
            }
        }
    }

    public ComplexMatrix Times(ComplexMatrix right)
    {
        var product = new ComplexMatrix(rows, right.Columns);
        product.AddProduct(this, right);
        return product;
    }

    /// <summary>Multiplies each row by its own factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScaleRows(ReadOnlySpan<Complex> factors)
    {
        for (var row = 0; row < rows; row++)
        {
            foreach (ref var cell in Row(row))
            {
                cell *= factors[row];
            }
        }
    }

    /// <summary>Turns this square matrix A into 1 − A, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix SubtractFromOne()
    {
        foreach (ref var cell in cells.AsSpan())
        {
            cell = -cell;
        }

        AddToDiagonal(1);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToDiagonal(Complex value)
    {
        for (var i = 0; i < rows; i++)
        {
            this[i, i] += value;
        }
    }

    /// <summary>Gauss's elimination with partial pivoting, which destroys this square matrix A.</summary>
    /// <param name="right">If given, B is replaced by A⁻¹B.</param>
    /// <returns>ln det A, with a phase that is right up to whole turns.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Eliminate(ComplexMatrix? right = null)
    {
        var (logarithm, product) = (Complex.Zero, Complex.One);
        for (var step = 0; step < rows; step++)
        {
            if (SwapInPivot(step, right))
            {
                product = -product;
            }

            // A matrix that is singular to the last bit is moved aside, so that its solution still points along the null vector.
            var pivot = this[step, step] == Complex.Zero ? 1e-30 : this[step, step];
            product *= pivot;
            if (Size(product) is < 1e-100 or > 1e100)
            {
                (logarithm, product) = (logarithm + Complex.Log(product), Complex.One);
            }

            var inverse = this[step, step] = 1 / pivot;
            for (var row = step + 1; row < rows; row++)
            {
                var factor = -this[row, step] * inverse;
                AddMultiple(Row(row)[(step + 1)..], factor, Row(step)[(step + 1)..]);
                if (right is not null)
                {
                    AddMultiple(right.Row(row), factor, right.Row(step));
                }
            }
        }

        if (right is not null)
        {
            SubstituteBack(right);
        }

        return logarithm + Complex.Log(product);
    }

    /// <summary>The column, of any length, that this nearly singular matrix takes to zero. It destroys the matrix.</summary>
    public ComplexMatrix NullVector()
    {
        // One step of inverse iteration, from a start that has no symmetry.
        var vector = new ComplexMatrix(rows, 1);
        for (var row = 0; row < rows; row++)
        {
            vector[row, 0] = Complex.FromPolarCoordinates(1, row * row + 1);
        }

        Eliminate(vector);
        return vector;
    }

    /// <summary>Bᵀ A⁻¹ B, for this symmetric matrix A whose real part is positive definite. It destroys both.</summary>
    /// <param name="sides">B.</param>
    /// <param name="isTriangular">Whether B is zero on and below its diagonal, which saves half of the work.</param>
    /// <param name="result">It is overwritten.</param>
    /// <remarks>Such a matrix needs no pivoting. Only the lower triangles of A and of the result are used.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InverseBetween(ComplexMatrix sides, bool isTriangular, ComplexMatrix result)
    {
        Array.Clear(result.cells);
        for (var step = rows - 1; step >= 0; step--)
        {
            var pivotRow = Row(step);
            var inverse = 1 / pivotRow[step];
            var first = isTriangular ? step + 1 : 0;
            var side = sides.Row(step)[first..];
            for (var row = 0; row < step; row++)
            {
                var factor = -pivotRow[row] * inverse;
                AddMultiple(Row(row)[..(row + 1)], factor, pivotRow);
                AddMultiple(sides.Row(row)[first..], factor, side);
            }

            for (var i = 0; i < side.Length; i++)
            {
                AddMultiple(result.Row(first + i).Slice(first, i + 1), side[i] * inverse, side);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    /// <summary>Brings the largest cell of a column onto the diagonal, and says whether that took a swap of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SwapInPivot(int step, ComplexMatrix? right)
    {
        var best = step;
        for (var row = step + 1; row < rows; row++)
        {
            best = Size(this[row, step]) > Size(this[best, step]) ? row : best;
        }

        if (best != step)
        {
            SwapRows(step, best);
            right?.SwapRows(step, best);
        }

        return best != step;
    }

    private void SwapRows(int first, int second)
    {
        for (var column = 0; column < columns; column++)
        {
            (this[first, column], this[second, column]) = (this[second, column], this[first, column]);
        }
    }

    /// <summary>Solves with the upper triangle, whose diagonal holds the inverse pivots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(ComplexMatrix right)
    {
        for (var row = rows - 1; row >= 0; row--)
        {
            var solution = right.Row(row);
            for (var later = row + 1; later < rows; later++)
            {
                AddMultiple(solution, -this[row, later], right.Row(later));
            }

            foreach (ref var cell in solution)
            {
                cell *= this[row, row];
            }
        }
    }
}
