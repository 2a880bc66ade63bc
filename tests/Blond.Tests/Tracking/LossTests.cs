namespace Blond.Tests;

public class LossTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Losses_are_counted_by_bunch_and_cause_and_leave_the_statistics(int engine)
    {
        var centre = Bucket.Of(Lhc).Center;
        var ring = Lhc with { Apertures = [Aperture.Time(-5.ns, 20.ns), Aperture.Energy(-1.GeV, 500.MeV), Aperture.Separatrix(every: 2)] };
        var simulation = new Simulation(
            ring, [Samples.Given([centre, 30.ns, centre, centre], [0, 0, 600.MeV, 420.MeV], 4e10), Samples.Given([7 * centre, centre, -9.ns], [0, -2.GeV, -2.GeV], 3)], Samples.On(engine));
        var losses = simulation.Record(Probe.Losses, from: 1);
        simulation.Run(2);

        Assert.Equal([1e10, 1, 1e10, 1], losses["lost_time"]);
        Assert.Equal([1e10, 1, 1e10, 1], losses["lost_energy"]);
        Assert.Equal([0, 0, 1e10, 0], losses["lost_separatrix"]);
        Assert.Equal([1e10, 0, 0, 0], losses["outside_bucket"]);
        Assert.Equal([2e10, 2, 3e10, 2], losses["lost"]);
        Assert.Equal([false, true, true, true, false, true, true], simulation.Beam.DeltaT.Select(double.IsNaN));
        Assert.Equal([1e10, 1], simulation.Measure(Probe.Statistics)["intensity"]);
        Close.Relative(1e10 + 1, simulation.View.Profile(0).Weights.Sum(), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void A_particle_exactly_on_a_cut_stays(int engine)
    {
        var ring = Lhc.WithRf() with { Apertures = [Aperture.Time(1.ns, 2.ns)] };
        var beam = new Simulation(ring, Samples.Given([1.ns, 2.ns, Math.BitIncrement(2.ns)], [0, 0, 0]), Samples.On(engine)).After(1).Beam;

        Assert.Equal([false, false, true], beam.DeltaE.Select(double.IsNaN));
    }

    /// <summary>Of particles spread evenly over a rectangle, the share inside is the buckets' share of its area.</summary>
    [Theory]
    [InlineData("stationary")]
    [InlineData("accelerating below transition")]
    [InlineData("double well")]
    [InlineData("radiating")]
    public void The_separatrix_encloses_the_buckets_area_for_any_RF(string kind)
    {
        const int count = 200_000;
        var ring = kind switch
        {
            "stationary" => Lhc,
            "accelerating below transition" => Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 1], [160.MeV, 4.GeV])) },
            "double well" => Presets.PsbInjection.WithRf(new RfSystem(1, 8.kV, Math.PI), new RfSystem(2, 6.kV, Math.PI + 0.3)),
            _ => Presets.FccEeTop,
        };
        var bucket = Bucket.Of(ring);
        var (length, height) = (3 * bucket.Well.Turn.RfPeriod, 2 * bucket.Height);
        var points = Enumerable.Range(0, count).Select(i => ((i + 0.5) / count, i * 0.6180339887498949 % 1)).ToArray();
        var simulation = new Simulation(ring, Samples.Given(points.Select(point => point.Item1 * length), points.Select(point => (2 * point.Item2 - 1) * height), 1));

        Close.Absolute(3 * bucket.Area / (2 * length * height), 1 - simulation.Measure(Probe.Losses)["outside_bucket"][0], 3e-4);
    }

    [Fact]
    public void A_bunch_that_nearly_fills_its_beam_loaded_bucket_loses_nothing_although_it_is_outside_the_bare_one()
    {
        // A heavy bunch leaves half the RF voltage in a mode at the RF frequency, which moves the bucket of a witness behind it.
        var ring = Lhc.WithImpedances(new Resonator(30.MOhm, 400.79.MHz, 1000));
        var witness = new Bunch { Intensity = 1, Macroparticles = 20_000, Bucket = 10, Distribution = Distribution.Waterbag(BunchSize.Emittance(1.0)) };
        var driver = witness with { Intensity = 3e11, Bucket = 0, Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.3)) };
        var simulation = new Simulation(ring with { Apertures = [Aperture.Separatrix()] }, [driver, witness]);
        var bare = new Simulation(Lhc, Samples.Given(simulation.Beam.DeltaT[20_000..], simulation.Beam.DeltaE[20_000..], 1));

        Assert.InRange(bare.Measure(Probe.Losses)["outside_bucket"][0], 0.05, 1);
        Assert.Equal([0, 0], simulation.After(100).Measure(Probe.Losses)["lost"]);
    }

    [Fact]
    public void A_bucket_of_a_higher_harmonic_or_between_barriers_holds_its_beam_too()
    {
        var ramp = Presets.PsInjection.WithRf(new RfSystem(21, 80.kV)) with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 1], [2.GeV, 6.GeV])) };
        var train = (Samples.LhcBunch(100) with { Bucket = 3, MatchedTo = ramp, Distribution = Distribution.Waterbag(BunchSize.Emittance(0.3)) }).Train(3, 1);
        var period = Presets.PsbInjection.At(0).RevolutionPeriod;
        var barriers = Presets.PsbInjection.WithRf([.. RfSystem.Barrier(-4.kV, 0.2 * period, 200.ns, 16), .. RfSystem.Barrier(-4.kV, 0.7 * period, 200.ns, 16)]);
        double[] Lost(Ring ring, IEnumerable<Bunch> bunches) => new Simulation(ring with { Apertures = [Aperture.Separatrix()] }, bunches).After(20).Measure(Probe.Losses)["lost"];

        Assert.Equal([0, 0, 0], Lost(ramp.WithRf(new RfSystem(7, 1), new RfSystem(21, 80.kV)), train));
        Assert.Equal([1], Lost(barriers, [Samples.Given([0.45 * period, 0.95 * period, 0.45 * period], [0, 0, 2.MeV], 3)]));
    }

    [Fact]
    public void A_bunch_that_has_lost_everything_warns_with_the_cause()
    {
        var warning = Assert.Single(new Simulation(Lhc with { Apertures = [Aperture.Time(0, 1.ps)] }, Samples.LhcBunch(100)).After(2).Warnings);

        Assert.Equal("bunch-lost", warning.Code);
        Assert.Contains("aperture in time", warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_separatrix_that_loses_particles_at_transition_warns()
    {
        var ring = Presets.PsInjection.WithRf(new RfSystem(9, 200.kV)) with { Ramp = Ramp.TotalEnergy(Curve.Linear([0, 1], [5.72.GeV, 50.GeV])), Apertures = [Aperture.Separatrix()] };
        var simulation = new Simulation(ring, Samples.Given([Bucket.Of(ring).Center], [0], 1)).After(100);

        Assert.Contains("separatrix-near-transition", simulation.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_separatrix_without_a_bucket_says_why_the_beam_is_gone()
    {
        var simulation = new Simulation(Lhc.WithRf(new RfSystem(35640, Curve.Knob("voltage", 6.MV))) with { Apertures = [Aperture.Separatrix()] }, Samples.LhcBunch(100)).After(3);
        simulation.Set("voltage", 0);
        var statistics = simulation.After(2).Measure(Probe.Statistics);

        Assert.Equal(("no-bucket", 4), (simulation.Warnings[0].Code, simulation.Warnings[0].Turn));
        Assert.Equal([0, double.NaN], new[] { statistics["intensity"][0], statistics["sigma_dt"][0] });
        Assert.All(simulation.Profile["density"], density => Assert.Equal(0, density));
    }

    [Fact]
    public void An_aperture_that_passes_nothing_is_refused() =>
        Close.Refused(() => new Simulation(Lhc with { Apertures = [Aperture.Energy(1.MeV, -1.MeV)] }, Samples.LhcBunch(10)), "1 MeV to -1 MeV", "lower end first");
}
