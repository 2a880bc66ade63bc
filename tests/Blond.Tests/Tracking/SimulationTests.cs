namespace Blond.Tests;

public class SimulationTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly Bunch Few = Samples.LhcBunch(50);

    [Fact]
    public void A_recording_starts_before_tracking_and_grows_with_every_run()
    {
        var simulation = new Simulation(Lhc, Few.Train(2, 10));
        var (all, window) = (simulation.Record(Probe.Statistics, every: 10), simulation.Record(Probe.Statistics, every: 4, from: 3, until: 11));
        simulation.After(15).After(10);

        Assert.Equal([0, 0, 10, 10, 20, 20], all["turn"]);
        Assert.Equal([3, 7, 11], window.Where("bunch", 1)["turn"]);
        Assert.Equal(Lhc.At(20).Time, all["time"][^1]);
        Assert.Equal(1.15e11, all["intensity"][^1]);
        Assert.Equal("turn, time [s], bunch, intensity, mean_dt [s], mean_dE [eV], sigma_dt [s], sigma_dE [eV], emittance_rms [eV s]", string.Join(", ", all.Columns));
    }

    [Fact]
    public void A_callback_can_stop_a_run_and_the_next_run_goes_on()
    {
        var simulation = new Simulation(Lhc, Few);
        simulation.Every(30, running => running.Stop());

        Assert.Equal([30, 60, 65], new[] { 100, 100, 5 }.Select(turns => simulation.After(turns).Turn));
    }

    [Fact]
    public void RunUntil_ends_at_the_first_turn_that_has_reached_the_time()
    {
        var ring = Presets.PsbInjection with { StartTime = 0.1, Ramp = Ramp.KineticEnergy(Curve.Linear([0, 1], [160.MeV, 2.GeV])) };
        var simulation = new Simulation(ring, Few);
        simulation.RunUntil(0.102);

        Assert.InRange(0.102, ring.At(simulation.Turn - 1).Time, simulation.Time);
        Close.Refused(() => { simulation.RunUntil(0.002); return null; }, "already shows", "not a duration");
    }

    [Fact]
    public void A_knob_acts_from_the_next_turn_like_a_program_that_steps_there()
    {
        static Ring With(Curve voltage, Curve momentum) => (Lhc with { Ramp = Ramp.Momentum(momentum) }).WithRf(new RfSystem(35640, voltage));
        var turned = new Simulation(With(Curve.Knob("voltage", 6.MV), 450.GeV + Curve.Knob("trim", 0)), Few);
        turned.Every(7, running =>
        {
            // Looking at the bucket reads the ramp one turn ahead, which must not outlast the change.
            Bucket.Of(running);
            running.Set("voltage", 8.MV);
            running.Set("trim", 1.MeV);
        });
        var programmed = new Simulation(
            With(Curve.PerTurn(Enumerable.Range(0, 20).Select(turn => turn < 7 ? 6.MV : 8.MV)), Curve.PerTurn(Enumerable.Range(0, 21).Select(turn => 450.GeV + (turn <= 7 ? 0 : 1.MeV)))), Few);

        Samples.SameBeam(programmed.After(20), turned.After(20));
        Assert.Equal(8.MV, turned.Get("voltage"));
        Close.Refused(() => turned.Get("Voltage"), "no knob \"Voltage\"", "trim, voltage");
    }

    [Fact]
    public void A_program_that_ends_too_soon_is_refused_before_the_first_turn()
    {
        var simulation = new Simulation(Lhc with { Ramp = Ramp.Momentum(Curve.PerTurn(Enumerable.Repeat(450.GeV, 10))) }, Few);
        var falling = new Simulation(Lhc with { Ramp = Ramp.TotalEnergy(Curve.Linear([0, 1, 2], [450.GeV, 450.GeV, 450])) }, Few);

        Close.Refused(() => simulation.After(10), "Curve.PerTurn has 10 values", "Give 11");
        Close.Refused(() => falling.After(30_000), "total energy", "not above the proton's mass");
        Assert.Equal((0, 0), (simulation.Turn, falling.Turn));
        Close.Relative(Bucket.Of(Lhc).Area, Bucket.Of(simulation.After(9)).Area, 1e-12);
    }

    [Fact]
    public void A_program_that_turns_NaN_stops_the_run_at_that_turn_with_the_beam_whole()
    {
        var time = Lhc.At(40).Time;
        var simulation = new Simulation(Lhc.WithRf(new RfSystem(35640, Curve.Of(now => now < time ? 6.MV : double.NaN))), Few);

        Close.Refused(() => simulation.After(100), "voltage", "NaN", "turn 40");
        Samples.SameBeam(new Simulation(Lhc, Few).After(40), simulation);
    }

    [Fact]
    public void Coordinates_that_overflow_stop_the_run()
    {
        var simulation = new Simulation(Lhc.WithRf(new RfSystem(35640, 1e308, 1)), Samples.Given([0, 1.ns], [1e308, 1e308]), new() { Drift = Drift.Linear });

        Assert.Contains("bunch 0", Assert.Throws<TrackingException>(() => simulation.Run(5000)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cancelled_run_ends_at_a_turn_and_can_go_on()
    {
        using var source = new CancellationTokenSource();
        var simulation = new Simulation(Lhc, Few);
        simulation.Every(12, _ => source.Cancel());
        using (new RunContext { Cancellation = source.Token }.Enter())
        {
            Assert.Throws<OperationCanceledException>(() => simulation.Run(100));
        }

        Assert.Equal(12, simulation.Turn);
        Samples.SameBeam(new Simulation(Lhc, Few).After(100), simulation.After(88));
    }

    [Fact]
    public void An_injected_bunch_is_matched_to_the_ring_as_it_is_then_and_feels_the_wake_of_those_ahead()
    {
        var mode = new Resonator(100.kOhm, 50.MHz, 1000);
        var ring = Lhc.WithRf(new RfSystem(35640, Curve.Linear([0, 0.001], [6.MV, 12.MV])));
        var simulation = new Simulation(ring.WithImpedances(mode), Samples.LhcBunch(2000));
        var statistics = simulation.Record(Probe.Statistics, every: 50);
        var witness = Samples.LhcBunch(20_000, 0) with { Bucket = 16 };
        simulation.After(50).Inject(witness);

        Close.Relative(new Simulation(Lhc.WithRf(new RfSystem(35640, 12.MV)), witness).Beam.DeltaE.Sigma(), simulation.Beam.DeltaE[2000..].Sigma(), 1e-3);
        Assert.Equal([0, 1], simulation.Beam.Bunch.Distinct());

        // The mode dies within a turn, and the bunch is short beside its period.
        var (times, voltage) = (simulation.InducedVoltage["dt"], simulation.InducedVoltage["voltage"]);
        Close.Relative(-1.15e11 * Constants.ElementaryCharge * mode.Wake(times[^1] - simulation.Beam.DeltaT[..2000].Mean()), voltage[^1], 0.005);
        simulation.Run(50);
        Assert.Equal([0, 0, 0, 1], statistics["bunch"]);
    }

    [Fact]
    public void Windows_grow_with_a_beam_that_debunches_and_a_fixed_grid_warns()
    {
        var growing = Scenes.Make("windows that grow", new()).After(200);
        var fixedGrid = Scenes.Make("windows that grow", new() { Grid = Grid.Uniform(0, 5.ns, 128) }).After(200);

        Assert.True(growing.Beam.DeltaT.Max() > 15.ns);
        Close.Relative(1.15e11, growing.View.Profile(0).Weights.Sum(), 1e-3);
        Assert.DoesNotContain(growing.Warnings, warning => warning.Code == "beam-outside-grid");
        Assert.InRange(Assert.Single(fixedGrid.Warnings, warning => warning.Code == "beam-outside-grid").Turn, 1, 30);
    }

    [Fact]
    public void A_beam_that_starts_off_its_grid_warns_before_the_first_turn()
    {
        var simulation = new Simulation(Lhc.WithImpedances(new Resonator(1, 1.GHz, 1)), Samples.LhcBunch(), new() { Grid = Grid.Uniform(0, 1.2475.ns, 512) });

        Assert.StartsWith("50", Assert.Single(simulation.Warnings, warning => warning.Code == "beam-outside-grid").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Own_probes_get_the_turn_and_the_time_in_front_of_their_columns()
    {
        var simulation = new Simulation(Lhc, Few);
        var table = simulation.Record(Probe.Of(running => new { latest = running.Beam.DeltaT.Max(), label = "a" }), every: 2, from: 2);
        simulation.Run(4);

        Assert.Equal(["turn", "time", "latest", "label"], table.Columns.Select(column => column.Name));
        Assert.Equal([2, 4], table["turn"]);
        Assert.Equal(simulation.Beam.DeltaT.Max(), table["latest"][1]);
    }

    [Fact]
    public void The_particle_probe_follows_the_same_particles_through_all_bunches()
    {
        var simulation = new Simulation(Lhc, Few.Train(2, 3));
        var table = simulation.Record(Probe.Particles(4), every: 5);
        simulation.Run(5);
        var last = table.Where("turn", 5);

        Assert.Equal([0, 25, 50, 75, 0, 25, 50, 75], table["id"]);
        Assert.Equal([0, 0, 1, 1], last["bunch"]);
        Assert.Equal(last["id"].Select(id => simulation.Beam.DeltaE[(int)id]), last["dE"]);
    }

    [Theory]
    [InlineData(64_000)]
    [InlineData(100_000)]
    public void The_particle_probe_takes_a_fair_sample_of_a_quiet_start(int particles)
    {
        var bunch = new Bunch { Intensity = 0, Macroparticles = particles, Distribution = Distribution.Gaussian(BunchSize.Rms(0.1.ns)) };
        var simulation = new Simulation(Lhc, bunch);
        var whole = simulation.Measure(Probe.Statistics);
        var sample = simulation.Measure(Probe.Particles(1000));

        // Four standard errors of 1000 random particles.
        Assert.Equal(1000, sample["id"].Distinct().Count());
        foreach (var column in new[] { "dt", "dE" })
        {
            var offsets = sample[column].Select(value => (value - whole[$"mean_{column}"][0]) / whole[$"sigma_{column}"][0]).ToArray();
            Assert.InRange(offsets.Average(), -0.13, 0.13);
            Assert.InRange(offsets.Average(offset => offset * offset), 0.82, 1.18);
        }
    }

    [Fact]
    public void A_slow_beam_is_refused_before_it_reaches_the_end_of_its_ramp_but_not_if_it_stops_short()
    {
        var simulation = new Simulation(Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Linear([0, 0.015, 0.0151], [160.MeV, 160.MeV, 0])) }, Samples.Given([0.5.us], [0]));

        Close.Refused(() => simulation.After(20_000), "must be positive");
        Assert.Equal(14_000, simulation.After(14_000).Turn);
    }

    [Fact]
    public void RunUntil_is_on_time_when_a_knob_lengthens_the_period()
    {
        var simulation = new Simulation(Presets.PsbInjection with { Ramp = Ramp.KineticEnergy(Curve.Knob("energy", 160.MeV)) }, Samples.Given([0.5.us], [0]));
        simulation.Every(1000, running => running.Set("energy", running.Get("energy") - 1.MeV));
        simulation.RunUntil(0.02);

        Assert.InRange(simulation.Time, 0.02, 0.02 + simulation.State.RevolutionPeriod);
    }

    [Fact]
    public void A_recorder_does_not_change_the_profile_that_a_script_sees()
    {
        Table Seen(bool recorded)
        {
            var simulation = new Simulation(Lhc, Few with { Macroparticles = 2000, PhaseOffset = 1.5, Distribution = Distribution.Waterbag(BunchSize.FullLength(0.1.ns)) });
            _ = recorded ? simulation.Record(Probe.Profile, every: 5000) : null;
            return simulation.After(2000).Profile;
        }

        Samples.SameTable(Seen(recorded: false), Seen(recorded: true));
    }

    [Fact]
    public void A_later_station_still_has_a_profile_right_after_an_injection()
    {
        var simulation = new Simulation(Lhc with { Stations = [Lhc.Stations[0], new() { Impedances = [new Resonator(1.kOhm, 1.GHz, 1)] }] }, Few).After(3);
        simulation.Inject(Few with { Bucket = 9 });
        var profile = simulation.Measure(Probe.Profile.At(1));

        Close.Relative(1, profile["density"].Sum() * (profile["dt"][1] - profile["dt"][0]), 1e-9);
    }

    [Fact]
    public void A_bunch_that_starts_on_the_unstable_point_is_told_the_offset_that_centres_it()
    {
        var bunch = Samples.LhcBunch() with { MatchedTo = Presets.SpsInjection with { Ramp = Ramp.Momentum(450.GeV) }, PhaseOffset = -0.01 };

        // The SPS's RF period is twice the LHC's, so a quarter of it is half a bucket.
        Assert.Matches(@"PhaseOffset = -1\.57", Assert.Single(new Simulation(Lhc, bunch).Warnings, warning => warning.Code == "bunch-outside-bucket").Message);
        Assert.Empty(new Simulation(Lhc, bunch with { PhaseOffset = -1.57 }).Warnings);
    }

    [Fact]
    public void Misuse_is_refused()
    {
        var simulation = new Simulation(Lhc, Few);
        simulation.Every(1, running => running.Run(1));

        Close.Refused(() => simulation.After(-1), "-1");
        Close.Refused(() => simulation.Record(Probe.Statistics, every: 0), "is 0");
        Close.Refused(() => simulation.Measure(Probe.Profile.At(3)), "no station 3");
        Close.Refused(() => Bucket.Of(simulation, bunch: 1), "no bunch 1");
        Close.Refused(() => simulation.After(2), "inside a run");
        Close.Refused(() => new Simulation(Lhc, Few, new() { Engine = Engine.Cpu with { Threads = 0 } }), "threads");
    }
}
