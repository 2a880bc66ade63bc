namespace Blond.Data.Tests;

/// <summary>What <c>to_csv</c> adds to a table: numbers for names, and an index.</summary>
public class PandasTests : FileTests
{
    private static readonly Curve Ramp = Curve.Linear([1.5, 2.5], [4, 8]);

    [Theory]
    [InlineData("0,1\n1.5,4.0\n2.5,8.0\n", 1)]
    [InlineData("0,1\n1.5,4\n2.5,8\n", 1)]
    [InlineData("0;1\n1,5;4,0\n2,5;8,0\n", 1)]
    [InlineData("0\t1\n1.5\t4\n2.5\t8\n", 1)]
    [InlineData("0 1\n1.5 4.0\n2.5 8.0\n", 1)]
    [InlineData("\"0\",\"1\"\n1.5,4.0\n2.5,8.0\n", 1)]
    [InlineData("# Ramp voltage\n0,1\n1.5,4.0\n2.5,8.0\n", 2)]
    [InlineData("# run 7, day 2\n0,1\n1.5,4.0\n2.5,8.0\n", 2)]
    [InlineData("Voltage program,\n0,1\n1.5,4.0\n2.5,8.0\n", 2)]
    public void A_numbered_header_is_refused_with_the_lines_to_skip(string text, int line)
    {
        Refused(() => Read.Curve(Write(text), "s", "V"), $"line {line},", "pandas", $"skipLines: {line}");
        Assert.Equal(Ramp, Read.Curve(Write(text), "s", "V", skipLines: line));
    }

    [Fact]
    public void Every_reader_refuses_a_numbered_header_of_any_width()
    {
        Refused(() => Read.Impedance(Write("0,1,2\n10,2,3\n20,4,5\n"), "Hz", "Ohm"), "pandas");
        Refused(() => Read.Table(Write("0 1 2 3\n100 2 3 4\n101 4 5 6\n")), "pandas");
        Refused(() => Read.Profile(Write("0\n0.5\n2.0\n0.5\n"), step: 1), "pandas");
    }

    [Theory]
    [InlineData("t,V\n0,1\n2,5\n", 0)]
    [InlineData("t,V\n0,1\n2,5\n", 1)]
    [InlineData("0,1\n0,1\n2,5\n", 1)]
    [InlineData("0.0,1.0\n2.0,5.0\n", 0)]
    [InlineData("0 1\n1 3\n2 5\n", 0)]
    [InlineData("# x,y\n0,1\n2,5\n", 0)]
    public void A_row_of_0_and_1_that_is_no_header_is_kept(string text, int skipped) =>
        Assert.Equal(2, Read.Curve(Write(text), "s", "V", skipLines: skipped).At(0.5));

    [Theory]
    [InlineData(",0,1\n0,1.5,4.0\n1,2.5,8.0\n")]
    [InlineData("\t0\t1\n0\t1.5\t4.0\n1\t2.5\t8.0\n")]
    [InlineData(",x,y\n0,1.5,4.0\n1,2.5,8.0\n")]
    [InlineData(",V,time\n17,4.0,1.5\n3,8.0,2.5\n")]
    [InlineData("\"\",\"t\",\"V\"\n\"1\",1.5,4\n\"2\",2.5,8\n")]
    [InlineData(",Unnamed: 0,t,V\n0,0,1.5,4.0\n1,1,2.5,8.0\n")]
    [InlineData(",t,V\n0.0,1.5,4.0\n1.0,2.5,8.0\n")]
    [InlineData(",t,V\n-,s,V\n0,1.5,4.0\n1,2.5,8.0\n")]
    [InlineData("index,t,V\n0,1.5,4.0\n1,2.5,8.0\n")]
    public void An_index_is_passed_over(string text) => Assert.Equal(Ramp, Read.Curve(Write(text), "s", "V"));

    [Fact]
    public void An_index_is_no_part_of_an_impedance_a_profile_or_a_beam_but_stays_in_a_table()
    {
        Assert.Equal(new([10, 20], [2, 4], [3, 5]), Read.Impedance(Write(",0,1,2\n0,10,2,3\n1,20,4,5\n"), "Hz", "Ohm"));
        Assert.Equal([0, 1, 0], Read.Profile(Write(",0\n0,0.0\n1,7.0\n2,0.0\n"), step: 1)["density"]);
        Assert.Equal(Distribution.Particles([5, 7], [6, 8]), Read.Particles(Write(",0,1\n0,5,6\n1,7,8\n"), timeUnit: "s", unit: "eV"));
        Assert.Equal([0, 1], Read.Table("input.txt")["column1"]);
    }

    [Fact]
    public void No_advice_names_the_index()
    {
        Assert.DoesNotContain("column 1", Refused(() => Read.Curve(Write(",t [s],a [V],b [V]\n0,1,2,3\n1,4,5,6\n")), "column: 3"));
        Refused(() => Read.Impedance(Write(",f,a,b,c\n0,1,2,3,4\n1,5,6,7,8\n"), "Hz", "Ohm"), "frequencyColumn: 2, realColumn: 3, imaginaryColumn: 4");
        Refused(() => Read.Resonators(Write(",0,1,2\n0,1,2,3\n1,5,6,7\n"), "Hz", "Ohm"), "frequencyColumn: 2, shuntImpedanceColumn: 3, qualityColumn: 4");
        Refused(() => Read.Curve(Write("0,1.5,4\n1,2.5,8\n"), "s", "V"), "timeColumn: 2, column: 3");
    }

    [Fact]
    public void An_index_that_may_be_the_time_is_not_passed_over()
    {
        var path = Write(",a,b\n0,1,2\n10,3,4\n");
        Refused(() => Read.Curve(path, "s", "V", column: "b"), "row index", "timeColumn");
        Assert.Equal(Curve.Linear([0, 10], [2, 4]), Read.Curve(path, "s", "V", column: "b", timeColumn: 1));
        Assert.Equal(Ramp, Read.Curve(Write(",0\n1.5,4.0\n2.5,8.0\n"), "s", "V"));
    }
}
