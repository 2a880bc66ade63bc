using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Damping towards the middle row of a mesh, and quantum excitation.</summary>
/// <remarks>
/// Both are mostly far smaller than a cell. So each row gives its charge to the five nearest, with the weights that
/// have the first four moments of the exact step. A step of over half a cell is divided.
/// </remarks>
internal sealed unsafe class MeshRadiation
{
    private const int Points = 5;
    private const int Reach = 2;
    private const int MostSteps = 10_000;

    /// <summary>Damping by exp(−20) leaves nothing that a mesh could show.</summary>
    private const double CompleteDecrement = 20;

    /// <summary>For each row, what it takes from the five around it. There is room for the rows beyond both ends.</summary>
    private readonly double[] stencils = new double[Points * (MeshAxis.MostLines + 2 * Reach)];

    private (double Damping, double Variance, int Rows) preparedFor;

    /// <summary>How often <see cref="Step"/> must be called for one arc.</summary>
    public int Steps { get; private set; }

    /// <param name="damping">The factor on the distance from the middle row.</param>
    /// <param name="variance">What the excitation adds, in cells squared.</param>
    /// <param name="rows">The number of rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(double damping, double variance, int rows)
    {
        if (preparedFor == (damping, variance, rows))
        {
            return;
        }

        var middle = (rows - 1) / 2.0;
        var decrement = Math.Min(-Math.Log(damping), CompleteDecrement);
        var undampedVariance = variance / new DampingStep(decrement).ShareOfVarianceLeft;
        var steps = Math.Max(1, Math.Ceiling(2 * Math.Max(undampedVariance, Math.Abs(decrement) * middle)));
        if (!(steps <= MostSteps))
        {
            throw new InputException($"The radiation spreads a bunch over {Format.Plain(Math.Sqrt(variance), digits: 2)} cells " +
                "of its mesh in one arc. Start it with a larger energy spread, or use Engine.Cpu.");
        }

        var step = new DampingStep(decrement / steps);
        var varianceOfStep = undampedVariance / steps * step.ShareOfVarianceLeft;
        stencils.AsSpan(0, Points * (rows + 2 * Reach)).Clear();
        for (var row = 0; row < rows; row++)
        {
            Give(row, (step.Factor - 1) * (row - middle), varianceOfStep);
        }

        Steps = (int)steps;
        preparedFor = (damping, variance, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(NodeArray source, NodeArray target)
    {
        nint stride = source.Stride;
        for (var row = 0; row < source.Rows; row++)
        {
            var stencil = stencils.AsSpan(Points * (row + Reach), Points);
            Vector256<double> w0 = Vector256.Create(stencil[0]), w1 = Vector256.Create(stencil[1]), w2 = Vector256.Create(stencil[2]);
            Vector256<double> w3 = Vector256.Create(stencil[3]), w4 = Vector256.Create(stencil[4]);
            var lowest = source.Start(row - Reach);
            for (double* node = target.Start(row), end = node + source.Columns; node < end; node += NodeArray.Lanes)
            {
                var sum = w0 * Vector256.Load(lowest);
                sum = Vector256.MultiplyAddEstimate(w1, Vector256.Load(lowest + stride), sum);
                sum = Vector256.MultiplyAddEstimate(w2, Vector256.Load(lowest + 2 * stride), sum);
                sum = Vector256.MultiplyAddEstimate(w3, Vector256.Load(lowest + 3 * stride), sum);
                sum = Vector256.MultiplyAddEstimate(w4, Vector256.Load(lowest + 4 * stride), sum);
                sum.Store(node);
                lowest += NodeArray.Lanes;
            }
        }
    }

    /// <summary>Enters what one row gives: Lagrange's five weights, averaged over a normal step with this mean and variance in cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Give(int row, double mean, double variance)
    {
        var square = mean * mean;
        var second = square + variance;
        var third = mean * (square + 3 * variance);
        var fourth = square * (square + 6 * variance) + 3 * variance * variance;
        var (nearEven, nearOdd) = ((4 * second - fourth) / 6, (4 * mean - third) / 6);
        var (farEven, farOdd) = ((fourth - second) / 24, (third - mean) / 12);
        ReadOnlySpan<double> weights = [farEven - farOdd, nearEven - nearOdd, 1 - 2 * (nearEven + farEven), nearEven + nearOdd, farEven + farOdd];
        for (var point = 0; point < Points; point++)
        {
            stencils[Points * (row + point) + Points - 1 - point] = weights[point];
        }
    }
}
