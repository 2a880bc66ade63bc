using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Products of the rows of a <see cref="RowMatrix"/>.</summary>
internal static class RowProducts
{
    /// <summary>The scalar product over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<Vector256<double>> right)
    {
        // Four sums, so that no addition waits for the one before.
        Vector256<double> first = default, second = default, third = default, fourth = default;
        for (; left.Length >= 4 && right.Length >= 4; left = left[4..], right = right[4..])
        {
            first = Vector256.MultiplyAddEstimate(left[0], right[0], first);
            second = Vector256.MultiplyAddEstimate(left[1], right[1], second);
            third = Vector256.MultiplyAddEstimate(left[2], right[2], third);
            fourth = Vector256.MultiplyAddEstimate(left[3], right[3], fourth);
        }

        for (var i = 0; i < left.Length; i++)
        {
            first = Vector256.MultiplyAddEstimate(left[i], right[i], first);
        }

        return Vector256.Sum(first + second + (third + fourth));
    }

    /// <summary>sum += factor · added, over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<Vector256<double>> sum, double factor, ReadOnlySpan<Vector256<double>> added)
    {
        var factors = Vector256.Create(factor);
        for (; sum.Length >= 2 && added.Length >= 2; sum = sum[2..], added = added[2..])
        {
            sum[0] = Vector256.MultiplyAddEstimate(factors, added[0], sum[0]);
            sum[1] = Vector256.MultiplyAddEstimate(factors, added[1], sum[1]);
        }

        if (sum.Length > 0)
        {
            sum[0] = Vector256.MultiplyAddEstimate(factors, added[0], sum[0]);
        }
    }

    /// <summary>Adds the scalar product of row i of <paramref name="left"/> and row j of <paramref name="right"/> to each cell (i, j).</summary>
    /// <remarks>
    /// If the two are the same matrix, the result is symmetric, and only its cells with j ≤ i are sure to be filled in.
    /// With <paramref name="isLeftTriangular"/>, the left matrix must be zero above its diagonal.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddAll(RowMatrix left, RowMatrix right, RowMatrix products, bool isLeftTriangular = false)
    {
        // A band of the left rows stays in the cache while all the right rows pass by.
        const int bandRows = 32;
        for (var band = 0; band < left.Rows; band += bandRows)
        {
            var end = Math.Min(band + bandRows, left.Rows);
            for (var j = 0; j < right.Rows; j += 4)
            {
                for (var i = left == right ? Math.Max(band, j) : band; i < end; i += 2)
                {
                    AddTwoByFour(left, i, right, j, products, isLeftTriangular);
                }
            }
        }
    }

    // Eight products at once use each vector that is loaded several times.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTwoByFour(RowMatrix left, int i, RowMatrix right, int j, RowMatrix products, bool isLeftTriangular)
    {
        var upperRow = left.Vectors(i);
        upperRow = isLeftTriangular ? upperRow[..(i / RowMatrix.Lanes + 1)] : upperRow;
        var lowerRow = left.Vectors(i + 1)[..upperRow.Length];
        var right0 = right.Vectors(j)[..upperRow.Length];
        var right1 = right.Vectors(j + 1)[..upperRow.Length];
        var right2 = right.Vectors(j + 2)[..upperRow.Length];
        var right3 = right.Vectors(j + 3)[..upperRow.Length];
        Vector256<double> upper0 = default, upper1 = default, upper2 = default, upper3 = default;
        Vector256<double> lower0 = default, lower1 = default, lower2 = default, lower3 = default;
        for (var k = 0; k < upperRow.Length; k++)
        {
            var (upper, lower) = (upperRow[k], lowerRow[k]);
            var (value0, value1, value2, value3) = (right0[k], right1[k], right2[k], right3[k]);
            upper0 = Vector256.MultiplyAddEstimate(upper, value0, upper0);
            lower0 = Vector256.MultiplyAddEstimate(lower, value0, lower0);
            upper1 = Vector256.MultiplyAddEstimate(upper, value1, upper1);
            lower1 = Vector256.MultiplyAddEstimate(lower, value1, lower1);
            upper2 = Vector256.MultiplyAddEstimate(upper, value2, upper2);
            lower2 = Vector256.MultiplyAddEstimate(lower, value2, lower2);
            upper3 = Vector256.MultiplyAddEstimate(upper, value3, upper3);
            lower3 = Vector256.MultiplyAddEstimate(lower, value3, lower3);
        }

        products.Vectors(i, j)[0] += Totals(upper0, upper1, upper2, upper3);
        products.Vectors(i + 1, j)[0] += Totals(lower0, lower1, lower2, lower3);
    }

    /// <summary>The sum of each of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Totals(
        Vector256<double> first, Vector256<double> second, Vector256<double> third, Vector256<double> fourth) =>
        Vector256.Create(Vector256.Sum(first), Vector256.Sum(second), Vector256.Sum(third), Vector256.Sum(fourth));
}
