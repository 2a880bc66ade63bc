namespace Blond.Workbench.Tests;

public sealed class FigureFileTests(Workspace workspace) : IClassFixture<Workspace>
{
    [Fact]
    public void Without_a_browser_a_picture_is_saved_as_HTML_with_a_warning_and_the_next_run_moves_it_aside()
    {
        var script = workspace.Write("figures.csx", """
            using Plotly.NET.CSharp;

            var figure = Plot.Line(Table.From(new[] { new { x = 1, y = 2 } }), "x", "y");
            var chart = figure.ToChart().WithSize(Width: 700, Height: 321);
            Show(chart);
            Show(new Markdown("The *tune* is $Q_s$."));
            Save("line.svg", chart.ToFigure());
            Save("report", figure);
            Console.WriteLine(figure.Save("paper/line.png"));
            """);
        var command = workspace.Tool(script);
        command.Environment["BLOND_CHROMIUM"] = workspace.PathOf("no-such-browser");
        var run = ChildProcess.Run(command).Expect(0, "warning figure-as-html: line.svg was not written", "could not be started", "wrote report-2.html");
        Assert.EndsWith(Path.Combine("paper", "line.html"), run.Lines[^1], StringComparison.Ordinal);
        Assert.Contains("height: 321px", workspace.ReadText("results/figures/line.html"), StringComparison.Ordinal);
        Assert.Matches("(?s)height: 321px.*<em>tune</em> is <math>", workspace.ReadText("results/figures/report.html"));
        Assert.Contains("class=\"figure\"", workspace.ReadText("paper/line.html"), StringComparison.Ordinal);

        ChildProcess.Run(command).Expect(0);
        Assert.Equal(["line.html", "report-2.html", "report.html"], workspace.Entries("results/figures").Where(name => name.EndsWith(".html", StringComparison.Ordinal)));
    }
}
