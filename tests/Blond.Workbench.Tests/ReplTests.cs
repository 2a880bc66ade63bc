using System.Text.RegularExpressions;
using Blond.Workbench.Repl;

namespace Blond.Workbench.Tests;

public sealed class ReplTests(Workspace workspace) : IClassFixture<Workspace>
{
    [Fact]
    public void Piped_input_gives_only_its_values_goes_on_after_every_error_and_exits_as_the_first()
    {
        workspace.Write("machine.csx", "var ring = Presets.LhcInjection;");
        var start = workspace.Tool("--threads", "1");
        (start.Environment["BLOND_HISTORY"], start.Environment["TMPDIR"]) = (workspace.PathOf("history"), workspace.Folder);
        using var repl = new ChildProcess(start);
        repl.Type("""
            #load "machine.csx"
            var bunch = new Bunch
            {
                Intensity = Param("intensity", 1e11), Macroparticles = 100, Distribution = Distribution.BiGaussian(0.2.ns),
            }
            var doubled = new[] { 1, 2 }
                .Select(x => 2 * x)
            doubled
            if (bunch.Intensity < 1) Show("weak");
            else Show("strong");
            var calls = 0; Show(doubled.Select(x => ++calls)); $"{calls} calls"
            missing
            var large = int.MaxValue; large + 1
            doubled.Select(x => 1 / (x - 2))
            var thread = new System.Threading.Thread(() => throw new InvalidOperationException("elsewhere")); thread.Start(); thread.Join();
            var simulation = new Simulation(ring, bunch); simulation
            Save("profile", simulation.Profile); Plot.Profile(simulation)
            #help Resonator
            #help GeV
            #help nonsense
            #help bunch
            #help Math.Atan2
            "the last"
            #exit
            "too late"
            """);
        var run = repl.Finish().Expect(2, "input 7(1,1): error CS0103", "OverflowException", "The value could not be printed. DivideByZeroException", "elsewhere");

        Assert.Equal(["[2, 4]", "strong", "[1, 2]", "2 calls"], run.Lines[..4]);
        Assert.Equal("the last", run.Lines[^1]);
        Assert.All(
            [
                "Synchrotron frequency 55.08", "up to 1 thread", "resonator.Quality → double, settable\n", "from a number of GeV",
                "or warning has \"nonsense\"", "Members: Bucket, Distribution,", "Math.Atan2(double y, double x)",
            ],
            text => Assert.Contains(text, run.Output.ReplaceLineEndings("\n"), StringComparison.Ordinal));
        Assert.Contains("class=\"figure\"", File.ReadAllText(Regex.Match(run.Output, @"Written to (.*\.html)").Groups[1].Value), StringComparison.Ordinal);
        Assert.True(workspace.ReadTable("results/profile.parquet").Has("density"));
        Assert.False(File.Exists(workspace.PathOf("history")));
    }

    [Theory]
    [InlineData("1 + 2", "Complete")]
    [InlineData("1 +", "Incomplete")]
    [InlineData("1 + )", "Complete")]
    [InlineData("#help Plot.Line(", "Complete")]
    [InlineData("#r \"nuget: Name, 1.2.3\"", "Complete")]
    [InlineData("var x = 5 // five", "Unclosed")]
    [InlineData("using System.Text", "Unclosed")]
    [InlineData("double Square(double x) => x * x", "Unclosed")]
    [InlineData("record Point(int X)", "Unclosed")]
    [InlineData("foreach (var x in xs) Show(x)", "Unclosed")]
    [InlineData("foreach (var x in xs)", "Incomplete")]
    [InlineData("while (true)", "Incomplete")]
    [InlineData("double Square(double x)", "Incomplete")]
    [InlineData("class Mine", "Incomplete")]
    [InlineData("var ring = new Ring", "Incomplete")]
    [InlineData("var text = \"\"\"\nopen", "Incomplete")]
    [InlineData("if (a) { } else if (b) { }", "MayGoOn")]
    [InlineData("if (a) { } else { }", "Complete")]
    [InlineData("try { } catch { }", "MayGoOn")]
    public void The_syntax_tells_whether_an_input_is_whole(string text, string state) => Assert.Equal(state, InputSyntax.StateOf(text).ToString());

    [Theory]
    [InlineData("Show(new[] { 1,", 2)]
    [InlineData("Show(\"(\", '{' /* [ */, @\"\"\"(\" // (", 1)]
    [InlineData("})", 0)]
    public void Brackets_in_text_and_comments_do_not_indent(string code, int open) => Assert.Equal(open, Colours.OpenBrackets(code));
}
