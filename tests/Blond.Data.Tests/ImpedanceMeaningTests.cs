namespace Blond.Data.Tests;

/// <summary>Tables whose numbers are something other than Re Z and Im Z in the unit beside them.</summary>
public class ImpedanceMeaningTests : FileTests
{
    private const string Parts = "# f [Hz]  Re [Ohm]  Im [Ohm]\n100 2 3\n400 5 6\n";

    [Theory]
    [InlineData("# Longitudinal impedance Z/n of the ring")]
    [InlineData("Z / n")]
    [InlineData("! Re(Z)/n and Im(Z)/n")]
    [InlineData("% Z_||/n, model of 2021")]
    [InlineData("# |Z_L|/n")]
    [InlineData("# ZoverN")]
    [InlineData("# Z_long over n")]
    [InlineData("# Z(f)/n")]
    [InlineData("# Z/(f/f0)")]
    [InlineData("# Impedance divided by the harmonic number")]
    public void A_title_that_says_Z_over_n_needs_the_revolution_frequency(string title)
    {
        var path = Write($"{title}\n{Parts}");
        Refused(() => Read.Impedance(path), "Z/n", "line 1", "revolutionFrequency");
        Refused(() => Read.Impedance(Write($"{title}\n100 2 3\n400 5 6\n", "bare.txt"), "Hz", "Ohm", 1, 2, 3), "Z/n");
        Assert.Equal(new([100, 400], [4, 40], [6, 48]), Read.Impedance(path, revolutionFrequency: 50));
    }

    [Theory]
    [InlineData("# The effective Z/n = 0.09 Ohm")]
    [InlineData("# From models/z/new, in Hz/n steps")]
    [InlineData("# Impedance per cavity")]
    public void Other_titles_leave_the_impedance_as_it_is(string title) =>
        Assert.Equal(new([100, 400], [2, 5], [3, 6]), Read.Impedance(Write($"{title}\n{Parts}")));

    [Fact]
    public void Z_over_n_in_a_column_of_its_own_leaves_the_others_as_they_are() => Assert.Equal(
        new([100, 400], [2, 5], [3, 6]), Read.Impedance(Write("# Z and Z/n\nf [Hz],Re Z [Ohm],Im Z [Ohm],|Z/n| [Ohm]\n100,2,3,9\n400,5,6,9\n")));

    [Theory]
    [InlineData("f[Hz] Re(Z) Im(Z) [kOhm]", '\t')]
    [InlineData("# f [Hz]  Re Z  Im Z (kOhm)", ' ')]
    [InlineData("f/Hz ReZ ImZ in kOhm", ' ')]
    [InlineData("f[Hz] Re Im kOhm", ' ')]
    [InlineData("f [Hz]\tRe(Z)\tIm(Z)\t[kOhm]", '\t')]
    [InlineData("f [Hz],Real,Imaginary [kΩ]", ',')]
    [InlineData("\uFEFFf [Hz],Real,Imaginary [kΩ]", ',')]
    [InlineData("f [Hz];R;X / kOhm", ';')]
    [InlineData("f [Hz],Re Z [kOhm],Im Z", ',')]
    [InlineData("f [Hz]  Re(Z), Im(Z) [kOhm]", ' ')]
    [InlineData("f[Hz] Re/Im(Z) [kOhm]", ' ')]
    public void One_unit_serves_both_parts(string header, char separator)
    {
        var path = Write($"{header}\n" + "1 2 3\n4 5 6\n".Replace(' ', separator));
        Assert.Equal(new([1, 4], [2e3, 5e3], [3e3, 6e3]), Read.Impedance(path));
        var table = Read.Table(path);
        Assert.Equal([1, 2e3, 3e3], table.Columns.Select(column => table[column.Name][0]));
    }

    [Fact]
    public void A_unit_is_shared_within_a_pair_only()
    {
        var table = Read.Table(Write("Im a,Re a [kOhm],Im b,Re b [mOhm],r,x [mm]\n1,1,1,1,1,1\n"));
        Assert.Equal([1e3, 1e3, 1e-3, 1e-3, 1, 1e-3], table.Columns.Select(column => table[column.Name][0]));
    }

    [Theory]
    [InlineData("# f [Hz]\tAbs(Z) [Ohm]")]
    [InlineData("f [Hz]\t|Z| [Ohm]")]
    [InlineData("#\"Frequency / GHz\"\t\"Z [Mag]\"")]
    [InlineData("f [Hz]\tZ [dB]")]
    [InlineData("# Magnitude of the impedance\nf [Hz]\tZ [Ohm]")]
    public void A_magnitude_alone_is_refused_for_its_missing_phase(string header)
    {
        var path = Write($"{header}\n1\t2\n3\t4\n");
        Func<object>[] reads = [() => Read.Impedance(path), () => Read.Impedance(path, realOnly: true), () => Read.Impedance(path, magnitudeColumn: 2)];
        Assert.All(reads, read => Assert.DoesNotContain("real", Refused(read, "no phase"), StringComparison.Ordinal));
    }

    [Fact]
    public void No_remedy_is_offered_that_the_file_cannot_follow()
    {
        Assert.DoesNotContain("realOnly", Refused(() => Read.Impedance(Write("f [Hz],Im Z [Ohm]\n1,2\n3,4\n")), "no real part"));
        Refused(() => Read.Impedance(Write("f [Hz],|Z| [Ohm],theta\n1,2,0\n3,4,0\n")), "phaseColumn: 3");
        Assert.Equal(new([1, 3], [2, 4], [0, 0]), Read.Impedance("input.txt", phaseColumn: 3, phaseUnit: "deg"));
    }

    [Theory]
    [InlineData("ImZ/f [Hz-1]")]
    [InlineData("Im(Z)/n [Ohm]")]
    [InlineData("Z_over_f")]
    [InlineData("X/f")]
    [InlineData("L [nH]")]
    [InlineData("Inductance")]
    [InlineData("Im Z [Ohm]")]
    [InlineData("count")]
    public void A_further_column_that_changes_the_impedance_of_resonators_is_not_dropped(string heading)
    {
        var path = Write($"# f [Hz]\t{heading}\tR [Ohm]\tQ\n10\t4\t60\t30\n20\t4\t45\t1\n");
        Refused(() => Read.Resonators(path), "column 2", "resonatorsOnly: true");
        Refused(() => Read.Resonators(path, frequencyColumn: 1, shuntImpedanceColumn: 3, qualityColumn: 4), "column 2");
        Assert.Equal([new(60, 10, 30), new(45, 20, 1)], Read.Resonators(path, resonatorsOnly: true));
    }

    [Theory]
    [InlineData("ImZ/f", 0, 0)]
    [InlineData("count", 1, 1)]
    [InlineData("n", 1, 2)]
    [InlineData("R/Q [Ohm]", 2, 45)]
    [InlineData("L [m]", 3, 4)]
    public void A_further_column_that_changes_nothing_is_ignored(string heading, int first, int second) => Assert.Equal(
        [new(60, 10, 30), new(45, 20, 1)], Read.Resonators(Write($"f [Hz],R [Ohm],Q,{heading}\n10,60,30,{first}\n20,45,1,{second}\n")));
}
