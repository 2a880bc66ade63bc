namespace Blond.Data.Tests;

public class TfsTests : FileTests
{
    private const string Values = "@ TYPE %05s \"TWISS\"\n@ TITLE %09s \"ring  2 b\"\n@ LENGTH %le 12.0\n@ Q1 %le 4.2e+000\n@ NPART %d 3\n";
    private const string Names = "* NAME      S     DELTA_S\n$ %s        %le   %le\n";

    [Theory]
    [InlineData(Values + Names)]
    [InlineData(Names)]
    [InlineData(Values + "* NAME S DELTA_S\n")]
    [InlineData("# By MAD-X\n" + Values + "\n*NAME\tS\tDELTA_S\r\n$%s\t%le\t%le\r\n")]
    public void One_row_is_a_table_however_many_header_values_there_are(string top)
    {
        var table = Read.Table(Write(top + " \"BEND 1\"   5.0   0.25\n"));
        Assert.Equal(["NAME", "S", "DELTA_S"], table.Columns.Select(column => column.ToString()));
        Assert.Equal([0.25], table.Where("NAME", "BEND 1")["DELTA_S"]);
    }

    [Fact]
    public void The_formats_say_what_is_text()
    {
        var table = Read.Table(Write("* S NAME PARENT\n$ %le %s %s\n1 \"007\" \"\"\n2 \"1e3\" \"\"\n"));
        Assert.Equal(["007", "1e3", "", ""], [.. table.Text("NAME"), .. table.Text("PARENT")]);
    }

    [Fact]
    public void The_header_values_are_a_table_of_one_row()
    {
        var header = Read.Header(Write(Values + Names));
        Assert.Equal([12, 4.2, 3], [.. header["LENGTH"], .. header["Q1"], .. header["NPART"]]);
        Assert.Equal(["ring  2 b"], header.Text("TITLE"));
        Refused(() => Read.Table("input.txt"), "no rows", "Read.Header");
        Refused(() => Read.Header(Write("1 2\n")), "no values in its header");
        Refused(() => Read.Header(Write("@ LENGTH %le long\n")), "line 1,");
    }

    [Fact]
    public void A_short_row_or_a_second_table_is_refused_with_its_line()
    {
        Refused(() => Read.Table(Write(Names + "\"A\" 1 2\n\"B\" 3\n")), "line 4,", "names 3 columns");
        Refused(() => Read.Table(Write(Names + "\"A\" 1 2\n" + Values + Names + "\"B\" 3 4\n")), "second table", "lastLine: 3");
        Assert.Equal([3], Read.Table("input.txt", skipLines: 3)["S"]);
    }
}
