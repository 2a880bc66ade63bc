using Blond.Workbench.Format1;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

/// <summary>Goes on with the checkpoints, points and jobs of each format. The folders in Stored are never made again: a new format version adds its own.</summary>
/// <remarks>Each is the results of the script in its <c>source</c>, with <c>--set top=8e6</c>.</remarks>
public sealed class StoredWorkTests : IDisposable
{
    private const string Top = "top=8e6";
    private static readonly string Stored = Path.Combine(AppContext.BaseDirectory, "Fingerprints", "Stored");

    private readonly Workspace workspace = new();
    private readonly ScriptHost host;

    public StoredWorkTests() => host = new(workspace) { Resumes = true };

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void More_turns_and_another_analysis_go_on_from_the_checkpoint(int version)
    {
        var script = Unpack(version).Replace("Show(Math.Round(", "Show(Math.Floor(", StringComparison.Ordinal) + "Show(new[] { 1 }.Sum(x => x));";

        // The stored runs began before the quiet start was the default.
        var random = script.Replace("PhaseOffset = 0.3", "PhaseOffset = 0.3, QuietStart = false", StringComparison.Ordinal);
        var fresh = (host with { Folder = "fresh" }).Run(random, Top, "turns=9", "unit=1e3").Completed();

        var resumed = host.Run(script, Top, "turns=9", "unit=1e3").Completed();

        Assert.Equal((fresh.Shown, 3), (resumed.Shown, resumed.Turns));
        Assert.Equal(1, host.Run(script, Top, "turns=10").Completed().Turns);
    }

    [Theory]
    [InlineData(1, "energy += size|energy -= size", Top, "the script has changed at \"public void Apply")]
    [InlineData(1, "new Kick(1e5)|new Kick(2e5)", Top, "the script has changed at \"var ring")]
    [InlineData(1, "now.Set(\"v\", top)|now.Set(\"v\", top / 2)", Top, "the script has changed at \"simulation.Every")]
    [InlineData(1, "turns|turns", "top=9e6", "the parameter top has changed")]
    [InlineData(1, "PhaseOffset = 0.3|PhaseOffset = 0.2", Top, "Bunches[0].PhaseOffset is 0.2")]
    [InlineData(2, "energy += size|energy -= size", Top, "the code of Kick.Apply has changed")]
    [InlineData(2, "turns|turns", "top=9e6", "top is 9e6")]
    public void A_change_is_refused_also_at_the_second_try(int version, string edit, string setting, string named)
    {
        var original = Unpack(version);
        var script = original.Replace(edit.Split('|')[0], edit.Split('|')[1], StringComparison.Ordinal);

        // The first try gets as far as the scan, and so replaces the manifest and the stored script.
        Assert.All([1, 2], _ => host.Run(script, setting, "turns=9").Expect(StudyStatus.Refused, named));

        Assert.Equal(3, host.Run(original, Top, "turns=9").Completed().Turns);
    }

    [Theory]
    [InlineData("turns|turns", "1e9", 0)]
    [InlineData("new Kick(1e5)|new Kick(2e5)", "1e9", 3)]
    [InlineData("n * n * offset|n * offset", "1e9", 3)]
    [InlineData("turns|turns", "2e9", 3)]
    public void Points_of_format_1_count_if_the_script_up_to_the_scan_and_its_inputs_are_the_same(string edit, string offset, int computed)
    {
        var script = Unpack(1).Replace(edit.Split('|')[0], edit.Split('|')[1], StringComparison.Ordinal);
        workspace.Write("offset.txt", $"x\n{offset}\n");

        Assert.Equal(computed, (host with { Resumes = false }).Run(script, Top, "turns=2").Completed().Computed);
    }

    [Theory]
    [InlineData("var v = double.Parse(File.ReadAllText(\"v\")); Scan(\"s\", [1], n => v);", "the script uses File")]
    [InlineData("double Draw(ParticleBlock block) => block.Normal(0); Scan(\"s\", [1], n => Draw(default));", "the script uses Normal")]
    [InlineData("var rf = RfSystem.Barrier(1, 0, 1e-7, 16); Scan(\"s\", [1], n => rf.Count);", "the script uses Barrier, whose results were corrected")]
    [InlineData("var ring = Presets.PsInjection with { Optics = new(4e-5, 2e-3) }; Scan(\"s\", [1], n => Bucket.Of(ring).Height);", "the script uses Optics")]
    [InlineData(
        "var ring = Presets.SpsInjection.WithController(Presets.SpsCavities); " +
        "Scan(\"s\", [1], n => Matching.Of(ring, new Bunch { Distribution = Distribution.Haissinski }, Grid.PerBucket(64)).RowCount);",
        "the script uses WithController")]
    [InlineData(
        "var ring = Presets.SpsInjection.WithController(Presets.SpsCavities); " +
        "Scan(\"s\", [1], n => new Simulation(ring, b, new() { Grid = Grid.PerBucket(64) }).Turn);",
        "the script uses WithController")]
    [InlineData("Scan(\"s\", [1], n => new Simulation(r, new Bunch { Distribution = Distribution.Haissinski }).Turn);", "the script uses the sampling")]
    [InlineData("Scan(\"s\", [1], n => new Simulation(r, new Bunch { Distribution = Distribution.Particles([0], [0]) }).Turn);", null)]
    [InlineData("Scan(\"s\", [1], n => Matching.Of(r, new Bunch { Distribution = Distribution.Haissinski }).RowCount);", null)]
    [InlineData("var v = new Random().Next(); Scan(\"s\", [1], n => v);", "the script uses Random")]
    [InlineData("var v = 1; Table Go() => Scan(\"s\", [1], n => v); v = «2|3»; Go();", "the script has changed")]
    [InlineData("var v = 1; var later = new List<Action>(); later.Add(() => Scan(\"s\", [1], n => v)); v = «2|3»; later[0]();", "the script has changed")]
    [InlineData("var v = 1; int Up(int by) => v += by; Show(Up(«1|2»)); Scan(\"s\", [1], n => v);", "the script has changed")]
    [InlineData("Scan(\"s\", [1], n => n.Twice()); static int Twice(this int n) => «2|3» * n;", "the script has changed")]
    [InlineData("var watch = Stopwatch.StartNew(); var v = new Random(1).Next(); Show(«1|2»); Scan(\"s\", [1], n => v); File.ReadAllText(\"«a|b»\");", null)]
    public void The_source_of_format_1_is_compared_as_far_as_it_can_reach_the_work(string script, string? named)
    {
        var (old, edited) = ScriptHost.Sides(script);
        var record = new Format1Record("", 1, "", "cpu", new Dictionary<string, string>(), [new("script", "s.csx", "", System.Text.Encoding.UTF8.GetBytes(old))], []);
        var comparison = new SourceComparison([SourceFile.Of(workspace.PathOf("s.csx"), System.Text.Encoding.UTF8.GetBytes(edited))], new(new Dictionary<string, string>(), []));

        Assert.Equal(named, comparison.Differences(record, StoredWorkKind.Scan).Select(phrase => phrase[..(named ?? phrase).Length]).SingleOrDefault());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Stored_results_are_reproduced_and_stored_jobs_are_read(int version)
    {
        Unpack(version);
        var jobs = Path.Combine(Stored, $"jobs-{version}");

        Assert.Contains("Reproduced: 1 table", workspace.Run("reproduce", "out").Expect(0).Output);
        Assert.Equal(2, Submission.Read(jobs)!.Shares);
        Assert.Equal(["turns", "top", "unit"], FrozenScript.Read(jobs, debug: false).ParameterCalls().Select(call => call.Name));
    }

    private string Unpack(int version)
    {
        var source = Path.Combine(Stored, $"version-{version}");
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(workspace.PathOf(Path.Combine("out", Path.GetRelativePath(source, file))));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }

        workspace.Write("offset.txt", workspace.ReadText("out/source/offset.txt"));
        return workspace.ReadText("out/source/study.csx");
    }
}
