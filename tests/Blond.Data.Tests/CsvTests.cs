namespace Blond.Data.Tests;

public sealed class CsvTests : IDisposable
{
    private readonly string path = Path.Combine(Path.GetTempPath(), $"blond-{Guid.NewGuid():N}.csv");

    public void Dispose() => File.Delete(path);

    [Fact]
    public void Numbers_keep_their_sign_digits_and_unit()
    {
        double[] times = [-1.5e-9, 0.1 + 0.2, double.NaN];
        CsvTable.Write(path, Table.From(new[] { -3L, 2, long.MaxValue }.Select(turn => new { turn, kept = turn > 0, note = turn == 2 ? "a, \"b\"" : "" })).With("dt", times, "s"));

        Assert.Equal(["turn,kept,note,dt [s]", "-3,False,,-1.5E-09", "2,True,\"a, \"\"b\"\"\",0.30000000000000004", "9223372036854775807,True,,NaN"], File.ReadAllLines(path));
        var read = Read.Table(path);
        Assert.Equal(times, read["dt"]);
        Assert.Equal(("s", "a, \"b\""), (read.Columns[3].Unit, read.Text("note")[1]));
    }

    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("+A1", "\"'+A1\"")]
    [InlineData("-A1", "\"'-A1\"")]
    [InlineData("@SUM(A1)", "\"'@SUM(A1)\"")]
    [InlineData(" =1", "' =1")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    public void Neither_a_cell_nor_a_name_becomes_a_formula(string text, string written)
    {
        CsvTable.Write(path, new(Column.Texts(text, [text]), Column.Numbers("x", "", [double.NegativeInfinity])));

        Assert.Equal([$"{written},x", $"{written},\"'-Infinity\""], File.ReadAllLines(path));
    }

    [Theory]
    [InlineData("#3")]
    [InlineData("!kept")]
    [InlineData("% lost")]
    [InlineData("//server")]
    [InlineData("run 1 # again")]
    public void Text_that_looks_like_a_comment_comes_back(string text)
    {
        string[] notes = ["a", text, "c"];
        CsvTable.Write(path, new(Column.Texts("note", notes), Column.Numbers("x", "", [1, 2, 3])));
        Assert.Equal(notes, Read.Table(path).Text("note"));

        CsvTable.Write(path, new(Column.Numbers("x", "", [1, 2, 3]), Column.Texts("note", notes)));
        Assert.Equal(notes, Read.Table(path).Text("note"));
    }
}
