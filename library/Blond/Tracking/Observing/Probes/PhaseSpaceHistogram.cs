namespace Blond;

/// <summary>Live macroparticles counted on a rectangle of phase space, for plots.</summary>
/// <remarks>They are binned where they are, without a copy of the beam.</remarks>
/// <param name="Time">The ends in Δt, in s.</param>
/// <param name="Energy">The ends in ΔE, in eV.</param>
/// <param name="Density">The share of the injected beam per eV s, indexed by [energy bin, time bin].</param>
internal sealed record PhaseSpaceHistogram((double From, double To) Time, (double From, double To) Energy, double[,] Density)
{
    /// <summary>Counts one bunch, or all.</summary>
    /// <remarks>If given, <paramref name="placed"/> turns a particle's Δt into the time at which it is drawn.</remarks>
    public static PhaseSpaceHistogram Of(
        Beam beam,
        int? bunch,
        (double From, double To) time,
        (double From, double To) energy,
        int timeBins,
        int energyBins,
        Func<double, double>? placed = null)
    {
        var density = new double[energyBins, timeBins];
        var timeStep = (time.To - time.From) / timeBins;
        var energyStep = (energy.To - energy.From) / energyBins;

        if (beam.Meshes is { } meshes)
        {
            foreach (var chosen in Chosen(beam, bunch))
            {
                var whole = beam.DepositWeightOfAll(chosen) / (beam.InjectedWeight * timeStep * energyStep);
                AddMesh(meshes[chosen], whole, (time.From, timeStep), (energy.From, energyStep), density);
            }

            return new PhaseSpaceHistogram(time, energy, density);
        }

        // Bunches of one weight are counted together in whole numbers, which the ranks can add without rounding.
        foreach (var sameWeight in Chosen(beam, bunch).GroupBy(beam.DepositWeightOf))
        {
            var counts = new long[energyBins * timeBins];
            foreach (var (deltaT, deltaE) in sameWeight.SelectMany(chosen => Portions.Held(beam, chosen)))
            {
                var drawnTime = placed?.Invoke(deltaT) ?? deltaT;
                var column = (drawnTime - time.From) / timeStep;
                var row = (deltaE - energy.From) / energyStep;
                if (column >= 0 && column < timeBins && row >= 0 && row < energyBins)
                {
                    counts[(int)row * timeBins + (int)column]++;
                }
            }

            beam.Ranks?.Sum(counts);
            var densityPerParticle = sameWeight.Key / (beam.InjectedWeight * timeStep * energyStep);
            for (var cell = 0; cell < counts.Length; cell++)
            {
                density[cell / timeBins, cell % timeBins] += densityPerParticle * counts[cell];
            }
        }

        return new PhaseSpaceHistogram(time, energy, density);
    }

    /// <summary>Adds what each cell holds of a mesh, times a factor. Where ripples make that negative, it adds nothing.</summary>
    private static void AddMesh(Mesh mesh, double factor, (double From, double Step) time, (double From, double Step) energy, double[,] density)
    {
        var (energyBins, timeBins) = (density.GetLength(0), density.GetLength(1));
        int BinOf(double line) => (int)Math.Clamp((mesh.Time.At(line) - time.From) / time.Step, 0, timeBins);
        var first = BinOf(0);
        var rows = new double[mesh.Energy.Lines][];
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] = new double[Math.Min(BinOf(mesh.Time.Lines) + 1, timeBins) - first];
            SmoothNodes.Integrate(mesh.Nodes.Row(row), mesh.Time.LineAt(time.From + first * time.Step), time.Step / mesh.Time.Cell, rows[row]);
        }

        var cells = new double[energyBins];
        for (var bin = 0; rows.Length > 0 && bin < rows[0].Length; bin++)
        {
            var column = Array.ConvertAll(rows, row => row[bin]);
            SmoothNodes.Integrate(column, mesh.Energy.LineAt(energy.From), energy.Step / mesh.Energy.Cell, cells);
            for (var cell = 0; cell < energyBins; cell++)
            {
                density[cell, first + bin] += factor * Math.Max(0, cells[cell]);
            }
        }
    }

    private static IEnumerable<int> Chosen(Beam beam, int? bunch)
    {
        beam.RequireBunch(bunch ?? 0);
        return bunch is { } one ? [one] : Enumerable.Range(0, beam.Bunches.Count);
    }
}
