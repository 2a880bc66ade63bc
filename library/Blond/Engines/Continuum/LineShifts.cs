using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The kick and the drift of a mesh: each line of nodes moves along itself, by ten-point interpolation.</summary>
/// <remarks>
/// A line has one shift, so it keeps its charge and its first nine moments, and its sum of squares cannot grow.
/// Nothing is clipped, since that would spoil all three. The target may be longer or shorter than the source.
/// </remarks>
internal static unsafe class LineShifts
{
    private const int Points = 10;
    private const int Lanes = NodeArray.Lanes;

    /// <summary>A shift of this many cells empties any line.</summary>
    private const double Farthest = 4 * MeshAxis.MostLines;

    /// <summary>Node j of column i takes the source's value at row j + offsets[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ShiftColumns(NodeArray source, NodeArray target, double[] offsets)
    {
        var weights = stackalloc Vector256<double>[Points];
        var stencil = stackalloc Vector256<double>[Points + 1];
        for (var column = 0; column < source.Columns; column += Lanes)
        {
            // Four columns move together. One more point lets their whole shifts differ by one; any that differ by more take another round.
            var wholes = Split(offsets, column, weights);
            var isFirstRound = true;
            while (Least(wholes) is var whole && whole <= Farthest)
            {
                var isLevel = Vector256.Equals(wholes, Vector256.Create(whole));
                var isHigher = Vector256.Equals(wholes, Vector256.Create(whole + 1));
                stencil[0] = weights[0] & isLevel;
                stencil[Points] = weights[Points - 1] & isHigher;
                for (var point = 1; point < Points; point++)
                {
                    stencil[point] = (weights[point] & isLevel) | (weights[point - 1] & isHigher);
                }

                var first = (int)whole - Lagrange.TenPoint.Before;
                var low = Math.Clamp(-first - Points, 0, target.Rows);
                var high = Math.Clamp(source.Rows - first, low, target.Rows);
                if (isFirstRound)
                {
                    Clear(target.Start(0) + column, target.Stride, low);
                    Clear(target.Start(high) + column, target.Stride, target.Rows - high);
                }

                ApplyUpwards(source.Start(low + first) + column, target.Start(low) + column, source.Stride, high - low, stencil, !isFirstRound);
                wholes = Vector256.ConditionalSelect(isLevel | isHigher, Vector256.Create(double.PositiveInfinity), wholes);
                isFirstRound = false;
            }
        }
    }

    /// <summary>Node i of row j takes the source's value at column i + offsets[j].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ShiftRows(NodeArray source, NodeArray target, double[] offsets)
    {
        var weights = stackalloc Vector256<double>[Points];
        for (var row = 0; row < source.Rows; row += Lanes)
        {
            var wholes = Split(offsets, row, weights);
            for (var lane = 0; lane < Lanes; lane++)
            {
                // The whole vectors of the target whose stencils touch the source.
                var first = (int)wholes[lane] - Lagrange.TenPoint.Before;
                var low = Math.Clamp(1 - first - Points, 0, target.Columns) & -Lanes;
                var high = (Math.Clamp(source.Columns - first, low, target.Columns) + Lanes - 1) & -Lanes;
                var written = target.Start(row + lane);
                Clear(written, Lanes, low / Lanes);
                Clear(written + high, Lanes, (target.Columns - high) / Lanes);
                ApplyAlong(source.Start(row + lane) + low + first, written + low, high - low, (double*)weights + lane);
            }
        }
    }

    /// <summary>Gives the whole parts of four offsets, and writes the weights for their fractions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Split(double[] offsets, int first, Vector256<double>* weights)
    {
        var bounded = Vector256.Clamp(Vector256.Create(offsets, first), Vector256.Create(-Farthest), Vector256.Create(Farthest));
        var wholes = Vector256.Floor(bounded);
        Lagrange.TenPoint.Weights(bounded - wholes, new Span<Vector256<double>>(weights, Points));
        return wholes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(Vector256<double> values) =>
        double.MinNative(double.MinNative(values[0], values[1]), double.MinNative(values[2], values[3]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Clear(double* node, nint step, int vectors)
    {
        for (; vectors > 0; vectors--, node += step)
        {
            Vector256<double>.Zero.Store(node);
        }
    }

    /// <summary>Runs an eleven-point stencil up four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ApplyUpwards(double* source, double* target, nint stride, int rows, Vector256<double>* stencil, bool adds)
    {
        Vector256<double> w0 = stencil[0], w1 = stencil[1], w2 = stencil[2], w3 = stencil[3], w4 = stencil[4], w5 = stencil[5];
        Vector256<double> w6 = stencil[6], w7 = stencil[7], w8 = stencil[8], w9 = stencil[9], w10 = stencil[10];
        nint twice = 2 * stride, thrice = 3 * stride;
        var fifth = source + 4 * stride;
        var ninth = source + 8 * stride;
        for (; rows > 0; rows--, source += stride, fifth += stride, ninth += stride, target += stride)
        {
            // Three sums, so that the additions need not wait for each other.
            var lower = Add(w3, source + thrice, Add(w2, source + twice, Add(w1, source + stride, w0 * Vector256.Load(source))));
            var middle = Add(w7, fifth + thrice, Add(w6, fifth + twice, Add(w5, fifth + stride, w4 * Vector256.Load(fifth))));
            var all = Add(w10, ninth + twice, Add(w9, ninth + stride, Add(w8, ninth, lower))) + middle;
            if (adds)
            {
                all += Vector256.Load(target);
            }

            all.Store(target);
        }
    }

    /// <summary>Runs a ten-point stencil along a row. Its weights stand a vector apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ApplyAlong(double* source, double* target, int nodes, double* weights)
    {
        Vector256<double> w0 = All(weights, 0), w1 = All(weights, 1), w2 = All(weights, 2), w3 = All(weights, 3), w4 = All(weights, 4);
        Vector256<double> w5 = All(weights, 5), w6 = All(weights, 6), w7 = All(weights, 7), w8 = All(weights, 8), w9 = All(weights, 9);
        for (var end = target + nodes; target < end; source += Lanes, target += Lanes)
        {
            var lower = Add(w4, source + 4, Add(w3, source + 3, Add(w2, source + 2, Add(w1, source + 1, w0 * Vector256.Load(source)))));
            var upper = Add(w9, source + 9, Add(w8, source + 8, Add(w7, source + 7, Add(w6, source + 6, w5 * Vector256.Load(source + 5)))));
            (lower + upper).Store(target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> All(double* weights, int point) => Vector256.Create(weights[Lanes * point]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Add(Vector256<double> weight, double* nodes, Vector256<double> sum) =>
        Vector256.MultiplyAddEstimate(weight, Vector256.Load(nodes), sum);
}
