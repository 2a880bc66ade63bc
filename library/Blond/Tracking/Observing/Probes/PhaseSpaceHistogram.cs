namespace Blond;

/// <summary>Live macroparticles counted on a rectangle of phase space, for plots. They are binned where they are, without a copy of the beam.</summary>
/// <param name="Time">The ends in Δt, in s.</param>
/// <param name="Energy">The ends in ΔE, in eV.</param>
/// <param name="Density">The share of the injected beam per eV s, indexed by [energy bin, time bin].</param>
internal sealed record PhaseSpaceHistogram((double From, double To) Time, (double From, double To) Energy, double[,] Density)
{
    public static PhaseSpaceHistogram Of(Beam beam, int? bunch, (double From, double To) time, (double From, double To) energy, int timeBins, int energyBins, Func<double, double>? placed = null)
    {
        var (density, timeStep, energyStep) = (new double[energyBins, timeBins], (time.To - time.From) / timeBins, (energy.To - energy.From) / energyBins);
        foreach (var alike in Chosen(beam, bunch).GroupBy(beam.DepositWeightOf))
        {
            var counts = new long[energyBins * timeBins];
            foreach (var (deltaT, deltaE) in alike.SelectMany(chosen => Portions.Held(beam, chosen)))
            {
                var (column, row) = (((placed?.Invoke(deltaT) ?? deltaT) - time.From) / timeStep, (deltaE - energy.From) / energyStep);
                if (column >= 0 && column < timeBins && row >= 0 && row < energyBins)
                {
                    counts[(int)row * timeBins + (int)column]++;
                }
            }

            beam.Ranks?.Sum(counts);
            var share = alike.Key / (beam.InjectedWeight * timeStep * energyStep);
            for (var cell = 0; cell < counts.Length; cell++)
            {
                density[cell / timeBins, cell % timeBins] += share * counts[cell];
            }
        }

        return new(time, energy, density);
    }

    private static IEnumerable<int> Chosen(Beam beam, int? bunch)
    {
        beam.RequireBunch(bunch ?? 0);
        return bunch is { } one ? [one] : Enumerable.Range(0, beam.Bunches.Count);
    }
}
