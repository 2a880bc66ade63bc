using System.Text;
using Blond.Workbench.Scripts;
using static Blond.Workbench.Tests.NotebookText;

namespace Blond.Workbench.Tests;

/// <summary>The same mistakes are refused in loaded files and in cells, which the REPL and the Jupyter kernel run too.</summary>
public sealed class EveryHostTests(EngineFixture fixture) : IClassFixture<EngineFixture>
{
    private const string Start = """
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 100, Distribution = Distribution.BiGaussian(0.2.ns) };
        var simulation = new Simulation(Presets.LhcInjection, bunch);
        """;

    [Fact]
    public void A_mistake_in_a_loaded_file_is_refused_at_its_line()
    {
        fixture.Workspace.Write("machine.csx", "\nvar exponent = 3/2;");
        var text = Encoding.UTF8.GetBytes("#load \"machine.csx\"\nShow(Math.Pow(2, exponent));");
        var script = SourceFile.Of(fixture.Workspace.PathOf("study.csx"), text);

        var refusal = Assert.Throws<CompileException>(() => ScriptCompiler.Compile(script, optimised: true));

        Assert.Contains("machine.csx(2,16): error: 3/2 divides whole numbers, which gives 1, and the result becomes a double at study.csx(2)", refusal.Message);
    }

    [Theory]
    [InlineData("double intensity = 2*10^11;", "Write 2e11")]
    [InlineData("var share = 3/2;|share|2.5 * share", "cell 3(1,7): error: At cell 1(1), 3/2 divides whole numbers")]
    [InlineData("var count = 10;|count = 11;|double half = count/2;", "count/2.0")]
    [InlineData("var count = 10; double Half() => count/2;", "count/2.0")]
    [InlineData("var count = 7;|count // 2", "// starts a comment")]
    [InlineData("var side = 2.0;|side**2", "no ** for a power")]
    [InlineData(Start + "|simulation.Beam.DeltaE[0] = 1", "SetCoordinates")]
    [InlineData(Start + "|var dE = simulation.Beam.DeltaE;|dE[0] += 1;|simulation.Run(1)", "the change at cell 3(1) has not reached the beam")]
    [InlineData("Presets.LhcInjection.WithImpedances();", "throws away")]
    public void The_last_cell_is_refused_and_the_next_one_runs(string cells, string words)
    {
        var outcomes = Run(cells + "|1 + 1");

        Assert.Contains(words, outcomes[^2].Error);
        Assert.Equal([StudyStatus.Refused], outcomes.Select(outcome => outcome.Status).Where(status => status != StudyStatus.Completed));
    }

    [Theory]
    [InlineData("Presets.LhcInjection.WithImpedances()")]
    [InlineData("var count = 10;|double half = count/2;|count = 11;")]
    [InlineData("var share = 3/2;|var share = 4;|2.5 * share")]
    [InlineData(Start + "|var dE = simulation.Beam.DeltaE; dE[0] += 1;|dE.Average()|simulation.Run(1)")]
    [InlineData(Start + "|var dE = simulation.Beam.DeltaE; dE[0] += 1;|_ = dE;|simulation.Run(1)")]
    [InlineData(Start + "|var dE = simulation.Beam.DeltaE; dE[0] += 1;|var dE = 0;|simulation.Run(1)")]
    [InlineData(Start + "|var dE = simulation.Beam.DeltaE; dE[0] += 1;|new Simulation(Presets.LhcInjection, bunch).Run(1)")]
    public void Cells_that_mean_what_they_say_run(string cells) => Assert.All(Run(cells), outcome => Assert.Null(outcome.Error));

    [Fact]
    public void A_notebook_in_which_no_cell_reads_a_changed_copy_is_refused_before_it_runs()
    {
        var make = Code("Show(\"started\"); var table = Table.From(new[] { new { x = 1.0 } }); var column = table[\"x\"];");
        fixture.Workspace.Write("lost.ipynb", Of(make, Code("column[0] = 2;"), Code("table")));

        var finished = fixture.Workspace.Run("lost.ipynb", "--quiet").Expect(2, "lost.ipynb, cell 2(1,1): error: 'column' holds a copy");

        Assert.DoesNotContain("started", finished.Lines);
    }

    private StudyOutcome[] Run(string cells) =>
        [.. cells.Split('|').Select((code, index) => fixture.Engine.Execute(code, $"cell {index + 1}", new()).Outcome)];
}
