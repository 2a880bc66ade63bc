namespace Blond.Tests;

/// <summary>What is refused, what warns, and what stops a run.</summary>
public class LoopFailureTests
{
    private static readonly Ring Lhc = Presets.LhcInjection, Sps = Presets.SpsInjection;
    private static readonly double Period = Lhc.At(0).RevolutionPeriod;

    private static readonly Dictionary<string, (Func<Simulation> Make, string Cause)> Failures = new()
    {
        ["too much gain"] = (() => Offset(Lhc.With(new PhaseLoop(2.5 / Period))), "The most comes from the phase loop"),
        ["the wrong sign"] = (() => Offset(Lhc.With(new PhaseLoop(-2249))), "phase loop has diverged"),
        ["a long delay"] = (() => Offset(Lhc.With(new PhaseLoop(2249) { Delay = 20 })), "phase loop has"),
        ["a frequency gain above 1"] = (() => Offset(Lhc.With(new FrequencyLoop(1.5) { SetPoint = 1 })), "The most comes from the frequency loop"),
        ["a user's NaN"] = (() => Offset(Lhc.With(new LoopBehaviourTests.Reading(beam => beam.Turn < 7 ? 0 : double.NaN))), "At turn 7 the loop Reading has diverged: its output is NaN"),
        ["an empty window"] = (() => Offset(Lhc.With(new PhaseLoop(100) { Window = new(1.us, 2.us), StartTurn = 5 })), "At turn 5 the phase loop has lost its beam signal: there is no beam in its window"),
        ["a bucket that leaves a fixed grid"] = (() => Offset(Lhc.WithRf(new RfSystem(35640, 6.MV) { FrequencyOffset = 10 }).With(new PhaseLoop(10)), Grid.Uniform(0, 2.5.ns, 64)), "still on the grid"),
        ["a beam that debunches"] = (() => Offset(Lhc.WithRf(new RfSystem(35640, Curve.Linear([0, 1.ms], [6.MV, 0]))).With(new PhaseLoop(100))), "the beam is not bunched"),
        ["a lost beam at the phase loop"] = (() => Offset(Scraped(new PhaseLoop(100))), "phase loop has lost its beam signal"),
        ["a lost beam at the radial loop"] = (() => Offset(Scraped(new RadialLoop(1.MHz))), "radial loop has lost its beam signal"),
        ["a lost beam at the bunch-length loop"] = (() => Offset(Scraped(new BunchLengthLoop(1.ns) { UpdateTurns = 100 })), "At turn 100 the bunch-length loop has lost its beam signal"),
    };

    public static TheoryData<string> FailureNames => [.. Failures.Keys];

    [Theory]
    [MemberData(nameof(FailureNames))]
    public void A_failing_loop_stops_the_run_with_the_turn_and_the_cause_and_leaves_no_NaN(string name)
    {
        var simulation = Failures[name].Make();
        Table[] tables = [simulation.Record(Probe.Loops), simulation.Record(Probe.LoopParts), simulation.Record(Probe.Rf)];
        var message = Assert.Throws<TrackingException>(() => simulation.Run(5000)).Message;

        Assert.StartsWith($"At turn {simulation.Turn} ", message);
        Assert.Contains(Failures[name].Cause, message);
        Assert.All(tables, table => Assert.Equal(simulation.Turn + 1, table.RowCount));
        Assert.All(tables.SelectMany(table => table.Columns.SelectMany(column => table[column.Name])), value => Assert.True(double.IsFinite(value)));
        Assert.Contains("cannot go on", Assert.Throws<TrackingException>(() => simulation.Run(1)).Message);
    }

    [Theory]
    [InlineData(1.99, false)]
    [InlineData(2.0, true)]
    [InlineData(-1e-4, true)]
    [InlineData(0, false)]
    public void A_phase_gain_outside_its_stable_range_warns_before_tracking(double gainPerTurn, bool warns) =>
        Assert.Equal(warns ? ["loop-unstable"] : [], Codes(LoopCases.Rigid(Lhc.With(new PhaseLoop(gainPerTurn / Period)))));

    /// <summary>Two equal voltages 0.4 rad apart sum to one whose phase lies half-way.</summary>
    [Theory]
    [InlineData(0.4, true)]
    [InlineData(0, false)]
    public void A_phase_loop_warns_if_another_system_of_its_harmonic_moves_the_rest_point(double phase, bool warns)
    {
        var simulation = new Simulation(Lhc.WithRf(new RfSystem(35640, 3.MV), new RfSystem(35640, 3.MV, phase)).With(new PhaseLoop(1000)), Samples.LhcBunch(100)).After(1);

        Assert.Equal(warns, simulation.Warnings.Any(warning => warning.Code == "loop-off-rest" && warning.Message.Contains("-0.2 rad", StringComparison.Ordinal)));
    }

    /// <summary>A Gaussian loses qQR/(2√π σ) to a resistance R, and rests earlier by that over qV times its form factor.</summary>
    [Theory]
    [InlineData(2000, 300, true)]
    [InlineData(300, 5000, true)]
    [InlineData(100, 300, false)]
    public void A_lone_phase_loop_warns_if_the_loss_to_an_impedance_would_pull_the_beam_off_energy(double ohms, double gain, bool warns)
    {
        const double sigma = 0.1e-9, intensity = 2e11;
        var bunch = new Bunch { Intensity = intensity, Macroparticles = 5000, Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) };
        var ring = Lhc.WithImpedances(new ImpedanceTable([0, 100.GHz], [ohms, ohms], [0, 0]));
        var loss = intensity * Constants.ElementaryCharge * ohms / (2 * Math.Sqrt(Math.PI) * sigma);
        var phase = -loss / (6.MV * Math.Exp(-Math.Pow(Math.Tau * 35640 / Period * sigma, 2) / 2));
        double Pull(Simulation simulation) => Math.Abs(simulation.After(3000).Beam.DeltaE.Mean()) / Bucket.Of(Lhc).Height;
        var lone = new Simulation(ring.With(new PhaseLoop(gain)), bunch);
        var warning = lone.Warnings.SingleOrDefault(given => given.Code == "loop-off-rest");

        Assert.Equal((warns, warns), (warning is not null, Pull(lone) > 0.01));
        if (warning is not null)
        {
            var setPoint = double.Parse(warning.Message.Split("a bunch ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture);
            var mended = new Simulation(ring.With(new PhaseLoop(gain) { SetPoint = setPoint }), bunch);
            Close.Relative(phase, setPoint, 0.02);
            Assert.InRange(Pull(mended), 0, 1e-3);
            Assert.DoesNotContain("loop-off-rest", Codes(mended));
        }
    }

    [Fact]
    public void So_does_one_whose_impedance_comes_later_and_whose_set_point_and_synchro_loop_are_at_zero()
    {
        var resistor = new ImpedanceTable([0, 100.GHz], [5000, 5000], [0, 0]).Scaled(Curve.Knob("z", 0));
        BeamLoop[] loops = [new PhaseLoop(300) { SetPoint = Curve.Knob("p", 0) }, new SynchroLoop(0)];
        var simulation = new Simulation(Lhc.WithImpedances(resistor) with { Loops = loops }, Samples.LhcBunch(1000, 2e11));
        Assert.DoesNotContain("loop-off-rest", Codes(simulation));

        simulation.Set("z", 1);

        Assert.Contains("loop-off-rest", Codes(simulation.After(1024)));
    }

    [Fact]
    public void A_second_harmonic_counts_in_the_poles()
    {
        // The loop's delay is under a quarter of the main system's synchrotron period, but over a quarter of the true one.
        var ring = Sps.WithRf(Sps.Stations[0].Rf[0], RfProgram.Shortening(Sps, 4, 0.25)) with { Loops = [new PhaseLoop(300) { Delay = 13 }] };
        var simulation = LoopCases.Rigid(ring, phase: 0.001);
        var statistics = simulation.Record(Probe.Statistics, from: 200);
        simulation.Run(2000);

        var rate = -LoopPoles.Of(ring)["damping_rate"][0];
        Assert.True(rate > 0);
        Close.Relative(rate, Analysis.GrowthRate(statistics["time"], statistics["mean_dE"]), 0.02);
        Assert.Contains(simulation.Warnings, warning => warning.Code == "loop-unstable");
    }

    [Fact]
    public void A_rest_point_that_a_second_harmonic_has_moved_is_given_as_the_set_point()
    {
        // sin φ + ¼ cos 2φ vanishes where sin φ = 1 − √1.5, which is this much after π.
        var rest = Math.Asin(Math.Sqrt(1.5) - 1);
        var ring = Sps.WithRf(Sps.Stations[0].Rf[0], new RfSystem(9240, 4.5.MV / 4, Math.PI / 2));

        Assert.Contains(Format.Plain(rest, "rad", 3), Assert.Single(LoopCases.Rigid(ring with { Loops = [new PhaseLoop(300)] }).Warnings).Message);
        var held = LoopCases.Rigid(ring with { Loops = [new PhaseLoop(300) { SetPoint = rest }] }).After(1000);
        Assert.Empty(held.Warnings);
        Close.Absolute(0, held.Measure(Probe.Loops)["frequency_offset"][0], 0.01);
    }

    [Fact]
    public void The_presets_are_stable_on_their_machines()
    {
        Ring[] rings = [Lhc with { Loops = Presets.LhcLoops }, Sps with { Loops = Presets.SpsLoops }, Presets.PsbInjection with { Loops = Presets.PsbLoops }];
        Assert.All(rings, ring => Assert.True(LoopPoles.Of(ring)["damping_rate"][0] > 0));
        Assert.All(rings, ring => Assert.Empty(LoopCases.Rigid(ring, phase: 170.deg).After(2000).Warnings));
    }

    [Fact]
    public void A_gain_that_becomes_unstable_later_warns_before_the_run_that_reaches_it()
    {
        PhaseLoop[] loops = [new(Curve.Linear([600 * Period, 601 * Period], [100, -1])), new(-1) { StartTurn = 600 }];
        Assert.All(loops, loop =>
        {
            var simulation = LoopCases.Rigid(Lhc.With(loop)).After(500);
            Assert.Empty(simulation.Warnings);
            Assert.Equal(("loop-unstable", 500), simulation.After(500).Warnings.Select(warning => (warning.Code, warning.Turn)).Single());
        });
    }

    [Fact]
    public void A_knob_that_makes_the_loop_unstable_warns()
    {
        var simulation = LoopCases.Rigid(Lhc.With(new PhaseLoop(Curve.Knob("gain", 100)))).After(10);
        simulation.Set("gain", -1);
        Assert.Equal(["loop-unstable"], Codes(simulation.After(1)));
    }

    [Fact]
    public void Doubtful_set_ups_warn()
    {
        Assert.Equal(["loop-without-noise"], Codes(Offset(Lhc.With(new BunchLengthLoop(1.ns)))));
        Assert.Equal(["loop-grid-coarse"], Codes(Offset(Lhc.With(new PhaseLoop(100)), Grid.Uniform(0, 10.ns, 8))));
        Assert.Equal(["beam-outside-grid"], Codes(Offset(Lhc.With(new PhaseLoop(100)), Grid.Uniform(0, 1.3.ns, 32)).After(1)));
    }

    [Fact]
    public void A_phase_loop_can_wait_for_a_capture_with_a_gain_of_zero()
    {
        var ring = Presets.PsbInjection.WithRf(new RfSystem(1, Curve.Step(0, 1.ms, 0, 8.kV), Math.PI));
        var beam = new Bunch { Intensity = 1e12, Macroparticles = 2000, QuietStart = true, Distribution = Distribution.Coasting(100.keV) };
        Simulation With(Curve gain) => new(ring.With(new PhaseLoop(gain)), beam, new() { Periodic = true });

        Assert.Contains("not bunched", Assert.Throws<TrackingException>(() => With(1e4).Run(10)).Message);
        Close.Absolute(0, With(Curve.Step(0.8.ms, 1.ms, 0, 1e4)).Recorded(2000)["beam_phase"][^1], 0.02);
    }

    [Fact]
    public void A_radial_loop_from_the_frequency_is_refused_before_a_run_through_transition()
    {
        var ring = Sps with { Ramp = Ramp.Momentum(Curve.Linear([0, 0.1], [16.GeV, 18.GeV])) };
        Simulation With(RadialLoop loop) => new(ring.With(loop), Samples.Given([0.1.ns], [0]));
        var simulation = With(new(1) { FromFrequency = true }).After(100);

        Close.Refused(() => simulation.After(4000), "crosses transition at turn", "FromFrequency");
        Assert.Equal(100, simulation.Turn);
        Assert.Equal(4000, With(new(Curve.Linear([0, 0.01], [1, 0])) { FromFrequency = true }).After(4000).Turn);
    }

    [Fact]
    public void Impossible_loops_are_refused()
    {
        static void Refused(Ring ring, params string[] fragments) => Close.Refused(() => new Simulation(ring, Samples.Given([1.ns], [0])), fragments);

        Refused(Lhc.With(new PhaseLoop(double.NaN)), "phase loop is NaN");
        Refused(Lhc.With(new PhaseLoop(1) { Delay = -1 }), "delay of the phase loop is -1");
        Refused(Lhc.With(new PhaseLoop(1) { Delay = int.MaxValue }), "StartTurn");
        Refused(Lhc.With(new SynchroLoop(1) { StartTurn = -1 }), "start turn");
        Refused(Lhc.With(new RadialLoop(1) { SamplingPeriod = 0 }), "sampling period");
        Refused(Lhc.With(new PhaseLoop(1) { Window = new PhaseWindow(0, 1) with { End = -1 } }), "is empty");
        Refused(Lhc.With(new PhaseLoop(1) { Noise = Noise.Band(50, 200, 0.1), StartTurn = 100 }), "multiples of f_s0");
        Refused(Lhc.With(new BunchLengthLoop(1.ns) { Memory = 93 }), "from 0 to 1");
        Refused(Lhc.With(new BunchLengthLoop(1.ns) { SamplingPeriod = 1 }), "UpdateTurns");
        Refused(Lhc.With(new BunchLengthLoop(1.ns), new BunchLengthLoop(2.ns)), "2 bunch-length loops");
        Refused(Lhc.With([null!]), "loop of the ring is null");
        Refused(Lhc.WithRf().With(new PhaseLoop(1)), "no RF system");
        Refused(Sps.WithRf(new RfSystem(924, 0), new RfSystem(4620, 0)).With(new PhaseLoop(1)), "no RF system has any voltage");
        Refused(Sps.With(new PhaseLoop(1) { Harmonic = 4621 }), "Harmonic of the phase loop is 4621");
        Refused(Sps with { Loops = Presets.LhcLoops }, "below 105 Hz");
        Close.Refused(() => LoopPoles.Of(Lhc.With(new LoopBehaviourTests.Counter())), "loop Counter is your own");
        Close.Refused(() => Offset(Lhc).Measure(Probe.LoopParts), "no beam loops");
    }

    private static Simulation Offset(Ring ring, Grid? grid = null) => new(ring, Samples.LhcBunch(500) with { PhaseOffset = 0.05 }, new() { Grid = grid });

    private static Ring Scraped(BeamLoop loop) => Lhc.With(loop) with { Apertures = [Aperture.Time(10.ns, 20.ns)] };

    private static string[] Codes(Simulation simulation) => [.. simulation.Warnings.Select(warning => warning.Code)];
}
