using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Small complex least-squares problems, by modified Gram–Schmidt.</summary>
internal static class LeastSquares
{
    /// <summary>A column counts as a sum of earlier ones once no more than this share of it is left.</summary>
    private const double Dependent = 1e-12;

    /// <summary>The factors by which the columns add up most nearly to the target, and the norm of what is left.</summary>
    /// <remarks>The columns and the target are overwritten.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Complex[] Factors, double Misfit) Solve(Complex[][] columns, Complex[] target)
    {
        var count = columns.Length;
        var originalNorms = Array.ConvertAll(columns, Norm);
        var overlaps = new Complex[count, count];
        var factors = new Complex[count];
        for (var k = 0; k < count; k++)
        {
            var norm = Norm(columns[k]);
            if (!(norm > Dependent * originalNorms[k]))
            {
                continue;
            }

            factors[k] = Remove(columns[k], norm, target);
            for (var later = k + 1; later < count; later++)
            {
                overlaps[k, later] = Remove(columns[k], norm, columns[later]);
            }
        }

        for (var k = count - 1; k >= 0; k--)
        {
            for (var later = k + 1; later < count; later++)
            {
                factors[k] -= overlaps[k, later] * factors[later];
            }
        }

        return (factors, Norm(target));
    }

    /// <summary>Takes from a vector the multiple of a column that it holds, and returns that multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Remove(Complex[] column, double norm, Complex[] vector)
    {
        var product = Complex.Zero;
        for (var i = 0; i < column.Length; i++)
        {
            product += Complex.Conjugate(column[i]) * vector[i];
        }

        var multiple = product * (1 / (norm * norm));
        for (var i = 0; i < column.Length; i++)
        {
            vector[i] -= multiple * column[i];
        }

        return multiple;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Norm(Complex[] vector)
    {
        var sum = 0.0;
        foreach (var value in vector)
        {
            sum += value.Real * value.Real + value.Imaginary * value.Imaginary;
        }

        return Math.Sqrt(sum);
    }
}
