namespace Blond;

/// <summary>Lays a new bunch on a mesh.</summary>
internal sealed class MeshStart
{
    /// <summary>Empty cells on each side of a bunch, which the scattering reaches into.</summary>
    private const int Margin = 8;

    /// <summary>A density with an edge is sampled this many times finer than the mesh, and scattered.</summary>
    private const int Finer = 4;

    /// <summary>Particles whose negative nodes sum to more than this are no density on the mesh.</summary>
    private const double MostNegative = 0.1;

    /// <summary>The <see cref="MeshAxis.Leak"/> of an edge at the separatrix, over the negative nodes, which measure that edge.</summary>
    private const double LeakPerNegative = 0.1;

    private readonly Mesh mesh;
    private readonly int bunch;
    private readonly NodeArray nodes;

    private MeshStart(BunchExtent extent, int cellsPerSigma, int bunch)
    {
        this.bunch = bunch;
        mesh = new Mesh { CellsPerSigma = cellsPerSigma };
        var columns = Lay(mesh.Time, extent.Times, extent.Length / cellsPerSigma, "s");
        var rows = Lay(mesh.Energy, extent.Energies, extent.Spread / cellsPerSigma, "eV");
        nodes = new NodeArray(columns, rows);
    }

    /// <exception cref="InputException">No mesh can hold the bunch.</exception>
    public static Mesh Of(PhaseDensity density, int cellsPerSigma, int bunch)
    {
        var start = new MeshStart(density.Extent, cellsPerSigma, bunch);
        switch (density)
        {
            case DensityFunction { IsSmooth: true } function:
                start.Evaluate(function);
                break;
            case DensityFunction function:
                start.Scatter(function);
                break;
            case DensityOfParticles particles:
                start.Scatter(particles);
                break;
        }

        var mesh = start.Finish();
        if (density is DensityFunction { EndsAtSeparatrix: true })
        {
            mesh.Time.Leak = LeakPerNegative * mesh.MostNegative;
        }

        mesh.Time.Origin += density.Offset.DeltaT;
        mesh.Energy.Origin += density.Offset.DeltaE;
        return mesh;
    }

    /// <summary>Sets an axis about the middle of a range, and gives its number of lines.</summary>
    private int Lay(MeshAxis axis, (double From, double To) range, double cell, string unit)
    {
        if (!(cell > 0))
        {
            throw new InputException(Invariant($"Bunch {bunch} has no {(unit == "s" ? "length" : "energy spread")}, ") +
                "so it is no density for Engine.Continuum. Give it one, or use Engine.Cpu.");
        }

        var lines = NodeArray.Lanes * Math.Ceiling(((range.To - range.From) / cell + 2 * Margin) / NodeArray.Lanes);
        if (lines > MeshAxis.MostLines)
        {
            throw new InputException(Invariant($"Bunch {bunch} spans {Format.Quantity(range.To - range.From, unit, 3)}, ") +
                Invariant($"which would take {lines:N0} cells of {Format.Quantity(cell, unit, 3)}, but a mesh has at most {MeshAxis.MostLines:N0}. ") +
                "Lower CellsPerSigma, give each bucket a bunch of its own, or use Engine.Cpu.");
        }

        axis.Cell = cell;
        axis.Origin = (range.From + range.To - (lines - 1) * cell) / 2;
        return (int)lines;
    }

    private void Evaluate(DensityFunction density)
    {
        for (var column = 0; column < nodes.Columns; column++)
        {
            var ofEnergy = density.At(mesh.Time.At(column));
            for (var row = 0; ofEnergy is not null && row < nodes.Rows; row++)
            {
                nodes[column, row] = ofEnergy(mesh.Energy.At(row));
            }
        }
    }

    private void Scatter(DensityFunction density)
    {
        double[][] weights = [.. Enumerable.Range(0, Finer).Select(part => WeightsAt((part + 0.5) / Finer))];
        var line = new double[nodes.Rows];
        for (var fine = Finer * SmoothNodes.Before; fine < Finer * (nodes.Columns - Margin / 2); fine++)
        {
            if (density.At(mesh.Time.At((fine + 0.5) / Finer)) is not { } ofEnergy)
            {
                continue;
            }

            Array.Clear(line);
            for (var step = Finer * SmoothNodes.Before; step < Finer * (nodes.Rows - Margin / 2); step++)
            {
                var value = ofEnergy(mesh.Energy.At((step + 0.5) / Finer));
                AddAround(line, step / Finer, weights[step % Finer], value);
            }

            for (var row = 0; row < nodes.Rows; row++)
            {
                AddAround(nodes.Row(row), fine / Finer, weights[fine % Finer], line[row]);
            }
        }
    }

    private void Scatter(DensityOfParticles particles)
    {
        Span<double> inTime = stackalloc double[SmoothNodes.Points];
        Span<double> inEnergy = stackalloc double[SmoothNodes.Points];
        for (var particle = 0; particle < particles.DeltaT.Length; particle++)
        {
            var column = mesh.Time.LineAt(particles.DeltaT[particle]);
            var row = mesh.Energy.LineAt(particles.DeltaE[particle]);
            Lagrange.EightPoint.Weights(column % 1, inTime);
            Lagrange.EightPoint.Weights(row % 1, inEnergy);
            for (var point = 0; point < inEnergy.Length; point++)
            {
                AddAround(nodes.Row((int)row - SmoothNodes.Before + point), (int)column, inTime, inEnergy[point]);
            }
        }
    }

    private static double[] WeightsAt(double fraction)
    {
        var weights = new double[SmoothNodes.Points];
        Lagrange.EightPoint.Weights(fraction, weights);
        return weights;
    }

    /// <summary>Shares a value among the eight nodes around the cell that starts at a node.</summary>
    private static void AddAround(Span<double> line, int node, ReadOnlySpan<double> weights, double value)
    {
        for (var point = 0; value != 0 && point < weights.Length; point++)
        {
            line[node - SmoothNodes.Before + point] += weights[point] * value;
        }
    }

    private Mesh Finish()
    {
        mesh.Replace(nodes);
        for (var row = 0; row < nodes.Rows; row++)
        {
            foreach (ref var share in nodes.Row(row))
            {
                share /= mesh.Charge;
            }
        }

        mesh.Project();
        MeshFitting.Start(mesh);
        if (!(mesh.MostNegative <= MostNegative))
        {
            throw new InputException(Invariant($"Bunch {bunch} is too grainy or too sharp to be a density on a mesh: ") +
                $"its negative nodes would sum to {Format.Percent(mesh.MostNegative)}. Give more particles, or use Engine.Cpu.");
        }

        return mesh;
    }
}
