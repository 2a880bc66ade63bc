namespace Blond.Tests;

/// <summary>Beam loops through a change of harmonic.</summary>
public class HandOverTests
{
    private static readonly Ring Sps = Presets.SpsInjection;
    private static readonly double Period = Sps.At(0).RevolutionPeriod;

    /// <summary>A double splitting in 1000 turns, or about ten synchrotron periods.</summary>
    private static readonly Ring Splitting = Sps
        .WithRf(new RfSystem(4620, Turns([500, 900], [2.MV, 0])), new RfSystem(9240, Turns([0, 700], [0, 2.MV])))
        .With(new PhaseLoop(3000), new SynchroLoop(300));

    private static readonly Bunch Parent = new()
    {
        Intensity = 1e11,
        Macroparticles = 1024,
        Distribution = Distribution.Binomial(2, BunchSize.FullLength(2.ns)),
    };

    [Theory]
    [MemberData(nameof(Samples.Engines), MemberType = typeof(Samples))]
    public void The_loops_follow_a_splitting_to_the_new_harmonic(int engine)
    {
        // The emulated card takes a millisecond or more for each turn, so it only goes through the hand-over.
        var start = new Simulation(Splitting, Parent).After(engine == Samples.Emulated ? 640 : 0);
        var simulation = new Simulation(Splitting, Parent, Samples.On(engine));
        StateTests.Load(simulation, StateTests.Saved(start));
        var harmonics = simulation.Recorded(engine == Samples.Emulated ? 100 : 1000, Probe.LoopHarmonic)["harmonic"];

        Assert.Equal([4620, 9240], harmonics.Distinct());
        Assert.Equal(harmonics.Order(), harmonics);
        Assert.Equal([5e10, 5e10], simulation.Measure(Probe.Buckets(9240))["intensity"], (half, held) => Math.Abs(held / half - 1) < 0.1);
    }

    /// <summary>Listening to the second harmonic would drive the middle part, which sits on that harmonic's unstable point.</summary>
    [Theory]
    [InlineData(2.5e9, 34.5, 0.3, new[] { 7.0, 21 })]
    [InlineData(13e9, 34.5, 0.3, new[] { 7.0, 21 })]
    [InlineData(2.5e9, 42, 0.55, new[] { 7.0, 14, 7, 21 })]
    public void A_triple_splitting_avoids_the_second_harmonic_once_it_has_a_middle_part(
        double kineticEnergy, double peak, double filling, double[] heard)
    {
        var ps = Presets.PsInjection.WithRf(new RfSystem(7, 20.kV)) with { Ramp = Ramp.KineticEnergy(kineticEnergy) };
        var bucket = Bucket.Of(ps);
        var stage = 6 / bucket.SynchrotronFrequency;
        Curve Program(params double[] kilovolts) => Curve.Linear([0, stage, 2.5 * stage], kilovolts.Select(volts => volts.kV));
        var middlePhase = ps.At(0).SlipFactor < 0 ? Math.PI : 0;
        var open = ps.WithRf(
            new RfSystem(7, Program(20, 20, 0)),
            new RfSystem(14, Program(0, peak, 0), middlePhase),
            new RfSystem(21, Program(0, 20, 45)));
        var gain = 15 * bucket.SynchrotronFrequency;
        var bunch = Parent with { Bucket = 3, Distribution = Distribution.Binomial(0.5, BunchSize.Emittance(filling * bucket.Area)) };
        var closed = new Simulation(open.With(new PhaseLoop(gain), new SynchroLoop(gain / 10)), bunch);
        var harmonics = closed.Record(Probe.LoopHarmonic, every: 16);
        double FinalEmittance(Simulation simulation)
        {
            simulation.RunUntil(2.5 * stage);
            return simulation.Measure(Probe.Buckets(21)).Where("intensity", intensity => intensity > 1e10)["emittance_rms"].Sum();
        }

        Close.Relative(FinalEmittance(new Simulation(open, bunch)), FinalEmittance(closed), 0.04);
        var recorded = harmonics["harmonic"];
        Assert.Equal(heard, recorded.Where((harmonic, row) => row == 0 || harmonic != recorded[row - 1]));
    }

    [Fact]
    public void A_density_is_handed_over_too()
    {
        var options = new SimulationOptions { Engine = Engine.Continuum with { CellsPerSigma = 8 } };
        var ring = Splitting.WithRf(new RfSystem(4620, Turns([0, 100], [2.MV, 0])), new RfSystem(9240, Turns([0, 100], [0, 1.MV]), Math.PI));
        var simulation = new Simulation(ring, Parent with { Distribution = Distribution.Binomial(2, BunchSize.FullLength(1.ns)), PhaseOffset = 0.1 }, options);
        var phases = simulation.Record(Probe.Loops);

        Assert.Equal([4620, 9240], simulation.Recorded(400, Probe.LoopHarmonic)["harmonic"].Distinct());
        Assert.InRange(phases["beam_phase"][^100..].Max(Math.Abs), 0, 0.01);
    }

    [Fact]
    public void Ranks_hand_over_with_the_same_bits() => ThreadRanks.SameBits(2, () =>
        [new Simulation(Splitting, Parent).Recorded(800)]);

    /// <summary>The second system's phase makes the two readings differ, so the checkpoints after the hand-over hold a bridge.</summary>
    [Theory]
    [InlineData(600)]
    [InlineData(701)]
    [InlineData(741)]
    public void A_checkpoint_goes_on_with_the_same_bits(int turn)
    {
        var ring = Splitting.WithRf(Splitting.Stations[0].Rf[0], Splitting.Stations[0].Rf[1] with { Phase = 0.05 });
        StateTests.AssertGoesOn(() => new Simulation(ring, Parent), before: turn, after: 900 - turn);
    }

    [Fact]
    public void Probes_show_what_the_loop_reads_and_change_no_bit()
    {
        var watched = new Simulation(Splitting, Parent);
        var parts = watched.Record(Probe.LoopParts);
        var loops = watched.Recorded(900);

        Assert.Equal(loops["beam_phase"][..^1], parts["phase_error"][1..]);
        Samples.SameBeam(new Simulation(Splitting, Parent).After(900), watched);
    }

    [Fact]
    public void A_ring_that_lists_an_idle_system_first_is_damped_as_if_it_had_none()
    {
        BeamLoop[] loops = [new PhaseLoop(3000), new SynchroLoop(300) { Filter = SynchroFilter.Lead(2, 0.1) }];
        var (plain, listed) = (Sps.With(loops), Sps.WithRf(new RfSystem(924, 0), Sps.Stations[0].Rf[0]).With(loops));
        var bunch = Parent with { PhaseOffset = 0.3, EnergyOffset = 5.MeV };
        var (expected, actual) = (new Simulation(plain, bunch).Recorded(200), new Simulation(listed, bunch).Recorded(200));

        // Phases and frequencies count in the first system, whose harmonic is a fifth.
        foreach (var column in new[] { "beam_phase", "phase_offset", "frequency_offset" })
        {
            Close.ToPeak(expected[column], [.. actual[column].Select(value => 5 * value)], 1e-7);
        }

        Close.ToPeak(LoopPoles.Of(plain)["damping_rate"], LoopPoles.Of(listed)["damping_rate"], 1e-6);
    }

    [Fact]
    public void A_named_harmonic_takes_over_without_a_jump_and_the_difference_fades_in_a_synchrotron_period()
    {
        // The second system is too weak to move the particle, and its stable point is 0.1 rad of the first one earlier.
        var ring = Sps.WithRf(Sps.Stations[0].Rf[0], new RfSystem(9240, 1.V, Math.PI + 0.2));
        var loop = new PhaseLoop(1e-9) { Harmonic = Turns([10, 11], [4620, 9240]) };
        var atRest = Samples.Given([Period / 9240], [0]);
        var phases = new Simulation(ring.With(loop), atRest, new() { Grid = Grid.PerBucket(1024) }).Recorded(1000)["beam_phase"];

        var tune = Bucket.Of(Sps.WithRf(new RfSystem(9240, 1.V))).SynchrotronFrequency * Period;
        Close.ToPeak([.. phases.Select((_, turn) => turn < 11 ? 0 : 0.1 * (1 - Math.Exp(-tune * (turn - 11))))], phases, 1e-3);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(Math.PI, 0)]
    [InlineData(Math.PI, 1.6)]
    public void A_second_harmonic_of_equal_voltage_does_not_take_over(double phase, double error)
    {
        var ring = Sps.WithRf(new RfSystem(4620, 2.MV), new RfSystem(9240, 2.MV, phase)).With(new PhaseLoop(3000), new SynchroLoop(300));
        var bunch = Parent with { Distribution = Distribution.Binomial(2, BunchSize.Emittance(0.2.eVs)), PhaseOffset = error };

        Assert.Equal([4620], new Simulation(ring, bunch).Recorded(200, Probe.LoopHarmonic)["harmonic"].Distinct());
    }

    [Fact]
    public void A_loop_that_is_held_on_a_harmonic_without_signal_stops_with_the_way_out()
    {
        var ring = Sps.WithRf(new RfSystem(4620, 0), new RfSystem(9240, 2.MV)).With(new PhaseLoop(3000) { Harmonic = 4620 });
        var simulation = new Simulation(ring, (Parent with { Distribution = Distribution.BiGaussian(0.15.ns) }).Train(2, 1));

        var message = Assert.Throws<TrackingException>(() => simulation.Run(1)).Message;

        Assert.Contains("not bunched at h = 4620", message);
        Assert.Contains("check the loop's Harmonic", message);
    }

    [Fact]
    public void The_length_loop_measures_the_parts_of_a_split_bunch()
    {
        var ring = Sps.WithRf(new RfSystem(4620, 0), new RfSystem(9240, 2.MV)).With(new BunchLengthLoop(1.ns));
        var parts = (Parent with { Macroparticles = 16_384, Distribution = Distribution.BiGaussian(0.15.ns) }).Train(2, 1);
        var simulation = new Simulation(ring, parts, new() { Grid = Grid.PerBucket(128) }).After(1);

        Close.Relative(4 * 0.15.ns, simulation.Measure(Probe.LoopParts)["bunch_length"][0], 0.02);
    }

    [Fact]
    public void The_phase_is_read_against_the_real_voltage_of_the_system_that_holds_the_beam()
    {
        var controlled = Sps.WithController(Presets.SpsCavities.Without<CavityLoop>()).Stations[0].Rf[0];
        var batch = (Parent with { MatchedTo = Sps, Macroparticles = 64 }).Train(24, 5);
        double[] Phases(params RfSystem[] systems) => new Simulation(Sps.WithRf(systems).With(new PhaseLoop(3000)), batch).Recorded(5)["beam_phase"];

        Close.ToPeak(Phases(controlled), [.. Phases(new RfSystem(924, 0), controlled).Select(phase => 5 * phase)], 1e-7);
    }

    private static Curve Turns(double[] turns, double[] values) => Curve.Linear(turns.Select(turn => turn * Period), values);
}
