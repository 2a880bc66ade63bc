using System.Text;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Tests;

/// <summary>A loop over <c>table["x"][i]</c> copies no column, and means what it meant.</summary>
public sealed class CellReadTests(EngineFixture fixture) : IClassFixture<EngineFixture>
{
    // A copy has 16 kB, so a loop that copies would allocate 32 MB or more.
    private const string Loops = """
        var table = Table.From(Enumerable.Range(0, 2000).Select(row => new { x = 1.0 * row }));
        var before = GC.GetAllocatedBytesForCurrentThread();
        var sum = 0.0;
        for (var i = 0; i < table["x"].Length; i++) sum += table["x"][i] + table["x"][^(i + 1)] + table["x"][(int)table["x"][i]];
        for (long i = 0; i < table.RowCount; i++) sum += Loaded(table, i);
        var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        if (sum != 4 * 1999 * 1000 || bytes > 8_000_000) throw new Exception($"The sum is {sum}, and took {bytes} bytes.");
        """;

    private const string Load = "#load \"cells.csx\"\n";
    private const string LoadedFile = "static double Loaded(Table table, long row) => table[\"x\"] // a remark\n[row];";

    [Fact]
    public void A_script_and_its_loaded_file_copy_no_column()
    {
        fixture.Workspace.Write("cells.csx", LoadedFile);
        var script = SourceFile.Of(fixture.Workspace.PathOf("loops.csx"), Encoding.UTF8.GetBytes(Load + Loops));

        var compiled = ScriptCompiler.Compile(script, optimised: true);

        compiled.Run();
        Assert.Equal(LoadedFile, Encoding.UTF8.GetString(compiled.Sources[1].Content!));
    }

    [Fact]
    public void A_cell_and_its_loaded_file_copy_no_column()
    {
        fixture.Workspace.Write("cells.csx", LoadedFile);

        Assert.Null(Run(Load + Loops).Error);
    }

    [Fact]
    public void Other_uses_of_a_column_still_get_a_copy() => Assert.Null(Run("""
        var table = Table.From(new[] { new { x = 1.0 }, new { x = 2.0 } });
        var lists = new Dictionary<string, double[]> { ["x"] = [5] };
        double Twice(in double value) => 2 * value;
        double Sum()
        {
            ref var first = ref table["x"][0];
            first = 100;
            return table["x"][0] + table["x"][1..][0] + Twice(in table["x"][1]) + new { table["x"].Length }.Length + lists["x"][0] + first;
        }
        if (Sum() != 114) throw new Exception($"The sum is {Sum()}.");
        """).Error);

    [Fact]
    public void A_row_beyond_the_table_is_refused_at_its_line_as_written()
    {
        var outcome = Run("var table = Table.From(new[] { new { x = 1.0 } });\nfor (var i = 0; i < 2; i++)\n    Math.Abs(table[\"x\"][i]);");

        Assert.Contains("cell(3): error: Column \"x\" has 1 row, counted from 0, so it has no row 1.", outcome.Error);
        Assert.Contains("table[\"x\"][i]", outcome.Error);
    }

    private StudyOutcome Run(string code) => fixture.Engine.Execute(code, "cell", new()).Outcome;
}
