using System.Globalization;

namespace Blond.Workbench.Tests;

/// <summary>The tool is stopped, and goes on with <c>--resume</c>.</summary>
public sealed class ResumeTests(Workspace workspace) : IClassFixture<Workspace>
{
    // Two simulations with noise and wake memory. At turn "wait" it waits for the test, and at turn "die" it kills itself.
    private const string Long = Pieces.Listener + """
        var (wait, die, every) = (Param("wait", -1), Param("die", -1), Param("every", 600.0));
        var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV) { Noise = Noise.Spectrum(_ => 1e-9, 100) }).WithImpedances(new Resonator(200.kOhm, 401.MHz, 5000));
        var bunch = new Bunch { Intensity = Param("intensity", 1e11), Macroparticles = Param("particles", 2000), Distribution = Distribution.BiGaussian(0.2.ns, 200.MeV) };
        var first = new Simulation(Presets.LhcInjection, bunch, new() { CheckpointEvery = every });
        first.Run(20);
        var second = new Simulation(ring, bunch with { Distribution = Distribution.From(first) }, new() { CheckpointEvery = every });
        var statistics = second.Record(Probe.Statistics, every: 7);
        TextWriter test = new Listener(turn =>
        {
            if (turn == wait) { Console.WriteLine("waiting"); Console.ReadLine(); }
            if (turn == die) { System.Diagnostics.Process.GetCurrentProcess().Kill(); }
        });
        second.Every(1, s => test.Write(s.Turn), stateless: true);
        second.Run(Param("turns", 60));
        Save("statistics", statistics);
        Save("particles", second.Measure(Probe.Particles()));
        """;

    private const string Points = Pieces.Listener + """
        TextWriter test = new Listener(_ => { if (Environment.GetEnvironmentVariable("DIE") is not null) System.Diagnostics.Process.GetCurrentProcess().Kill(); });
        var rows = Scan("points", new[] { 1e10, 2e10 }.Select(intensity => new { intensity }), point =>
        {
            var bunch = new Bunch { Intensity = point.intensity * Param("factor", 1.0), Macroparticles = 500, Distribution = Distribution.BiGaussian(0.2.ns, 200.MeV) };
            var simulation = new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(200.kOhm, 401.MHz, 5000)), bunch, new() { CheckpointEvery = 1e-9 });
            simulation.Every(12, s => { if (point.intensity == 2e10) test.Write(s.Turn); }, stateless: true);
            simulation.Run(20);
            return new { energy = simulation.Beam.DeltaE.Sum() };
        });
        """;

    [UnixFact]
    public void A_signal_leaves_a_checkpoint_that_a_changed_study_may_not_use_and_the_same_one_does()
    {
        using (var child = workspace.Start(Study("signal", "wait=10", "turns=100000000")))
        {
            child.WaitForLine("waiting");
            child.Send(ChildProcess.Terminate);
            child.Finish().Expect(130, "Simulation 2 has a checkpoint at turn", "--resume");
        }

        var manifest = workspace.ReadText("signal/manifest.json");
        workspace.Run([.. Study("signal", "intensity=2e11"), "--resume"]).Expect(2, "Simulation 2 is not the one that", "Intensity is 2e11, but was 1e11");
        Assert.True(CheckpointFolder.HasCheckpointsIn(workspace.PathOf("signal/checkpoints")));

        // The signal is handled on another thread, so the run may have gone on for a while.
        var turns = (long)System.Text.Json.Nodes.JsonNode.Parse(manifest)!["simulations"]![1]!["turns"]!;
        workspace.Run([.. Study("signal", $"turns={turns + 30}"), "--resume", "--threads", "1"]).Expect(0, "Simulation 2 resumes at turn");
        workspace.Run(Study("unbroken-signal", $"turns={turns + 30}")).Expect(0);

        SameTables("unbroken-signal", "signal");
        Assert.Equal((true, 30), ((bool)workspace.Manifest("signal")["resumed"]!, (int)workspace.Manifest("signal")["simulations"]![1]!["turns"]!));
        Assert.DoesNotContain("checkpoints", workspace.Entries("unbroken-signal"));
    }

    [UnixFact]
    public void A_hang_up_leaves_a_checkpoint_and_the_rows_and_a_damaged_manifest_does_not_keep_them_from_use()
    {
        using (var child = workspace.Start(Study("hang-up/run", "wait=10", "turns=100000000")))
        {
            child.WaitForLine("waiting");
            child.Send(ChildProcess.HangUp);
            child.Finish().Expect(130, "Simulation 2 has a checkpoint at turn", "unsaved-statistics.parquet (Simulation 2");
        }

        var turns = (long)workspace.Manifest("hang-up/run")["simulations"]![1]!["turns"]!;
        Assert.Equal(turns / 7 + 1, workspace.ReadTable("hang-up/run/unsaved-statistics.parquet").RowCount);
        workspace.Write("hang-up/run/manifest.json", workspace.ReadText("hang-up/run/manifest.json")[..200]);

        workspace.Run([.. Study("hang-up/run", $"turns={turns + 5}"), "--resume"]).Expect(0, "manifest-damaged", $"Simulation 2 resumes at turn {turns:N0}");

        Assert.Equal(["manifest.json", "report.html", "source", "unsaved-statistics.parquet"], workspace.Entries($"hang-up/{workspace.Entries("hang-up")[1]}"));
    }

    [NeedsFact(NeedsFactAttribute.Python)]
    public void A_terminal_that_closes_leaves_a_checkpoint_although_nothing_can_be_printed()
    {
        const string Terminal = """
            import os, pty, signal, sys
            child, terminal = pty.fork()
            if child == 0:
                signal.signal(signal.SIGHUP, signal.SIG_DFL)
                os.execvpe(sys.argv[1], sys.argv[1:], {**os.environ, "TERM": "xterm"})
            seen = b""
            while b"particle-turns/s" not in seen:
                seen += os.read(terminal, 4096)
            os.close(terminal)
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
            """;
        var tool = workspace.Tool(Study("closed", "turns=100000000"));

        var end = workspace.Command(Environment.GetEnvironmentVariable(NeedsFactAttribute.Python)!, ["-c", Terminal, tool.FileName, .. tool.ArgumentList]).Run();

        Assert.Equal(["130"], end.Expect(0).Lines);
        Assert.Equal("interrupted", (string?)workspace.Manifest("closed")["status"]);
        Assert.True(CheckpointFolder.HasCheckpointsIn(workspace.PathOf("closed/checkpoints")));
    }

    [UnixFact]
    public void A_run_without_the_option_moves_the_checkpoints_aside_where_they_still_serve()
    {
        workspace.Run(Study("aside/run", "die=30", "every=1e-9")).Expect(137);
        workspace.Run(Study("aside/run")).Expect(0, "That run had not ended");
        var moved = $"aside/{workspace.Entries("aside")[1]}";

        workspace.Run([.. Study(moved), "--resume"]).Expect(0, "Simulation 2 resumes at turn 29");
        SameTables("aside/run", moved);

        // A finished study can be made longer, and its shorter tables are kept.
        workspace.Run([.. Study(moved, "turns=70"), "--resume"]).Expect(0, "Earlier results were moved", "Simulation 2 resumes at turn 60");
        SameTables("aside/run", $"aside/{workspace.Entries("aside")[2]}");
    }

    [UnixFact]
    public void A_point_goes_on_from_its_checkpoint_unless_its_own_input_has_changed()
    {
        string[] Scan(string folder, params string[] more) => [workspace.Write("points.csx", Points), "--out", folder, "--threads", "1", .. more];
        void Kill(string folder, params string[] more)
        {
            var command = workspace.Tool(Scan(folder, more));
            command.Environment["DIE"] = "1";
            ChildProcess.Run(command).Expect(137);
        }

        workspace.Run(Scan("whole")).Expect(0);
        Kill("killed");
        Kill("changed", "--set", "factor=3");

        workspace.Run(Scan("killed", "--resume")).Expect(0, "Simulation 1 of \"points\" at intensity = 2", "resumes at turn 11", "1 computed, 1 found");
        workspace.Run(Scan("changed", "--resume")).Expect(0, "2 computed, 0 found stored and 0 failed");

        Assert.All(["killed", "changed"], folder => Assert.Equal(workspace.ReadTable("whole/points.parquet")["energy"], workspace.ReadTable($"{folder}/points.parquet")["energy"]));
        Assert.DoesNotContain("checkpoints", workspace.Entries("killed"));
    }

    /// <summary>The variable BLOND_KILLS asks for more kills.</summary>
    [UnixFact]
    public void A_run_that_is_killed_at_random_moments_ends_with_the_tables_of_an_unbroken_one()
    {
        var (kills, random) = (int.Parse(Environment.GetEnvironmentVariable("BLOND_KILLS") ?? "3", CultureInfo.InvariantCulture), new Random(8));
        var turns = $"turns={1000 * kills}";
        workspace.Run(Study("unbroken", turns)).Expect(0);

        // A checkpoint after every turn, so that most kills meet a write.
        for (var kill = 0; kill < kills; kill++)
        {
            var latest = Latest("random/checkpoints/simulation-2");
            using var child = workspace.Start([.. Study("random", turns, "every=1e-9"), "--resume"]);
            Assert.True(SpinWait.SpinUntil(() => Latest("random/checkpoints/simulation-2") > latest + 1, TimeSpan.FromMinutes(5)));
            Thread.Sleep(random.Next(30));
            child.Send(ChildProcess.Kill);
            Assert.DoesNotContain("warning checkpoint", child.Finish().Expect(137).Errors, StringComparison.Ordinal);
        }

        workspace.Run([.. Study("random", turns), "--resume"]).Expect(0, "Simulation 2 resumes at turn");
        SameTables("unbroken", "random");
    }

    private int Latest(string folder)
    {
        Thread.Sleep(10);
        return Directory.Exists(workspace.PathOf(folder))
            ? Directory.GetFiles(workspace.PathOf(folder), "*.checkpoint").Select(file => int.Parse(Path.GetFileNameWithoutExtension(file), CultureInfo.InvariantCulture)).DefaultIfEmpty().Max() : 0;
    }

    private string[] Study(string folder, params string[] settings) => [workspace.Write("long.csx", Long), "--out", folder, .. settings.SelectMany(setting => new[] { "--set", setting })];

    private void SameTables(string expected, string actual) => Assert.All(
        ["statistics.parquet", "particles.parquet"], file => Assert.Equal(File.ReadAllBytes(workspace.PathOf($"{expected}/{file}")), File.ReadAllBytes(workspace.PathOf($"{actual}/{file}"))));
}
