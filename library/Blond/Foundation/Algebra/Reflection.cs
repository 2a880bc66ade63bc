using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Householder's reflection I − τ v vᵀ of three adjacent rows or columns, with v = (1, Second, Third).</summary>
/// <remarks>Where <paramref name="Third"/> is zero only two are touched, so the third need not exist.</remarks>
internal readonly record struct Reflection(double Tau, double Second, double Third)
{
    /// <summary>The rows that <see cref="MixColumnsOfBand"/> works on.</summary>
    public const int BandRows = 2 * RowMatrix.Lanes;

    /// <summary>The reflection that turns (x, y, z) into (<paramref name="image"/>, 0, 0).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reflection Clearing(double x, double y, double z, out double image)
    {
        image = x;
        if (y == 0 && z == 0)
        {
            return default;
        }

        // In units of their sum, the squares neither overflow nor vanish.
        var unit = Math.Abs(x) + Math.Abs(y) + Math.Abs(z);
        (x, y, z) = (x / unit, y / unit, z / unit);
        var length = Math.CopySign(Math.Sqrt(x * x + y * y + z * z), x);
        image = -length * unit;
        return new((x + length) / length, y / (x + length), z / (x + length));
    }

    /// <summary>Multiplies a band of rows from the right by a chain of reflections, each a column after the one before.</summary>
    /// <remarks>The two columns that a reflection shares with the next stay in registers, so each cell is read and written once.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MixColumnsOfBand(ReadOnlySpan<Reflection> chain, RowMatrix matrix, int firstColumn, int firstRow)
    {
        var upper = matrix.Four(firstRow);
        var lower = matrix.Four(firstRow + RowMatrix.Lanes);
        var column = firstColumn;
        var (upperX, upperY) = (upper[column], upper[column + 1]);
        var (lowerX, lowerY) = (lower[column], lower[column + 1]);
        foreach (ref readonly var reflection in chain)
        {
            var lanes = new InLanes(reflection);
            upper[column] = lanes.MixAndMoveOn(ref upperX, ref upperY, upper[column + 2]);
            lower[column] = lanes.MixAndMoveOn(ref lowerX, ref lowerY, lower[column + 2]);
            column++;
        }

        upper[column] = upperX;
        lower[column] = lowerX;
        upper[column + 1] = upperY;
        lower[column + 1] = lowerY;
    }

    /// <summary>Multiplies a strip of columns from the left by a chain of reflections, each a row after the one before.</summary>
    /// <remarks>As in <see cref="MixColumnsOfBand"/>, each cell is read and written once. The last third row may be padding.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MixRowsOfStrip(ReadOnlySpan<Reflection> chain, RowMatrix matrix, int firstRow, int firstColumn)
    {
        ref var top = ref matrix.Strip(firstRow, chain.Length + 2, firstColumn, out var step);
        ref var middle = ref Unsafe.Add(ref top, step);
        var (x0, x1, x2, x3) = (top, Unsafe.Add(ref top, 1), Unsafe.Add(ref top, 2), Unsafe.Add(ref top, 3));
        var (y0, y1, y2, y3) = (middle, Unsafe.Add(ref middle, 1), Unsafe.Add(ref middle, 2), Unsafe.Add(ref middle, 3));
        foreach (ref readonly var reflection in chain)
        {
            ref var bottom = ref Unsafe.Add(ref middle, step);
            var lanes = new InLanes(reflection);
            top = lanes.MixAndMoveOn(ref x0, ref y0, bottom);
            Unsafe.Add(ref top, 1) = lanes.MixAndMoveOn(ref x1, ref y1, Unsafe.Add(ref bottom, 1));
            Unsafe.Add(ref top, 2) = lanes.MixAndMoveOn(ref x2, ref y2, Unsafe.Add(ref bottom, 2));
            Unsafe.Add(ref top, 3) = lanes.MixAndMoveOn(ref x3, ref y3, Unsafe.Add(ref bottom, 3));
            top = ref middle;
            middle = ref bottom;
        }

        (top, Unsafe.Add(ref top, 1), Unsafe.Add(ref top, 2), Unsafe.Add(ref top, 3)) = (x0, x1, x2, x3);
        (middle, Unsafe.Add(ref middle, 1), Unsafe.Add(ref middle, 2), Unsafe.Add(ref middle, 3)) = (y0, y1, y2, y3);
    }

    /// <summary>Multiplies from the left, from the vector that holds <paramref name="fromColumn"/> to the end of a strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixRows(RowMatrix matrix, int firstRow, int fromColumn, int endColumn)
    {
        var top = matrix.Vectors(firstRow, fromColumn);
        top = top[..Math.Min(top.Length, endColumn / RowMatrix.Lanes - fromColumn / RowMatrix.Lanes)];
        var middle = matrix.Vectors(firstRow + 1, fromColumn)[..top.Length];
        var bottom = matrix.Vectors(Third == 0 ? firstRow : firstRow + 2, fromColumn)[..top.Length];
        var lanes = new InLanes(this);
        for (var i = 0; i < top.Length; i++)
        {
            var (x, y, z) = (top[i], middle[i], bottom[i]);
            lanes.Mix(ref x, ref y, ref z);

            // The top row is stored last, since it stands in for a missing bottom row.
            bottom[i] = z;
            middle[i] = y;
            top[i] = x;
        }
    }

    /// <summary>Multiplies some rows from the right. <paramref name="endRow"/> is the first that is left alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixColumns(RowMatrix matrix, int firstColumn, int fromRow, int endRow)
    {
        var (tau, second, third) = this;
        var lastColumn = third == 0 ? firstColumn : firstColumn + 2;
        for (var row = fromRow; row < endRow; row++)
        {
            ref var left = ref matrix[row, firstColumn];
            ref var middle = ref matrix[row, firstColumn + 1];
            ref var right = ref matrix[row, lastColumn];
            var (x, y, z) = (left, middle, right);
            var step = tau * (x + second * y + third * z);
            right = z - step * third;
            middle = y - step * second;
            left = x - step;
        }
    }

    /// <summary>The same reflection in every lane of a vector.</summary>
    private readonly struct InLanes
    {
        private readonly Vector256<double> second, third, firstFactor, secondFactor, thirdFactor;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public InLanes(in Reflection reflection)
        {
            second = Vector256.Create(reflection.Second);
            third = Vector256.Create(reflection.Third);
            firstFactor = -Vector256.Create(reflection.Tau);
            secondFactor = firstFactor * second;
            thirdFactor = firstFactor * third;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Mix(ref Vector256<double> x, ref Vector256<double> y, ref Vector256<double> z)
        {
            var overlap = Vector256.MultiplyAddEstimate(third, z, Vector256.MultiplyAddEstimate(second, y, x));
            x = Vector256.MultiplyAddEstimate(firstFactor, overlap, x);
            y = Vector256.MultiplyAddEstimate(secondFactor, overlap, y);
            z = Vector256.MultiplyAddEstimate(thirdFactor, overlap, z);
        }

        /// <summary>Returns the mixed x, and leaves the mixed y and z as the x and y of the next reflection in a chain.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<double> MixAndMoveOn(ref Vector256<double> x, ref Vector256<double> y, Vector256<double> z)
        {
            Mix(ref x, ref y, ref z);
            var done = x;
            x = y;
            y = z;
            return done;
        }
    }
}
