using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>A = Q H Qᵀ by Householder's reflections, with Q orthogonal and H zero below its first subdiagonal.</summary>
internal static class HessenbergForm
{
    /// <summary>Turns a square matrix into H, and returns Qᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowMatrix Reduce(RowMatrix matrix)
    {
        var size = matrix.Rows;

        // Row k holds the u of the reflection I − u uᵀ that clears column k. It is zero up to its place k.
        var reflections = new RowMatrix(size, size);
        var combination = new RowMatrix(1, size);
        for (var k = 0; k < size - 2; k++)
        {
            Host.StopIfCancelled();
            if (!ClearColumn(matrix, k, reflections.Row(k)))
            {
                continue;
            }

            var from = k + 1;
            var sums = combination.Vectors(0, from);
            sums.Clear();
            for (var row = from; row < size; row++)
            {
                RowProducts.AddMultiple(sums, reflections[k, row], matrix.Vectors(row, from));
            }

            // Column k is done already, but may lie in the first vector.
            combination[0, k] = 0;
            for (var row = 0; row < size; row++)
            {
                if (row >= from)
                {
                    RowProducts.AddMultiple(matrix.Vectors(row, from), -reflections[k, row], sums);
                }

                ReflectRow(matrix, row, reflections, k);
            }
        }

        return Multiplied(reflections);
    }

    /// <summary>Finds the reflection for a column, and applies it to that column alone. False if there is nothing to clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool ClearColumn(RowMatrix matrix, int column, Span<double> reflection)
    {
        var pivot = column + 1;
        var largest = 0.0;
        for (var row = pivot + 1; row < matrix.Rows; row++)
        {
            largest = Math.Max(largest, Math.Abs(matrix[row, column]));
        }

        if (largest == 0)
        {
            return false;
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
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReflectRow(RowMatrix matrix, int row, RowMatrix reflections, int k)
    {
        var cells = matrix.Vectors(row, k + 1);
        var reflection = reflections.Vectors(k, k + 1);
        RowProducts.AddMultiple(cells, -RowProducts.Dot(cells, reflection), reflection);
    }

    // Row i of Qᵀ is the unit vector i after the reflections from i − 1 down to 0. Later ones leave it alone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowMatrix Multiplied(RowMatrix reflections)
    {
        const int rowsInCache = 4;
        var size = reflections.Rows;
        var product = new RowMatrix(size, size);
        for (var start = 0; start < size; start += rowsInCache)
        {
            var end = Math.Min(size, start + rowsInCache);
            for (var row = start; row < end; row++)
            {
                product[row, row] = 1;
            }

            for (var k = end - 2; k >= 0; k--)
            {
                for (var row = start; row < end; row++)
                {
                    ReflectRow(product, row, reflections, k);
                }
            }
        }

        return product;
    }
}
