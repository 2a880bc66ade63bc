namespace Blond.Tests;

/// <summary>Controllers inside a simulation: beside other systems and impedances, under probes, and switched.</summary>
public class CavityTrackingTests
{
    private static readonly RfSystem Main = new(4620, 4.5.MV) { Controller = Presets.SpsCavities };

    private static readonly RfSystem Fourth = new(18480, 0.45.MV, Math.PI)
    {
        Controller = new(new CavityGroup(Cavity.TravellingWave(3.46, 647e3, 0.035, 800.888.MHz), 2) { Loops = [new CombFeedback(5, 0.9)] }) { BucketsPerSample = 4 },
    };

    private static readonly Resonator Broad = new(100.kOhm, 1.4.GHz, 1);

    [Fact]
    public void The_kick_is_the_sum_of_all_harmonics_their_controllers_and_the_impedances()
    {
        var ring = Presets.SpsInjection.WithRf(Main, Fourth).WithImpedances(Broad);
        var options = new SimulationOptions { Grid = Grid.Uniform(95.ns, 400.ns, 16_000) };
        double[] VoltageOf(Ring part) => new Simulation(part, Batches.For(ring).Select(bunch => bunch with { MatchedTo = Presets.SpsInjection }), options).InducedVoltage["voltage"];
        double[] Only(params RfSystem[] systems) => VoltageOf(Presets.SpsInjection.WithRf(systems));
        double[] first = Only(Main), second = Only(Main with { Controller = null }, Fourth), third = VoltageOf(Presets.SpsInjection.WithImpedances(Broad));
        Assert.All([first, second, third], part => Assert.True(part.MostAbsolute() > 10.kV));
        Close.ToPeak([.. first.Select((value, i) => value + second[i] + third[i])], VoltageOf(ring), 1e-5);

        var simulation = Batches.In(ring, options: options).After(3);
        var (times, energies, induced, terms) = (simulation.Beam.DeltaT, simulation.Beam.DeltaE, simulation.InducedVoltage, simulation.Tracker.Cycle.Rf(0));
        var between = MathNet.Numerics.Interpolate.Linear(induced["dt"], induced["voltage"]);
        Close.ToPeak([.. times.Select(time => RfTerm.Kick(terms, time) + between.Interpolate(time))], [.. simulation.After(1).Beam.DeltaE.Zip(energies, (after, before) => after - before)], 2e-6);
        Assert.Equal([0, 0, 1], simulation.Measure(Probe.Cavities)["system"]);
    }

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void A_particle_outside_the_grid_gets_the_ideal_voltage_and_a_warning(int bits)
    {
        var ring = Batches.RingOf(Presets.SpsCavities);
        var simulation = new Simulation(ring, [.. Batches.For(ring), Samples.Given([451.ns], [0], 1e11)], Samples.On(bits) with { Grid = Grid.Uniform(95.ns, 400.ns, 2000) });

        Close.Relative(RfTerm.Kick(simulation.Tracker.Cycle.Rf(0), 451.ns), simulation.After(1).Beam.DeltaE[^1], 1e-9);
        Assert.Contains(simulation.Warnings, warning => warning.Code == "beam-outside-grid" && warning.Message.Contains("ideal RF", StringComparison.Ordinal));
    }

    [Fact]
    public void A_higher_harmonic_meets_the_head_of_bucket_0_before_its_tail()
    {
        var ring = Presets.SpsInjection.WithRf(Main with { Controller = null }, Fourth with { Controller = Fourth.Controller! with { BucketsPerSample = 1 } });
        var current = new Simulation(ring, Batches.For(ring)[0] with { Bucket = 0 }).After(1).CavitySignals()["beam_q"];

        Assert.NotEqual(0, current[2]);
        Assert.Equal(0, current[5..].MostAbsolute());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Probes_and_pauses_change_no_bit(int station)
    {
        Station[] stations = [new() { Rf = [Main with { Controller = Presets.SpsCavities with { SettlingTurns = 2 }, Noise = Noise.Band(0.5, 1.1, 0.01) }] }, new() { Impedances = [Broad] }];
        var ring = Presets.SpsInjection with { Stations = [stations[station], stations[1 - station]] };
        Simulation plain = Batches.In(ring), watched = Batches.In(ring);
        foreach (var probe in new[] { Probe.InducedVoltage.At(station), Probe.Profile.At(station), Probe.Cavities, Probe.CavitySignals(group: 1) })
        {
            watched.Record(probe);
        }

        Samples.SameBeam(plain.After(6), watched.After(2).After(4));
        Samples.SameTable(plain.CavitySignals(), watched.CavitySignals());
    }

    [Theory]
    [InlineData("LHC")]
    [InlineData("SPS")]
    public void A_turn_allocates_nothing(string machine)
    {
        var ring = Batches.RingOf(machine == "SPS" ? Presets.SpsCavities : Presets.LhcCavities.WithGroups(group => group with { Loops = [.. group.Loops, new Tuner(1)], PowerLimit = 100e3 }));
        ring = ring.WithRf(ring.Stations[0].Rf[0] with { FrequencyOffset = 50 });

        Assert.Equal(0, Batches.In(ring, options: new() { Engine = Engine.Cpu with { Threads = 1 }, Grid = Grid.Uniform(0, 600.ns, 8000) }).BytesInTenTurns());
    }

    [Theory]
    [InlineData("SPS")]
    [InlineData("SPS, second station")]
    [InlineData("LHC")]
    public void A_restored_controller_goes_on_with_the_same_bits(string machine)
    {
        var lhc = Batches.Lhc(0, Presets.LhcCavities.Groups[0].Loops[0], new Tuner(1.ms), new Delayed(1e-7, Cells: 9)).WithGroups(group => group with { PowerLimit = 150e3 });
        var ring = machine switch
        {
            "SPS" => Presets.SpsInjection.WithRf(Main with { FrequencyOffset = 40 }, Fourth),
            "LHC" => Batches.RingOf(lhc with { SettlingTurns = 2 }),
            _ => Presets.SpsInjection with { Stations = [new(), new() { Rf = [Main] }] },
        };
        StateTests.AssertGoesOn(() => Batches.In(ring), before: 4, after: 4);
        Simulation stopped = Batches.In(ring).After(3), restored = Batches.In(ring);
        StateTests.Load(restored, StateTests.Saved(stopped));

        Samples.SameTable(stopped.CavitySignals(), restored.CavitySignals());
        Samples.SameTable(stopped.Measure(Probe.Cavities), restored.Measure(Probe.Cavities));
    }

    [Fact]
    public void A_branch_keeps_a_controller_that_is_the_same_and_starts_any_other_afresh()
    {
        var source = Batches.In(Presets.SpsInjection.WithRf(Main)).After(5);
        Table Branch(RfSystem system)
        {
            var branch = Batches.In(Presets.SpsInjection.WithRf(system)).After(2);
            StateTests.Load(branch, StateTests.Saved(source));
            return branch.CavitySignals();
        }

        Samples.SameTable(source.CavitySignals(), Branch(Main with { Voltage = 5.MV }));
        Assert.Equal(0, Branch(Main with { Controller = Presets.SpsCavities2018 })["voltage"].Wander());
        Assert.True(Branch(Main with { Controller = Presets.SpsCavities2018 with { SettlingTurns = 3 } })["power"].Wander() > 0.01);
    }

    [Fact]
    public void Settling_turns_are_those_of_a_beam_that_stands_still()
    {
        var ring = Batches.RingOf(Presets.SpsCavities);
        var still = Batches.In(ring with { Optics = new(1 / Math.Pow(ring.At(0).Gamma, 2) + 1e-15) }, count: 1, options: new() { Drift = Drift.Linear }).Beam;
        Bunch[] bunch = [Samples.Given(still.DeltaT, new double[still.Count], 1e11)];
        var options = new SimulationOptions { Drift = Drift.Linear, Grid = Grid.Uniform(95.ns, 110.ns, 200) };
        var frozen = new Simulation(ring with { Optics = new(1 / Math.Pow(ring.At(0).Gamma, 2) + 1e-15) }, bunch, options).After(5);
        var settled = new Simulation(ring.WithController(Presets.SpsCavities with { SettlingTurns = 5 }), bunch, options);

        Assert.Equal(0, settled.Turn);
        Close.ToPeak(frozen.CavitySignals()["generator_q"], settled.CavitySignals()["generator_q"], 1e-8);
        Assert.True(settled.CavitySignals()["generator_q"].Sigma() > 0.01);
    }

    [Fact]
    public void A_later_bunch_is_matched_to_the_voltage_that_the_cavities_really_have()
    {
        var ring = Batches.RingOf(Presets.SpsCavities.Without<CavityLoop>());
        var (simulation, witness) = (Batches.In(ring).After(1), Samples.LhcBunch(4000, intensity: 0) with { Bucket = 82 });
        simulation.Inject(witness);
        var centre = simulation.Measure(Probe.Statistics)["mean_dt"][^1];
        var induced = simulation.InducedVoltage;
        var ideal = RfTerm.Kick(simulation.Tracker.Cycle.Rf(0), centre);

        Assert.True(ideal > 500.kV);
        Close.Relative(-ideal, MathNet.Numerics.Interpolate.Linear(induced["dt"], induced["voltage"]).Interpolate(centre), 0.02);
    }

    [Fact]
    public void A_switch_opens_and_closes_a_loop_during_a_run()
    {
        var loop = new DirectFeedback(650.ns) { Closed = Curve.Knob("feedback", 0) };
        Simulation switched = Batches.With(Batches.Lhc(0, loop)), open = Batches.With(Batches.Lhc(0));
        Samples.SameBeam(open.After(5), switched.After(5));

        switched.Set("feedback", 1);
        var left = Math.Abs(switched.After(20).Measure(Probe.Cavities)["phase"][0] / open.After(20).Measure(Probe.Cavities)["phase"][0]);
        Close.Relative(1 / (1 + CavityResponse.Of(Batches.RingOf(Batches.Lhc(0, loop with { Closed = 1 }))).LoopGain(0).Real), left, 0.1);

        switched.Set("feedback", 0);
        Assert.Equal(0, switched.After(1).CavitySignals()["power"].Wander());
    }

    [Fact]
    public void A_users_loop_gets_its_state_and_the_cells_in_order()
    {
        var own = Batches.With(Batches.Lhc(0, new Delayed(6e-6, Cells: 26))).After(3).CavitySignals();
        var builtIn = Batches.With(Batches.Lhc(0, new DirectFeedback(650.ns) { AnalogGain = 6e-6, AnalogTime = 1e9, DigitalGain = 0 })).After(3).CavitySignals();

        Assert.True(own["generator_q"].MostAbsolute() > 0.1);
        Close.ToPeak(builtIn["generator_q"], own["generator_q"], 1e-8);
    }

    [Fact]
    public void The_signals_show_the_batch_where_it_is_in_the_turn()
    {
        var simulation = Batches.With(Presets.LhcCavities).After(1);
        var (signals, period) = (simulation.CavitySignals(), Presets.LhcInjection.At(0).RevolutionPeriod / 3564);

        Close.ToPeak([.. Enumerable.Range(0, 3564).Select(cell => cell * period)], signals["dt"], 1e-12);
        Assert.Equal(Enumerable.Range(2, 12), signals["beam_q"].Index().Where(cell => cell.Item != 0).Select(cell => cell.Index));
        Close.Relative(-2 * Math.Exp(-Math.Pow(Math.Tau * 400.79.MHz * 0.25.ns, 2) / 2) * 1.2e11 * Constants.ElementaryCharge / period, signals["beam_q"][2..14].Average(), 0.02);
        Close.Relative(signals["power"].Max(), simulation.Measure(Probe.Cavities)["power_peak"][0], 1e-15);
    }

    private sealed record Delayed(double Gain, int Cells) : CavityLoop
    {
        public override int StateSize(CavityGrid grid) => Cells;

        public override Complex Update(in CavitySample sample, Span<Complex> state)
        {
            ref var slot = ref state[(int)(sample.Index % Cells)];
            (var oldest, slot) = (slot, sample.Error);
            return Gain * oldest;
        }
    }
}
