using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Takes meshes through passes. Each thread has one, so that all its bunches share the same work arrays.</summary>
/// <remarks>
/// The mesh itself takes the mean kick and the mean drift, so a rigid offset costs nothing. If a kick or a drift
/// brings charge to an edge, it is made again into a larger array.
/// </remarks>
internal sealed class MeshMover(LossCounts losses)
{
    private readonly MeshRadiation radiation = new();
    private readonly MeshScattering scattering = new();

    /// <summary>For each line, its kick in eV or its drift in s.</summary>
    private readonly double[] changes = new double[MeshAxis.MostLines];

    /// <summary>For each line, where in the source its first node lies, in cells.</summary>
    private readonly double[] offsets = new double[MeshAxis.MostLines];

    /// <summary>The nodes between the kick and the drift.</summary>
    private NodeArray kicked = new();

    private NodeArray spare = new();

    // The present pass.
    private Mesh mesh = null!;
    private int bunch;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(Mesh moved, int number, ColumnsOnBins bins, Pass pass)
    {
        mesh = moved;
        bunch = number;
        FindKicks(pass, bins);
        Kick(pass.RadiationOf(bunch), pass.Scattering);
        FindDrifts(pass.Drift);
        Drift();
        if (pass.Cuts is { } cuts)
        {
            Cut(cuts);
        }

        mesh.EmptyIfSpent(losses, bunch);
        mesh.Passes++;
        MeshFitting.Review(mesh);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindKicks(Pass pass, ColumnsOnBins bins)
    {
        var time = mesh.Time;
        for (var column = 0; column < time.Lines; column += NodeArray.Lanes)
        {
            var times = Vector256.Create(time.Origin) + time.Cell * Vector256.CreateSequence((double)column, 1);
            var kicks = Vector256.Create(-pass.EnergyStep);
            foreach (var term in pass.Rf)
            {
                kicks += term.Amplitude * Vector256.Sin(term.AngularFrequency * times + Vector256.Create(term.Phase));
            }

            kicks.CopyTo(changes, column);
        }

        if (pass.Table is { } table)
        {
            bins.AddKicks(table, changes);
        }
    }

    /// <summary>From the mesh's nodes into <see cref="kicked"/>, with the scattering and the radiation of the arc.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Kick(RadiationStep? radiated, ScatterTable? scattered)
    {
        var (nodes, energy) = (mesh.Nodes, mesh.Energy);
        var mean = MeanChange(mesh.Time);
        ExtraLines extra, wanted = default;
        double crossed;
        do
        {
            extra = wanted;
            FindOffsets(nodes.Columns, mean, energy.Cell, extra.Low);
            kicked.Reshape(nodes.Columns, nodes.Rows + extra.Both);
            LineShifts.ShiftColumns(nodes, kicked, offsets);
            if (scattered is not null)
            {
                Scatter(scattered, radiated!.Value, firstEnergy: energy.Origin + mean - extra.Low * energy.Cell);
            }

            if (radiated is { } step and not { Damping: 1, Excitation: 0 })
            {
                Radiate(step);
            }

            energy.Resize(kicked.Rows);
            kicked.SumRows(energy.Shares);
            crossed = mesh.Charge - Spans.Sum(energy.Shares);
            wanted = energy.Widened(extra, crossed);
        }
        while (wanted != extra);

        energy.Origin += mean - extra.Low * energy.Cell;
        if (radiated is var (loss, damping, _))
        {
            var toMiddle = (energy.Lines - 1) / 2.0 * energy.Cell;
            energy.Origin = damping * (energy.Origin + toMiddle - loss) - toMiddle;
        }

        Escape(LossCause.Energy, crossed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ScatterTable table, RadiationStep radiated, double firstEnergy)
    {
        scattering.Prepare(table, bunch, mesh, radiated, firstEnergy, kicked.Rows);
        spare.Reshape(kicked.Columns, kicked.Rows);
        for (var done = 0; done < scattering.Steps; done++)
        {
            scattering.Step(kicked, spare);
            (kicked, spare) = (spare, kicked);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radiate(RadiationStep step)
    {
        var spread = step.Excitation / mesh.Energy.Cell;
        radiation.Prepare(step.Damping, spread * spread, kicked.Rows);
        spare.Reshape(kicked.Columns, kicked.Rows);
        for (var done = 0; done < radiation.Steps; done++)
        {
            radiation.Step(kicked, spare);
            (kicked, spare) = (spare, kicked);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindDrifts(DriftMap drift)
    {
        var energy = mesh.Energy;
        for (var row = 0; row < energy.Lines; row++)
        {
            changes[row] = drift.At(energy.At(row));
            if (double.IsNaN(changes[row]))
            {
                // These particles have fallen to their mass.
                changes[row] = 0;
                kicked.Row(row).Clear();
                Lose(LossCause.Energy, energy.Shares[row]);
                energy.Shares[row] = 0;
            }
        }
    }

    /// <summary>From <see cref="kicked"/> back into the mesh's nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drift()
    {
        var (nodes, time) = (mesh.Nodes, mesh.Time);
        var mean = MeanChange(mesh.Energy);
        ExtraLines extra, wanted = default;
        double left;
        do
        {
            extra = wanted;
            FindOffsets(kicked.Rows, mean, time.Cell, extra.Low);
            nodes.Reshape(kicked.Columns + extra.Both, kicked.Rows);
            LineShifts.ShiftRows(kicked, nodes, offsets);
            time.Resize(nodes.Columns);
            nodes.SumColumns(time.Shares);
            left = Spans.Sum(time.Shares);
            wanted = time.Widened(extra, crossed: mesh.Charge - left);
        }
        while (wanted != extra);

        time.Origin += mean - extra.Low * time.Cell;
        Escape(LossCause.Time, mesh.Charge - left);
        mesh.Charge = left;
    }

    /// <summary>Empties the nodes beyond the apertures.</summary>
    private void Cut(Cuts cuts)
    {
        var nodes = mesh.Nodes;
        var (early, late) = LinesWithin(mesh.Time, cuts.Earliest, cuts.Latest);
        var (low, high) = LinesWithin(mesh.Energy, cuts.Lowest, cuts.Highest);
        if (late - early == nodes.Columns && high - low == nodes.Rows)
        {
            return;
        }

        double lostInTime = 0, lostInEnergy = 0;
        for (var row = 0; row < nodes.Rows; row++)
        {
            var shares = nodes.Row(row);
            lostInTime += Empty(shares[..early]) + Empty(shares[late..]);
            lostInEnergy += row < low || row >= high ? Empty(shares) : 0;
        }

        Lose(LossCause.Time, lostInTime);
        Lose(LossCause.Energy, lostInEnergy);
        mesh.Project();
    }

    private static (int First, int End) LinesWithin(MeshAxis axis, double from, double to)
    {
        var first = (int)Math.Clamp(Math.Ceiling(axis.LineAt(from)), 0, axis.Lines);
        return (first, (int)Math.Clamp(Math.Floor(axis.LineAt(to)) + 1, first, axis.Lines));
    }

    /// <summary>Sets nodes to zero, and says what they held.</summary>
    private static double Empty(Span<double> shares)
    {
        var sum = Spans.Sum(shares);
        shares.Clear();
        return sum;
    }

    /// <summary>The mean of <see cref="changes"/> over the lines of an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeanChange(MeshAxis lines)
    {
        var mean = mesh.Charge > 0 ? Spans.Dot(lines.Shares, changes.AsSpan(0, lines.Lines)) / mesh.Charge : 0;
        if (!double.IsFinite(mean))
        {
            throw new TrackingException(Invariant($"The coordinates of bunch {bunch} have overflowed. ") +
                "Look for a voltage or an impedance that is far too large.");
        }

        return mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindOffsets(int lines, double mean, double cell, int linesAddedBefore)
    {
        var perCell = 1 / cell;
        for (var line = 0; line < lines; line++)
        {
            offsets[line] = (mean - changes[line]) * perCell - linesAddedBefore;
        }
    }

    private void Escape(LossCause cause, double share)
    {
        mesh.Escaped += share;
        Lose(cause, share);
    }

    private void Lose(LossCause cause, double share)
    {
        mesh.Charge -= share;
        mesh.CountLoss(losses, bunch, cause, share);
    }
}
