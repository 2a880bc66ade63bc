using CsCheck;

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
    [InlineData("-Q20", "+1 kHz")]
    [InlineData("007", "1e3")]
    [InlineData("1,5", "2,500")]
    [InlineData("True", "false")]
    [InlineData("NaN", "-Infinity")]
    [InlineData("'=1", "'tis")]
    [InlineData(" a ", "\tb\t")]
    [InlineData("", "")]
    [InlineData("a\r\nb", "c\rd\n")]
    [InlineData("1 2", "3|4")]
    [InlineData("1+2i", "1D3")]
    public void Text_comes_back_unchanged_alone_or_beside_numbers(string first, string second)
    {
        var text = Column.Texts("note", [first, second]);
        Assert.All([new Table(text), new Table(Column.Numbers("x", "", [1, 2]), text)], AssertRoundTrip);
    }

    [Fact]
    public void Any_text_comes_back_unchanged_and_no_cell_starts_a_formula()
    {
        var text = Gen.OneOf("1", "2.5", "-", "+", "=", "@", "'", "\"", ",", ";", " ", "\t", "\n", "\r", "#", "a", "e", "True", "|").Array[0, 5];
        text.Array[1, 3].ForAll(
            cells =>
            {
                AssertRoundTrip(new(Column.Texts("note", cells.Select(pieces => string.Concat(pieces)))));
                Assert.DoesNotMatch("^\"?[-+=@ \t]", File.ReadAllText(path)["note\r\n".Length..]);
            },
            count: 1000);
    }

    [Theory]
    [InlineData("length_ns")]
    [InlineData("phase (deg)")]
    [InlineData("-x")]
    [InlineData("0")]
    [InlineData("# of bunches")]
    public void A_name_comes_back_unchanged_and_does_not_scale_its_numbers(string name) =>
        AssertRoundTrip(new(Column.Numbers(name, "", [3, 4]), Column.Numbers("1", "", [5, 6])));

    [Fact]
    public void A_whole_number_keeps_the_digits_that_a_double_lacks() => AssertRoundTrip(new(Column.WholeNumbers("seed", "", [1, long.MaxValue - 1])));

    [Theory]
    [InlineData("\"t [ms]\",\"x\"\r\n\"1\",\"0.5\"\r\n\"2\",\"1.5\"\r\n")]
    [InlineData("t [ms],x\r\n1,\"0,5\"\r\n2,\"1,5\"\r\n")]
    [InlineData("t [ms] x\r\n1 0,5\r\n2 1,5\r\n")]
    [InlineData("t,x\r\nms,-\r\n1,0.5\r\n2,1.5\r\n")]
    [InlineData("t_ms,x\r\n1,0.5\r\n2,1.5\r\n")]
    public void The_numbers_of_another_programs_marked_file_stay_numbers(string text)
    {
        File.WriteAllText(path, "\uFEFF" + text);
        var table = Read.Table(path);
        Assert.Equal([1e-3, 2e-3, 0.5, 1.5], [.. table["t"], .. table["x"]]);
    }

    [Fact]
    public void A_file_of_version_1_0_loses_its_guards()
    {
        File.WriteAllText(path, "\uFEFFname,dt [s]\r\n\"'-Q20\",1E-09\r\nrun 2,\"'-Infinity\"\r\n");
        var table = Read.Table(path);
        Assert.Equal(["-Q20", "run 2"], table.Text("name"));
        Assert.Equal([1e-9, double.NegativeInfinity], table["dt"]);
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

    private void AssertRoundTrip(Table table)
    {
        CsvTable.Write(path, table);
        var read = Read.Table(path);
        Assert.Equal(table.Columns.Select(column => (column.Name, column.Kind)), read.Columns.Select(column => (column.Name, column.Kind)));
        Assert.All(table.Columns, column => Assert.Equal(table.Text(column.Name), read.Text(column.Name)));
    }
}
