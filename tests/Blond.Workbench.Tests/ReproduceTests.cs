using Blond.Workbench.Reproducing;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

public sealed class ReproduceTests : IDisposable
{
    private const string Study = """
        var voltage = Read.Curve("inputs/voltage.csv");
        var bunch = new Bunch { Intensity = 0, Macroparticles = 1000, Distribution = Distribution.Gaussian(BunchSize.Rms(Param("length", 0.2.ns))) };
        var simulation = new Simulation(Presets.LhcInjection.WithRf(new RfSystem(35640, voltage)), bunch);
        var statistics = simulation.Record(Probe.Statistics, every: 10);
        simulation.Run(turns: 50);
        Save("statistics", statistics);
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_script_is_reproduced_from_its_copies_and_a_changed_input_is_noticed() => Reproduce("study.csx", Study);

    [LongFact]
    public void A_notebook_is_reproduced_from_its_copies_and_a_changed_input_is_noticed() => Reproduce("study.ipynb", Of(Code(Study)));

    [Fact]
    public void The_stored_engine_is_used_unless_another_is_named_and_the_CSV_tables_of_points_are_compared()
    {
        workspace.Write("study.csx", """
            Scan("s", new[] { 1 }, n => Save("own.csv", Table.From(new[] { new { x = Directory.GetDirectories("results").Length } })));
            """);
        workspace.Run("study.csx", "--engine", "gpu-emulated").Expect(0);

        Assert.Matches(@"own.csv:\s+x: differs in 1 of 1 row, .* 1 then, 2 now", workspace.Run("reproduce", "results/study").Expect(1).Output);
        Assert.Equal("gpu-emulated", (string?)workspace.Manifest("results/study-reproduced")["engine"]);
        workspace.Run("reproduce", "results/study", "--engine", "cpu").Expect(1);
        Assert.Equal("cpu", (string?)workspace.Manifest("results/study-reproduced")["engine"]);
    }

    [Theory]
    [InlineData("x [m]\n1\n", "x [m]\n3\n", "x: differs in 1 of 1 row, by up to 2 m")]
    [InlineData("x [km]\n1\n", "x [m]\n1000\n", "differs in its text")]
    [InlineData("x [m]\n1\n", "", "differs in its text")]
    public void CSV_files_differ_by_their_columns_or_else_by_their_text(string stored, string now, string expected) =>
        Assert.StartsWith(expected, Assert.Single(TableComparison.Of(workspace.PathOf(workspace.Write("stored.csv", stored)), workspace.PathOf(workspace.Write("now.csv", now)))));

    [Fact]
    public void Quotes_alone_make_no_difference_between_CSV_files() => Assert.Empty(TableComparison.Of(
        workspace.PathOf(workspace.Write("bare.csv", "name,x\nrun 1,2\n")), workspace.PathOf(workspace.Write("quoted.csv", "name,x\n\"run 1\",2\n"))));

    [Fact]
    public void What_is_no_results_folder_is_refused()
    {
        workspace.Write("broken/manifest.json", "{ broken");

        Assert.Contains("There is no", Assert.Throws<InputException>(() => StoredResults.Read(workspace.PathOf("missing"))).Message);
        Assert.Contains("cannot be read", Assert.Throws<InputException>(() => StoredResults.Read(workspace.PathOf("broken"))).Message);
    }

    [Fact]
    public void Tables_differ_by_their_largest_difference_in_each_column()
    {
        var stored = Table.From([new { x = 1.0, y = double.NaN, seed = long.MaxValue, name = "a" }, new { x = 4.0, y = 1.0, seed = 0L, name = "b" }]);
        var now = Table.From([new { x = 1.5, y = double.NaN, seed = long.MaxValue - 1, extra = 0 }, new { x = 3.0, y = 1.0, seed = 0L, extra = 0 }]);

        Assert.Empty(TableComparison.Of(stored, stored));
        Assert.Collection(
            TableComparison.Of(stored, now),
            line => Assert.Equal("x: differs in 2 of 2 rows, by up to 1 (0.25 of its largest value) at row 1: 4 then, 3 now", line),
            line => Assert.StartsWith("seed: differs in 1 of 2 rows, by up to 1 ", line),
            line => Assert.Equal("name: is gone", line),
            line => Assert.Equal("extra: is new", line));
    }

    [Fact]
    public void A_column_may_gain_a_unit_but_not_change_or_lose_it()
    {
        static Table In(string unit) => Table.From([new { x = 1.0 }]).With("y", [2.0], unit);

        Assert.Empty(TableComparison.Of(In(""), In("Hz")));
        Assert.Equal(["y: was in \"s\", and is in \"Hz\""], TableComparison.Of(In("s"), In("Hz")));
        Assert.Single(TableComparison.Of(In("s"), In("")));
    }

    private void Reproduce(string name, string text)
    {
        workspace.Write(name, text);
        WriteVoltage("inputs", megavolts: 6);
        workspace.Run(name, "--set", "length=0.1234567890123.ns").Expect(0);
        var manifest = workspace.ReadText("results/study/manifest.json");

        WriteVoltage("inputs", megavolts: 7);
        var same = workspace.Run("reproduce", "results/study").Expect(0);
        Assert.Matches("(?s)statistics.parquet: identical.*voltage.csv has changed at .*The stored copy was read.*Reproduced: 1 table, identical", same.Output);

        WriteVoltage("results/study/source/inputs", megavolts: 7);
        var other = workspace.Run("reproduce", "results/study").Expect(1);
        Assert.Matches("(?s)sigma_dE: differs in 6 of 6 rows, by up to .*voltage.csv has changed in source/.*Not reproduced: 1 of 1 table differs", other.Output);
        Assert.Equal(manifest, workspace.ReadText("results/study/manifest.json"));
    }

    private void WriteVoltage(string folder, int megavolts) => workspace.Write($"{folder}/voltage.csv", Invariant($"time [s],voltage [MV]\n0,{megavolts}\n1,{megavolts}\n"));
}
