using MathNet.Numerics;

namespace Blond.Tests;

/// <summary>The vector kernels of the continuum engine, against plain formulas.</summary>
public sealed class MeshKernelTests
{
    // Small shifts share one stencil among four columns, steep ones take several, and the last throws most lines off the mesh.
    [Theory]
    [InlineData(0.07, 0)]
    [InlineData(0.9, 8)]
    [InlineData(-2.3, -8)]
    [InlineData(31.7, 4)]
    public void Lines_shift_as_Lagranges_formula_says(double slope, int extraLines)
    {
        var random = new Random(5);
        var source = Filled(24, 36, (_, _) => random.NextDouble());
        double[] offsets = [.. Enumerable.Range(0, 36).Select(line => slope * (line - 11.3))];
        double Node(int column, int row) => column is >= 0 and < 24 && row is >= 0 and < 36 ? source[column, row] : 0;

        // The targets start full, since the mover uses them again and again.
        var kicked = Filled(24, 36 + extraLines, (_, _) => 7);
        var drifted = Filled(24 + extraLines, 36, (_, _) => 7);
        LineShifts.ShiftColumns(source, kicked, offsets);
        LineShifts.ShiftRows(source, drifted, offsets);

        AssertNodes(kicked, (column, row) => Interpolated(line => Node(column, line), row + offsets[column]));
        AssertNodes(drifted, (column, row) => Interpolated(line => Node(line, row), column + offsets[row]));
    }

    // The second and third cases need many steps.
    [Theory]
    [InlineData(0.9997, 0.04)]
    [InlineData(0.8, 9.0)]
    [InlineData(1.0, 3.0)]
    public void Radiation_gives_the_first_four_moments_of_the_exact_step(double damping, double variance)
    {
        const int rows = 160;
        const double middle = (rows - 1) / 2.0, start = 70;
        var nodes = Filled(4, rows, (column, row) => column == 0 && row == start ? 1 : 0);
        var spare = new NodeArray(4, rows);
        var radiation = new MeshRadiation();
        radiation.Prepare(damping, variance, rows);
        for (var step = 0; step < radiation.Steps; step++)
        {
            radiation.Step(nodes, spare);
            (nodes, spare) = (spare, nodes);
        }

        var mean = middle + damping * (start - middle);
        double[] moments = [.. Enumerable.Range(0, 5).Select(power => Enumerable.Range(0, rows).Sum(row => nodes[0, row] * Math.Pow(row - mean, power)))];
        Close.ToPeak([1, 0, variance, 0, 3 * variance * variance], moments, 1e-10);
    }

    // Bins far finer than the cells, about as wide, and wider than the bunch.
    [Theory]
    [InlineData(0.013)]
    [InlineData(0.11)]
    [InlineData(1.7)]
    public void A_Gaussian_fills_bins_and_feels_their_voltage_as_infinitely_many_particles_would(double width)
    {
        var mesh = new Mesh();
        mesh.Time.Origin = -6.3;
        mesh.Time.Cell = 0.125;
        mesh.Replace(Filled(104, 4, (column, row) => row == 0 ? 0.125 * Bell(mesh.Time.At(column)) : 0));
        var reach = (long)(9 / width) + 3;
        var grid = new BinGrid(new BinLayout([(-reach, reach)]), Origin: 0.123, width);
        var profile = new BeamProfile(grid, []);
        var bins = new ColumnsOnBins(mesh);
        bins.Spread(grid);
        bins.AddTo(profile, weight: 1);

        // A bin's triangle takes the second difference of the Gaussian's second integral.
        static double Ramp(double x) => x * SpecialFunctions.Erfc(-x / Math.Sqrt(2)) / 2 + Bell(x);
        double[] exact = [.. grid.Centres().Select(x => (Ramp(x - width) - 2 * Ramp(x) + Ramp(x + width)) / width)];
        Close.ToPeak(exact, profile.Weights, 1e-7);

        // The energy that the columns gain is that which the bins give.
        var random = new Random(3);
        var table = new KickTable(profile, systems: 0);
        double[] voltage = [.. exact.Select(_ => random.NextDouble())];
        table.Fill(grid, charge: 1, voltage);
        var kicks = new double[104];
        bins.AddKicks(table, kicks);
        Close.Relative(Spans.Dot(profile.Weights, voltage), Spans.Dot(mesh.Time.Shares, kicks), 1e-12);
    }

    [Fact]
    public void What_lies_between_edges_is_the_integral_of_the_smooth_density()
    {
        double[] shares = [.. Enumerable.Range(0, 104).Select(node => Bell((node - 50.4) / 8) / 8)];
        static double UpTo(double edge) => SpecialFunctions.Erfc(-(edge - 50.4) / (8 * Math.Sqrt(2))) / 2;
        var between = new double[300];

        var before = SmoothNodes.Integrate(shares, firstEdge: 41.2, width: 0.37, between);

        Close.Absolute(UpTo(41.2), before, 1e-7);
        Close.ToPeak([.. between.Select((_, i) => UpTo(41.2 + 0.37 * (i + 1)) - UpTo(41.2 + 0.37 * i))], between, 1e-7);
    }

    private static double Bell(double x) => Math.Exp(-x * x / 2) / Math.Sqrt(Math.Tau);

    private static double Interpolated(Func<int, double> line, double place)
    {
        var nodes = Enumerable.Range((int)Math.Floor(place) - 4, 10).ToArray();
        return nodes.Sum(node => line(node) * nodes.Where(other => other != node).Aggregate(1.0, (product, other) => product * (place - other) / (node - other)));
    }

    private static NodeArray Filled(int columns, int rows, Func<int, int, double> value)
    {
        var nodes = new NodeArray(columns, rows);
        for (var node = 0; node < columns * rows; node++)
        {
            nodes[node % columns, node / columns] = value(node % columns, node / columns);
        }

        return nodes;
    }

    private static void AssertNodes(NodeArray nodes, Func<int, int, double> expected)
    {
        for (var node = 0; node < nodes.Columns * nodes.Rows; node++)
        {
            var (row, column) = Math.DivRem(node, nodes.Columns);
            Close.Absolute(expected(column, row), nodes[column, row], 1e-12);
        }
    }
}
