namespace Blond;

/// <summary>Particles that follow the density of a mesh as it is now. They are drawn as in a quiet start, and follow no orbit.</summary>
internal sealed class MeshSample
{
    private readonly SobolPoints points;
    private readonly double alive;
    private readonly InverseCumulative? times;
    private readonly InverseCumulative[] energies;
    private readonly (double Origin, double Cell) time;

    public MeshSample(Mesh mesh, int bunch)
    {
        points = new SobolPoints(seed: 0, bunch);
        var nodes = mesh.Nodes;
        time = (mesh.Time.Origin, mesh.Time.Cell);
        energies = new InverseCumulative[nodes.Columns];

        // What ripples have taken is far less than a particle's share, and must not show as a loss.
        alive = mesh.Charge > 1 - 1e-6 ? 1 : mesh.Charge;
        var energyEdges = Edges(nodes.Rows, mesh.Energy.At);
        var ofColumns = new double[nodes.Columns];
        var ofRows = new double[nodes.Rows];
        for (var column = 0; column < nodes.Columns; column++)
        {
            for (var row = 0; row < nodes.Rows; row++)
            {
                // Filling each cell evenly adds a twelfth of a cell squared to both variances. This takes as much off.
                var around = nodes[column - 1, row] + nodes[column + 1, row] + nodes[column, row - 1] + nodes[column, row + 1];
                ofRows[row] = Math.Max(0, nodes[column, row] - (around - 4 * nodes[column, row]) / 24);
            }

            ofColumns[column] = Spans.Sum(ofRows);
            energies[column] = new InverseCumulative(energyEdges, ofRows);
        }

        times = mesh.IsEmpty ? null : new InverseCumulative(Edges(nodes.Columns, line => line), ofColumns);
    }

    /// <summary>Writes consecutive particles. The share that the bunch has lost reads NaN.</summary>
    public void Write(long first, Span<double> deltaT, Span<double> deltaE)
    {
        for (var i = 0; i < deltaT.Length; i++)
        {
            var (forTime, forEnergy) = points.At(first + i);
            if (times is null || forTime >= alive)
            {
                deltaT[i] = deltaE[i] = double.NaN;
                continue;
            }

            var column = times.At(forTime / alive);
            deltaT[i] = time.Origin + column * time.Cell;
            deltaE[i] = energies[Math.Min((int)(column + 0.5), energies.Length - 1)].At(forEnergy);
        }
    }

    private static double[] Edges(int lines, Func<double, double> coordinate) =>
        [.. Enumerable.Range(0, lines + 1).Select(edge => coordinate(edge - 0.5))];
}
