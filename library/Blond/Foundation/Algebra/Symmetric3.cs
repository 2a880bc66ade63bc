namespace Blond;

/// <summary>Symmetric 3 × 3 matrices, stored by rows.</summary>
internal static class Symmetric3
{
    private const int MostSweeps = 12;

    /// <summary>Leaves the eigenvalues of a positive definite matrix on its diagonal, and the eigenvectors in the columns of another.</summary>
    /// <remarks>Jacobi's rotations keep the digits of eigenvalues that differ by many orders, as the closed form does not.</remarks>
    public static void Diagonalise(Span<double> matrix, Span<double> vectors)
    {
        ReadOnlySpan<double> identity = [1, 0, 0, 0, 1, 0, 0, 0, 1];
        identity.CopyTo(vectors);
        var hasRotated = true;
        for (var sweep = 0; hasRotated && sweep < MostSweeps; sweep++)
        {
            hasRotated = Rotate(matrix, vectors, 0, 2) | Rotate(matrix, vectors, 1, 2) | Rotate(matrix, vectors, 0, 1);
        }
    }

    /// <summary>Makes the element (p, q) zero. False if it was so already, to rounding.</summary>
    private static bool Rotate(Span<double> matrix, Span<double> vectors, int p, int q)
    {
        var (first, second, mixed) = (matrix[4 * p], matrix[4 * q], matrix[3 * p + q]);
        if (mixed * mixed <= 1e-30 * first * second)
        {
            return false;
        }

        var cotangentOfDouble = (second - first) / (2 * mixed);
        var root = Math.Sqrt(1 + cotangentOfDouble * cotangentOfDouble);
        var tangent = Math.CopySign(1, cotangentOfDouble) / (Math.Abs(cotangentOfDouble) + root);
        var cos = 1 / Math.Sqrt(1 + tangent * tangent);
        var sin = tangent * cos;
        matrix[4 * p] = first - tangent * mixed;
        matrix[4 * q] = second + tangent * mixed;
        matrix[3 * p + q] = matrix[3 * q + p] = 0;

        var other = 3 - p - q;
        Turn(ref matrix[3 * other + p], ref matrix[3 * other + q], cos, sin);
        matrix[3 * p + other] = matrix[3 * other + p];
        matrix[3 * q + other] = matrix[3 * other + q];
        for (var row = 0; row < 3; row++)
        {
            Turn(ref vectors[3 * row + p], ref vectors[3 * row + q], cos, sin);
        }

        return true;
    }

    private static void Turn(ref double first, ref double second, double cos, double sin) =>
        (first, second) = (cos * first - sin * second, sin * first + cos * second);
}
