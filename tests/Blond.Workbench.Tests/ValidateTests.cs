using System.Text.Json.Nodes;
using Blond.Validation;
using Blond.Workbench.Commands;

namespace Blond.Workbench.Tests;

public sealed class ValidateTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Chosen_cases_give_json_lines_a_table_and_a_report()
    {
        var run = workspace.Run("validate", "--case", "synchrotron", "--case", "robinson-short", "--json").Expect(0);
        JsonNode[] lines = [.. run.Lines.Select(line => JsonNode.Parse(line)!)];

        Assert.DoesNotContain("Simulation 1 uses", run.Errors);
        Assert.Equal(["robinson-short", "synchrotron-frequency"], lines.Select(line => (string)line["case"]!).Distinct());
        Assert.All(lines, line => Assert.True((bool)line["passed"]! && Math.Abs((double)line["measured"]! - (double)line["expected"]!) <= (double)line["tolerance"]!));
        Assert.Equal(("growth time", 60.4, null), ((string)lines[0]["quantity"]!, (double)lines[0]["expected"]!, lines[0]["published"]));
        Assert.Equal(0.005 * 60.4, (double)lines[0]["tolerance"]!, 1e-12);
        Assert.Equal(lines.Select(line => (double)line["measured"]!), workspace.ReadTable("results/validate/validation.parquet")["measured"]);
        Assert.Equal(2, workspace.ReadText("results/validate/report.html").Split("<div class=\"figure\"").Length - 1);
        Assert.Equal("completed", (string?)workspace.Manifest("results/validate")["status"]);
    }

    [Fact]
    public void The_default_output_is_a_table_and_a_second_run_keeps_the_first()
    {
        workspace.Run("validate", "--case", "synchrotron").Expect(0);
        var run = workspace.Run("validate", "--case", "synchrotron").Expect(0);

        Assert.Equal(["case", "quantity", "theory", "published", "expected", "measured", "tolerance", "verdict"], run.Lines[0].Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(run.Lines[1..], line => Assert.EndsWith("passed", line));
        Assert.Equal(2, workspace.Entries("results").Length);
        Assert.Contains(run.ErrorLines, line => line.Contains("were moved to", StringComparison.Ordinal));
        Assert.Single(run.ErrorLines, line => line.StartsWith("Report: ", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--case", "robbinson", "robinson-growing")]
    [InlineData("--threads", "0", "--threads")]
    [InlineData("--out", " ", "--out is empty")]
    public void Bad_usage_is_refused_before_anything_is_written(string option, string value, string message)
    {
        Assert.Contains(message, Assert.Single(workspace.Run("validate", option, value).Expect(2).ErrorLines));
        Assert.Empty(workspace.Entries(""));
    }

    [Fact]
    public void A_miss_a_NaN_or_an_error_fails_its_case_and_the_others_still_run()
    {
        static Case Measuring(string name, double value) => new(name, "<b>made up</b>", _ => new([new("length", "m", 1, value, 0.1)]));
        Case[] cases = [Measuring("off", 1.2), Measuring("nan", double.NaN), new("throws", "", _ => throw new InputException("No bucket.")), Measuring("right", 1.05)];

        Assert.Equal(1, ValidateCommand.Run(cases, Effort.Quick, workspace.PathOf("out"), threads: 1, json: true, quiet: true));
        Assert.Equal([0, 0, 0, 1], workspace.ReadTable("out/validation.parquet")["passed"]);
        Assert.Equal("failed", (string?)workspace.Manifest("out")["status"]);
        var report = workspace.ReadText("out/report.html");
        Assert.All(["3 of 4 cases failed: off, nan, throws.", "No bucket.", "&lt;b&gt;made up"], text => Assert.Contains(text, report));
    }

    [Fact]
    public void An_interrupted_validation_keeps_what_it_has_and_does_not_pass()
    {
        Case[] cases = [new("right", "", _ => new([new("length", "m", 1, 1, 0.1)])), new("cut-short", "", _ => throw new OperationCanceledException())];

        Assert.Equal(130, ValidateCommand.Run(cases, Effort.Quick, workspace.PathOf("out"), threads: 1, json: true, quiet: true));
        Assert.Equal(["right"], workspace.ReadTable("out/validation.parquet").Text("case"));
        Assert.Contains("not every case was run", workspace.ReadText("out/report.html"));
    }
}
