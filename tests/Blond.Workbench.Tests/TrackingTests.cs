namespace Blond.Workbench.Tests;

/// <summary>The tool around real simulations: what it records and prints, how it checks, and how it is stopped.</summary>
public sealed class TrackingTests : IClassFixture<Workspace>
{
    private const string Endless = "turns=1e9";

    private readonly Workspace workspace;

    public TrackingTests(Workspace workspace)
    {
        this.workspace = workspace;
        workspace.Write("study.csx", """
            var ring = Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 4.GHz, 1));
            var bunch = new Bunch { Intensity = 1e10, Macroparticles = Param("particles", 50_000), Distribution = Distribution.BiGaussian(0.2.ns) };
            var grid = Param("narrow", false) ? Grid.Uniform(1.2.ns, 2.ns, 64) : null;
            var simulation = new Simulation(ring, bunch, new SimulationOptions { Seed = 42, Grid = grid });
            var statistics = simulation.Record(Probe.Statistics, every: Param("every", 1L));
            Save("before", statistics);
            var announced = false;
            if (Param("announce", false)) simulation.Every(5, s => { if (s.Turn > 0 && !announced) { announced = true; Show("tracking"); } });
            if (Param("stuck", false)) { Show("stuck"); Console.ReadLine(); }
            try { simulation.Run(Param("turns", 20L)); }
            finally { Save("statistics", statistics); Show("finally"); }
            Show(Param("afterwards", "end"));
            """);
    }

    [Fact]
    public void Seed_engine_numerics_and_warnings_reach_the_log_the_manifest_and_the_report()
    {
        var run = workspace.Run("study.csx", "--out", "facts", "--threads", "1", "--set", "narrow=true", "--set", "afterwards=set").Expect(0, "Tracked 20 turns", "particle-turns/s");
        var (manifest, report) = (workspace.Manifest("facts"), System.Net.WebUtility.HtmlDecode(workspace.ReadText("facts/report.html")));
        var simulation = Assert.Single(manifest["simulations"]!.AsArray())!;

        Assert.Equal(["finally", "set"], run.Lines);
        Assert.Equal((42, 1, 20, 1e6), ((int)simulation["seed"]!, (int)simulation["threads"]!, (int)simulation["turns"]!, (double)manifest["totals"]!["particle_turns"]!));
        Assert.StartsWith("cpu", (string?)simulation["engine"]);
        string[] numerics = [.. simulation["numerics"]!.AsArray().Select(line => (string)line!)];
        string[] warnings = [.. manifest["warnings"]!.AsArray().Select(warning => (string)warning!["message"]!)];
        Assert.Contains(numerics, line => line.Contains("64 bins", StringComparison.Ordinal));
        Assert.Contains(manifest["warnings"]!.AsArray(), warning => (string?)warning!["code"] == "beam-outside-grid");
        Assert.All(numerics.Concat(warnings), text => Assert.All([run.Errors, report], place => Assert.Contains(text, place)));
    }

    [Fact]
    public void Quiet_leaves_only_warnings_and_threads_change_no_bit()
    {
        foreach (var threads in new[] { "1", "3" })
        {
            var run = workspace.Run("study.csx", "--out", threads, "--threads", threads, "--quiet", "--set", "narrow=true").Expect(0, "beam-outside-grid");
            Assert.All(run.ErrorLines, line => Assert.StartsWith("warning ", line));
        }

        Assert.Equal(File.ReadAllBytes(workspace.PathOf("1/statistics.parquet")), File.ReadAllBytes(workspace.PathOf("3/statistics.parquet")));
    }

    [Fact]
    public void Check_stops_at_the_first_run_and_writes_nothing()
    {
        var check = workspace.Run("check", "study.csx", "--set", Endless, "--set", "every=1000", "--set", "narrow=true", "--set", "afterwards=later").Expect(0, "warning bunch-not-resolved");

        // The synchrotron frequency of the LHC at injection is 55.087 Hz.
        Assert.All(["turns = 1000000000", "55.0", "64 bins", "1,000,000,000 turns of 50,000 macroparticles", "bunch-not-resolved", "beam-outside-grid"], text => Assert.Contains(text, check.Output));
        Assert.Matches(@"estimated time: .*\b(min|h)\b", check.Output);
        Assert.Matches(@"estimated memory: [0-9.]+ MB", check.Output);
        Assert.DoesNotContain("finally", check.Output);
        Assert.False(Directory.Exists(workspace.PathOf("results")));
    }

    [Fact]
    public void Check_counts_the_time_and_the_disk_space_of_the_recorders()
    {
        workspace.Write("recording.csx", """
            var simulation = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 10_000, Distribution = Distribution.BiGaussian(0.2.ns) });
            simulation.Record(Probe.Particles(), every: 2);
            simulation.Record(Probe.Of(_ => { System.Threading.Thread.Sleep(10); return new { x = 1 }; }), every: 100);
            simulation.Run(20_000_000);
            """);

        var output = workspace.Run("check", "recording.csx").Expect(0).Output;

        // 1e11 rows of two coordinates that do not compress, in parts and saved, are 3.2 TB; all six columns would be 9.6 TB. The sleeps alone take 33 minutes.
        Assert.Matches(@"estimated disk space: [3-9](\.[0-9]+)? TB, with 1e11 recorded rows", output);
        Assert.Matches(@"of which (([3-5][0-9] min)|[0-9]+ [hd]) .*for recording", output);
    }

    [Fact]
    public void Check_replaces_no_file_that_the_script_saves_and_can_still_load_it()
    {
        string[] kept = ["top.checkpoint", "beam.html"];
        Array.ForEach(kept, file => workspace.Write(file, "earlier"));
        workspace.Write("saving.csx", """
            var bunch = new Bunch { Intensity = 0, Macroparticles = 10, Distribution = Distribution.BiGaussian(0.1.ns) };
            Simulation trunk = new(Presets.LhcInjection, bunch), branch = new(Presets.LhcInjection, bunch);
            trunk.SaveCheckpoint("top.checkpoint");
            Plot.Profile(trunk).Save("beam.html");
            branch.LoadCheckpoint("top.checkpoint");
            """);

        workspace.Run("check", "saving.csx").Expect(0);

        Assert.All(kept, file => Assert.Equal("earlier", File.ReadAllText(workspace.PathOf(file))));
    }

    [UnixFact]
    public void A_signal_ends_the_run_between_turns_and_keeps_what_was_saved_and_shown()
    {
        foreach (var (signal, folder) in new[] { (ChildProcess.Interrupt, "interrupted"), (ChildProcess.Terminate, "terminated") })
        {
            using var tool = workspace.Start("study.csx", "--out", folder, "--set", Endless, "--set", "announce=true");
            tool.WaitForLine("tracking");
            tool.Send(signal);

            Assert.Equal(["finally"], tool.Finish().Expect(130, "Interrupted").Lines);
            var manifest = workspace.Manifest(folder);
            Assert.Equal("interrupted", (string?)manifest["status"]);
            Assert.Equal(Enumerable.Range(0, (int)manifest["totals"]!["turns"]! + 1).Select(turn => (double)turn), workspace.ReadTable($"{folder}/statistics.parquet")["turn"]);
            Assert.Matches(@"(?s)was interrupted.*tracking\s+finally", workspace.ReadText($"{folder}/report.html"));
        }
    }

    [UnixFact]
    public void A_signal_also_ends_a_script_that_is_stuck_outside_a_run()
    {
        using var tool = workspace.Start("study.csx", "--out", "stuck", "--set", "stuck=true");
        tool.WaitForLine("stuck");
        tool.Send(ChildProcess.Terminate);

        tool.Finish(closeInput: false).Expect(130);
        Assert.Equal("interrupted", (string?)workspace.Manifest("stuck")["status"]);
        Assert.Contains("before.parquet", workspace.Entries("stuck"));
    }

    [Fact]
    public void Many_runs_and_simulations_neither_flood_the_log_nor_bloat_the_manifest()
    {
        var run = workspace.Run(workspace.Write("many.csx", """
            var bunch = new Bunch { Intensity = 1e9, Distribution = Distribution.Particles([1.ns, 1.5.ns], [0, 0]) };
            var first = new Simulation(Presets.LhcInjection, bunch);
            for (var i = 0; i < 100_000; i++) first.Run(1);
            var ring = Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 1.GHz, 1));
            for (var i = 1; i < 1000; i++) new Simulation(ring, bunch, new SimulationOptions { Grid = Grid.Uniform(1.2.ns, 2.ns + i.ps, 32) }).Run(2);
            """), "--out", "many").Expect(0, "more warnings of this kind");
        var manifest = workspace.Manifest("many");

        Assert.Equal((1000, 100_999, 101_998), ((int)manifest["totals"]!["simulations"]!, (int)manifest["totals"]!["runs"]!, (int)manifest["totals"]!["turns"]!));
        Assert.Equal((SimulationLog.MostListed, 100_000), (manifest["simulations"]!.AsArray().Count, (int)manifest["simulations"]![0]!["runs"]!));
        Assert.InRange(run.ErrorLines.Length, 1, 200);
        Assert.InRange(new FileInfo(workspace.PathOf("many/manifest.json")).Length, 1, 100_000);
    }
}
