namespace Blond.Data.Tests;

/// <summary>A script that is run again gives the tables of one that never stopped, and tracks only what is missing.</summary>
public sealed class ResumeTests : ScriptTests
{
    // Inside each run, and in the last turn but one of the first.
    [Theory]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(14)]
    [InlineData(22)]
    [InlineData(34)]
    public void A_script_of_many_calls_goes_on_after_a_signal(int after)
    {
        var expected = Unbroken(() => ManyCalls(600));
        var total = Tracked;

        Interrupted(() => ManyCalls(600), after);
        Assert.Equal([$"Simulation 1 has a checkpoint at turn {after}. Go on with --resume."], Notes);

        Same(expected, Resumed(() => ManyCalls(600)));
        Assert.Equal(total - after, Tracked);
        Assert.Equal([$"Simulation 1 resumes at turn {after}."], Notes);
        Assert.Empty(StudyWarnings);
    }

    [Fact]
    public void A_script_that_is_killed_again_and_again_ends_with_the_same_tables()
    {
        var expected = Unbroken(() => ManyCalls(Always));
        var total = Tracked;

        // Each try loses the turn in which it dies.
        for (var tries = 0; tries < 8; tries++)
        {
            Killed(() => ManyCalls(Always), after: 5);
        }

        Same(expected, Resumed(() => ManyCalls(Always)));
        Assert.Equal(total - 8 * 4, Tracked);
        Assert.Equal(2, Stored().Length);
    }

    [Fact]
    public void A_simulation_that_had_finished_is_not_tracked_again_and_can_be_read()
    {
        Table[] Script()
        {
            var first = Make(every: Always);
            var statistics = first.Record(Probe.Statistics);
            first.Run(8);
            var second = Make(Presets.LhcInjection, Small with { Distribution = Distribution.From(first) }, Always);
            second.Run(8);
            return [statistics, Particles(first), Particles(second)];
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 11);

        Same(expected, Resumed(Script));
        Assert.Equal(5, Tracked);
    }

    [Fact]
    public void The_last_run_may_grow_and_more_may_follow()
    {
        Table[] Script(params int[] runs)
        {
            var simulation = Make(every: Always);
            var statistics = simulation.Record(Probe.Statistics, every: 3);
            Array.ForEach(runs, turns => simulation.Run(turns));
            return [statistics, Particles(simulation)];
        }

        var expected = Unbroken(() => Script(20));
        Resumed(() => Script(4, 6));

        Same(expected, Resumed(() => Script(4, 9, 7)));
        Assert.Equal(10, Tracked);
    }

    [Fact]
    public void A_run_that_was_stopped_stays_stopped()
    {
        Table[] Script()
        {
            var simulation = Make(every: Always);
            simulation.Every(7, s => s.Stop(), stateless: true);
            simulation.Run(1000);
            simulation.Run(1000);
            return [Particles(simulation)];
        }

        var expected = Unbroken(Script);
        Resumed(Script);

        Same(expected, Resumed(Script));
        Assert.Equal((0, 14), (Tracked, expected[0]["turn"][0]));
    }

    [Fact]
    public void What_callbacks_injected_and_set_comes_back()
    {
        Table[] Script()
        {
            var simulation = Make();
            simulation.Every(4, s => s.Inject(Small with { Bucket = 10 * (int)s.Turn }), stateless: true);
            simulation.Every(3, s => s.Set("voltage", s.Get("voltage") * 1.01), stateless: true);
            simulation.Run(5);
            var statistics = simulation.Record(Probe.Statistics);
            simulation.Run(10);
            return [statistics, Particles(simulation)];
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 9);

        Same(expected, Resumed(Script));
        Assert.Equal(6, Tracked);
    }

    [Theory]
    [InlineData(Always, 4)]
    [InlineData(600, 10)]
    public void A_beam_that_is_read_between_runs_comes_from_a_kept_checkpoint_or_else_is_tracked_again(double every, int tracked)
    {
        Table[] Script()
        {
            var simulation = Make(every: every);
            var statistics = simulation.Record(Probe.Statistics);
            simulation.Run(6);
            var between = Particles(simulation);
            simulation.Set("voltage", 6.MV + statistics["sigma_dE"][^1] / 1000);
            simulation.Run(10);
            return [between, statistics, Particles(simulation)];
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 12);

        Same(expected, Resumed(Script));
        Assert.Equal(tracked, Tracked);
    }

    [Fact]
    public void Every_probe_goes_on_with_the_same_rows()
    {
        Table[] Script()
        {
            var simulation = Make();
            IProbe[] probes =
            [
                Probe.Statistics, Probe.Shape, Probe.Profile, Probe.InducedVoltage, Probe.Spectrum, Probe.Losses, Probe.Rf, Probe.Ring, Probe.Separatrix,
                Probe.Buckets(35640), Probe.Particles(10), Probe.Trajectories(1, 7), Probe.Of(s => new { peak = s.Profile["density"].Max() }), new RunningSum(),
            ];
            Table[] tables = [.. probes.Select(probe => simulation.Record(probe, every: 2)), simulation.Record(Probe.Of(s => new { s.Turn }), from: 7)];
            simulation.Run(8);
            return tables;
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 5);

        Same(expected, Resumed(Script));
        Assert.Equal(3, Tracked);
    }

    [Fact]
    public void A_probe_that_changes_a_variable_is_tracked_again_and_one_that_only_reads_it_is_resumed()
    {
        static Table[] Go(Simulation simulation, IProbe probe)
        {
            var table = simulation.Record(probe);
            simulation.Run(10);
            return [table];
        }

        Table[] Counting()
        {
            var count = 0.0;
            return Go(Make(every: Always), Probe.Of(_ => new { count = ++count }));
        }

        Table[] Reading()
        {
            List<double> scale = [2];
            return Go(Make(every: Always), Probe.Of(s => new { scaled = scale[0] * s.Time }));
        }

        Interrupted(Counting, after: 6);
        Assert.Contains("changes (count in probe 1.Row)", Assert.Single(StudyWarnings, warning => warning.Code == "not-resumable").Message, StringComparison.Ordinal);
        Assert.Equal(11, Resumed(Counting)[0]["count"][^1]);

        Interrupted(Reading, after: 6);
        Resumed(Reading);
        Assert.Equal(4, Tracked);
    }

    [Fact]
    public void A_callback_that_may_keep_state_is_tracked_again_and_the_user_is_told_at_the_first_checkpoint()
    {
        Table[] Script()
        {
            var (simulation, calls) = (Make(every: Always), 0);
            simulation.Every(2, s => s.Set("voltage", 6.MV + ++calls * 1.kV));
            simulation.Run(10);
            return [Particles(simulation)];
        }

        var expected = Unbroken(Script);
        Interrupted(Script, after: 6);
        var warning = Assert.Single(StudyWarnings);

        Assert.Equal(("not-resumable", 1), (warning.Code, warning.Turn));
        Assert.Contains("stateless: true", warning.Message, StringComparison.Ordinal);
        Same(expected, Resumed(Script));
        Assert.Equal(10, Tracked);
    }

    [Fact]
    public void A_probe_that_changes_its_fields_in_secret_is_named()
    {
        Interrupted(
            () =>
            {
                var simulation = Make();
                simulation.Record(new Forgetful());
                simulation.Run(10);
                return [];
            },
            after: 3);

        Assert.Contains("a Forgetful, has changed its own fields. Let it implement IStateful", Assert.Single(StudyWarnings).Message, StringComparison.Ordinal);
        Assert.False(CheckpointFolder.HasCheckpointsIn(Checkpoints));
    }

    [Fact]
    public void A_feedback_that_keeps_its_memory_in_fields_is_named_even_if_it_could_save_them()
    {
        Interrupted(
            () =>
            {
                Make(Lhc with { Stations = [Lhc.Stations[0] with { Feedbacks = [new Counting()] }] }).Run(10);
                return [];
            },
            after: 3);

        Assert.Contains("in the state that Update is given", Assert.Single(StudyWarnings, warning => warning.Code == "not-resumable").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Measuring_leaves_a_probe_with_state_as_it_was()
    {
        var (simulation, probe) = (Make(), new RunningSum());

        Assert.All([1, 2], _ => Assert.Equal(simulation.Beam.DeltaE[0], simulation.Measure(probe)["sum"][0]));
    }

    private Table[] ManyCalls(double every)
    {
        var simulation = Make(every: every);
        var statistics = simulation.Record(Probe.Statistics, every: 2);
        simulation.Run(10);
        simulation.Set("voltage", 7.MV);
        simulation.RunUntil(simulation.Time + 9.5 * 88.9.us);
        simulation.Inject(Small with { Bucket = 20 });
        var voltage = simulation.Record(Probe.InducedVoltage, every: 5);
        simulation.Run(40 - simulation.Turn);
        return [statistics, voltage, Particles(simulation)];
    }

    private sealed record Counting : BunchFeedback, IStateful
    {
        private int turns;

        public override int StateSize(int buckets) => 0;

        public override void Update(RingState ring, ReadOnlySpan<double> centroids, Span<double> state, Span<double> volts) => volts.Fill(++turns);

        public void Save(BinaryWriter writer) => writer.Write(turns);

        public void Restore(BinaryReader reader) => turns = reader.ReadInt32();
    }

    private class Forgetful : IProbe
    {
        protected double Sum { get; set; }

        public Table Measure(Simulation simulation) => Table.From([new { sum = Sum += simulation.Beam.DeltaE[0] }]);
    }

    private sealed class RunningSum : Forgetful, IStateful
    {
        public void Save(BinaryWriter writer) => writer.Write(Sum);

        public void Restore(BinaryReader reader) => Sum = reader.ReadDouble();
    }
}
