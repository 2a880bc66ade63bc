namespace Blond.Tests;

/// <summary>Beam loops and a cavity controller in one simulation.</summary>
public class CoupledLoopTests
{
    private static readonly Ring Sps = Presets.SpsInjection.WithController(Presets.SpsCavities) with { Loops = Presets.SpsLoops };

    private static readonly Dictionary<string, Ring> Rings = new()
    {
        ["SPS"] = Sps.WithImpedances(new Resonator(100.kOhm, 1.4.GHz, 1)),
        ["LHC"] = Presets.LhcInjection.WithController(Presets.LhcCavities) with { Loops = Presets.LhcLoops },
        ["a later station"] = Sps with { Stations = [new(), Sps.Stations[0]] },
        ["noise whose factor changes"] = Sps.WithRf(Sps.Stations[0].Rf[0] with { Noise = Noise.Band(0.2, 3, 0.2) }) with
        {
            Loops = [.. Presets.SpsLoops, new BunchLengthLoop(4.ns) { UpdateTurns = 2 }],
        },
    };

    public static TheoryData<string> Names => [.. Rings.Keys];

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void Both_act_together_as_in_a_separate_model(int bits)
    {
        var reference = new ReferenceCase("cavity-with-beam-loops");
        var (inputs, profile) = (reference.Inputs, reference.Inputs.GetProperty("profile"));
        var options = Samples.On(bits) with { Drift = Drift.Linear, Grid = Grid.Uniform(profile.Number("left_s"), profile.Number("right_s"), profile.Integer("bins")) };
        var simulation = new Simulation(LoopCases.RingOf(inputs).WithController(FrozenBeam.ControllerOf(inputs)), LoopCases.BunchesOf(inputs), options);
        var step = inputs.Integer("record_step");
        var loops = simulation.Record(Probe.Loops, every: step, until: inputs.Integer("turns") - 1);
        var (cavities, energies) = (simulation.Record(Probe.Cavities, every: step, from: 1), simulation.Record(Probe.Of(running => new { mean = running.Beam.DeltaE.Mean() }), every: step, from: 1));
        simulation.Run(inputs.Integer("turns"));

        reference.Check("beam_phase_rad", loops["beam_phase"]);
        reference.Check("omega_rf_offset_rad_s", loops["frequency_offset"].Select(offset => Math.Tau * offset));
        reference.Check("accumulated_phase_rad", loops["phase_offset"]);
        reference.Check("mean_dE_eV", energies["mean"]);
        reference.Check("power_peak_W", cavities.Where("group", 0)["power_peak"], 0);
        reference.Check("power_peak_W", cavities.Where("group", 1)["power_peak"], 1);
    }

    [Fact]
    public void The_phase_loop_does_not_take_beam_loading_for_a_phase_error()
    {
        // The batch is hardly longer than the feedback's delay, so it advances the cavities' phase by about ω(R/Q) I t/2V, 3° at its middle. The bunches follow that.
        var ring = Batches.RingOf(Batches.Lhc(0, new DirectFeedback(650.ns) { DigitalGain = 0 })) with { Loops = Presets.LhcLoops };
        var bunches = Batches.For(ring, count: 36, macroparticles: 64).Select(bunch => bunch with { PhaseOffset = 10.deg, Distribution = Distribution.BiGaussian(0.15.ns) });
        var simulation = new Simulation(ring, bunches, new() { Grid = Grid.PerBucket(32) });
        var loops = simulation.Record(Probe.Loops, every: 5, from: 1200);
        var signals = simulation.After(1600).CavitySignals();
        var (loading, slip) = (signals["phase"][2..38].Average(), loops["phase_offset"].Average());

        // Against the set point the error would be that phase, and the synchro loop would settle at g/g_s = 10 times as much.
        Assert.InRange(loading, 2.deg, 10.deg);
        Close.Absolute(0, loops["beam_phase"].Average(), 0.05 * loading);
        Close.Absolute(0, slip, 0.5 * loading);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_probe_shows_the_phase_that_the_loop_then_measures(bool withLoops)
    {
        Simulation seen = Late(withLoops ? Sps.With(new PhaseLoop(0)) : Sps.With()).After(3), steered = Late(Sps.With(new PhaseLoop(0))).After(4);
        var ideal = Late(Sps.With().WithController(null)).Measure(Probe.Loops)["beam_phase"][0];

        Close.Absolute(steered.Measure(Probe.LoopParts)["phase_error"][0], seen.Measure(Probe.Loops)["beam_phase"][0], 1e-12);
        Assert.True(Math.Abs(Late(Sps).Measure(Probe.Loops)["beam_phase"][0] - ideal) > 0.05);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_restored_simulation_goes_on_with_the_same_bits(string name) => StateTests.AssertGoesOn(() => Late(Rings[name]), before: 5, after: 5);

    [Theory]
    [MemberData(nameof(Names))]
    public void Recorders_and_pauses_change_no_bit_even_of_a_bunch_that_is_matched_later(string name)
    {
        Simulation plain = Late(Rings[name]), watched = Late(Rings[name]);
        Array.ForEach([Probe.Loops, Probe.Rf, Probe.InducedVoltage, Probe.Cavities, Probe.BeamCurrent], probe => watched.Record(probe));
        Array.ForEach([plain, watched], simulation => simulation.Every(6, running => running.Inject(Samples.LhcBunch(100, intensity: 1e10) with { Bucket = 22 })));

        Samples.SameBeam(plain.After(9), watched.After(2).After(7));
        Samples.SameTable(plain.CavitySignals(), watched.CavitySignals());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Ranks_give_the_bits_of_one_process(string name) => ThreadRanks.SameBits(2, () =>
    {
        var ring = Rings[name];
        var simulation = new Simulation(ring.WithController(ring.Stations[^1].Rf[0].Controller! with { SettlingTurns = 2 }), Batches.For(ring, count: 3, macroparticles: 5000));
        Table[] tables = [.. new[] { Probe.Loops, Probe.LoopParts, Probe.Cavities, Probe.BeamCurrent, Probe.Statistics }.Select(probe => simulation.Record(probe, every: 2))];
        return [.. tables, simulation.After(6).CavitySignals()];
    });

    [Theory]
    [InlineData("SPS")]
    [InlineData("LHC")]
    public void A_turn_allocates_nothing(string name) => Assert.Equal(0, Late(Rings[name], Grid.Uniform(0, 600.ns, 8000)).BytesInTenTurns());

    [Theory]
    [InlineData(1, 0)]
    [InlineData(-1, 0)]
    [InlineData(1, 3000)]
    public void The_beam_current_of_each_bucket_is_that_of_its_bunch_with_or_without_a_controller(int charge, double offset)
    {
        const double sigma = 0.2e-9;
        var ring = Presets.SpsInjection.WithRf(new RfSystem(4620, 4.5.MV) { FrequencyOffset = offset }) with { Species = charge > 0 ? Species.Proton : Species.Antiproton };
        var bunch = new Bunch { Intensity = 1e8, Macroparticles = 2000, Bucket = 7, Distribution = Distribution.Gaussian(BunchSize.Rms(sigma)) };
        Simulation Make(Ring machine) => new Simulation(machine, [bunch, bunch with { Bucket = 12, Intensity = 2e8 }], new() { Grid = Grid.PerBucket(128) }).After(30);
        Simulation ideal = Make(ring), controlled = Make(ring.WithController(Presets.SpsCavities));
        var (current, seen, frequency) = (ideal.Measure(Probe.BeamCurrent), controlled.Measure(Probe.BeamCurrent), ideal.Measure(Probe.Rf)["frequency"][0]);

        // Above transition the current lags the voltage by a quarter period, for either charge.
        var first = 2 * Math.Exp(-Math.Pow(Math.Tau * frequency * sigma, 2) / 2) * 1e8 * Constants.ElementaryCharge * frequency;
        Assert.Equal([7, 12], current["bucket"]);
        Close.ToPeak([-first, -2 * first], current["beam_q"], 2e-3);
        Close.Absolute(0, current["beam_i"].MostAbsolute(), 0.01 * first);
        Close.ToPeak(ideal.Measure(Probe.Statistics)["mean_dt"], current["dt"], 1e-3);
        Close.ToPeak([.. controlled.After(1).CavitySignals()["beam_q"].Where(value => value != 0)], seen["beam_q"], 1e-12);
    }

    private static Simulation Late(Ring ring, Grid? grid = null) =>
        new(ring, Batches.For(ring).Select(bunch => bunch with { PhaseOffset = 10.deg }), new() { Engine = Engine.Cpu with { Threads = 1 }, Grid = grid });
}
