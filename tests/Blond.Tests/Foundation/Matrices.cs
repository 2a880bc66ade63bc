using MathNet.Numerics.LinearAlgebra;

namespace Blond.Tests;

/// <summary>Between our matrices and MathNet's, which serve as the plain version.</summary>
internal static class Matrices
{
    public static Matrix<double> ToMathNet(this RowMatrix matrix) => CreateMatrix.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    public static RowMatrix ToRows(this Matrix<double> matrix)
    {
        var rows = new RowMatrix(matrix.RowCount, matrix.ColumnCount);
        foreach (var (i, j, value) in matrix.EnumerateIndexed())
        {
            rows[i, j] = value;
        }

        return rows;
    }
}
