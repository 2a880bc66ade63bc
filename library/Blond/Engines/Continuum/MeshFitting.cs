using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Keeps the cells and the extent of a mesh suited to its bunch.</summary>
/// <remarks>All is decided from the nodes and the number of passes, so threads and recorders leave no trace.</remarks>
internal static class MeshFitting
{
    private const int PassesBetweenLooks = 4;
    private const int PassesBetweenTrims = 1024;

    /// <summary>A cell is halved when the bunch has shrunk to this share of the cells that it started on.</summary>
    private const double Shrunk = 0.7;

    /// <summary>It is doubled when the bunch has grown to this many times as many, if that loses no detail.</summary>
    private const double Grown = 2.5;

    /// <summary>The share of the bunch that doubling a cell may misplace.</summary>
    private const double MostMisplaced = 1e-5;

    private const int PassesBetweenDoublings = 128;

    /// <summary>After each pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Review(Mesh mesh)
    {
        if (mesh.Passes % PassesBetweenLooks != 0 || mesh.IsEmpty)
        {
            return;
        }

        var (moments, negative) = mesh.Nodes.Survey();
        mesh.MostNegative = Math.Max(mesh.MostNegative, negative);
        mesh.Time.NoteIdleLines();
        mesh.Energy.NoteIdleLines();
        if (mesh.Passes % PassesBetweenTrims == 0)
        {
            Trim(mesh);
        }

        var (inTime, inEnergy) = WidthsOf(mesh, moments);
        FitCell(mesh, mesh.Time, inTime / mesh.Time.FirstWidth);
        FitCell(mesh, mesh.Energy, inEnergy / mesh.Energy.FirstWidth);
    }

    /// <summary>For a new mesh: takes away its empty lines, and notes the widths that its cells are to resolve.</summary>
    public static void Start(Mesh mesh)
    {
        TrimAtOnce(mesh);
        var (moments, negative) = mesh.Nodes.Survey();
        mesh.MostNegative = negative;
        (mesh.Time.FirstWidth, mesh.Energy.FirstWidth) = WidthsOf(mesh, moments);
    }

    /// <summary>The rms length at one energy, and the rms spread at one time, over the cells per σ. Both fall as a bunch tilts.</summary>
    private static (double Time, double Energy) WidthsOf(Mesh mesh, in Moments inCells)
    {
        var area = inCells.Emittance / (Math.PI * mesh.CellsPerSigma);
        return (area / inCells.SigmaE, area / inCells.SigmaT);
    }

    private static void TrimAtOnce(Mesh mesh)
    {
        mesh.Time.TakeIdleLines();
        mesh.Energy.TakeIdleLines();
        mesh.Time.NoteIdleLines();
        mesh.Energy.NoteIdleLines();
        Trim(mesh);
    }

    private static void Trim(Mesh mesh)
    {
        var (time, energy) = (mesh.Time, mesh.Energy);
        var columns = time.TakeIdleLines();
        var rows = energy.TakeIdleLines();
        if (columns.Both + rows.Both < 0)
        {
            time.Origin = time.At(-columns.Low);
            energy.Origin = energy.At(-rows.Low);
            mesh.Replace(mesh.Nodes.Part(-columns.Low, time.Lines + columns.Both, -rows.Low, energy.Lines + rows.Both));
        }
    }

    /// <param name="mesh">The mesh.</param>
    /// <param name="axis">One of its two.</param>
    /// <param name="growth">The cells that the bunch spans along that axis, over those that it should.</param>
    private static void FitCell(Mesh mesh, MeshAxis axis, double growth)
    {
        var halves = growth < Shrunk && 2 * axis.Lines <= MeshAxis.MostLines;
        var mayDouble = growth > Grown && mesh.Passes % PassesBetweenDoublings == 0;
        if (!halves && !mayDouble)
        {
            return;
        }

        var isTime = axis == mesh.Time;
        var nodes = isTime ? mesh.Nodes : mesh.Nodes.Transposed();
        var changed = halves ? OnHalfCells(nodes) : OnDoubleCells(nodes);
        if (halves || Distance(nodes, OnHalfCells(changed)) < MostMisplaced)
        {
            axis.Cell *= halves ? 0.5 : 2;
            mesh.Replace(isTime ? changed : changed.Transposed());

            // What was counted on the other cells no longer holds.
            axis.TakeIdleLines();
        }
    }

    /// <summary>With twice the columns, from the same first one.</summary>
    private static NodeArray OnHalfCells(NodeArray nodes)
    {
        var lagrange = Lagrange.EightPoint;
        Span<double> weights = stackalloc double[lagrange.Points];
        lagrange.Weights(0.5, weights);
        var fine = new NodeArray(2 * nodes.Columns, nodes.Rows);
        for (var row = 0; row < nodes.Rows; row++)
        {
            for (var column = 0; column < nodes.Columns; column++)
            {
                fine[2 * column, row] = nodes[column, row] / 2;
                for (var point = 0; point < weights.Length; point++)
                {
                    fine[2 * column + 1, row] += weights[point] * nodes[column + point - lagrange.Before, row] / 2;
                }
            }
        }

        return fine;
    }

    /// <summary>With every second column, from the same first one.</summary>
    private static NodeArray OnDoubleCells(NodeArray nodes)
    {
        var coarse = new NodeArray((nodes.Columns / 2 + NodeArray.Lanes - 1) & -NodeArray.Lanes, nodes.Rows);
        for (var row = 0; row < nodes.Rows; row++)
        {
            for (var column = 0; column < nodes.Columns; column += 2)
            {
                coarse[column / 2, row] = 2 * nodes[column, row];
            }
        }

        return coarse;
    }

    private static double Distance(NodeArray nodes, NodeArray others)
    {
        var sum = 0.0;
        for (var row = 0; row < nodes.Rows; row++)
        {
            for (var column = 0; column < nodes.Columns; column++)
            {
                sum += Math.Abs(nodes[column, row] - others[column, row]);
            }
        }

        return sum;
    }
}
