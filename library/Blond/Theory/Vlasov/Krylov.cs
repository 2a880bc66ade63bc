using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Arnoldi's iteration, which finds the outermost eigenvalues in a small part of the time that all of them take.</summary>
internal static class Krylov
{
    private const int MostSteps = 64;

    /// <summary>The largest real eigenvalue of L M R, or 0 if none is positive.</summary>
    /// <param name="left">The diagonal of L.</param>
    /// <param name="matrix">M is its first rows and columns, as many as the diagonals have entries.</param>
    /// <param name="right">The diagonal of R.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LargestRealEigenvalue(double[] left, RowMatrix matrix, double[] right)
    {
        var (reduced, steps, scale) = Project(left, matrix, right);
        if (!(scale > 0))
        {
            return scale;
        }

        var square = new RowMatrix(steps, steps);
        for (var row = 0; row < steps; row++)
        {
            Spans.Scale(reduced.Row(row)[..steps], 1 / scale, 0, square.Row(row));
        }

        var largest = 0.0;
        foreach (var value in new SchurForm(square).Eigenvalues)
        {
            largest = value.Imaginary == 0 ? Math.Max(largest, value.Real) : largest;
        }

        return scale * largest;
    }

    /// <summary>The matrix in an orthonormal basis of so many vectors, and the most by which it stretches one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (RowMatrix Reduced, int Steps, double Stretch) Project(double[] left, RowMatrix matrix, double[] right)
    {
        var size = left.Length;
        var scaled = new RowMatrix(1, size);
        var reduced = new RowMatrix(MostSteps + 1, MostSteps);
        var basis = new RowMatrix(MostSteps + 1, size);
        for (var i = 0; i < size; i++)
        {
            basis[0, i] = 1 + Math.Sin((double)i * i);
        }

        var (step, norm, stretch) = (0, Norm(basis.Vectors(0)), 0.0);
        for (; step < Math.Min(size, MostSteps) && norm > 1e-12 * stretch; step++)
        {
            Spans.Scale(basis.Row(step), 1 / norm, 0, basis.Row(step));
            for (var i = 0; i < size; i++)
            {
                scaled[0, i] = right[i] * basis[step, i];
            }

            for (var i = 0; i < size; i++)
            {
                basis[step + 1, i] = left[i] * RowProducts.Dot(scaled.Vectors(0), matrix.Vectors(i));
            }

            var next = basis.Vectors(step + 1);
            stretch = Math.Max(stretch, Norm(next));

            // One pass of Gram and Schmidt loses orthogonality as soon as an eigenvalue has converged.
            for (var pass = 0; pass < 2; pass++)
            {
                for (var row = 0; row <= step; row++)
                {
                    var overlap = RowProducts.Dot(next, basis.Vectors(row));
                    reduced[row, step] += overlap;
                    RowProducts.AddMultiple(next, -overlap, basis.Vectors(row));
                }
            }

            norm = Norm(next);
            reduced[step + 1, step] = norm;
        }

        return (reduced, step, stretch);
    }

    private static double Norm(ReadOnlySpan<Vector256<double>> vector) => Math.Sqrt(RowProducts.Dot(vector, vector));
}
