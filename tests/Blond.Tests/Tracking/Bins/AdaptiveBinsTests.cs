namespace Blond.Tests;

/// <summary>The width and the windows of the default grid, as the beam changes.</summary>
public class AdaptiveBinsTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly Resonator Broad = new(5.kOhm, 1.GHz, 1);

    /// <summary>Electrons whose bunches take a fiftieth of their buckets.</summary>
    private static readonly Ring LightSource = new()
    {
        Species = Species.Electron,
        Circumference = 240,
        Ramp = Ramp.TotalEnergy(2.5.GeV),
        Optics = new Optics(alpha0: 5e-4),
        Radiation = Radiation.FromParameters(500.keV, 4.ms, 9e-4),
        Stations = [new() { Rf = [new(400, 1.4.MV)], Impedances = [new Resonator(2.kOhm, 20.GHz, 1)] }],
    };

    private static readonly Bunch Electrons = new() { Intensity = 1e9, Macroparticles = 2000, Distribution = Distribution.Haissinski };

    public static TheoryData<string> Solvers => ["phasor", "time domain", "frequency domain", "table"];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_rotated_bunch_keeps_its_bins_and_its_profile_keeps_its_length(bool hasImpedance)
    {
        var simulation = Rotation(hasImpedance ? [new Resonator(5.kOhm, 300.MHz, 1)] : []);
        for (var look = 0; look < 12; look++)
        {
            var profile = simulation.After(6).Profile;
            var length = simulation.Measure(Probe.Statistics)["sigma_dt"][0];

            // Sharing each particle between two bins adds a sixth of their width squared, which is 0.3% of the length at σ/5.
            Close.Relative(length, ProfileShape.Of(profile["dt"], profile["density"]).Rms, 0.005);
        }

        Assert.InRange(simulation.Measure(Probe.Statistics)["sigma_dt"][0], 0, 0.7.ns);
    }

    /// <summary>A Gaussian loses Q²/T · 2∫Re Z exp(−(2πfσ)²) df. Plain bins of σ/8 would be 1% short of that.</summary>
    [Fact]
    public void Sharpened_bins_give_the_loss_of_a_Gaussian_bunch()
    {
        const double sigma = 0.25e-9;
        var bunch = new Bunch { Intensity = 1e9, Macroparticles = 200_000, Distribution = Distribution.BiGaussian(sigma) };
        var source = new Resonator(30.kOhm, 5.GHz, 1);
        var simulation = new Simulation(Lhc.WithImpedances(source), bunch);
        var length = simulation.Beam.DeltaT.Sigma();
        var integral = Enumerable.Range(0, 10_000).Sum(step => 1e6 * source.Impedance(step * 1e6).Real * Math.Exp(-Math.Pow(Math.Tau * step * 1e6 * length, 2)));

        var expected = 2 * integral * Math.Pow(1e9 * Constants.ElementaryCharge, 2) / Lhc.At(0).RevolutionPeriod;
        Close.Relative(expected, simulation.Measure(Probe.Power)["power"][0], 1e-3);
    }

    /// <summary>Boussard's ratio for this mode is near 10, though the bunch's spectrum ends a hundred times lower.</summary>
    [Theory]
    [InlineData("resonator")]
    [InlineData("table")]
    [InlineData("wake")]
    [InlineData("own")]
    [InlineData("scaled")]
    public void A_mode_that_can_grow_gets_ten_bins_in_its_period_however_it_is_given(string form)
    {
        var mode = new Resonator(1.8.MOhm, 1.4.GHz, 200);
        double[] frequencies = [.. Enumerable.Range(0, 4000).Select(row => row * 0.5e6)];
        double[] times = [.. Enumerable.Range(0, 8000).Select(row => row * 25e-12)];
        IImpedance source = form switch
        {
            "table" => new ImpedanceTable(frequencies, frequencies.Select(f => mode.Impedance(f).Real), frequencies.Select(f => mode.Impedance(f).Imaginary)),
            "wake" => new WakeTable(times, times.Select(time => mode.Wake(time + 1e-30))),
            "own" => new Sources.OwnImpedance(mode.Impedance),
            "scaled" => mode.Scaled(Curve.Knob("on", 0)),
            _ => mode,
        };
        var sps = Presets.SpsInjection.WithRf(new RfSystem(462, 4.kV));
        double Width(double intensity)
        {
            var bunch = new Bunch { Intensity = intensity, Macroparticles = 2000, MatchedTo = sps, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(25.ns)) };
            return new Simulation(sps.WithImpedances(source), bunch).View.BinWidth(0);
        }

        Assert.InRange(1 / (1.4.GHz * Width(3e11)), 9, 20);
        Assert.InRange(1 / (1.4.GHz * Width(1e8)), 0, 4);
    }

    [Fact]
    public void A_shorter_bunch_gets_its_bins_as_it_is_injected()
    {
        var simulation = new Simulation(Lhc.WithImpedances(Broad), Samples.LhcBunch().Train(20, spacing: 10)).After(3);
        simulation.Inject(Samples.LhcBunch(intensity: 1e9) with { Bucket = 500, Distribution = Distribution.BiGaussian(20.ps) });

        Assert.InRange(20.ps / simulation.View.BinWidth(0), 6, 16);
    }

    [Fact]
    public void Bins_get_wider_again_once_a_bunch_has_stayed_long()
    {
        var simulation = new Simulation(Lhc.WithImpedances(Broad), Samples.LhcBunch(intensity: 1e9) with { Distribution = Distribution.BiGaussian(20.ps) });
        var longer = new Simulation(Lhc, Samples.LhcBunch()).Beam;
        var first = simulation.View.BinWidth(0);
        simulation.SetCoordinates(longer.DeltaT, longer.DeltaE);

        Close.Relative(first, simulation.After(700).View.BinWidth(0), 1e-12);
        Assert.InRange(longer.DeltaT.Sigma() / simulation.After(4000).View.BinWidth(0), 8, 24);
    }

    [Fact]
    public void A_grid_that_the_user_names_stays_as_it_is()
    {
        var simulation = Rotation([new Resonator(5.kOhm, 300.MHz, 1)], new() { Grid = Grid.PerBucket(256) });

        Assert.Equal(256, DefaultGridTests.BinsPerBucket(simulation.After(72)));
    }

    [Fact]
    public void Windows_fit_the_bunches_of_a_light_source()
    {
        var simulation = new Simulation(LightSource, Electrons.Train(40, spacing: 1)).After(300);
        var layout = simulation.Tracker.State.Stations[0].Grid.Pattern.Layout;
        var lengthInBins = simulation.Measure(Probe.Statistics)["sigma_dt"].Mean() / simulation.View.BinWidth(0);

        Assert.Equal(40, layout.Windows.Length);
        Assert.InRange(layout.Bins / 40.0 / lengthInBins, 7, 13);
    }

    /// <summary>With a tune of 0.1 the bunch moves by more than its window in a turn, and touches no end on its way.</summary>
    [Fact]
    public void A_bunch_that_jumps_out_of_its_window_is_found_in_the_same_turn()
    {
        var ring = LightSource with { Optics = new Optics(alpha0: 0.3), Radiation = null };
        var bunch = Electrons with { PhaseOffset = 0.5, Distribution = Distribution.BiGaussian(3.ps), MatchedTo = ring.WithImpedances() };
        var simulation = new Simulation(ring, (bunch with { Intensity = 1e6 }).Train(20, spacing: 2));
        for (var turn = 0; turn < 30; turn++)
        {
            Assert.InRange(simulation.After(1).Tracker.State.Stations[0].Grid.ShareOutside, -1e-9, 2e-3);
        }
    }

    [Fact]
    public void Windows_shrink_after_a_spill_and_the_profile_still_shows_the_strays()
    {
        var simulation = new Simulation(Lhc.WithImpedances(Broad), Samples.LhcBunch(1000) with { PhaseOffset = 120.deg }).After(8000);
        var grid = simulation.Tracker.State.Stations[0].Grid;
        var profile = simulation.Profile;

        Assert.InRange(grid.ShareOutside, 0.05, 0.5);
        Assert.InRange(grid.Pattern.Layout.Bins, 0, 4 * grid.Pattern.BinsPerBucket!.Value);
        Close.Relative(1, profile["density"].Sum() * simulation.View.BinWidth(0), 1e-6);
        Assert.Equal(profile["dt"], simulation.InducedVoltage["dt"]);
        Assert.DoesNotContain(simulation.Warnings, warning => warning.Code == "beam-outside-grid");
    }

    [Fact]
    public void Point_charges_do_not_draw_the_bins_after_them()
    {
        var point = Samples.Given(Enumerable.Repeat(1.3.ns, 500), new double[500], 1e10);
        var simulation = new Simulation(Lhc.WithImpedances(Broad), point);
        var first = DefaultGridTests.BinsPerBucket(simulation);

        Assert.Equal(first, DefaultGridTests.BinsPerBucket(simulation.After(600)));
        Assert.Empty(simulation.Warnings);
    }

    /// <summary>
    /// The mode rings for ten turns, and the bins are halved four times within twenty. A lost history would halve its voltage.
    /// </summary>
    [Theory]
    [MemberData(nameof(Solvers))]
    public void The_memory_of_a_solver_outlasts_changes_of_the_width(string solver)
    {
        var line = 40 / Presets.PsInjection.At(0).RevolutionPeriod;
        var mode = new Resonator(20.kOhm, line, quality: 10 * Math.PI * 40);
        double[] frequencies = [.. Enumerable.Range(0, 2000).Select(row => line * Math.Exp(Math.Sinh((row - 1000) / 100.0) / 4000))];
        IImpedance source = solver switch
        {
            "time domain" => mode with { Solver = Solver.TimeDomain() },
            "frequency domain" => mode with { Solver = Solver.FrequencyDomain() },
            "table" => new ImpedanceTable(frequencies, frequencies.Select(f => mode.Impedance(f).Real), frequencies.Select(f => mode.Impedance(f).Imaginary)),
            _ => mode,
        };
        double[] Powers(Simulation simulation)
        {
            var power = simulation.Record(Probe.Power, every: 3);
            simulation.Run(90);
            return power["power"];
        }

        var adapted = Rotation([source]);
        var first = DefaultGridTests.BinsPerBucket(adapted);

        Close.ToPeak(Powers(Rotation([mode], new() { Grid = Grid.PerBucket(4096) })), Powers(adapted), 0.01);
        Assert.InRange(DefaultGridTests.BinsPerBucket(adapted) / first, 8, 64);
    }

    /// <summary>The state is saved between two halvings, and the run goes on through reviews and a doubling.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_checkpoint_goes_on_across_changes_of_the_grid(bool isConvolved)
    {
        var mode = new Resonator(2.kOhm, 17.MHz, 100) { Solver = isConvolved ? Solver.TimeDomain() : null };
        StateTests.AssertGoesOn(() => Rotation([mode], particles: 3000), before: 66, after: 2000);
    }

    [Fact]
    public void Recorders_change_no_bit_across_changes_of_the_grid()
    {
        Simulation Make() => Rotation([new Resonator(2.kOhm, 17.MHz, 100) { Solver = Solver.TimeDomain() }], particles: 3000);
        var watched = Make();
        watched.Record(Probe.Profile, every: 7);
        watched.Record(Probe.InducedVoltage, every: 5);
        watched.Record(Probe.Power, every: 11);

        Samples.SameBeam(Make().After(1500), watched.After(1500));
    }

    /// <summary>A bunch of 14 ns that is at its shortest, 0.6 ns, after 72 turns.</summary>
    private static Simulation Rotation(IImpedance[] sources, SimulationOptions? options = null, int particles = 30_000)
    {
        var bare = Presets.PsInjection.WithRf(new RfSystem(9, Curve.Knob("V", 500)));
        var distribution = Distribution.Binomial(1.5, BunchSize.Rms(14.ns));
        var bunch = new Bunch { Intensity = 1e10, Macroparticles = particles, Distribution = distribution, MatchedTo = bare };
        var simulation = new Simulation(bare.WithImpedances(sources), bunch, options ?? new());
        simulation.Set("V", 300.kV);
        return simulation;
    }
}
