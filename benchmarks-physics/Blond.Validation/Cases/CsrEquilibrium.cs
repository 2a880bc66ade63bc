namespace Blond.Validation;

/// <summary>The sizes at which a bunch settles under its coherent radiation, on the continuum engine.</summary>
/// <remarks>The expected values are from the independent solver of <see cref="BunchThresholds"/>, on the same bins.</remarks>
internal static class CsrEquilibrium
{
    public static Case Case { get; } = new(
        "csr-equilibrium",
        "A bunch of 1 mm in a ring of 1.3 GeV, as a density. In free space at the strength S = 0.36 it is stable, " +
        "and only shortens and leans forward. Between plates with the shielding Π = 3, at S = 1.05, it is just unstable, " +
        "and settles at a higher energy spread. Sizes are in those of a bunch without charge.",
        Run);

    private static Findings Run(Effort effort)
    {
        var free = Track(CompactRing.WithCsr(), strength: 0.36, bins: 256, from: 6000, until: 12_000, effort);
        var shielded = Track(CompactRing.WithCsr(shielding: 3), strength: 1.05, bins: 512, from: 12_500, until: 15_000, effort);
        return new Findings(
            [
                new Check("spread in free space", "", Expected: 1.00083, free.Spread, Tolerance: 1e-4),
                new Check("length in free space", "", Expected: 0.96437, free.Length, Tolerance: 1e-4),
                new Check("centroid in free space", "", Expected: -0.9162, free.Centroid, Tolerance: 1e-3),
                new Check("spread between plates", "", Expected: 1.0136, shielded.Spread, Tolerance: 1e-3),
            ],
            Chart.Compare("The settled bunches", new Label("Δt/σ"), new Label("line density"), free.Profile, shielded.Profile));
    }

    /// <summary>The means between two turns, on so many bins over ±10 σ.</summary>
    private static (double Spread, double Length, double Centroid, Trace Profile) Track(
        Ring ring, double strength, int bins, long from, long until, Effort effort)
    {
        var natural = Equilibrium.Of(ring);
        var (centre, sigma) = (Bucket.Of(ring).Center, natural.MapSigmaT);
        var options = new SimulationOptions
        {
            Engine = Engine.Continuum with { CellsPerSigma = effort.Pick(8, 16) },
            Grid = Grid.Uniform(centre - 10 * sigma, centre + 10 * sigma, bins),
        };
        var bunch = new Bunch { Intensity = CompactRing.IntensityFor(strength), Distribution = Distribution.Haissinski };
        var simulation = new Simulation(ring, bunch, options);
        var statistics = simulation.Record(Probe.Statistics, every: 10, from);
        simulation.Run(until);

        var profile = simulation.Profile;
        return (
            statistics["sigma_dE"].Average() / natural.MapSigmaE,
            statistics["sigma_dt"].Average() / sigma,
            (statistics["mean_dt"].Average() - centre) / sigma,
            Trace.Line(Invariant($"S = {strength}"), profile["dt"].Select(time => (time - centre) / sigma), profile["density"].Select(line => line * sigma)));
    }
}
