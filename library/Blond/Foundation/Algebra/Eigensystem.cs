using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The eigenvalues and right eigenvectors of a real matrix that need not be symmetric.</summary>
/// <remarks>MathNet's solver uses no vector instructions and is several times slower. The other managed libraries need symmetry.</remarks>
internal sealed class Eigensystem
{
    private readonly SchurForm schur;

    /// <summary>The eigenvectors of the Schur form's triangle, laid out as <see cref="Vectors"/>. Each ends at its eigenvalue's block.</summary>
    private readonly RowMatrix triangleVectors;

    /// <summary>The columns of this matrix are the Schur vectors.</summary>
    private readonly RowMatrix basis;

    /// <param name="matrix">As for <see cref="SchurForm"/>. It is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Eigensystem(RowMatrix matrix)
    {
        var size = matrix.Rows;
        schur = new SchurForm(matrix);
        triangleVectors = new RowMatrix(size, size);
        for (var n = 0; n < size; n += Values[n].Imaginary == 0 ? 1 : 2)
        {
            SubstituteBack(n);
        }

        basis = schur.Basis;
        basis.TransposeSquare();

        // T has served its purpose, and fresh memory of this size costs more than clearing it.
        Vectors = schur.Triangle;
        Vectors.Clear();
        RowProducts.AddAll(triangleVectors, basis, Vectors, isLeftTriangular: true);
    }

    /// <summary>A complex pair is adjacent, and the one with the positive imaginary part comes first.</summary>
    public Complex[] Values => schur.Eigenvalues;

    /// <summary>
    /// Row n is the vector of eigenvalue n, of any length. The two rows of a complex pair hold the real and the imaginary part of the
    /// first one's vector.
    /// </summary>
    public RowMatrix Vectors { get; }

    /// <summary>The factors by which the rows of <see cref="Vectors"/> add up to this vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Expand(ReadOnlySpan<double> vector)
    {
        var rest = new RowMatrix(1, vector.Length);
        for (var i = 0; i < vector.Length; i++)
        {
            RowProducts.AddMultiple(rest.Vectors(0), vector[i], basis.Vectors(i));
        }

        // Of a pair, only the imaginary part reaches the last place. So the rows form a triangle, complex pairs and all.
        var factors = new double[vector.Length];
        for (var n = factors.Length - 1; n >= 0; n--)
        {
            factors[n] = rest[0, n] / triangleVectors[n, n];
            RowProducts.AddMultiple(rest.Vectors(0), -factors[n], triangleVectors.Vectors(n));
        }

        return factors;
    }

    /// <summary>Solves (T − λ)x = 0 from the block of eigenvalue <paramref name="n"/> upwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(int n)
    {
        const double tooLarge = 1e100;
        var (t, value) = (schur.Triangle, Values[n]);
        var isComplex = value.Imaginary != 0;
        var last = isComplex ? n + 1 : n;
        triangleVectors[last, last] = 1;
        if (isComplex)
        {
            triangleVectors[n, n] = -value.Imaginary / t[last, n];
            triangleVectors[last, n] = (value.Real - t[last, last]) / t[last, n];
        }

        // An eigenvalue that occurs twice would divide by zero, so it is moved by its own rounding.
        var leastPivot = Math.Max(SchurForm.Precision * value.Magnitude, 1 / tooLarge);
        for (var row = n - 1; row >= 0; row--)
        {
            var lowerSum = SumOfRow(row, n, last);
            var lowerPivot = t[row, row] - value;
            double size;
            if (row > 0 && t[row, row - 1] != 0)
            {
                var upperSum = SumOfRow(row - 1, n, last);
                var upperPivot = t[row - 1, row - 1] - value;
                var (above, below) = (t[row - 1, row], t[row, row - 1]);
                var determinant = AtLeast(upperPivot * lowerPivot - above * below, leastPivot * (Math.Abs(above) + Math.Abs(below)));
                size = Store((below * upperSum - upperPivot * lowerSum) / determinant, row, n, last);
                row--;
                size += Store((above * lowerSum - lowerPivot * upperSum) / determinant, row, n, last);
            }
            else
            {
                size = Store(-lowerSum / AtLeast(lowerPivot, leastPivot), row, n, last);
            }

            for (var part = n; size > tooLarge && part <= last; part++)
            {
                Spans.Scale(triangleVectors.Row(part), 1 / size, 0, triangleVectors.Row(part));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex AtLeast(Complex pivot, double least) => Math.Abs(pivot.Real) + Math.Abs(pivot.Imaginary) < least ? least : pivot;

    /// <summary>A row of T times the vector in the rows <paramref name="n"/> to <paramref name="last"/>, as far as it is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex SumOfRow(int row, int n, int last)
    {
        var cells = schur.Triangle.Vectors(row, from: row)[..(last / RowMatrix.Lanes - row / RowMatrix.Lanes + 1)];
        var real = RowProducts.Dot(cells, triangleVectors.Vectors(n, from: row));
        return new(real, last > n ? RowProducts.Dot(cells, triangleVectors.Vectors(last, from: row)) : 0);
    }

    /// <summary>Sets one place of the vector in the rows <paramref name="n"/> to <paramref name="last"/>, and returns its size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Store(Complex entry, int place, int n, int last)
    {
        triangleVectors[n, place] = entry.Real;
        if (last > n)
        {
            triangleVectors[last, place] = entry.Imaginary;
        }

        return Math.Abs(entry.Real) + Math.Abs(entry.Imaginary);
    }
}
