namespace Blond.Data.Tests;

/// <summary>A checkpoint that is damaged, or that of another simulation, is never used.</summary>
public sealed class RefusalTests : ScriptTests
{
    [Fact]
    public void Another_ring_bunch_or_option_is_refused_by_name_and_harms_nothing()
    {
        Interrupted(() => Script(Make()), after: 4);

        Refused(() => Resumed(() => Script(Make(Lhc.WithImpedances(new Resonator(300.kOhm, 401.MHz, 5000))))), "Ring.Stations[0].Impedances", "leave out --resume");
        Refused(() => Resumed(() => Script(Make(bunch: Small with { Intensity = 2e11 }))), "Bunches[0].Intensity is 2e11, but was 1e11");
        Refused(() => Resumed(() => Script(Make(options: new() { Seed = 5 }))), "Options.Seed is 5, but was 1");
        Refused(() => Resumed(() => Script(Make(options: new() { Drift = Drift.Linear }))), "Options.Drift is Linear, but was Exact");

        Same(Unbroken(() => Script(Make())), Resumed(() => Script(Make(every: 5, options: new() { Engine = Engine.Cpu }))));
        Assert.Equal(6, Tracked);
    }

    [Fact]
    public void One_value_among_many_is_compared_to_its_last_digit()
    {
        Table[] With(double factor) => Script(Make(Lhc.WithRf(new RfSystem(35640, Curve.PerTurn(Enumerable.Range(0, 100_000).Select(turn => turn == 2 ? factor * 6.MV : 6.MV))))));
        Interrupted(() => With(1), after: 4);

        Refused(() => Resumed(() => With(1 + 1e-12)), "Voltage.Values (100,000 numbers) has other values");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_folder_that_vanishes_is_noticed_at_the_next_write(bool records)
    {
        Table[] Script()
        {
            var simulation = Make(every: Always);
            Table[] tables = records ? [simulation.Record(Probe.Statistics)] : [];
            simulation.Run(3);
            Directory.Delete(Checkpoints, recursive: true);
            simulation.Run(5);
            return tables;
        }

        if (records)
        {
            Assert.Contains("has been removed or moved while the study ran", Assert.Throws<TrackingException>(() => Resumed(Script)).Message, StringComparison.Ordinal);
            Assert.Equal(4, Tracked);
        }
        else
        {
            Resumed(Script);
            Assert.Equal(("checkpoints-removed", 2), (Assert.Single(StudyWarnings).Code, Stored().Length));
        }
    }

    [Fact]
    public void The_first_of_a_long_sum_of_curves_is_compared_too()
    {
        Table[] With(double first) =>
            Script(Make(Lhc.WithRf(new RfSystem(35640, Enumerable.Range(1, 40).Aggregate(Curve.Linear([0, 1], [first, first]), (sum, k) => sum + Curve.Step(k, k + 1, 0, 1.kV))))));
        Interrupted(() => With(6.MV), after: 4);

        Refused(() => Resumed(() => With(5.MV)), "Ring.Stations[0].Rf[0].Voltage");
    }

    [Fact]
    public void A_function_whose_later_values_have_changed_goes_on_once_it_is_vouched_for()
    {
        Table[] With(double later, double early) => Script(Make(Lhc.WithRf(new RfSystem(35640, Curve.Of(time => time < 0.5.ms ? early : later)))));
        Interrupted(() => With(6.MV, 6.MV), after: 4);

        Refused(() => Resumed(() => With(6.MV, 5.MV)), "Ring.Stations[0].Rf[0].Voltage");
        Refused(() => Resumed(() => With(7.MV, 6.MV)), "(later in Ring.Stations[0].Rf[0].Voltage) is 7e6", "--reuse");

        Reuses = true;
        Same(Unbroken(() => With(7.MV, 6.MV)), Resumed(() => With(7.MV, 6.MV)));
        Assert.Equal((6, "checkpoint-reused"), (Tracked, Assert.Single(StudyWarnings).Code));
    }

    [Theory]
    [InlineData(5, 7e6, 10, "Run(5) where it called Run(4)")]
    [InlineData(4, 8e6, 10, "Set(\"voltage\", 8000000) where it called Set(\"voltage\", 7000000)")]
    [InlineData(4, 7e6, 2, "Run(2) where it called Run(10)")]
    public void Other_calls_before_the_checkpoint_are_refused(int first, double voltage, int second, string expected)
    {
        Table[] With(int turns, double value, int more)
        {
            var simulation = Make();
            simulation.Run(turns);
            simulation.Set("voltage", value);
            simulation.Run(more);
            return [];
        }

        Interrupted(() => With(4, 7e6, 10), after: 8);

        Refused(() => Resumed(() => With(first, voltage, second)), expected);
    }

    [Theory]
    [InlineData("cut short")]
    [InlineData("emptied")]
    [InlineData("altered")]
    [InlineData("rows altered")]
    [InlineData("rows removed")]
    public void After_damage_the_checkpoint_before_is_used(string damage)
    {
        var expected = Unbroken(() => Script(Make()));
        Interrupted(() => Script(Make()), after: 3);
        Interrupted(() => Script(Make()), after: 4);
        var file = damage.StartsWith("rows", StringComparison.Ordinal) ? Path.Combine(Checkpoints, "simulation-1", "recording-1", "000001.parquet") : Stored()[^1];
        var bytes = File.ReadAllBytes(file);
        bytes[bytes.Length / 2] ^= (byte)(damage.EndsWith("altered", StringComparison.Ordinal) ? 1 : 0);
        File.WriteAllBytes(file, bytes[..(damage switch { "cut short" => bytes.Length - 1, "emptied" => 0, _ => bytes.Length })]);
        if (damage == "rows removed")
        {
            File.Delete(file);
        }

        Same(expected, Resumed(() => Script(Make())));
        Assert.Equal((7, "checkpoint-damaged"), (Tracked, Assert.Single(StudyWarnings).Code));
    }

    [Fact]
    public void A_checkpoint_that_cannot_be_written_stops_the_run_and_leaves_the_one_before()
    {
        Interrupted(() => Script(Make()), after: 3);
        var inTheWay = Directory.CreateDirectory(Path.Combine(Checkpoints, "simulation-1", "000002.checkpoint"));

        var message = Assert.Throws<IOException>(() => Resumed(() => Script(Make(every: Always)))).Message;

        Assert.Matches("^A checkpoint could not be written to .*What was stored before is whole", message);
        inTheWay.Delete();
        Same(Unbroken(() => Script(Make())), Resumed(() => Script(Make())));
        Assert.Equal(7, Tracked);
    }

    private static Table[] Script(Simulation simulation)
    {
        var statistics = simulation.Record(Probe.Statistics);
        simulation.Run(10);
        return [statistics, Particles(simulation)];
    }
}
