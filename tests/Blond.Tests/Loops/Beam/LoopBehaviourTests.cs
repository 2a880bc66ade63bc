namespace Blond.Tests;

/// <summary>Timing, programs, noise, a user's loop and the probes.</summary>
public class LoopBehaviourTests
{
    private static readonly Ring Lhc = Presets.LhcInjection;
    private static readonly double Period = Lhc.At(0).RevolutionPeriod;

    [Fact]
    public void An_output_is_held_between_updates_and_acts_after_its_delay()
    {
        // It starts at turn 2, and updates at turns 5, 8 and 11 with the turn's number.
        var table = LoopCases.Rigid(Lhc.With(new Reading(beam => beam.Turn) { StartTurn = 2, SamplingPeriod = 3 * Period, Delay = 2 })).Recorded(14);

        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 5, 5, 5, 8, 8, 8, 11], table["frequency_offset"]);
        Close.Relative(Math.Tau * Period * table["frequency_offset"].Sum(), table["phase_offset"][^1], 1e-12);
    }

    [Fact]
    public void Every_system_of_every_station_follows_in_proportion_to_its_harmonic_beside_its_own_offset()
    {
        var ring = Lhc with { Stations = [new(), new() { Rf = [new(35640, 6.MV)] }, new() { Rf = [new(71280, 1.MV) { FrequencyOffset = 7 }] }], Loops = [new Reading(_ => 3)] };
        var rf = new Simulation(ring, Samples.Given([1.25.ns], [0])).After(10).Measure(Probe.Rf);

        Close.ToPeak([3, 13], [rf["frequency"][0] - 35640 / Period, rf["frequency"][1] - 71280 / Period], 1e-7);
        Close.ToPeak([Math.Tau * 30 * Period, Math.Tau * 130 * Period], rf["phase"], 1e-12);
    }

    [Fact]
    public void A_synchro_loop_does_not_fight_a_programmed_offset()
    {
        var ring = Lhc.WithRf(new RfSystem(35640, 6.MV) { FrequencyOffset = 2 }).With(new SynchroLoop(200), new FrequencyLoop(0.2));
        Assert.All(LoopCases.Rigid(ring).Recorded(100)["phase_offset"], offset => Assert.Equal(0, offset));
    }

    [Fact]
    public void A_gain_follows_its_program_and_its_knob()
    {
        var gain = Curve.Linear([0, 100 * Period], [0, 1000]) * Curve.Knob("on", 1);
        var simulation = LoopCases.Rigid(Lhc.With(new PhaseLoop(gain)), phase: 0.1);
        simulation.Every(60, running => running.Set("on", 0));
        var table = simulation.Recorded(100);

        Close.ToPeak([.. table["beam_phase"][..^1].Select((phase, turn) => turn < 60 ? -10 * turn * phase / Math.Tau : 0)], table["frequency_offset"][1..], 1e-12);
    }

    [Fact]
    public void Loops_without_gain_leave_the_beam_as_it_would_be()
    {
        var idle = Lhc.With(new PhaseLoop(0), new SynchroLoop(0) { Filter = SynchroFilter.Lhc }, new RadialLoop(0), new FrequencyLoop(0));
        var simulation = new Simulation(idle, Samples.LhcBunch()).After(300);

        Samples.SameBeam(new Simulation(Lhc, Samples.LhcBunch()).After(300), simulation);
        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void The_corrections_add_up_to_the_offset_and_noise_enters_the_error()
    {
        double[] noise = [.. Enumerable.Range(0, 50).Select(turn => 0.01 * Math.Sin(turn * turn))];
        var simulation = LoopCases.Rigid(Lhc.With(new PhaseLoop(900) { Noise = Noise.Samples(noise), SetPoint = 0.02 }, new SynchroLoop(90), new PhaseLoop(100), new Reading(_ => 0.5)), 0.1);
        var (parts, table) = (simulation.Record(Probe.LoopParts), simulation.Recorded(50));

        Assert.Equal(
            "turn time phase_error phase_correction synchro_error synchro_correction phase_2_error phase_2_correction Reading_correction", string.Join(' ', parts.Columns.Select(column => column.Name)));
        Close.ToPeak([.. table["beam_phase"].Zip(noise, (phase, value) => phase - 0.02 - value)], parts["phase_error"][1..], 1e-14);
        Close.ToPeak(
            table["frequency_offset"],
            parts.Columns.Where(column => column.Unit == "Hz").Select(column => parts[column.Name]).Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)]),
            1e-14);
    }

    [Fact]
    public void Noise_on_the_set_point_has_its_rms_and_is_not_that_of_an_RF_system()
    {
        var noise = Noise.Band(0.5, 20, rms: 0.01);
        var simulation = LoopCases.Rigid(Lhc.WithRf(new RfSystem(35640, 6.MV) { Noise = noise }).With(new PhaseLoop(0) { Noise = noise }));
        var (parts, rf, table) = (simulation.Record(Probe.LoopParts), simulation.Record(Probe.Rf), simulation.Recorded(10_000));
        double[] added = [.. table["beam_phase"].Zip(parts["phase_error"][1..], (phase, error) => phase - error)];

        // The band holds 2000 independent samples, so both figures are known to about 2%.
        Close.Relative(0.01, added.Sigma(), 0.07);
        Close.Absolute(0, MathNet.Numerics.Statistics.Correlation.Pearson(added, rf["phase"][..^1]), 0.1);
    }

    [Fact]
    public void The_noise_factor_scales_every_noise_in_the_turn_of_its_update_by_a_length_that_is_old_enough()
    {
        var (samples, target) = (Noise.Samples(Enumerable.Repeat(1e-3, 60)), 2.ns);
        var ring = Lhc.WithRf(new RfSystem(35640, 6.MV) { Noise = samples }).With(
            new BunchLengthLoop(target) { StartTurn = 3, UpdateTurns = 5, MeasureTurns = 7, Delay = 8, Gain = 2e8, Memory = 0.5 }, new PhaseLoop(0) { Noise = samples });
        var simulation = new Simulation(ring, Samples.LhcBunch() with { Distribution = Distribution.BiGaussian(0.1.ns, 100.MeV) });
        var (parts, rf, table) = (simulation.Record(Probe.LoopParts), simulation.Record(Probe.Rf), simulation.Recorded(59));

        // Measured at 3, 10, 17, …, and shown from the row after. Updated at 3, 8, 13, …
        var (lengths, expected) = (parts["bunch_length"], new double[60]);
        for (var turn = 13; turn < 60; turn++)
        {
            expected[turn] = (turn - 3) % 5 == 0 ? 0.5 * expected[turn - 1] + 2e8 * (target - lengths[turn - 8 + 1]) : expected[turn - 1];
        }

        Assert.Equal(8, lengths[4..].Distinct().Count());
        Close.ToPeak(expected, table["noise_factor"], 1e-12);
        Close.ToPeak(expected, [.. rf["phase"].Select(phase => phase / 1e-3)], 1e-12);
        Close.ToPeak(expected[..^1], [.. table["beam_phase"].Zip(parts["phase_error"][1..], (phase, error) => (phase - error) / 1e-3)], 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_bunch_length_is_the_mean_over_bunches_without_satellites_even_across_the_end_of_the_turn(bool periodic)
    {
        // Below transition bucket 0 lies across Δt = 0.
        var ring = Presets.PsInjection.With(new BunchLengthLoop(50.ns));
        Bunch Gaussian(double sigma, int bucket, double intensity) =>
            new() { Intensity = intensity, Macroparticles = 40_000, Bucket = bucket, Distribution = Distribution.BiGaussian(sigma) };
        var simulation = new Simulation(ring, [Gaussian(10.ns, 0, 1e12), Gaussian(20.ns, 1, 3e11), Gaussian(5.ns, 4, 1e9)], new() { Periodic = periodic, Grid = Grid.PerBucket(128) });

        Close.Relative(4 * 15.ns, simulation.After(1).Measure(Probe.LoopParts)["bunch_length"][0], 0.02);
    }

    [Fact]
    public void A_users_loop_and_an_element_see_what_the_probes_show()
    {
        List<double[]> byLoop = [], byElement = [];
        static double[] Signals(BeamSignals beam) => [beam.Phase, beam.FrequencyOffset, beam.PhaseOffset, beam.RadialOffset, beam.Profile["density"].Max()];
        var listener = new Reading(beam =>
        {
            byLoop.Add(Signals(beam));
            return 0;
        });
        var ring = Lhc with { Stations = [Lhc.Stations[0] with { Elements = [new Listener(beam => byElement.Add(Signals(beam)))] }], Loops = [.. Presets.LhcLoops, listener] };
        var table = new Simulation(ring, Samples.LhcBunch() with { PhaseOffset = 0.2 }, new() { Grid = Grid.Uniform(0, 2.5.ns, 64) }).Recorded(20);

        foreach (var (i, column) in new[] { "beam_phase", "frequency_offset", "phase_offset", "radial_offset" }.Index())
        {
            Assert.Equal(table[column][..^1], byLoop.Select(row => row[i]));
        }

        Assert.Equal(byLoop, byElement);
    }

    [Fact]
    public void Each_simulation_has_its_own_copy_of_a_stateful_loop()
    {
        var ring = Lhc.With(new Counter());
        Assert.All([LoopCases.Rigid(ring), LoopCases.Rigid(ring)], simulation => Assert.Equal([0, 1.001, 2.002, 3.003], simulation.Recorded(3)["frequency_offset"], (a, b) => Math.Abs(a - b) < 1e-12));
    }

    [Fact]
    public void Loops_are_values_that_print_their_settings()
    {
        Ring Make() => Lhc.With(new PhaseLoop(2000) { Delay = 1, Window = new(0, 1.us) }, new SynchroLoop(200) { Filter = SynchroFilter.Lead(2, 0.1) }, Presets.LhcBlowUp(1.2.ns));

        Assert.Equal(Make(), Make());
        Assert.NotEqual(Lhc, Make());
        Assert.Contains("Phase loop: gain 2000 /s, window from 0 s to 1 µs, delayed by 1 turn", Make().ToString());
        Assert.Contains("Bunch-length loop: target 1.2 ns, gain 1e8 /s (scaled), memory 0.93, updated every 11,245 turns", Make().ToString());
    }

    /// <summary>A loop whose output is a function of the signals.</summary>
    internal sealed record Reading(Func<BeamSignals, double> Output) : BeamLoop
    {
        public override double Update(BeamSignals beam, Span<double> state) => Output(beam);
    }

    /// <summary>Counts its updates twice: in a list of its own, and in the state that it is given.</summary>
    internal sealed record Counter : BeamLoop, IStateful
    {
        private readonly int[] count = [0];

        public override int StateSize => 1;

        public override double Update(BeamSignals beam, Span<double> state) => ++count[0] + 1e-3 * ++state[0];

        public void Save(BinaryWriter writer) => writer.Write(count[0]);

        public void Restore(BinaryReader reader) => count[0] = reader.ReadInt32();
    }

    private sealed record Listener(Action<BeamSignals> Look) : IElement
    {
        public void Apply(ParticleBlock block)
        {
        }

        public void BeginTurn(BeamSignals beam) => Look(beam);
    }
}
