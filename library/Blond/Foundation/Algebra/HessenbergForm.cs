using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A = Q H Qᵀ by Householder's reflections, with Q orthogonal and H zero below its first subdiagonal.</summary>
/// <remarks>
/// The reflection I − u uᵀ turns A into A − u qᵀ − y uᵀ, with y = A u and q = Aᵀu − (u·y) u. That change is put off until the next
/// reflection needs its own products with A, so that each step goes through the matrix only once. Rows above the
/// column that is being cleared are only multiplied from the right and never read, so they get their reflections at the end.
/// </remarks>
internal static class HessenbergForm
{
    // The rows of the matrix that holds the vectors of one step. LaterU is u without the columns that are done.
    private const int U = 0, Y = 1, Q = 2, LaterU = 3;

    /// <summary>Turns a square matrix into H, and returns Qᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowMatrix Reduce(RowMatrix matrix)
    {
        var size = matrix.Rows;

        // Row k holds the u that clears column k. It is zero up to its place k.
        var reflections = new RowMatrix(size, size);
        var (pending, next) = (new RowMatrix(4, size), new RowMatrix(4, size));
        for (var k = 0; k < size; k++)
        {
            Host.StopIfCancelled();
            var top = k & -4;
            for (var row = top; row < size; row++)
            {
                matrix[row, k] -= pending[U, row] * pending[Q, k] + pending[Y, row] * pending[U, k];
            }

            // The columns up to k are done, but may lie in the first vector of the pass.
            pending.Row(Q)[..(k + 1)].Clear();
            pending.Row(U).CopyTo(pending.Row(LaterU));
            pending[LaterU, k] = 0;

            ClearColumn(matrix, k, reflections.Row(k));
            reflections.Row(k).CopyTo(next.Row(U));
            next.Row(Q).Clear();
            for (var row = top; row < size; row += 2)
            {
                ChangeAndMultiply(matrix, row, k + 1, pending, next);
            }

            RowProducts.AddMultiple(next.Vectors(Q), -RowProducts.Dot(next.Vectors(U), next.Vectors(Y)), next.Vectors(U));
            (pending, next) = (next, pending);
        }

        for (var row = 0; row + 3 < size - 2; row += 4)
        {
            ReflectFourRows(matrix, row, reflections, first: row + 3, last: size - 3);
        }

        return Multiplied(reflections);
    }

    /// <summary>Makes the pending change in two rows, and adds their part of A u and Aᵀu for the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChangeAndMultiply(RowMatrix matrix, int row, int fromColumn, RowMatrix pending, RowMatrix next)
    {
        var upperRow = matrix.Vectors(row, fromColumn);
        var lowerRow = matrix.Vectors(row + 1, fromColumn)[..upperRow.Length];
        var pendingU = pending.Vectors(LaterU, fromColumn)[..upperRow.Length];
        var pendingQ = pending.Vectors(Q, fromColumn)[..upperRow.Length];
        var nextU = next.Vectors(U, fromColumn)[..upperRow.Length];
        var nextQ = next.Vectors(Q, fromColumn)[..upperRow.Length];
        var (upperU, lowerU) = (Vector256.Create(-pending[U, row]), Vector256.Create(-pending[U, row + 1]));
        var (upperY, lowerY) = (Vector256.Create(-pending[Y, row]), Vector256.Create(-pending[Y, row + 1]));
        var (upperNextU, lowerNextU) = (Vector256.Create(next[U, row]), Vector256.Create(next[U, row + 1]));
        Vector256<double> upperSum = default, lowerSum = default;
        for (var i = 0; i < upperRow.Length; i++)
        {
            var (u, q, newU) = (pendingU[i], pendingQ[i], nextU[i]);
            var upper = Vector256.MultiplyAddEstimate(upperY, u, Vector256.MultiplyAddEstimate(upperU, q, upperRow[i]));
            var lower = Vector256.MultiplyAddEstimate(lowerY, u, Vector256.MultiplyAddEstimate(lowerU, q, lowerRow[i]));
            upperRow[i] = upper;
            lowerRow[i] = lower;
            upperSum = Vector256.MultiplyAddEstimate(upper, newU, upperSum);
            lowerSum = Vector256.MultiplyAddEstimate(lower, newU, lowerSum);
            nextQ[i] = Vector256.MultiplyAddEstimate(lowerNextU, lower, Vector256.MultiplyAddEstimate(upperNextU, upper, nextQ[i]));
        }

        next[Y, row] = Vector256.Sum(upperSum);
        next[Y, row + 1] = Vector256.Sum(lowerSum);
    }

    /// <summary>Finds the u for a column, and reflects that column alone. It stays zero if there is nothing to clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ClearColumn(RowMatrix matrix, int column, Span<double> reflection)
    {
        var pivot = column + 1;
        var largest = 0.0;
        for (var row = pivot + 1; row < matrix.Rows; row++)
        {
            largest = Math.Max(largest, Math.Abs(matrix[row, column]));
        }

        if (largest == 0)
        {
            return;
        }

        // In units of the largest entry, the squares neither overflow nor vanish.
        largest = Math.Max(largest, Math.Abs(matrix[pivot, column]));
        var squares = 0.0;
        for (var row = pivot; row < matrix.Rows; row++)
        {
            reflection[row] = matrix[row, column] / largest;
            squares += reflection[row] * reflection[row];
            matrix[row, column] = 0;
        }

        var length = Math.CopySign(Math.Sqrt(squares), reflection[pivot]);
        matrix[pivot, column] = -length * largest;
        reflection[pivot] += length;
        Spans.Scale(reflection, 1 / Math.Sqrt(length * reflection[pivot]), 0, reflection);
    }

    // Row i of Qᵀ is the unit vector i after the reflections from i − 1 down to 0. Later ones leave it alone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowMatrix Multiplied(RowMatrix reflections)
    {
        var size = reflections.Rows;
        var product = new RowMatrix(size, size);
        for (var row = 0; row < size; row++)
        {
            product[row, row] = 1;
        }

        for (var row = 0; row < size; row += 4)
        {
            ReflectFourRows(product, row, reflections, first: Math.Min(row + 2, size - 1), last: 0);
        }

        return product;
    }

    /// <summary>Multiplies four rows from the right by the reflections from one index to another, which may be the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReflectFourRows(RowMatrix matrix, int row, RowMatrix reflections, int first, int last)
    {
        var direction = last < first ? -1 : 1;
        var overlaps = SubtractAndProject(matrix, row, reflections, first, default, first);
        for (var k = first; k != last + direction; k += direction)
        {
            overlaps = SubtractAndProject(matrix, row, reflections, k, overlaps, next: k == last ? k : k + direction);
        }
    }

    /// <summary>Subtracts a multiple of the u of reflection k from each of four rows, and returns their products with the next u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector256<double> SubtractAndProject(
        RowMatrix matrix, int row, RowMatrix reflections, int k, Vector256<double> multiples, int next)
    {
        var fromColumn = Math.Min(k, next) + 1;
        var u = reflections.Vectors(k, fromColumn);
        var nextU = reflections.Vectors(next, fromColumn)[..u.Length];
        var row0 = matrix.Vectors(row, fromColumn)[..u.Length];
        var row1 = matrix.Vectors(row + 1, fromColumn)[..u.Length];
        var row2 = matrix.Vectors(row + 2, fromColumn)[..u.Length];
        var row3 = matrix.Vectors(row + 3, fromColumn)[..u.Length];
        var (factor0, factor1) = (Vector256.Create(-multiples[0]), Vector256.Create(-multiples[1]));
        var (factor2, factor3) = (Vector256.Create(-multiples[2]), Vector256.Create(-multiples[3]));
        Vector256<double> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        for (var i = 0; i < u.Length; i++)
        {
            var (along, alongNext) = (u[i], nextU[i]);
            var cells0 = Vector256.MultiplyAddEstimate(along, factor0, row0[i]);
            var cells1 = Vector256.MultiplyAddEstimate(along, factor1, row1[i]);
            var cells2 = Vector256.MultiplyAddEstimate(along, factor2, row2[i]);
            var cells3 = Vector256.MultiplyAddEstimate(along, factor3, row3[i]);
            row0[i] = cells0;
            row1[i] = cells1;
            row2[i] = cells2;
            row3[i] = cells3;
            sum0 = Vector256.MultiplyAddEstimate(alongNext, cells0, sum0);
            sum1 = Vector256.MultiplyAddEstimate(alongNext, cells1, sum1);
            sum2 = Vector256.MultiplyAddEstimate(alongNext, cells2, sum2);
            sum3 = Vector256.MultiplyAddEstimate(alongNext, cells3, sum3);
        }

        return RowProducts.Totals(sum0, sum1, sum2, sum3);
    }
}
