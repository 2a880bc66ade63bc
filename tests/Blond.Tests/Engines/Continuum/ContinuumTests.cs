namespace Blond.Tests;

/// <summary>The continuum engine in whole simulations, against closed forms, reference values and particles.</summary>
public sealed class ContinuumTests
{
    internal static readonly SimulationOptions Continuum = new() { Engine = Engine.Continuum with { Threads = 1 } };
    internal static readonly Ring Lhc = Presets.LhcInjection.WithImpedances(new Resonator(25e3, 4e9, quality: 1));
    internal static readonly Bunch Smooth = new() { Intensity = 1e11, Distribution = Distribution.Binomial(3, BunchSize.FullLength(1.2.ns)) };

    private static readonly Ring Booster = Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.1], [160.MeV, 200.MeV])) };
    private static readonly Bunch InBooster = new() { Intensity = 1e11, PhaseOffset = 0.1, Distribution = Distribution.Binomial(3, BunchSize.FullLength(300.ns)) };
    private static readonly Resonator Ringing = new(1.kOhm, 3.3.MHz, 30);

    private static readonly Dictionary<string, (Ring Ring, IReadOnlyList<Bunch> Bunches)> Scenes = new()
    {
        ["a train in a long wake"] = (Lhc.WithImpedances(new Resonator(300e3, 401e6, 5000)), (Smooth with { PhaseOffset = 0.05 }).Train(2, 10)),
        ["beam loops"] = (Lhc with { Loops = Presets.LhcLoops }, [Smooth with { PhaseOffset = 0.1 }]),
        ["a cavity controller"] = (Presets.PsbInjection.WithController(new CavityController(new CavityGroup(Cavity.StandingWave(40, 50)) { Loops = [new PiFeedback(2, 1e3)] })), [InBooster]),
        ["a damper"] = (Lhc with { Stations = [Lhc.Stations[0] with { Feedbacks = [Damper.Design(Presets.LhcInjection, rate: 20)] }] }, [Smooth with { PhaseOffset = 0.1 }]),
        ["a ramp with space charge"] = (Booster.WithImpedances(new SpaceCharge(2), Ringing with { Solver = Solver.TimeDomain() }), [InBooster]),
        ["a later station"] = (Booster with { Stations = [Booster.Stations[0], new Station { Impedances = [Ringing with { Solver = Solver.FrequencyDomain() }] }] }, [InBooster]),
        ["a mismatch that halves the cells"] = (Lhc, [Smooth with { MatchedTo = Presets.LhcInjection.WithRf(new RfSystem(35640, 2.MV)) }]),
        ["a bi-Gaussian with an energy error"] = (Lhc, [Smooth with { EnergyOffset = 20.MeV, Distribution = Distribution.BiGaussian(0.12.ns) }]),
    };

    public static TheoryData<string> SceneNames => [.. Scenes.Keys];

    // 32,768 quiet particles have errors of about 2e-4 of the bunch's size.
    [Theory]
    [MemberData(nameof(SceneNames))]
    public void A_density_moves_as_many_quiet_particles_do(string name)
    {
        var (ring, bunches) = Scenes[name];
        Table Track(SimulationOptions options)
        {
            var simulation = new Simulation(ring, bunches.Select(bunch => bunch with { Macroparticles = 32_768 }), options);
            var statistics = simulation.Record(Probe.Statistics, every: 10);
            simulation.Run(200);
            return statistics;
        }

        var (particles, density) = (Track(new() { Engine = Engine.Cpu with { Threads = 1 } }), Track(Continuum));

        foreach (var (column, scale) in new[] { ("mean_dt", "sigma_dt"), ("mean_dE", "sigma_dE"), ("sigma_dt", "sigma_dt"), ("sigma_dE", "sigma_dE") })
        {
            Close.Absolute(0, particles[column].Zip(density[column], (one, other) => Math.Abs(one - other)).Max() / particles[scale].Min(), 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(SceneNames))]
    public void A_stored_density_goes_on_unchanged(string name) => StateTests.AssertGoesOn(
        () => new Simulation(Scenes[name].Ring, Scenes[name].Bunches.Select(bunch => bunch with { Macroparticles = 200 }), Continuum), before: 33, after: 30);

    // The first bunch outgrows its cells and the second shrinks within them. The high tune takes several rounds of the kick's stencil.
    [Theory]
    [InlineData(0.2, 0, 0.02)]
    [InlineData(5, 30, 0.02)]
    [InlineData(1, 3, 0.11)]
    public void An_injected_bunch_follows_the_moments_of_the_linear_map(double size, double offset, double tune)
    {
        // The bunch is so short that the sine is straight to 1e-7.
        var bare = Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV * Math.Pow(tune / Bucket.Of(Presets.LhcInjection).SynchrotronFrequency / Presets.LhcInjection.At(0).RevolutionPeriod, 2)));
        var state = bare.At(0);
        var focusing = bare.Stations[0].Rf[0].Voltage.At(0) * Math.Tau * 35640 / state.RevolutionPeriod;
        const double spread = 1e3, dampingTurns = 300;
        var length = spread * Math.Sqrt(state.DriftPerEnergy / focusing);
        var ring = bare with { Radiation = Radiation.FromParameters(1e-3, dampingTurns * state.RevolutionPeriod, spread / state.Energy) };
        var bunch = new Bunch { Intensity = 0, EnergyOffset = offset * spread, Distribution = Distribution.BiGaussian(size * length, size * spread) };
        var simulation = new Simulation(ring, bunch, Continuum);
        var first = simulation.View.Moments()[0];

        var (r, d) = (Math.Exp(-2 / dampingTurns), state.DriftPerEnergy);
        double t = 0, e = first.MeanE, tt = first.SigmaT * first.SigmaT, te = first.Covariance, ee = first.SigmaE * first.SigmaE;
        for (var turn = 0; turn < 1100; turn++)
        {
            (e, te, ee) = (r * (e - focusing * t), r * (te - focusing * tt), r * r * (ee - 2 * focusing * te + focusing * focusing * tt) + (1 - r * r) * spread * spread);
            (t, tt, te) = (t + d * e, tt + 2 * d * te + d * d * ee, te + d * ee);
        }

        var last = simulation.After(1100).View.Moments()[0];
        Close.Absolute(e, last.MeanE, 1e-4 * spread);
        Close.Relative(Math.Sqrt(tt), last.SigmaT, 2e-5);
        Close.Relative(Math.Sqrt(ee), last.SigmaE, 2e-5);
        Assert.InRange(last.SigmaE / simulation.Beam.Meshes![0].Energy.Cell, 0.7 * 8, 2.6 * 8);
        Assert.DoesNotContain(simulation.Warnings, warning => warning.Code.Contains("mesh", StringComparison.Ordinal));
    }

    [Fact]
    public void Threads_recorders_and_macroparticles_leave_no_trace()
    {
        var (ring, bunches) = Scenes["a train in a long wake"];
        var plain = new Simulation(ring, bunches, Continuum).After(60);
        var other = new Simulation(ring, bunches.Select(bunch => bunch with { Macroparticles = 7, QuietStart = false }), new() { Engine = Engine.Continuum with { Threads = 2 } });
        foreach (var probe in new[] { Probe.Shape, Probe.Profile, Probe.Losses, Probe.Particles(), Probe.Buckets(35640) })
        {
            other.Record(probe, every: 7);
        }

        Samples.SameTable(plain.Measure(Probe.Statistics), other.After(60).Measure(Probe.Statistics));
    }

    [Fact]
    public void A_turn_allocates_nothing()
    {
        var simulation = new Simulation(Lhc, Smooth, Continuum).After(270);
        Assert.InRange(Samples.BytesOf(() => simulation.Run(61)) - Samples.BytesOf(() => simulation.Run(1)), -200, 200);
    }

    [Fact]
    public void The_seed_moves_a_centroid_by_the_shot_noise_of_the_real_bunch()
    {
        var bunch = new Bunch { Intensity = 1e10, Distribution = Distribution.BiGaussian(0.1.ns) };
        var coarse = new SimulationOptions { Engine = Engine.Continuum with { CellsPerSigma = 4 } };
        var statistics = new Simulation(Presets.LhcInjection, bunch.Train(200, 1), coarse).Measure(Probe.Statistics);
        var otherSeed = new Simulation(Presets.LhcInjection, bunch, coarse with { Seed = 2 }).Measure(Probe.Statistics);

        // 200 values give their rms to 5%.
        Close.Relative(statistics["sigma_dE"][0] / 1e5, statistics["mean_dE"].Sigma(), 0.15);
        Assert.NotEqual(statistics["mean_dE"][0], otherSeed["mean_dE"][0]);
    }

    [Fact]
    public void Probes_read_a_Gaussian_as_its_formulas_say()
    {
        const double sigma = 0.1e-9, spread = 4e7;
        var bunch = new Bunch { Intensity = 1e11, Bucket = 3, Macroparticles = 65_536, Distribution = Distribution.BiGaussian(sigma, spread) };
        var simulation = new Simulation(Presets.LhcInjection, bunch, Continuum);
        var shape = simulation.Measure(Probe.Shape);
        var buckets = simulation.Measure(Probe.Buckets(35640));
        var centre = buckets["mean_dt"][0];
        var picture = PhaseSpaceHistogram.Of(simulation.Beam, null, (centre - sigma, centre + 9 * sigma), (-8 * spread, 8 * spread), 10, 2);

        Close.Relative(2 * Math.Sqrt(2 * Math.Log(2)) * sigma, shape["fwhm"][0], 2e-4);
        Assert.Equal([3], buckets["bucket"]);
        Close.Relative(1e11, buckets["intensity"][0], 1e-8);
        Close.Relative(sigma, buckets["sigma_dt"][0], 1e-6);
        Close.Relative(sigma, simulation.Beam.DeltaT.Sigma(), 2e-4);
        Close.Relative(0.3413447, (picture.Density[0, 0] + picture.Density[1, 0]) * sigma * 8 * spread, 1e-6);
    }

    [Fact]
    public void Given_particles_and_tomograms_keep_their_moments()
    {
        var source = new Simulation(Lhc, Smooth with { Macroparticles = 20_000, QuietStart = false, PhaseOffset = 0.1 }).After(30);
        var given = new Simulation(Lhc, Samples.Given(source.Beam.DeltaT, source.Beam.DeltaE, 1e11), Continuum);
        foreach (var column in new[] { "mean_dt", "mean_dE", "sigma_dt", "sigma_dE", "emittance_rms" })
        {
            Close.Relative(source.Measure(Probe.Statistics)[column][0], given.Measure(Probe.Statistics)[column][0], 1e-6);
        }

        // A block of 2 × 2 cells is uniform over twice their size.
        var block = Distribution.FromDensity([1.2.ns, 1.3.ns], [-1e7, 1e7], new double[,] { { 1, 1 }, { 1, 1 } });
        var tomogram = new Simulation(Presets.LhcInjection, Smooth with { Distribution = block }, Continuum);
        Close.Relative(0.2.ns / Math.Sqrt(12), tomogram.Measure(Probe.Statistics)["sigma_dt"][0], 1e-5);
    }
}
