using static Blond.Tests.ContinuumTests;

namespace Blond.Tests;

/// <summary>What the continuum engine loses, warns of and refuses.</summary>
public sealed class ContinuumLimitTests
{
    private static readonly Bunch Gaussian = Smooth with { Macroparticles = 4096, Distribution = Distribution.BiGaussian(0.1.ns, 4e7) };

    private static readonly Dictionary<string, Func<object?>> Refusals = new()
    {
        ["a coasting beam"] = () => Make(Lhc, Distribution.Coasting(1e6)),
        ["a waterbag"] = () => Make(Lhc, Distribution.Waterbag(BunchSize.FullLength(1.ns))),
        ["the exponent 0.5"] = () => Make(Lhc, Distribution.Binomial(0.5, BunchSize.FullLength(1.ns))),
        ["has no energy spread"] = () => Make(Lhc, Distribution.BiGaussian(0.1.ns, 0)),
        ["has no length"] = () => Make(Lhc, Distribution.Particles([1.2.ns], [0])),
        ["too grainy"] = () => Make(Lhc, Distribution.Particles([1.1.ns, 1.2.ns, 1.4.ns], [0, 3e7, 1e7])),
        ["a mesh has at most 1,024"] = () => Make(Lhc, Distribution.Particles([1.1.ns, 1.2.ns, 251.ns], [0, 3e7, 1e7])),
        ["elements"] = () => Make(Lhc with { Stations = [Lhc.Stations[0] with { Elements = [new StateTests.DelayedDamper()] }] }),
        ["Solver.Music"] = () => Make(Lhc.WithImpedances(new Resonator(25e3, 4e9, 1) { Solver = Solver.Music })),
        ["without excitation"] = () => Make(Lhc with { Radiation = Radiation.FromParameters(1, 1, 1e-4) with { QuantumExcitation = false } }),
        ["a periodic ring"] = () => new Simulation(Lhc, Smooth, Continuum with { Periodic = true }),
        ["single precision"] = () => new Simulation(Lhc, Smooth, Continuum with { SinglePrecision = true }),
        ["Probe.Trajectories"] = () => Make(Lhc).Measure(Probe.Trajectories(1)),
        ["SetCoordinates"] = () => Done(Make(Lhc), simulation => simulation.SetCoordinates([0], [0])),
        ["track a waterbag"] = () => Done(Make(Lhc), simulation => simulation.Inject(Smooth with { Distribution = Distribution.Waterbag(BunchSize.FullLength(1.ns)) })),
        ["as particles"] = () => Done(Make(Lhc), simulation => StateTests.Load(simulation, StateTests.Saved(new Simulation(Lhc, Gaussian)))),
    };

    public static TheoryData<string> Causes => [.. Refusals.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public void What_needs_particles_is_refused_with_the_engine_that_has_them(string cause) => Close.Refused(Refusals[cause], cause, "Engine.Cpu");

    [Fact]
    public void Ranks_that_would_share_a_density_are_refused() =>
        Assert.All(ThreadRanks.Start(2, _ => Make(Lhc)), end => Assert.Contains("Engine.Cpu", Assert.IsType<InputException>(end.Error).Message));

    [Fact]
    public void Too_few_cells_and_a_checkpoint_of_densities_among_particles_are_refused()
    {
        Close.Refused(() => new Simulation(Lhc, Smooth, new() { Engine = Engine.Continuum with { CellsPerSigma = 3 } }), "CellsPerSigma is 3", "at least 4");
        Close.Refused(() => Done(new Simulation(Lhc, Gaussian), simulation => StateTests.Load(simulation, StateTests.Saved(Make(Lhc)))), "Engine.Continuum");
    }

    [Fact]
    public void A_checkpoint_brings_back_injected_bunches_and_takes_finer_cells()
    {
        StateTests.AssertGoesOn(() => Make(Lhc), before: 10, after: 10, simulation => simulation.After(3).Inject(Gaussian with { Bucket = 40 }));

        var coarse = Make(Lhc).After(4);
        var fine = new Simulation(Lhc, Gaussian, new() { Engine = Engine.Continuum with { CellsPerSigma = 24 } });
        StateTests.Load(fine, StateTests.Saved(coarse));
        Assert.Equal(coarse.After(4).Beam.Meshes![0].Time.Cell / 2, fine.After(4).Beam.Meshes![0].Time.Cell);
        Close.Relative(coarse.Measure(Probe.Statistics)["sigma_dt"][0], fine.Measure(Probe.Statistics)["sigma_dt"][0], 1e-6);
    }

    // The edge lies anywhere within a cell of σ/12, which at 1σ holds 2% of the bunch.
    [Fact]
    public void Apertures_take_the_tails_and_all_is_accounted_for()
    {
        var centre = Bucket.Of(Presets.LhcInjection).Center;
        var ring = Presets.LhcInjection with { Apertures = [Aperture.Time(0, centre + 0.1.ns), Aperture.Energy(0, 1e9)] };
        var simulation = Make(ring).After(1);
        var losses = simulation.Measure(Probe.Losses);
        var alive = simulation.Measure(Probe.Statistics)["intensity"][0];

        Close.Absolute(0.1587e11, losses["lost_time"][0], 0.01e11);
        Close.Absolute(0.8413e11 / 2, losses["lost_energy"][0], 0.025e11);
        Close.Relative(1e11, alive + losses["lost"][0], 1e-8);
        Close.Absolute(alive / 1e11, simulation.Beam.DeltaT.Count(double.IsFinite) / 4096.0, 1e-3);
    }

    [Fact]
    public void The_separatrix_takes_what_it_takes_of_particles()
    {
        var ring = Presets.LhcInjection with { Apertures = [Aperture.Separatrix()] };
        var bunch = Gaussian with { EnergyOffset = 380.MeV, Macroparticles = 65_536 };
        var (particles, density) = (new Simulation(ring, bunch), new Simulation(ring, bunch, Continuum));
        var outside = particles.Measure(Probe.Losses)["outside_bucket"][0];

        Assert.InRange(outside, 0.1e11, 0.9e11);
        Close.Absolute(outside, density.Measure(Probe.Losses)["outside_bucket"][0], 0.005e11);
        Close.Absolute(outside, density.After(1).Measure(Probe.Losses)["lost_separatrix"][0], 0.005e11);
        Assert.Contains(density.Warnings, warning => warning.Code == "bunch-outside-bucket");
    }

    [Fact]
    public void A_bunch_that_is_wholly_lost_is_reported_and_the_others_go_on()
    {
        var ring = Lhc with { Apertures = [Aperture.Time(0, 5.ns)] };
        var simulation = new Simulation(ring, Gaussian.Train(2, 10), Continuum).After(5);
        var statistics = simulation.Measure(Probe.Statistics);

        Close.ToPeak([1e11, 0], statistics["intensity"], 1e-8);
        Assert.True(double.IsNaN(statistics["sigma_dt"][1]) && double.IsNaN(simulation.Measure(Probe.Shape)["fwhm"][1]));
        Assert.Equal(["bunch-lost"], simulation.Warnings.Select(warning => warning.Code));
        StateTests.AssertGoesOn(() => new Simulation(ring, Gaussian.Train(2, 10), Continuum), before: 2, after: 2);
    }

    [Fact]
    public void Filaments_and_a_bunch_that_leaves_its_mesh_are_warned_of()
    {
        var coarse = new SimulationOptions { Engine = Engine.Continuum with { CellsPerSigma = 4 } };
        var filamenting = new Simulation(Presets.LhcInjection, Smooth with { PhaseOffset = 0.6 }, coarse).After(1500);
        var halfCaptured = new Simulation(Presets.LhcInjection, Gaussian with { EnergyOffset = 390.MeV }, coarse).After(500);

        Assert.Contains("CellsPerSigma = 8", Assert.Single(filamenting.Warnings, warning => warning.Code == "mesh-not-resolved").Message, StringComparison.Ordinal);
        Assert.Contains(halfCaptured.Warnings, warning => warning.Code == "beam-outside-mesh");
        Close.Relative(1e11, halfCaptured.Measure(Probe.Statistics)["intensity"][0] + halfCaptured.Measure(Probe.Losses)["lost"][0], 1e-6);
        Assert.Empty(new Simulation(Lhc, Smooth with { Macroparticles = 40 }, Continuum).After(1100).Warnings);
    }

    // A matched bunch is stationary. The bucket cuts this one off at 0.5% of its peak density.
    [Fact]
    public void A_gaussian_that_ends_at_the_separatrix_keeps_its_length()
    {
        Simulation Start() => Make(Presets.LhcInjection, Distribution.Gaussian(BunchSize.Rms(0.25.ns)));
        var statistics = Start().After(1000).Measure(Probe.Statistics);

        Close.Relative(0.25.ns, statistics["sigma_dt"][0], 0.004);
        Close.Relative(1e11, statistics["intensity"][0], 1e-3);
        StateTests.AssertGoesOn(Start, before: 10, after: 150);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Other_shapes_that_nearly_fill_the_bucket_keep_their_length(bool isBinomial)
    {
        var size = BunchSize.FullLength(2.4.ns);
        var shape = isBinomial ? Distribution.Binomial(1, size) : Distribution.Of(x => Math.Exp(-5 * x), size);
        var simulation = Make(Presets.LhcInjection, shape);
        var length = simulation.Measure(Probe.Statistics)["sigma_dt"][0];

        Close.Relative(length, simulation.After(1000).Measure(Probe.Statistics)["sigma_dt"][0], 0.01);
    }

    // Without RF, Δt gains ηTΔE/(β²E) in each turn.
    [Fact]
    public void The_mesh_still_follows_such_a_gaussian_when_it_debunches()
    {
        var ring = Presets.LhcInjection;
        var bunch = Gaussian with { Distribution = Distribution.Gaussian(BunchSize.Rms(0.25.ns)), MatchedTo = ring };
        var simulation = new Simulation(ring.WithRf(), bunch, Continuum);
        var spread = simulation.Measure(Probe.Statistics)["sigma_dE"][0];
        var design = ring.At(0);
        var drift = 100 * design.SlipFactor * design.RevolutionPeriod * spread / (design.Beta * design.Beta * design.Energy);

        // The shear of the start moves the waist by half a turn.
        Close.Relative(double.Hypot(0.25.ns, drift), simulation.After(100).Measure(Probe.Statistics)["sigma_dt"][0], 0.006);
        Close.Relative(1e11, simulation.Measure(Probe.Statistics)["intensity"][0], 1e-4);
    }

    private static Simulation Make(Ring ring, Distribution? distribution = null) =>
        new(ring, Gaussian with { Distribution = distribution ?? Gaussian.Distribution }, Continuum);

    private static Simulation Done(Simulation simulation, Action<Simulation> action)
    {
        action(simulation);
        return simulation;
    }
}
