using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Blond.Workbench.Mpi;

namespace Blond.Workbench.Tests;

/// <summary>The tool under real launchers. Waiting ranks keep their cores busy, so every run is short.</summary>
public sealed class MpiTests(Workspace workspace) : IClassFixture<Workspace>
{
    // TROUBLE makes rank 1 misbehave at turn 40. It is no parameter, so that a run without it can resume one with it.
    private const string Script = Pieces.Listener + """
        var trouble = (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") ?? Environment.GetEnvironmentVariable("PMI_RANK")) == "1" ? Environment.GetEnvironmentVariable("TROUBLE") : null;
        var first = Presets.FccEeTop.Stations[0] with { Impedances = [new Resonator(20.kOhm, 20.GHz, 1)] };
        var ring = Presets.FccEeTop with { Stations = [first, .. Presets.FccEeTop.Stations.Skip(1)], Apertures = [Aperture.Energy(-2.5.GeV, 0)] };
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 9001, Distribution = Distribution.Haissinski };
        var simulation = new Simulation(ring, [bunch, bunch with { Intensity = 7e10, Bucket = 1000 }], new() { CheckpointEvery = Param("checkpoints", 1000.0) });
        var statistics = simulation.Record(Probe.Statistics, every: 5);
        TextWriter test = new Listener(_ =>
        {
            if (trouble == "kill") System.Diagnostics.Process.GetCurrentProcess().Kill();
            if (trouble == "signal") { System.Diagnostics.Process.Start("kill", $"{Environment.ProcessId}").WaitForExit(); System.Threading.Thread.Sleep(1000); }
            if (trouble == "null") Console.WriteLine(Environment.GetEnvironmentVariable("UNSET").Length);
        });
        simulation.Every(40, s => test.Write(s.Turn), stateless: true);
        simulation.Run(10);
        Save("early", statistics);
        simulation.Run(50);
        Save("statistics", statistics);
        Save("particles", simulation.Measure(Probe.Particles()));
        Save("losses", simulation.Measure(Probe.Losses));
        Show(simulation);
        Show(Plot.PhaseSpace(simulation));
        Console.WriteLine("The end");
        """;

    private const string Scans = """
        Bunch Some(double intensity) => new() { Intensity = intensity, Macroparticles = 3000, Distribution = Distribution.Gaussian(BunchSize.Rms(0.2.ns)) };
        double Length(double intensity)
        {
            var simulation = new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 1.GHz, 1)), Some(intensity));
            simulation.Run(10);
            Save("profile", simulation.Profile);
            return simulation.Measure(Probe.Statistics)["sigma_dt"][0];
        }
        Scan("lengths", Linspace(1e10, 5e10, 5), intensity => new { length = intensity < 5e10 ? Length(intensity) : throw new Exception("too much") });
        Console.WriteLine(Threshold("edge", 1e10, 5e10, 1e10, intensity => Length(intensity) > 0 && intensity > 2.2e10));
        """;

    private static readonly string[] Tables = ["early", "statistics", "particles", "losses"];

    private string Study => workspace.Write("study.csx", Script);

    [NeedsFact(Mpirun.OpenMpi)]
    public void One_two_and_three_ranks_of_Open_MPI_give_the_same_bits() => Assert.All([1, 2, 3], ranks => GiveTheBitsOfOneProcess(Mpirun.OpenMpi, ranks, "Open MPI"));

    [NeedsFact(Mpirun.Mpich)]
    public void Two_and_three_ranks_of_MPICH_give_the_same_bits() => Assert.All([2, 3], ranks => GiveTheBitsOfOneProcess(Mpirun.Mpich, ranks, "MPICH"));

    [NeedsFact(Mpirun.OpenMpi, Mpirun.Mpich)]
    public void Killing_a_rank_ends_the_job_and_another_number_of_ranks_completes_it()
    {
        string[] arguments = [Study, "--out", "killed", "--set", "checkpoints=1e-6"];
        Assert.NotEqual(0, workspace.OnRanks(Mpirun.OpenMpi, 2, arguments).With("TROUBLE", "kill").Run().ExitCode);
        Assert.Equal("running", (string?)workspace.Manifest("killed")["status"]);

        var resumed = workspace.OnRanks(Mpirun.Mpich, 3, [.. arguments, "--resume"]).Run().Expect(0);

        Assert.InRange(TurnsTracked(resumed), 21, 50);
        HasTheTablesOfOneProcess("killed");
    }

    [NeedsFact(Mpirun.Mpich)]
    public void A_signal_to_one_rank_makes_all_write_a_checkpoint_that_one_process_resumes()
    {
        workspace.OnRanks(Mpirun.Mpich, 2, Study, "--out", "signalled").With("TROUBLE", "signal").Run().Expect(130, "Interrupted.");

        // The 20 turns that were left, and the first 10 again: the script saves a table after them, and so short a run has no checkpoint of its own.
        Assert.Equal(30, TurnsTracked(workspace.Run(Study, "--out", "signalled", "--resume").Expect(0)));
        HasTheTablesOfOneProcess("signalled");
    }

    [NeedsFact(Mpirun.OpenMpi, Mpirun.Mpich)]
    public void An_error_on_one_rank_ends_all_and_is_printed_once_and_stored() => Assert.All([Mpirun.OpenMpi, Mpirun.Mpich], launcher =>
    {
        var job = workspace.OnRanks(launcher, 2, Study, "--out", launcher).With("TROUBLE", "null").Run().Expect(1, "This happened on rank 1.");

        Assert.Single(job.ErrorLines, line => line.Contains("NullReferenceException", StringComparison.Ordinal));
        Assert.Equal("failed", (string?)workspace.Manifest(launcher)["status"]);
        Assert.Matches("(?s)NullReferenceException.*rank 1", workspace.Manifest(launcher)["error"]!.ToString());
    });

    [NeedsFact(Mpirun.OpenMpi)]
    public void Ranks_that_draw_their_own_injection_errors_are_refused()
    {
        var study = workspace.Write("drawn.csx", """
            var bunch = new Bunch { Intensity = 1e11, Macroparticles = 2000, PhaseOffset = new Random().NextDouble(), Distribution = Distribution.BiGaussian(0.1.ns) };
            Show(new Simulation(Presets.LhcInjection, bunch).Measure(Probe.Statistics));
            """);

        workspace.OnRanks(Mpirun.OpenMpi, 2, study, "--out", "drawn").Run().Expect(2, "The ranks describe different simulations", "Bunches[0].PhaseOffset is");
    }

    [NeedsFact(Mpirun.OpenMpi)]
    public void Bad_usage_of_a_study_is_refused_once_and_other_commands_run_alone()
    {
        Assert.Single(workspace.OnRanks(Mpirun.OpenMpi, 2, "absent.csx").Run().Expect(2).ErrorLines, line => line.Contains("absent.csx", StringComparison.Ordinal));
        Assert.Equal(2, workspace.OnRanks(Mpirun.OpenMpi, 2, "--version").Run().Expect(0).Lines.Length);
    }

    [Fact]
    public void Only_a_study_and_bench_look_for_ranks()
    {
        Finished AsTask(params string[] arguments) => workspace.Tool(arguments).With("SLURM_STEP_NUM_TASKS", "4").Run();

        AsTask("--version").Expect(0);
        AsTask("new", "as-task").Expect(0);
        AsTask("as-task.csx").Expect(2, "without MPI");
        AsTask("bench").Expect(2, "without MPI");
    }

    [NeedsFact(Mpirun.OpenMpi, Mpirun.Mpich)]
    public void Under_a_launcher_that_gives_no_count_the_library_is_asked()
    {
        // Without this variable, Open MPI's mpirun looks like any launcher that speaks PMIx.
        var job = workspace.OnRanks(Mpirun.OpenMpi, 2, Study, "--out", "pmix");
        var tool = job.ArgumentList.IndexOf(workspace.Tool().FileName);
        job.ArgumentList.Insert(tool, "env");
        job.ArgumentList.Insert(tool + 1, "--unset=OMPI_COMM_WORLD_SIZE");

        job.Run().Expect(0, "Ran as 2 ranks of Open MPI");
        HasTheTablesOfOneProcess("pmix");
        job.With("BLOND_MPI_LIBRARY", "libmpich.so.12").Run().Expect(2, "as rank 1", "does not match the launcher");
    }

    [NeedsFact(Mpirun.OpenMpi, Mpirun.Mpich)]
    public void A_library_that_does_not_match_the_launcher_is_refused()
    {
        var job = workspace.OnRanks(Mpirun.OpenMpi, 2, Study, "--out", "mismatch").With("BLOND_MPI_LIBRARY", "libmpich.so.12").Run().Expect(2, "started 2 processes", "sees 1");

        Assert.Single(job.ErrorLines, line => line.Contains("does not match the launcher", StringComparison.Ordinal));
        Assert.False(Directory.Exists(workspace.PathOf("mismatch")));
    }

    [NeedsFact(Mpirun.OpenMpi)]
    public void Ranks_share_the_points_of_a_scan_and_the_particles_of_a_threshold()
    {
        var study = workspace.Write("scans.csx", Scans);
        var alone = workspace.Run(study, "--out", "scan-alone").Expect(0);
        var shared = workspace.OnRanks(Mpirun.OpenMpi, 2, study, "--out", "scan-shared").Run().Expect(0, "5 computed, 0 found stored and 1 failed");

        var table = workspace.ReadTable("scan-shared/lengths.parquet");
        Assert.Equal(alone.Output, shared.Output);
        Assert.Equal(workspace.ReadTable("scan-alone/lengths.parquet")["length"], table["length"]);

        // Each rank writes a journal of its own.
        Assert.Equal([2, 3], Journal.AllIn(workspace.PathOf("scan-shared/lengths")).Select(journal => journal.Results.Value.Length).Order());
        workspace.Run(study, "--out", "scan-shared").Expect(0, "5 points, of which 0 computed", "4 trials, of which 0 computed");
    }

    [NeedsFact(Mpirun.Mpich)]
    public void A_point_that_reaches_for_a_shared_beam_ends_the_scan_and_stores_no_failure()
    {
        var study = workspace.Write("outer.csx", """
            var outer = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 1e11, Macroparticles = 2000, Distribution = Distribution.Gaussian(BunchSize.Rms(0.2.ns)) });
            Scan("points", new[] { 1, 2, 3 }, i => outer.Beam.DeltaT[i]);
            """);

        workspace.OnRanks(Mpirun.Mpich, 2, study, "--out", "outer").Run().Expect(2, "made outside it");
        workspace.Run(study, "--out", "outer").Expect(0, "3 computed, 0 found stored and 0 failed");
    }

    [NeedsFact(Mpirun.Mpich)]
    public void Bench_times_the_messages_and_finds_half_the_particles_on_each_of_two_ranks()
    {
        var lines = workspace.OnRanks(Mpirun.Mpich, 2, "bench", "--case", "small-bunch", "--scale", "0.0001", "--json").Run().Expect(0).Lines;

        Assert.Equal(["messages", "small-bunch"], lines.Select(line => (string?)JsonNode.Parse(line)!["case"]));
        Assert.EndsWith("\"ranks\":2,\"particles_per_rank\":[5120,4880],\"same_bits\":true}", lines[1]);
    }

    [Fact]
    public void The_outcome_of_a_job_is_the_first_error_that_is_a_ranks_own()
    {
        StudyOutcome done = new(StudyStatus.Completed), stopped = new(StudyStatus.Interrupted), refused = new(StudyStatus.Refused, "No bucket.");
        var echo = new StudyOutcome(StudyStatus.Failed, "Rank 0 left.", new RankEndedException(0).ToString());

        Assert.Equal(refused with { Error = "No bucket.\nThis happened on rank 2." }, MpiJob.Choose([echo, stopped, refused]));
        Assert.Equal(refused, MpiJob.Choose([refused, refused]));
        Assert.Equal(stopped, MpiJob.Choose([echo, stopped]));
        Assert.Equal(echo, MpiJob.Choose([done, echo]));
        Assert.Equal(done, MpiJob.Choose([done, done]));
    }

    private static int TurnsTracked(Finished run) => int.Parse(Regex.Match(run.Errors, @"Tracked (\d+) turn").Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture);

    private void GiveTheBitsOfOneProcess(string launcher, int ranks, string library)
    {
        var folder = $"{library}-{ranks}";
        var job = workspace.OnRanks(launcher, ranks, Study, "--out", folder).With("BLOND_MPI_BALANCE", "forced").Run().Expect(0);

        HasTheTablesOfOneProcess(folder);
        Assert.Single(job.Lines, "The end");
        Assert.Equal(ranks > 1, Regex.IsMatch(job.Errors, $"Ran as {ranks} ranks of {library}.*moved [1-9]"));
    }

    private void HasTheTablesOfOneProcess(string folder)
    {
        if (!Directory.Exists(workspace.PathOf("alone")))
        {
            workspace.Run(Study, "--out", "alone").Expect(0);
            Assert.All(workspace.ReadTable("alone/losses.parquet")["lost"], lost => Assert.InRange(lost, 1, 5e10));
        }

        foreach (var name in Tables)
        {
            var (expected, actual) = (workspace.ReadTable($"alone/{name}.parquet"), workspace.ReadTable($"{folder}/{name}.parquet"));
            Assert.All(expected.Columns, column => Assert.Equal(expected[column.Name], actual[column.Name]));
        }
    }
}
