using System.Security.Cryptography;

namespace Blond.Workbench.Tests;

public sealed class ResultsTests : IClassFixture<Workspace>
{
    private const string Script = "studies/study.csx";

    private readonly Workspace workspace;

    public ResultsTests(Workspace workspace)
    {
        this.workspace = workspace;
        workspace.Write("common.csx", "enum Mode { Fast, Slow }");
        workspace.Write("studies/inputs/ramp.csv", "t [s], p [eV/c]\n0, 1\n1, 3\n");
        workspace.Write(Script, """
            #load "../common.csx"
            var value = Param("value", 1) * Param($"gain{1}", 1);
            Show(Param("mode", Mode.Fast) + " " + Read.Curve(Param("ramp", "inputs/ramp.csv")).At(0.5));
            Show(Param("note", "<b>"));
            Save("table", Table.From([new { value }]));
            if (Param("wait", false)) Console.ReadLine();
            if (value < 0) Show(Param("negative", 6.MV));
            Param("last", 0);
            """);
    }

    [Fact]
    public void The_folder_says_how_its_results_came_about()
    {
        var run = workspace.Run(Script, "--set", "value=1e3", "--set", "mode=slow", "--set", "gain1=2").Expect(0, "report.html");
        var manifest = workspace.Manifest("results/study");

        Assert.Equal(["Slow 2", "<b>"], run.Lines);
        Assert.Equal(["manifest.json", "report.html", "source", "table.parquet"], workspace.Entries("results/study"));
        Assert.Equal([2000], workspace.ReadTable("results/study/table.parquet")["value"]);
        Assert.Equal((2, "completed", Manifest.ToolVersion), ((int)manifest["format_version"]!, (string?)manifest["status"], (string?)manifest["tool_version"]));
        Assert.Equal((1000, "Slow", false), ((int)manifest["parameters"]!["value"]!, (string?)manifest["parameters"]!["mode"], (bool)manifest["parameters"]!["wait"]!));
        Assert.Equal("""["value","gain1","mode"]""", manifest["parameters_set"]!.ToJsonString());
        Assert.Equal(["script study.csx", "loaded ../common.csx", "input inputs/ramp.csv"], manifest["sources"]!.AsArray().Select(file => $"{file!["role"]} {file["path"]}"));
        foreach (var file in manifest["sources"]!.AsArray())
        {
            var original = File.ReadAllBytes(workspace.PathOf($"studies/{file!["path"]}"));
            Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(original)), (string?)file["sha256"]);
            Assert.Equal(original, File.ReadAllBytes(workspace.PathOf($"results/study/{file["copy"]}")));
        }

        Assert.DoesNotContain("<b>", workspace.ReadText("results/study/report.html"));
    }

    [Fact]
    public void A_large_input_is_kept_by_its_hash_alone()
    {
        var text = "t [s], p [eV/c]\n0, 1\n1, 5\n" + string.Concat(Enumerable.Repeat($"#{new string('x', 998)}\n", 10_001));
        workspace.Run(Script, "--out", "large", "--set", $"ramp={workspace.PathOf(workspace.Write("studies/large.csv", text))}").Expect(0);
        var input = workspace.Manifest("large")["sources"]![2]!;

        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(workspace.PathOf("studies/large.csv")))), (string?)input["sha256"]);
        Assert.Null(input["copy"]);
        Assert.DoesNotContain("large.csv", workspace.Entries("large/source"));
    }

    [Fact]
    public void Earlier_results_are_moved_aside_whole()
    {
        foreach (var value in new[] { 1, 2, 3 })
        {
            workspace.Run(Script, "--out", "again/out/", "--set", Invariant($"value={value}")).Expect(0);
        }

        var folders = workspace.Entries("again");
        Assert.Equal([3, 1, 2], folders.Select(folder => workspace.ReadTable($"again/{folder}/table.parquet")["value"][0]));
        Assert.All(folders, folder => Assert.Equal(["manifest.json", "report.html", "source", "table.parquet"], workspace.Entries($"again/{folder}")));
    }

    [Fact]
    public void Other_files_in_the_folder_stay_where_they_are()
    {
        string[] mine = ["shared/out/notes.txt", "shared/out/table.parquet", "shared/out/deep/plot.py"];
        Array.ForEach(mine, file => workspace.Write(file, "mine"));
        workspace.Run(Script, "--out", "shared/out").Expect(0, "table-2.parquet");
        workspace.Run(Script, "--out", "shared/out", "--set", "value=2").Expect(0, "moved to");

        Assert.All(mine, file => Assert.Equal("mine", workspace.ReadText(file)));
        Assert.Equal(["out"], workspace.Entries("shared"));
        var earlier = Assert.Single(Directory.GetDirectories(workspace.PathOf("shared/out"), "earlier.*"));
        Assert.Equal([1], workspace.ReadTable($"{earlier}/table-2.parquet")["value"]);
        Assert.Equal([2], workspace.ReadTable("shared/out/table-2.parquet")["value"]);
    }

    [Theory]
    [InlineData("manifest.json", """{ "name": "a web page" }""")]
    [InlineData("manifest.json", """{ "format": "blond-results", "tables": 3 }""")]
    [InlineData("manifest.json", "{ cut short")]
    [InlineData("report.html", "mine")]
    [InlineData("source/thesis.tex", "mine")]
    public void A_folder_in_which_a_run_would_replace_something_is_refused(string file, string content)
    {
        var folder = Path.GetRandomFileName();
        workspace.Write($"{folder}/{file}", content);

        workspace.Run(Script, "--out", folder).Expect(2, "--out");
        Assert.Equal(content, workspace.ReadText($"{folder}/{file}"));
        Assert.Single(workspace.Entries(folder));
    }

    [Fact]
    public void A_compile_error_or_a_refused_setting_leaves_earlier_results_alone()
    {
        workspace.Run(Script, "--out", "kept/out").Expect(0);
        var manifest = workspace.ReadText("kept/out/manifest.json");

        Assert.All(
            [
                workspace.Run(workspace.Write("broken.csx", "Show(1);\nShow(;"), "--out", "kept/out").Expect(2, "broken.csx(2,"),
                workspace.Run(Script, "--out", "kept/out", "--set", "vale=2").Expect(2, "--set vale", "value, gain*, mode, ramp, note, wait, negative, last"),
                workspace.Run(Script, "--out", "kept/out", "--set", "last=0.5").Expect(2, "whole number"),
                workspace.Run(Script, "--out", "kept/out", "--set", "mode=medium").Expect(2, "Fast, Slow"),
                workspace.Run(Script, "--out", "kept/out", "--set", "gain1=NaN").Expect(2, "study.csx(2): error: --set gain1=NaN"),
            ],
            run => Assert.Empty(run.Output));
        Assert.Equal(["out"], workspace.Entries("kept"));
        Assert.Equal(manifest, workspace.ReadText("kept/out/manifest.json"));
    }

    [Fact]
    public void A_setting_that_was_never_read_is_reported_at_the_end()
    {
        workspace.Run(Script, "--out", "unreached", "--set", "negative=1.kV", "--quiet").Expect(0, "warning parameter-unused");
        Assert.Equal("parameter-unused", (string?)workspace.Manifest("unreached")["warnings"]![0]!["code"]);
        Assert.Contains("parameter-unused", workspace.ReadText("unreached/report.html"));

        workspace.Run(Script, "--out", "computed", "--set", "gain7=2").Expect(2, "--set gain7", "value, gain1");
        Assert.Equal("failed", (string?)workspace.Manifest("computed")["status"]);
        Assert.Contains("table.parquet", workspace.Entries("computed"));
    }

    [UnixFact]
    public void A_folder_is_locked_while_its_run_lives_and_a_killed_run_is_moved_aside_with_just_its_own_tables()
    {
        using var first = workspace.Start(Script, "--out", "locked/out", "--set", "wait=true");
        Assert.True(SpinWait.SpinUntil(() => File.Exists(workspace.PathOf("locked/out/manifest.json")) && workspace.Manifest("locked/out")["tables"]!.AsArray().Count == 1, 300_000));
        workspace.Run(Script, "--out", "locked/out").Expect(2, "in use by another run");

        first.Send(ChildProcess.Kill);
        first.Finish(closeInput: false);

        // As if it had been killed between the table and the manifest that lists it.
        var manifest = workspace.Manifest("locked/out");
        manifest["tables"] = null;
        workspace.Write("locked/out/manifest.json", manifest.ToJsonString());
        string[] mine = [workspace.Write("locked/out/mine.csv", "mine"), workspace.Write("locked/out/mine.parquet", "mine")];

        workspace.Run(Script, "--out", "locked/out", "--set", "value=2").Expect(0);
        Assert.All(mine, file => Assert.Equal("mine", workspace.ReadText(file)));
        var killed = Assert.Single(Directory.GetDirectories(workspace.PathOf("locked/out"), "earlier.*"));
        Assert.Equal("running", (string?)workspace.Manifest(killed)["status"]);
        Assert.Equal([1], workspace.ReadTable($"{killed}/table.parquet")["value"]);
    }
}
