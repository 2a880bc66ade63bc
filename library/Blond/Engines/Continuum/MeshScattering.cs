using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Intra-beam scattering on a mesh: a diffusion or a damping in ΔE whose strength differs from column to column.</summary>
/// <remarks>As in <see cref="MeshRadiation"/>, each node gives its charge to the five nearest of its column, and a large step is divided.</remarks>
internal sealed unsafe class MeshScattering
{
    private const int MostSteps = 10_000;

    /// <summary>For each column: the variance that a step adds, in cells squared, or the share of its offset that it adds.</summary>
    private readonly double[] strengths = new double[MeshAxis.MostLines];

    private bool cools;
    private double meanRow;

    /// <summary>How often <see cref="Step"/> must be called for one turn.</summary>
    public int Steps { get; private set; }

    /// <param name="table">The strengths.</param>
    /// <param name="bunch">The number of the mesh's bunch.</param>
    /// <param name="mesh">Has the axes.</param>
    /// <param name="radiated">The radiation that follows, whose excitation the table includes.</param>
    /// <param name="firstEnergy">ΔE in eV of the first row of the nodes that will be stepped.</param>
    /// <param name="rows">How many rows those have.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(ScatterTable table, int bunch, Mesh mesh, RadiationStep radiated, double firstEnergy, int rows)
    {
        var line = table.Lines[bunch];
        cools = line.Cools;
        meanRow = (line.MeanEnergy - firstEnergy) / mesh.Energy.Cell;
        var columns = strengths.AsSpan(0, mesh.Time.Lines);
        var perVariance = 1 / Math.Pow(radiated.Damping * mesh.Energy.Cell, 2);
        var largest = 0.0;
        for (var column = 0; column < columns.Length; column++)
        {
            var value = table.At(bunch, mesh.Time.At(column));
            columns[column] = cools ? value : (value * value - radiated.Excitation * radiated.Excitation) * perVariance;
            largest = Math.Max(largest, Math.Abs(columns[column]));
        }

        // A step moves a node by a tenth of a cell at most, or adds a variance of half a cell squared.
        var steps = Math.Ceiling(cools ? 10 * largest * Math.Max(meanRow, rows - meanRow) : 2 * largest);
        if (!(steps <= MostSteps))
        {
            throw new InputException("Scattering changes a bunch by very many cells of its mesh in one turn. " +
                "Start it with a larger energy spread, or use Engine.Cpu.");
        }

        Steps = (int)steps;
        Spans.Scale(columns, 1 / Math.Max(steps, 1), 0, columns);
    }

    public void Step(NodeArray source, NodeArray target)
    {
        if (cools)
        {
            Cool(source, target);
        }
        else
        {
            Heat(source, target);
        }
    }

    /// <summary>The weights have the second and the fourth moment of a normal step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Heat(NodeArray source, NodeArray target)
    {
        nint stride = source.Stride;
        for (var column = 0; column < source.Columns; column += NodeArray.Lanes)
        {
            var second = Vector256.Create(strengths, column);
            var fourth = 3 * second * second;
            var near = (4 * second - fourth) / 6;
            var far = (fourth - second) / 24;
            var own = Vector256<double>.One - 2 * (near + far);
            var node = source.Start(0) + column;
            var result = target.Start(0) + column;
            for (var row = source.Rows; row > 0; row--, node += stride, result += stride)
            {
                var sum = own * Vector256.Load(node);
                sum = Vector256.MultiplyAddEstimate(near, Vector256.Load(node - stride) + Vector256.Load(node + stride), sum);
                sum = Vector256.MultiplyAddEstimate(far, Vector256.Load(node - 2 * stride) + Vector256.Load(node + 2 * stride), sum);
                sum.Store(result);
            }
        }
    }

    /// <summary>The weights are Lagrange's, to the second order in a node's shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cool(NodeArray source, NodeArray target)
    {
        ReadOnlySpan<double> linear = [-1.0 / 12, 2.0 / 3, 0, -2.0 / 3, 1.0 / 12];
        ReadOnlySpan<double> quadratic = [-1.0 / 24, 2.0 / 3, -5.0 / 4, 2.0 / 3, -1.0 / 24];
        nint stride = source.Stride;
        for (var row = 0; row < source.Rows; row++)
        {
            var nodes = source.Start(row);
            var results = target.Start(row);
            for (var column = 0; column < source.Columns; column += NodeArray.Lanes)
            {
                Vector256<double> first = default, second = default;
                for (var point = 0; point < linear.Length; point++)
                {
                    var offset = row + point - 2 - meanRow;
                    var moment = offset * Vector256.Load(nodes + column + (point - 2) * stride);
                    first += linear[point] * moment;
                    second += quadratic[point] * offset * moment;
                }

                var strength = Vector256.Create(strengths, column);
                (Vector256.Load(nodes + column) + strength * (first + strength * second)).Store(results + column);
            }
        }
    }
}
