using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Tests;

/// <summary>One engine serves the class, since starting it is most of the cost.</summary>
public sealed class EngineFixture : IDisposable
{
    public EngineFixture() => Engine = new InteractiveEngine(Workspace.Folder);

    public Workspace Workspace { get; } = new();

    internal ICellEngine Engine { get; }

    public void Dispose()
    {
        Engine.Dispose();
        Workspace.Dispose();
    }
}

public sealed class CellEngineTests(EngineFixture fixture) : IClassFixture<EngineFixture>
{
    private ICellEngine Engine => fixture.Engine;

    [Theory]
    [InlineData("int F() => 1;|FN|int F() => 2;", "int F() => 1;|int F() => 2;|FN", true)]
    [InlineData("int G() => 1;|int F() => G();|int G() => 2;|FN", "int G() => 1;|int F() => G(); int G() => 2;|FN", true)]
    [InlineData("var w = 1;|int G() => w;|var w = 2;|int F() => G() + w;|FN", "var w = 1;|var w = 2;|int G() => w;|int F() => G() + w;|FN", true)]
    [InlineData("var w = 1;|int F() => w;|FN|w = 2;", "var w = 1;|int F() => w;|FN", true)]
    [InlineData("var w = 1;|int F() => w;|FN", "var w = 1; var other = () => w;|other();|int F() => w;|FN|var later = 1;", false)]
    public void A_fingerprint_knows_which_declaration_each_cell_sees(string cells, string edited, bool changes)
    {
        string Hash(string text)
        {
            var results = (text.Replace("FN", "Func<int> function = () => F();", StringComparison.Ordinal) + "|function").Split('|').Select(code => Run(code)).ToArray();
            return new Reach([new UsersPart("function", results[^1].Value!)]).Fingerprint.Hash;
        }

        Assert.Equal(changes, Hash(cells) != Hash(edited));
    }

    [Fact]
    public void A_cell_sees_the_library_and_the_variables_of_those_before()
    {
        Assert.Equal(new(new(StudyStatus.Completed)), Run("string? unit = null; var energy = 450.GeV;"));
        Assert.Equal(9e11, Run("2 * energy").Value);
        Assert.Null(Run("// nothing").Value);
        Assert.Equal(3.0, Run("using MathNet.Numerics.LinearAlgebra;\nVector<double>.Build.Dense(3, 1).Sum()").Value);
    }

    [Fact]
    public void Cells_are_optimised_and_checked_as_scripts_are()
    {
        Assert.Contains("OverflowException", Run("var large = int.MaxValue;\nlarge + 1").Outcome.Error);
        Assert.Equal(false, Run("""
            class Here;
            typeof(Here).Assembly.GetCustomAttributes(false).OfType<System.Diagnostics.DebuggableAttribute>().Single().IsJITOptimizerDisabled
            """).Value);
        Assert.Contains("'late' is used before its declaration", Run("var early = late; var late = 5;").Outcome.Error);
    }

    [Fact]
    public void Errors_name_the_cell_and_the_line_through_load_and_earlier_cells()
    {
        fixture.Workspace.Write("shared/tools.csx", "double Half(double x) => x / 2;\n");
        Assert.Contains("cell 7(2,9): error CS0103", Run("\nvar a = missing;", "cell 7").Outcome.Error);
        Assert.Equal(2.0, Run("#!csharp\n#r \"System.Xml\"\n#load \"shared/tools.csx\"\nvoid Fail()\n{ throw new InvalidOperationException(\"no\"); }\nHalf(4)", "cell 8").Value);
        Assert.Matches(@"cell 8\(5\): error: InvalidOperationException: no\n.*throw new.*\n  called from .*cell 9\(2\)$", Run("var kept = 1;\nFail();", "cell 9").Outcome.Error);
        Assert.Equal(1, Run("kept").Value);
        Assert.Equal(["Half"], Engine.Complete("Hal", 3).Items.Where(item => item.Kind == "Method").Select(item => item.Text));
    }

    [Fact]
    public void An_interrupted_run_keeps_its_variables_and_goes_on()
    {
        using var interruption = new CancellationTokenSource();
        var session = new InteractiveSession(new Silent()) { Presenter = _ => interruption.Cancel() };
        var stopped = Engine.Execute("""
            var stopped = new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = Param("n", 100), Distribution = Distribution.BiGaussian(0.2.ns) });
            stopped.Every(10, s => Show(s.Turn));
            stopped.Run(1_000_000_000);
            """, "cell", new() { Observer = session, Cancellation = interruption.Token });

        Assert.Equal(new(StudyStatus.Interrupted), stopped.Outcome);
        Assert.Contains(Engine.Complete("stopped.Ru", 10).Items, item => item.Text == "Run");
        Assert.Equal(5L, Run("var reached = stopped.Turn; stopped.Run(5); stopped.Turn - reached").Value);
    }

    [Fact]
    public void Completion_inspection_and_signatures_give_our_documentation()
    {
        var completions = Engine.Complete("var x = 1;\nnew Resonator(1, 1, 1).freq", 38);
        Assert.Equal(34, completions.Start);
        Assert.Equal(new("Frequency", "Property"), Assert.Single(completions.Items));
        Assert.Equal("double Resonator.Frequency { get; init; }\nf_r in Hz, not rad/s.", Engine.Inspect("new Resonator(1, 1, 1).Frequency", 25));
        Assert.Contains(Engine.Complete("450.Ge", 6).Items, item => item.Text == "GeV");
        Assert.Contains("evenly spaced numbers, with both ends", Engine.Inspect("Linspace(0, 1, 3)", 3));

        var help = Engine.Signatures("Logspace(1, ", 12);
        Assert.Contains("not their exponents.", help.Overloads[help.ActiveOverload].Documentation);
        Assert.Equal(1, help.ActiveParameter);
        Assert.Equal(("table", "The data."), Engine.Signatures("Plot.Line(", 10).Overloads[0].Parameters[0]);
        Assert.Empty(Engine.Signatures("1 + ", 4).Overloads);
    }

    [Fact]
    public void Completion_offers_variables_and_then_our_names_before_those_of_dotnet()
    {
        Run("var buzz = 1;");
        string[] offered = [.. Engine.Complete("Bu", 2).Items.Select(item => item.Text)];

        Assert.Equal(["buzz", "Bucket"], offered[..2]);
        Assert.InRange(Array.IndexOf(offered, "BunchSize"), 2, Array.IndexOf(offered, "Buffer") - 1);
    }

    [Theory]
    [InlineData("rows[\"|", "turn, sigma_dt, sigma_dE, Re Z")]
    [InlineData("var x = 1;\nrows[\"SIGMA|\"].Max()", "sigma_dt, sigma_dE")]
    [InlineData("rows[\"Re |", "Re Z")]
    [InlineData("rows.Where(\"t|", "turn")]
    [InlineData("rows.Where(\"turn\", 0)[\"t|", "turn")]
    [InlineData("Show(Plot.Line(rows, x: \"turn\", y: \"s|\"))", "sigma_dt, sigma_dE")]
    [InlineData("Plot.Line(rows, \"t|", "turn")]
    [InlineData("well.Potential[\"|", "dt, potential")]
    [InlineData("Plot.Line(rows, title: \"|", "")]
    [InlineData("Save(\"|\", rows)", "")]
    [InlineData("unknown[\"|", "")]
    [InlineData("holder.Rows[\"|", "")]
    public void Completion_offers_the_columns_of_a_table_and_runs_no_code_of_the_user(string marked, string expected)
    {
        if (Run("holder").Value is null)
        {
            Run("""
                var rows = Table.From([new { turn = 0, sigma_dt = 1.0, sigma_dE = 2.0 }]).With("Re Z", [3]);
                var well = Bucket.Of(Presets.LhcInjection);
                class Holder { public Table Rows => throw new InvalidOperationException("was run"); }
                var holder = new Holder();
                """);
        }

        var cursor = marked.IndexOf('|');
        var (start, items) = Engine.Complete(marked.Remove(cursor, 1), cursor);

        Assert.Equal(expected, string.Join(", ", items.Select(item => item.Text)));
        Assert.Equal(marked.LastIndexOf('"', cursor) + 1, start);
    }

    [Theory]
    [InlineData("1 + 2", true)]
    [InlineData("#help multi-turn wake", true)]
    [InlineData("var ring = new Ring\n{", false)]
    [InlineData("Show(", false)]
    public void Open_brackets_ask_for_more_lines(string code, bool isComplete) => Assert.Equal(isComplete, Engine.IsComplete(code));

    private CellResult Run(string code, string name = "cell") => Engine.Execute(code, name, new());

    private sealed class Silent : IStudyDisplay
    {
        public void Note(string text)
        {
        }

        public void Warn(Warning warning)
        {
        }

        public void Advance(TrackedSimulation simulation, SimulationLog all)
        {
        }
    }
}
