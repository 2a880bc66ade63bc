using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

/// <summary>A results folder names neither the machine nor its folders, and can be reproduced all the same.</summary>
public sealed class SharingTests : IDisposable
{
    private const string Study = """
        var file = Param("file", "");
        var bunch = new Bunch { Intensity = 0, Macroparticles = 10, Distribution = Distribution.BiGaussian(0.2.ns) };
        var simulation = new Simulation(Presets.LhcInjection, bunch, new() { CheckpointEvery = 1e-9 });
        simulation.Record(Probe.Of(_ => new { x = Read.Table(file)["x"][0] }));
        simulation.Run(2);
        Scan("s", new[] { 0, 1 }, n => Read.Table(n == 0 ? Param("file", "") : file + ".absent")["x"][0]);
        Save("table", Read.Table(file));
        if (Param("fails", false)) File.ReadAllText(file + ".absent");
        """;

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("study.csx")]
    [InlineData("study.ipynb")]
    public void Full_paths_in_arguments_parameters_warnings_errors_and_stacks_are_left_out(string name)
    {
        var script = workspace.PathOf(workspace.Write($"my studies/{name}", name.EndsWith(".csx", StringComparison.Ordinal) ? Study : Of(Code(Study))));
        var input = workspace.PathOf(workspace.Write("data/v.txt", "x\n5\n"));

        workspace.Run(script, "--out", workspace.PathOf("out"), "--set", $"file={input}", "--set", "fails=true").Expect(2, input + ".absent");

        workspace.AssertSafeToShare("out");
        Assert.Contains("v.txt.absent", (string?)workspace.Manifest("out")["error"]!["stack"]);
    }

    [Fact]
    public void A_scan_over_a_full_path_is_reproduced_after_its_results_have_moved()
    {
        var input = workspace.PathOf(workspace.Write("work/data/v.txt", "x\n5\n"));
        var script = workspace.Write("work/study.csx", """Scan("files", new[] { Param("file", "") }, file => Read.Table(file).RowCount);""");
        workspace.Run(script, "--out", "work/out", "--set", $"file={input}").Expect(0);
        Directory.CreateDirectory(workspace.PathOf("far/away"));
        Directory.Move(workspace.PathOf("work/out"), workspace.PathOf("far/away/out"));

        workspace.Run("reproduce", "far/away/out").Expect(0);
    }

    [Fact]
    public void A_large_input_is_found_in_its_old_place_and_a_small_one_anywhere()
    {
        var large = workspace.PathOf(workspace.Write("data/large.txt", "x\n5\n" + string.Concat(Enumerable.Repeat($"#{new string('x', 998)}\n", 10_001))));
        var small = workspace.PathOf(workspace.Write("data/small.txt", "x\n6\n"));
        var script = workspace.Write("my studies/study.csx", $"""
            Save("named", Read.Table(@"{small}"));
            Save("given", Read.Table(Param("file", "")));
            """);
        workspace.Run(script, "--out", "large", "--set", $"file={large}").Expect(0);
        workspace.Run(script, "--out", "small", "--set", $"file={small}").Expect(0);

        workspace.Run("reproduce", "large").Expect(0);

        // As on another machine.
        Array.ForEach(["data", "my studies", "cache"], folder => Directory.Delete(workspace.PathOf(folder), recursive: true));
        Assert.Contains("Reproduced: 2 tables", workspace.Run("reproduce", "small").Expect(0).Output);
    }

    [Fact]
    public void Only_what_is_a_path_on_this_machine_is_taken_for_one()
    {
        var shareable = new Shareable(workspace.PathOf("a"));
        workspace.Write("a/b c/file", "");
        workspace.Write("other/file", "");

        Assert.Equal("b c/file and '…/file'; 3 /s/turn in /beam/dt", shareable.Text($"{workspace.PathOf("a/b c/file")} and '{workspace.PathOf("other/file")}'; 3 /s/turn in /beam/dt"));
        Assert.Equal(("../other/file", "/beam/dt"), (shareable.Setting(workspace.PathOf("other/file")), shareable.Setting("/beam/dt")));
    }
}
