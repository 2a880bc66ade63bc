using System.Globalization;
using System.Text;
using CsCheck;

namespace Blond.Data.Tests;

/// <summary>One table, saved in the ways that people and programs save it.</summary>
public class TextLayoutTests : FileTests
{
    private const string Clean = "f [MHz],Re Z [Ohm],Im Z [Ohm]\n0.5,1.25,2000.5\n2,3.5,-4.75\n500,1500,0.001\n";

    private static readonly ImpedanceTable Expected = new([0.5e6, 2e6, 500e6], [1.25, 3.5, 1500], [2000.5, -4.75, 0.001]);

    [Theory]
    [InlineData(Clean)]
    [InlineData("f [MHz]\tRe Z [Ohm]\tIm Z [Ohm]\r\n0.5 1.25 2000.5\r\n\t\t\r\n  2\t3.5   -4.75 \r500. 1.5e+003 1E-3")]
    [InlineData("# f [MHz] Re Z [Ohm] Im Z [Ohm]\n! a remark\n.5 +1.25 2000.5 # inline\n% 1 2 3\n2 3.5 −4.75\n5D2 1.5d+03 0.1-002\n")]
    [InlineData("sep=;\nf [MHz];Re Z [Ohm];Im Z [Ohm];\n0,5;1,25;2000,5;\n2;3,5;-4,75;\n500;1500;1,0E-03;\n;;;\n")]
    [InlineData("f(MHz) Re(Z)(Ohm) Im(Z)(Ohm)\n0,5 1,25 2000,5\n2 3,5 -4,75\n500 1500 0,001\n")]
    [InlineData("\"f [MHz]\",\"Re Z [Ohm]\",\"Im Z [Ohm]\"\n\"0,5\",\"1,25\",\"2000,5\"\n\"2\",\"3,5\",\"-4,75\"\n\"500\",\"1500\",\"0,001\"\n")]
    [InlineData("Kicker bench 2021\nPoints: 3\n\nFREQUENCY [MHZ], RE Z [OHM], IM Z [OHM]\n0.5, 1.25, 2000.5\n2, 3.5, -4.75\n500, 1500, 0.001\n")]
    [InlineData("Version,3,\nFrequency,Real,Imaginary\nMHz,Ω,Ω\n0.5,1.25,2000.5\n2,3.5,-4.75\n500,1500,0.001\n")]
    [InlineData("f ReZ ImZ\n[MHz] [Ohm] [Ohm]\n----- ---- ----\n0.5 1.25 2000.5\n2 3.5 -4.75\n500 1500 0.001\n")]
    [InlineData(",Z_im_Ohm,Z_re_Ohm,f_MHz,note\n0,2000.5,1.25,0.5,\n1,-4.75,3.5,2,\"odd, 2 tries\"\n2,0.001,1500,500,\n")]
    [InlineData("#Parameters = {a=1; b=2}\n#\"Frequency / MHz\"\t\"Z (3) [Re / Ohm]\"\t\"Z (3) [Im / Ohm]\"\n#---\n0.5\t1.25\t2000.5\n2\t3.5\t-4.75\n500\t1500\t0.001\n")]
    [InlineData("#\n#\"Frequency / MHz\"\t\"Z [Re]\"\t\"Z [Im]\"\n#---\n0.5\t\t1.25\t\t2000.5\n2\t\t3.5\t\t-4.75\n500\t\t1500\t\t0.001\n")]
    [InlineData("f [MHz]  Z [Ohm] \n0.5+0.0i\t1.25+2.0005e+03i\n2+0i\t35e-1-475e-02i\n500-0i\t1500+1e-3i\n")]
    [InlineData("# f [MHz] Z [Ohm]\n (5.0e-01+0.0e+00j)  (1.25+2000.5j)\n (2+0j)  (3.5+-4.75j)\n (500+0j)  (1500+0.001j)\n")]
    [InlineData("f [MHz]   Z [Ohm]\n0.5   1.25 + 2000.5i\n2   3.5 - 4.75i\n500   1500 + 0.001i\n")]
    [InlineData("f [MHz],Re Z [Ohm],Im Z [Ohm]\n500,1500,0.001\n2,3.5,-4.75\n2,3.5,-4.75\n0.5,1.25,2000.5\n")]
    [InlineData("SDDS1\n&parameter name=n, type=long &end\n&column name=f, units=MHz,\n type=double &end\n&column name=ZReal, units=\"Ohm\" &end\n&column name=ZImag, units=Ohm &end\n" +
        "&data mode=ascii, no_row_counts=1 &end\n! page\n7\n0.5 1.25 2000.5\n2 3.5 -4.75\n500 1500 0.001\n\n")]
    [InlineData("#\n\"#\"\"Frequency / MHz\"\"\"\tZ [Re]\tZ [Im]\n0.5\t1.25\t2000.5\n2\t3.5\t-4.75\n500\t1500\t0.001\n")]
    [InlineData("A 3\" pipe\nnote,f [MHz],Re [Ohm],Im [Ohm]\n\"two\nlines\",0.5,1.25,2000.5\nb,2,3.5,-4.75\nc,500,1500,0.001\n")]
    public void Every_layout_gives_the_same_numbers(string text)
    {
        Assert.Equal(Expected, Read.Impedance(Write(text)));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void UTF_8_and_every_marked_encoding_keep_the_micro_sign(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        var curve = Read.Curve(Write([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("t [µs]\tV [kV]\r\n0\t1\r\n4\t3\r\n")]));
        Assert.Equal(Curve.Linear([0, 4e-6], [1e3, 3e3]), curve);
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void UTF_16_without_its_mark_is_refused(string name) =>
        Refused(() => Read.Impedance(Write(Encoding.GetEncoding(name).GetBytes(Clean))), "UTF-16 without a byte-order mark", "UTF-8");

    [Fact]
    public void A_byte_that_is_not_UTF_8_is_harmless_in_a_comment_or_a_title()
    {
        var path = Write(Encoding.Latin1.GetBytes($"Messung Müller\n# 20 °C, 5 µm\n{Clean}# größer\n"));
        Assert.Equal(Expected, Read.Impedance(path));
        Assert.Equal(Expected.Real, Read.Table(path)["Re Z"]);
    }

    [Theory]
    [InlineData("t [µs],V [kV]")]
    [InlineData("t (µs),V (kV)")]
    [InlineData("t/µs,V/kV")]
    [InlineData("t in µs,V in kV")]
    [InlineData("t_µs,V_kV")]
    [InlineData("t,V\nµs,kV")]
    [InlineData("t [us],phase [°]")]
    public void A_byte_that_is_not_UTF_8_is_refused_in_a_unit(string header)
    {
        var path = Write(Encoding.Latin1.GetBytes($"{header}\n0,1\n4,3\n"));
        Refused(() => Read.Curve(path), "not UTF-8", "Save the file as UTF-8");
        Refused(() => Read.Table(path), "not UTF-8", "Save the file as UTF-8");
        Assert.Equal(Curve.Linear([0, 4e-6], [1e3, 3e3]), Read.Curve(path, "us", "kV"));
    }

    [Fact]
    public void A_byte_that_is_not_UTF_8_is_refused_in_text_that_is_read()
    {
        var path = Write(Encoding.Latin1.GetBytes("dt [s],dE [eV],by\n1,2,Müller\n"));
        Refused(() => Read.Table(path), "line 2", "Save the file as UTF-8");
        Assert.Equal(Distribution.Particles([1], [2]), Read.Particles(path));
    }

    [Fact]
    public void The_locale_changes_nothing()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator, culture.NumberFormat.NegativeSign) = (",", ".", "~");
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal(Expected, Read.Impedance(Write(Clean)));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData(2, "NaN,1.25,2000.5")]
    [InlineData(2, "ca. 0.5,1.25,2000.5")]
    [InlineData(2, "#DIV/0!,1.25,2000.5")]
    [InlineData(2, ",1.25,2000.5")]
    [InlineData(2, "0.5,1.25")]
    [InlineData(2, "0.5 1.25 2000.5")]
    [InlineData(3, "2,inf,-4.75")]
    [InlineData(3, "2,1e999,-4.75")]
    [InlineData(3, "2,3.5,")]
    [InlineData(3, "2,3.5,4.75-")]
    [InlineData(3, "2,3.5,(4.75)")]
    [InlineData(3, "2,3,5,-4.75")]
    [InlineData(3, "2,\"3,500\",-4.75")]
    [InlineData(3, "second run")]
    [InlineData(3, "-2,3.5,-4.75")]
    [InlineData(3, "2+1i,3.5,-4.75")]
    [InlineData(4, "500,15")]
    public void A_damaged_row_is_refused_with_its_line(int line, string damaged)
    {
        var lines = Clean.Split('\n');
        lines[line - 1] = damaged;
        Assert.EndsWith($"| {damaged}", Refused(() => Read.Impedance(Write(string.Join('\n', lines))), "input.txt", $"line {line},"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_first_row_is_not_taken_for_a_header()
    {
        Refused(() => Read.Curve(Write("O.5 1\n1 2\n2 3\n"), "s", "V"), "line 1,", "skipLines: 1");
        Refused(() => Read.Profile(Write("Ampl\nn/a\n0\n1\n0\n"), step: 1), "line 2,");
    }

    [Fact]
    public void A_first_column_of_text_is_not_passed_over_for_the_next() => Refused(() => Read.Curve(Write("0 ms,1,2\n5 ms,3,4\n"), "ms", "V", column: 3), "line 1,", "\"0 ms\"");

    [Fact]
    public void A_comma_before_three_digits_needs_the_decimal_mark()
    {
        var path = Write("t [s];V [V]\n0;1,250\n1;2,500\n");
        Refused(() => Read.Curve(path), "line 2", "1,250", "decimalMark");
        Assert.Equal(1.25, Read.Curve(path, decimalMark: ',').At(0));
        Assert.Equal(1250, Read.Curve(path, decimalMark: '.').At(0));
    }

    [Theory]
    [InlineData("1.234,5")]
    [InlineData("1\u00A0234,5")]
    public void Grouped_thousands_are_read_once_the_decimal_mark_is_named(string number)
    {
        var path = Write($"t [s];V [V]\n0;{number}\n0,5;2,5\n");
        Refused(() => Read.Curve(path), "line 2", "decimalMark: ','");
        Assert.Equal(1234.5, Read.Curve(path, decimalMark: ',').At(0));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("f [Hz] Re [Ohm] Im [Ohm]\n", "no rows of numbers")]
    [InlineData("f [Hz] Re [Ohm] Im [Ohm]\n1 2 3\n", "at least two rows")]
    [InlineData("PK\u0003\u0004rest", "Excel")]
    [InlineData("1 2 3\n\0\0\u0001", "binary")]
    [InlineData("SDDS1\n&column name=f &end\n&data mode=binary &end\n\0\0\u0001", "cut short")]
    [InlineData("SDDS1\n&column name=f &end\n", "no &data line")]
    [InlineData("SDDS1\n&column name=f &end\n&data mode=ascii &end\n3\n1\n2\n", "announces 3 rows")]
    [InlineData("SDDS1\n&column name=f &end\n&data mode=ascii, no_row_counts=1 &end\n1\n2\n\n3\n", "2 pages")]
    [InlineData("TITLE: REAL PART\n1 2\nTITLE: IMAGINARY PART\n1 3\n", "ABCI")]
    [InlineData("# f [Hz] Re [Ohm] Im [Ohm]\n1 2 3\n3 2 3\n# f [Hz] Re [Ohm] Im [Ohm]\n2 5 6\n4 5 6\n", "second table")]
    public void What_is_not_one_table_is_refused_with_its_cause(string text, string cause) => Refused(() => Read.Impedance(Write(text)), "input.txt", cause);

    [Theory]
    [InlineData("mV", 1e-3)]
    [InlineData("MV", 1e6)]
    [InlineData("KV", 1e3)]
    [InlineData("mhz", 1e6)]
    [InlineData("mHz", 1e-3)]
    [InlineData("GEV/C", 1e9)]
    [InlineData("μs", 1e-6)]
    [InlineData("kΩ", 1e3)]
    [InlineData("mOhm", 1e-3)]
    [InlineData("deg", Math.PI / 180)]
    [InlineData("rad/s", 1 / Math.Tau)]
    [InlineData("G", 1e-4)]
    [InlineData("kV/pC", 1e15)]
    [InlineData("%", 0.01)]
    public void A_unit_in_the_header_converts_to_ours(string unit, double factor) => Close(factor, Read.Curve(Write($"t [s],y [{unit}]\n0,1\n1,1\n")).At(0));

    [Theory]
    [InlineData("y [mv]", "milli or mega")]
    [InlineData("y [MOHM]", "milli or mega")]
    [InlineData("y [furlong]", "not a known unit")]
    [InlineData("p(t)", "no unit")]
    [InlineData("phi_s", "no unit")]
    public void A_unit_is_never_guessed(string heading, string cause)
    {
        var message = Refused(() => Read.Curve(Write($"t [s],{heading}\n0,1\n1,1\n")), cause, "unit: \"");
        Assert.Contains("2 | 0,1", message, StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_survive_any_separator_and_line_end_to_the_last_bit() =>
        Gen.Select(Gen.Double[-1e30, 1e30].Array[2, 12], Gen.OneOf(",", ", ", ";", "\t", " ", "   ", "|"), Gen.OneOf("\n", "\r\n", "\r"), Gen.OneOf("R", "E16"))
            .ForAll((values, separator, end, format) =>
            {
                var text = string.Join(end, values.Select((value, i) => $"{i}{separator}{value.ToString(format, CultureInfo.InvariantCulture)}"));
                Assert.Equal(Curve.Linear(values.Select((_, i) => (double)i), values), Read.Curve(Write(text), "s", "1"));
            }, count: 200);

    [Fact]
    public void Scrambled_text_is_read_or_refused_and_never_crashes() =>
        Gen.OneOf("1", "2.5", "-", "e", ",", ",", ";", " ", " ", "\t", "\n", "\n", "\"", "#", "[Hz]", "[s]", "[Ohm]", "(", ")", "f", "i", "NaN", "1,2,3\n", "4 5\n").Array[0, 30]
            .ForAll(pieces =>
            {
                var path = Write(string.Concat(pieces));
                Func<object>[] readers = [() => Read.Table(path), () => Read.Impedance(path, "Hz", "Ohm"), () => Read.Curve(path, "s", "V"), () => Read.Wake(path, "s", "V/C"), () => Read.Profile(path, 1), () => Read.Resonators(path)];
                Assert.All(readers, read => Assert.True(Record.Exception(read) is null or InputException, Record.Exception(read)?.ToString()));
            }, count: 300);
}
