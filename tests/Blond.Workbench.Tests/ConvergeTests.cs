using System.Text.Json.Nodes;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

public sealed class ConvergeTests : IDisposable
{
    private const string Results = "results/study-convergence";

    private const string Bunch = """
        var bunch = new Bunch
        {
            Intensity = 1e11, Macroparticles = Param("particles", 20_000), QuietStart = Param("quiet", true),
            Distribution = Distribution.Gaussian(BunchSize.Rms(0.2.ns)),
        };

        """;

    private const string Study = Bunch + """
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 2.GHz, quality: 1));
        var bins = Param("bins", 0);
        var simulation = new Simulation(ring, bunch, new() { Seed = 7, Grid = bins > 0 ? Grid.PerBucket(bins) : null });
        var statistics = simulation.Record(Probe.Statistics, every: 10);
        simulation.Run(turns: 50);
        simulation.SaveCheckpoint("state.checkpoint");
        Save("statistics", statistics);
        Save("profile", simulation.Profile);
        Save("voltage", simulation.InducedVoltage);
        Save("particles", simulation.Measure(Probe.Particles()));
        Save("alive.csv", Table.From([new { alive = simulation.Beam.DeltaT.Length }]));
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_fine_study_passes_with_its_profile_its_voltage_and_its_counts()
    {
        workspace.Write("study.csx", Study);

        var good = workspace.Run("converge", "study.csx", "--tolerance", "0.03").Expect(0);
        Assert.Contains("particles: left out: single particles.", good.Lines);
        Assert.StartsWith("Converged to 3%.", good.Lines[^1]);
        Assert.Equal(0, Change("alive", "particles"));
        Assert.Equal(4 * 20_000, (int)FirstSimulation("more-particles")["macroparticles"]!);
        Assert.Equal(7, (long)FirstSimulation("as-it-is")["seed"]!);
        Assert.NotEqual(7, (long)FirstSimulation("other-seed")["seed"]!);
        Assert.Contains("bins half as wide", workspace.ReadText($"{Results}/finer-bins/report.html"));
        Assert.Contains("more particles", workspace.ReadText($"{Results}/report.html"));
        Assert.False(File.Exists(workspace.PathOf("state.checkpoint")));
    }

    [LongFact]
    public void A_coarse_grid_of_the_user_is_named_as_the_limit()
    {
        workspace.Write("study.csx", Study);

        // With 1.3 bins in σ, the deposit alone widens the profile by 5%.
        var coarse = workspace.Run("converge", "study.csx", "--set", "bins=16").Expect(1);
        Assert.Contains(coarse.Lines, line => line.StartsWith("Limited by the bins:", StringComparison.Ordinal));
        Assert.Equal("bins", Limit("voltage"));
        Assert.Contains("32 bins per bucket", (string)FirstSimulation("finer-bins")["numerics"]![0]!);
    }

    [LongFact]
    public void Too_few_particles_limit_a_notebook_and_its_varied_run_is_reproduced()
    {
        workspace.Write("study.ipynb", Of(Code(Study)));

        workspace.Run("converge", "study.ipynb", "--set", "particles=200", "--set", "quiet=false").Expect(1);

        // The mean of 200 random particles scatters by 7% of σ.
        Assert.Equal("particles", Limit("mean_dE"));
        Assert.InRange(Change("mean_dE", "seed"), 0.01, 0.4);
        workspace.Run("reproduce", $"{Results}/other-seed").Expect(0);
    }

    [LongFact]
    public void RF_noise_makes_the_seed_the_limit_and_what_the_study_lacks_is_not_run()
    {
        workspace.Write("study.csx", Bunch + """
            var ring = Presets.LhcInjection.WithRf(new RfSystem(35640, 6.MV) { Noise = Noise.Band(0.8, 1.1, rms: 0.03) });
            Scan("noise", [1], point =>
            {
                var simulation = new Simulation(ring, bunch);
                var statistics = simulation.Record(Probe.Statistics, every: 10);
                simulation.Run(turns: 500);
                Save("statistics", statistics);
                return new { length = statistics["sigma_dt"][0] };
            });
            """);

        var first = workspace.Run("converge", "study.csx").Expect(1);
        Assert.Equal("seed", Limit("mean_dt"));
        Assert.Contains("Not run with finer bins: the study uses no bins.", first.Lines);
        Assert.False(Directory.Exists(workspace.PathOf($"{Results}/finer-bins")));

        // Each run finds its own point stored, and with it what that point had to vary.
        Assert.Equal(first.Output, workspace.Run("converge", "study.csx").Expect(1).Output);
        Assert.Equal(1, (int)workspace.Manifest($"{Results}/other-seed")["scans"]![0]!["found"]!);

        workspace.Run("study.csx", "--out", $"{Results}/other-seed").Expect(0, "the variation is none, but was OtherSeed");
    }

    [LongFact]
    public void After_a_kill_the_finished_runs_stay_and_the_unfinished_one_resumes()
    {
        workspace.Write("study.csx", Bunch + """
            var simulation = new Simulation(Presets.LhcInjection, bunch, new() { CheckpointEvery = 1e-9 });
            var statistics = simulation.Record(Probe.Statistics, every: 5);
            simulation.Run(turns: 10);
            if (File.Exists("halt") && Directory.Exists("results/study-convergence/more-particles"))
            {
                Console.WriteLine("halted");
                System.Threading.Thread.Sleep(-1);
            }

            simulation.Run(turns: 10);
            Save("statistics", statistics);
            """);
        workspace.Run("converge", "study.csx", "--out", "unbroken", "--tolerance", "0.5").Expect(0);
        workspace.Write("halt", "");
        using (var killed = workspace.Start("converge", "study.csx"))
        {
            killed.WaitForLine("halted");
            killed.KillAfter(TimeSpan.Zero);
        }

        var firstManifest = workspace.ReadText($"{Results}/as-it-is/manifest.json");
        File.Delete(workspace.PathOf("halt"));
        workspace.Run("converge", "study.csx", "--tolerance", "0.5").Expect(0);

        Assert.Equal(firstManifest, workspace.ReadText($"{Results}/as-it-is/manifest.json"));
        Assert.Equal(10, (int)FirstSimulation("more-particles")["turns"]!);
        Assert.Equal(File.ReadAllBytes(workspace.PathOf("unbroken/convergence.parquet")), File.ReadAllBytes(workspace.PathOf($"{Results}/convergence.parquet")));

        workspace.Run("converge", "study.csx", "--resume", "--set", "particles=100").Expect(2, "is 100, but was 20000");
        var judgedAgain = workspace.Run("converge", "study.csx", "--resume", "--tolerance", "1e-9").Expect(1);
        Assert.DoesNotContain("Running", judgedAgain.Errors);
    }

    [LongFact]
    public void A_checkpoint_of_a_varied_run_is_refused_by_the_study_itself()
    {
        workspace.Write("study.csx", Bunch + """
            var simulation = new Simulation(Presets.LhcInjection, bunch, new() { CheckpointEvery = 1e-9 });
            simulation.Run(turns: 3);
            Save("profile", simulation.Profile);
            if (Directory.Exists("results/study-convergence/finer-bins")) throw new Exception("failed on purpose");
            """);

        var failed = workspace.Run("converge", "study.csx").Expect(1);
        Assert.Contains(failed.Lines, line => line.StartsWith("Not judged: the run with bins half as wide failed.", StringComparison.Ordinal));

        workspace.Run("study.csx", "--resume", "--out", $"{Results}/finer-bins").Expect(2, "Options.Variation");
    }

    [LongFact]
    public void A_study_without_tracking_runs_once_and_a_changed_input_is_noticed()
    {
        workspace.Write("study.csx", """Save("copy", Read.Table("in.csv"));""");
        workspace.Write("in.csv", "x\n1\n");

        Assert.Equal(["Nothing to vary: the study makes no simulation."], workspace.Run("converge", "study.csx").Expect(0).Lines);
        Assert.Equal(["as-it-is", "converge.json", "convergence.parquet", "report.html"], workspace.Entries(Results));
        workspace.AssertSafeToShare(Results);

        workspace.Write("in.csv", "x\n2\n");
        workspace.Run("converge", "study.csx", "--resume").Expect(0, "every run is made again");
    }

    [LongFact]
    public void What_cannot_be_judged_is_refused()
    {
        workspace.Write("study.csx", """if (Param("exits", false)) Environment.Exit(0);""");
        workspace.Write("mine/report.html", "mine");

        workspace.Run("converge", "study.csx", "--tolerance", "1%").Expect(2, "Write 0.02 for 2%");
        workspace.Run("converge", "study.csx", "--out", "mine").Expect(2, "that converge did not write");
        workspace.Run("converge", "study.csx").Expect(2, "saves no table");
        workspace.Run("converge", "study.csx", "--set", "exits=true").Expect(2, "End it with return");
        Assert.Equal("mine", workspace.ReadText("mine/report.html"));
    }

    private JsonNode FirstSimulation(string run) => workspace.Manifest($"{Results}/{run}")["simulations"]![0]!;

    private Table VerdictOn(string column) => workspace.ReadTable($"{Results}/convergence.parquet").Where("column", column);

    private double Change(string column, string setting) => VerdictOn(column)[setting].Single();

    private string Limit(string column) => VerdictOn(column).Text("limit").Single();
}
