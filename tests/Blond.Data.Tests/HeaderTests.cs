namespace Blond.Data.Tests;

/// <summary>What is a title, a name, a unit and a row, where one looks like another.</summary>
public class HeaderTests : FileTests
{
    private static readonly Curve Ramp = Curve.Linear([0, 1e-3], [4e3, 8e3]);

    [Theory]
    [InlineData("a,1,", 1)]
    [InlineData("a,,", double.NaN)]
    [InlineData("h = 7,1,", 1)]
    [InlineData("h = 7,,5", double.NaN)]
    public void A_first_row_with_empty_cells_is_a_row(string row, double x) =>
        Assert.Equal([x, 2, 3, 4], Read.Table(Write($"name,x,y\n{row}\nb,2,6\nc,3,7\nd,4,8\n"))["x"]);

    [Theory]
    [InlineData("a,1,2,")]
    [InlineData("a,ca. 1,2,")]
    public void A_first_resonator_without_its_Q_is_refused(string row) =>
        Refused(() => Read.Resonators(Write($"part,f [GHz],R [Ohm],Q\n{row}\nb,1,2,3\nc,1,2,3\n")), "line 2,");

    [Theory]
    [InlineData("f [Hz],Re Z/n [Ohm],Im Z/n [Ohm]")]
    [InlineData("f [Hz] Re(Z)/n [Ohm] Im(Z)/n [Ohm]")]
    [InlineData("f [Hz],|Z / n| [Ohm],phase [deg]")]
    [InlineData("f_Hz,re_Z_over_n_Ohm,im_Z_over_n_Ohm")]
    [InlineData("f [Hz],Zn_re [Ohm],Zn_im [Ohm]")]
    public void An_impedance_per_harmonic_is_not_taken_for_the_impedance(string header) =>
        Refused(() => Read.Impedance(Write($"{header}\n1,2,3\n4,5,6\n")), "column 2", "divided by the harmonic", "f/f_rev");

    [Fact]
    public void A_shunt_impedance_per_harmonic_is_refused_too() => Refused(() => Read.Resonators(Write("f [GHz],Rs/n [Ohm],Q\n1,2,3\n")), "divided by the harmonic");

    [Theory]
    [InlineData("rate in 1/ms", "rate [1/ms]", 2)]
    [InlineData("rate in counts/ms", "rate [counts/ms]", 2)]
    [InlineData("rate_1/ms", "rate [1/ms]", 2)]
    [InlineData("gain / kV/mrad", "gain [kV/mrad]", 2)]
    [InlineData("slope kV/ms", "slope [kV/ms]", 2)]
    [InlineData("field V/mm", "field [V/mm]", 2)]
    [InlineData("kV/ms", "kV/ms", 2)]
    [InlineData("p in keV/c", "p [eV/c]", 2e3)]
    [InlineData("R_s/kOhm", "R_s [Ω]", 2e3)]
    [InlineData("R/Q/kOhm", "R/Q [Ω]", 2e3)]
    [InlineData("f_1/kHz", "f_1 [Hz]", 2e3)]
    [InlineData("t_1/ms", "t_1 [s]", 2e-3)]
    [InlineData("frequency fs/kHz", "frequency fs [Hz]", 2e3)]
    [InlineData("Distance s/mm", "Distance s [m]", 2e-3)]
    [InlineData("time in cycle / ms", "time in cycle [s]", 2e-3)]
    [InlineData("voltage_PS", "voltage_PS", 2)]
    [InlineData("voltage in PS", "voltage in PS", 2)]
    [InlineData("voltage (PS)", "voltage (PS)", 2)]
    [InlineData("V_PS/kV", "V_PS [V]", 2e3)]
    [InlineData("delay_ps", "delay [s]", 2e-12)]
    [InlineData("DELAY [PS]", "DELAY [s]", 2e-12)]
    public void A_unit_is_taken_whole_or_not_at_all(string heading, string column, double value)
    {
        var table = Read.Table(Write($"t [s],{heading}\n0,2\n1,2\n"));
        Assert.Equal((column, value), (table.Columns[1].ToString(), table[table.Columns[1].Name][0]));
    }

    [Fact]
    public void A_row_of_units_may_hold_a_quotient() =>
        Assert.Equal(["time [s]", "rate [1/ms]"], Read.Table(Write("time,rate\nms,1/ms\n0,2\n1,2\n")).Columns.Select(column => column.ToString()));

    [Theory]
    [InlineData("# Ramp time\nx,y\n0,4\n1,8\n")]
    [InlineData("# Ramp time\nx y\n0 4\n1 8\n")]
    [InlineData("# Ramp time\n# x,y\n0,4\n1,8\n")]
    [InlineData("Ramp time\nx,y\n0,4\n1,8\n")]
    public void A_title_does_not_beat_the_header_below_it(string text) => Assert.Equal(Ramp, Read.Curve(Write(text), "ms", "kV", column: "y"));

    [Theory]
    [InlineData("# Ramp time\n0 4\n1 8\n")]
    [InlineData("# Phase time\n0 4\n1 8\n")]
    [InlineData("Ramp time\n0,4\n1,8\n")]
    public void What_may_be_a_title_does_not_swap_the_axes(string text)
    {
        Refused(() => Read.Curve(Write(text), "ms", "kV"), "may be a title", "timeColumn: 1", "timeColumn: 2");
        Assert.Equal(Ramp, Read.Curve(Write(text), "ms", "kV", timeColumn: 1));
    }

    [Theory]
    [InlineData("# Kicker imaginary part", "imaginaryColumn")]
    [InlineData("# Kicker not real", "realColumn")]
    [InlineData("# Impedance against frequency", "frequencyColumn")]
    public void What_may_be_a_title_does_not_swap_the_parts_of_an_impedance(string title, string argument) =>
        Refused(() => Read.Impedance(Write($"{title}\n1 2 3\n4 5 6\n"), "Hz", "Ohm"), "may be a title", argument);

    [Theory]
    [InlineData("# V,time\n4,0\n8,1\n")]
    [InlineData("V time\n4 0\n8 1\n")]
    [InlineData("# V [kV] time [ms]\n4 0\n8 1\n")]
    [InlineData("# Ramp voltage\n0 4\n1 8\n")]
    public void A_sure_header_places_the_time_and_a_harmless_title_is_passed_over(string text) => Assert.Equal(Ramp, Read.Curve(Write(text), "ms", "kV"));

    [Fact]
    public void Q_has_no_unit()
    {
        Refused(() => Read.Resonators(Write("f [GHz],Q,R [kOhm]\n1,2,3\n"), unit: "kOhm", shuntImpedanceColumn: 2, qualityColumn: 3), "\"kOhm\"", "column 3", "qualityColumn");
        Refused(() => Read.Resonators(Write("f [GHz],R [kOhm],Q [1e3]\n1,2,3\n")), "\"1e3\"");
        Assert.All(["1", "-", "loaded"], unit => Assert.Equal([new(2e3, 1e9, 3)], Read.Resonators(Write($"f [GHz],R [kOhm],Q [{unit}]\n1,2,3\n"))));
    }
}
