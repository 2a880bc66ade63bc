namespace Blond.Tests;

public class ActionTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;

    /// <summary>With m = sin²(φ/2) for the amplitude φ, the area is E − (1 − m)K of the bucket's, and the frequency π/2K of f_s0.</summary>
    [Fact]
    public void In_one_sine_the_orbits_are_those_of_a_pendulum()
    {
        var bucket = Bucket.Of(Lhc, bucket: 30_000, drift: Drift.Linear);
        var angularFrequency = Math.Tau / (bucket.End - bucket.Start);
        double[] amplitudes = [2e-4, 0.01, .. Enumerable.Range(1, 31).Select(step => 0.1 * step), 3.14];

        // Before the station, a particle at its turning point has yet to get the second half of its kick.
        var energies = amplitudes.Select(amplitude => 3.MeV * Math.Sin(amplitude));
        var bunch = Samples.Given(amplitudes.Select(amplitude => bucket.Center + amplitude / angularFrequency), energies);
        var orbits = new Simulation(Lhc, bunch, new() { Drift = Drift.Linear }).Measure(Probe.Actions());

        foreach (var (row, amplitude) in amplitudes.Index())
        {
            var m = Math.Pow(Math.Sin(amplitude / 2), 2);
            var (first, second) = EllipticIntegrals(m);
            Close.Relative(bucket.Area * (second - (1 - m) * first), orbits["emittance", row], 1e-4);
            Close.Relative(orbits["emittance", row], Math.Tau * orbits["action", row], 1e-15);
            Close.Relative(bucket.SynchrotronFrequency * Math.PI / (2 * first), orbits["synchrotron_frequency", row], 1e-4);
        }
    }

    [Fact]
    public void In_a_lopsided_double_well_each_particle_keeps_its_action_and_swings_at_its_frequency()
    {
        // The particles start in each of the two minima, and above the hump between them.
        var ring = Lhc.WithRf(new RfSystem(35640, 6.MV), new RfSystem(71280, 6.MV, 0.2));
        var simulation = new Simulation(ring, Samples.Given([0.75.ns, 1.72.ns, 1.25.ns], [0, 0, 150.MeV]));
        var orbits = simulation.Record(Probe.Actions());
        simulation.Run(4000);

        foreach (var id in new[] { 0, 1, 2 })
        {
            var own = orbits.Where("id", id);
            var (times, energies) = (own["dt"], own["dE"]);
            int[] rising = [.. Enumerable.Range(1, times.Length - 1).Where(turn => energies[turn - 1] < 0 && energies[turn] >= 0)];
            var periods = rising.Length - 1;
            var area = Enumerable.Range(rising[0], rising[^1] - rising[0]).Sum(turn => energies[turn + 1] * (times[turn + 1] - times[turn]));

            // The map departs from the smooth motion by (πQ_s)², and the count of turns is good to one in 4000.
            Assert.InRange(own["action"].Wander(), 0, 2e-3);
            Close.Relative(Math.Abs(area) / periods, own["emittance"][0], 2e-3);
            Close.Relative(periods / (own["time"][rising[^1]] - own["time"][rising[0]]), own["synchrotron_frequency"][0], 2e-3);
        }
    }

    /// <summary>A density (1 − A/A0)^μ has the share 1 − (1 − A/A0)^(μ + 1) inside the area A.</summary>
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(false, 1e5)]
    public void A_matched_bunch_has_the_distribution_that_it_was_given(bool asDensity, double resistance)
    {
        // The resonator shifts the bunch by a good part of its length, which the bare potential would show as a larger emittance.
        var ring = resistance > 0 ? Lhc.WithImpedances(new Resonator(resistance, 500.MHz, 1)) : Lhc;
        var bunch = Samples.LhcBunch(8192) with { Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.5.eVs), inAction: true) };
        var simulation = new Simulation(ring, bunch, new() { Engine = asDensity ? Engine.Continuum : Engine.Cpu });

        var distribution = simulation.Measure(Probe.Emittance());

        Assert.Equal(100, distribution.RowCount);
        Close.ToPeak([.. distribution["share"][..^1].Select(share => 0.5 * (1 - Math.Cbrt(1 - share)))], distribution["emittance"][..^1], 0.01);
        Assert.Equal(distribution.Where("share", 0.95)["emittance"], simulation.Measure(Probe.Emittance(0.95))["emittance"]);
    }

    [Fact]
    public void A_particle_outside_has_no_orbit_and_a_share_that_needs_it_no_emittance()
    {
        var ring = Lhc with { Apertures = [Aperture.Energy(-1.GeV, 1.GeV)] };
        var simulation = new Simulation(ring, Samples.Given([1.25.ns, 1.25.ns, 1.25.ns], [100.MeV, 600.MeV, 2.GeV])).After(1);

        var (orbits, held) = (simulation.Measure(Probe.Actions())["emittance"], simulation.Measure(Probe.Emittance(0.5, 0.6))["emittance"]);

        Assert.Equal([false, true, true], orbits.Select(double.IsNaN));
        Close.Relative(orbits[0], held[0], 1.4e-3);
        Assert.Equal(double.NaN, held[1]);
        Close.Refused(() => Probe.Emittance(95), "95", "0.95");
    }

    /// <summary>K(m) and E(m), by the arithmetic-geometric mean.</summary>
    private static (double First, double Second) EllipticIntegrals(double m)
    {
        var (arithmetic, geometric) = (1.0, Math.Sqrt(1 - m));
        var sum = m / 2;
        for (var step = 0; step < 10; step++)
        {
            sum += Math.ScaleB(Math.Pow((arithmetic - geometric) / 2, 2), step);
            (arithmetic, geometric) = ((arithmetic + geometric) / 2, Math.Sqrt(arithmetic * geometric));
        }

        var first = Math.PI / (2 * arithmetic);
        return (first, first * (1 - sum));
    }
}
