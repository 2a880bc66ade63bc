using MathNet.Numerics.LinearAlgebra;
using Lanes = System.Numerics.Vector<double>;

namespace Blond;

/// <summary>Arnoldi's iteration. MathNet finds only all eigenvalues at once, which takes a hundred times longer than the outermost one needs.</summary>
internal static class Krylov
{
    private const int Steps = 64;

    /// <summary>The largest real eigenvalue of a matrix that is given by its product with a vector, or 0 if none is positive.</summary>
    public static double LargestRealEigenvalue(int size, Func<double[], double[]> multiply)
    {
        var reduced = CreateMatrix.Dense<double>(Steps + 1, Steps);
        double[] next = [.. Enumerable.Range(0, size).Select(i => 1 + Math.Sin((double)i * i))];
        List<double[]> basis = [];
        for (var (norm, largest) = (Math.Sqrt(Spans.Dot(next, next)), 0.0); basis.Count < Math.Min(size, Steps) && norm > 1e-12 * largest;)
        {
            var column = basis.Count;
            basis.Add(Array.ConvertAll(next, value => value / norm));
            next = multiply(basis[^1]);
            largest = Math.Max(largest, Math.Sqrt(Spans.Dot(next, next)));

            // One pass of Gram and Schmidt loses orthogonality as soon as an eigenvalue has converged.
            foreach (var (row, vector) in basis.Index().Concat(basis.Index()))
            {
                var overlap = Spans.Dot(next, vector);
                reduced[row, column] += overlap;
                AddTo(next, -overlap, vector);
            }

            reduced[column + 1, column] = norm = Math.Sqrt(Spans.Dot(next, next));
        }

        var square = reduced.SubMatrix(0, basis.Count, 0, basis.Count);
        var scale = square.FrobeniusNorm();
        return scale > 0 ? scale * (square / scale).Evd(Symmetricity.Asymmetric).EigenValues.Where(value => value.Imaginary == 0).Select(value => value.Real).Append(0).Max() : scale;
    }

    public static void AddTo(Span<double> sum, double factor, ReadOnlySpan<double> added)
    {
        var i = 0;
        for (; i <= sum.Length - Lanes.Count; i += Lanes.Count)
        {
            (new Lanes(sum[i..]) + factor * new Lanes(added[i..])).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * added[i];
        }
    }
}
