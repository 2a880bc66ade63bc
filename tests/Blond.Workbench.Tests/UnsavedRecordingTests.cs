namespace Blond.Workbench.Tests;

/// <summary>Whatever was recorded is in the results, however the script ends.</summary>
public sealed class UnsavedRecordingTests : IDisposable
{
    private const string Make = """
        Simulation Make(int count = 10) => new(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = count, Distribution = Distribution.BiGaussian(0.2.ns) });

        """;

    private readonly Workspace workspace = new();
    private readonly ScriptHost host;

    public UnsavedRecordingTests() => host = new(workspace);

    private string[] Listed => [.. workspace.Manifest("out")["unsaved_recordings"]!.AsArray().Select(entry => $"{entry!["file"]} {entry["rows"]}")];

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void An_error_in_a_run_leaves_the_rows_up_to_it_and_names_their_file()
    {
        var end = host.Run(Make + """
            var ring = Presets.LhcInjection with { Loops = [new PhaseLoop(Curve.Linear([0, 0.003, 0.0031], [2000, 2000, 50000]))] };
            var simulation = new Simulation(ring, new Bunch { Intensity = 0, Macroparticles = 200, PhaseOffset = 5.deg, Distribution = Distribution.BiGaussian(0.2.ns) });
            var statistics = simulation.Record(Probe.Statistics);
            simulation.Run(2000);
            Save("statistics", statistics);
            """);

        Assert.NotEqual(StudyStatus.Completed, end.Outcome.Status);
        Assert.Contains("unsaved-statistics.parquet (Simulation 1", (string?)workspace.Manifest("out")["error"]!["message"]);
        Assert.Equal(Enumerable.Range(0, (int)end.Turns + 1).Select(turn => (double)turn), workspace.ReadTable("out/unsaved-statistics.parquet")["turn"]);
    }

    [Fact]
    public void Only_rows_that_were_not_saved_count_also_those_of_a_function_that_has_returned()
    {
        const string Script = Make + """
            void Earlier() { var first = Make(); first.Record(Probe.Losses); first.Run(2); }
            Earlier();
            GC.Collect();
            var simulation = Make();
            var (grown, saved) = (simulation.Record(Probe.Statistics), simulation.Record(Probe.Statistics, every: 2));
            Save("early", grown);
            simulation.Run(4);
            Save("saved", saved);
            if (Param("typo", true)) Show(Plot.Line(saved, x: "time", y: "sigma_t"));
            """;

        host.Run(Script).Expect(StudyStatus.Refused, "no column \"sigma_t\"", "unsaved-loss.parquet");
        Assert.Equal(["unsaved-loss.parquet 3", "unsaved-statistics.parquet 5"], Listed);

        host.Run(Script, "typo=false").Completed();
        Assert.DoesNotContain(workspace.Entries("out"), name => name.StartsWith("unsaved", StringComparison.Ordinal));
    }

    [Fact]
    public void A_long_recording_is_kept_as_its_parts_and_outlives_the_checkpoints()
    {
        host.Run(Make + "var simulation = Make(10_000); simulation.Record(Probe.Particles()); simulation.Run(40); throw new Exception();");
        Directory.Delete(workspace.PathOf("out/checkpoints"), recursive: true);

        Assert.Equal(["000000.parquet", "000001.parquet"], workspace.Entries("out/unsaved-particles.parquet"));
        Assert.Equal(Enumerable.Range(0, 41).SelectMany(turn => Enumerable.Repeat((double)turn, 10_000)), workspace.ReadTable("out/unsaved-particles.parquet")["turn"]);
    }

    [Fact]
    public void A_point_that_fails_keeps_its_recordings_and_a_scan_of_only_such_points_fails_the_study()
    {
        const string Script = Make + """
            var table = Scan("s", new[] { 1, 2 }, n =>
            {
                var simulation = Make();
                simulation.Record(Probe.Statistics);
                simulation.Run(n);
                return n < Param("good", 2) ? n : throw new Exception("too long");
            });
            Show(table.Text("hash")[1]);
            """;

        var hash = host.Run(Script).Completed("unsaved-statistics.parquet").Shown;
        Assert.Equal([$"s/{hash}/unsaved-statistics.parquet 3"], Listed);
        Assert.Equal([0, 1, 2], workspace.ReadTable($"out/s/{hash}/unsaved-statistics.parquet")["turn"]);

        // The second time the failures are found stored.
        Assert.All([1, 2], _ => workspace.Run("study.csx", "--out", "out", "--set", "good=0").Expect(1, "Every point of the scan \"s\" failed", "too long"));
        Assert.Equal(("failed", 2), ((string?)workspace.Manifest("out")["status"], workspace.ReadTable("out/s.parquet").RowCount));
    }
}
