using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace Blond.Tests;

public class AlgebraTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(5, 7, 13)]
    [InlineData(8, 4, 64)]
    [InlineData(71, 37, 9)]
    public void Products_of_rows_are_those_of_the_matrices(int leftRows, int rightRows, int columns)
    {
        var (left, right) = (Random(leftRows, columns), Random(rightRows, columns));
        var (products, gram, rows) = (new RowMatrix(leftRows, rightRows), new RowMatrix(leftRows, leftRows), left.ToRows());

        RowProducts.AddAll(rows, right.ToRows(), products);
        RowProducts.AddAll(rows, rows, gram);

        Close.Absolute(0, (products.ToMathNet() - left.TransposeAndMultiply(right)).InfinityNorm(), 1e-13);
        Close.Absolute(0, (gram.ToMathNet() - left.TransposeAndMultiply(left)).LowerTriangle().InfinityNorm(), 1e-13);
    }

    /// <summary>The sizes meet every case of the padding, the bands and the strips. Most eigenvalues of such a matrix are complex.</summary>
    [Fact]
    public void Random_matrices_have_the_eigenvalues_that_MathNet_finds()
    {
        foreach (var size in Enumerable.Range(1, 36).Append(67).Append(150))
        {
            var matrix = Random(size, size);
            AssertSolved(matrix, matrix.Evd(Symmetricity.Asymmetric).EigenValues);
        }
    }

    /// <summary>The usual shifts leave such a matrix as it is.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(16)]
    [InlineData(101)]
    public void A_cyclic_shift_has_the_roots_of_one(int size) => AssertSolved(
        CreateMatrix.Dense(size, size, (i, j) => i == (j + 1) % size ? 1.0 : 0),
        Enumerable.Range(0, size).Select(k => Complex.FromPolarCoordinates(1, Math.Tau * k / size)));

    [Theory]
    [InlineData(0)]
    [InlineData(1e-14)]
    public void Repeated_eigenvalues_get_independent_vectors(double coupling)
    {
        var diagonal = CreateMatrix.DenseDiagonal(30, 30, i => 1.0 + i % 3);
        AssertSolved(diagonal + coupling * Random(30, 30), diagonal.Diagonal().Select(value => (Complex)value));
    }

    [Fact]
    public void Blocks_that_do_not_act_on_each_other_keep_their_own_eigenvalues()
    {
        var matrix = Random(45, 45).MapIndexed((i, j, value) => i / 11 > j / 11 ? 0 : value);
        AssertSolved(matrix, matrix.Evd(Symmetricity.Asymmetric).EigenValues);
    }

    [Fact]
    public void A_matrix_that_is_not_finite_is_refused() =>
        Close.Refused(() => new Eigensystem((Random(5, 5) * double.NaN).ToRows()), "finite");

    private static Matrix<double> Random(int rows, int columns)
    {
        var random = new Random(100 * rows + columns);
        return CreateMatrix.Dense(rows, columns, (_, _) => random.NextDouble() - 0.5);
    }

    // The residual of a stable method is a small multiple of the rounding. Eigenvalues and factors also depend on the condition.
    private static void AssertSolved(Matrix<double> matrix, IEnumerable<Complex> expected)
    {
        var system = new Eigensystem(matrix.ToRows());
        var vectors = system.Vectors.ToMathNet();
        Assert.All(expected, value => Close.Absolute(0, system.Values.Min(found => (found - value).Magnitude), 1e-11));

        // For λ = p + iq and the vector u + iv, A u = p u − q v and A v = p v + q u.
        foreach (var (n, value) in system.Values.Index())
        {
            var (own, partner) = (vectors.Row(n), vectors.Row(n + Math.Sign(value.Imaginary)));
            var residual = matrix * own - value.Real * own + value.Imaginary * partner;
            Close.Absolute(0, residual.L2Norm() / (own.L2Norm() + partner.L2Norm()), 1e-14 * matrix.FrobeniusNorm());
        }

        var wanted = Random(1, matrix.RowCount).Row(0);
        var factors = CreateVector.Dense(system.Expand([.. wanted]));
        Close.Absolute(0, (factors * vectors - wanted).L2Norm(), 1e-10);
    }
}
