using System.Globalization;
using CsCheck;

namespace Blond.Data.Tests;

/// <summary>The quick reading of plain rows agrees with cutting a line into strings and giving each to .NET's parser.</summary>
public class PlainNumberTests : FileTests
{
    [Fact]
    public void A_plain_number_is_rounded_as_dotnet_rounds_it()
    {
        var anyDouble = Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite);
        var printed = Gen.Select(anyDouble, AnyOf("R", "E6", "E16", "E18", "E40"))
            .Select((value, format) => value.ToString(format, CultureInfo.InvariantCulture));
        var digits = Gen.String[Gen.Char["00001234567899"], 1, 30];
        var typed = Gen.Select(digits, digits, Gen.Int[-360, 270])
            .Select((whole, fraction, power) => FormattableString.Invariant($"{whole}.{fraction}e{power}"));

        // Halfway between two doubles, only the very last digit decides.
        var halfway = Gen.Select(Gen.Long[1L << 52, (1L << 53) - 1], AnyOf(".5", ".50000000000000000000001", ".49999999999999999999999"))
            .Select((whole, fraction) => whole.ToString(CultureInfo.InvariantCulture) + fraction);
        Gen.Select(Gen.OneOf(printed, typed, halfway), Gen.Char[".,"]).Sample(
            (text, mark) =>
            {
                var expected = double.Parse(text, CultureInfo.InvariantCulture);
                expected = double.IsFinite(expected) ? expected : double.NaN;
                var actual = Numeral.PlainOrNaN(text.Replace('.', mark), mark);
                Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(actual));
            },
            iter: 20_000);
    }

    [Fact]
    public void A_line_that_passes_for_plain_has_the_cells_that_splitting_gives()
    {
        var piece = AnyOf(
            "1", "25", "0", "12345678", ".", ",", ";", "|", " ", " ", "\t", "-", "+", "e", "E", "D", "i",
            "\"", "nan", "inf", "\u00A0", "\u0131", "\v", "−");
        Gen.Select(piece.Array[0, 8], Gen.Char[";,\t| "], Gen.Char[".,"], Gen.Int[1, 3]).Sample(
            (pieces, separatorMark, mark, width) =>
            {
                var (line, separator, numbers) = (string.Concat(pieces), new Separator(separatorMark), new double[width]);
                var cells = separator.Split(line);
                double Parsed(string cell) => Numeral.Parse(cell, new(mark, Grouped: false))!.Value.Real;
                if (separator.ReadNumbers(line, mark, numbers) is > 0 and var count)
                {
                    Assert.Equal(cells.Select(Parsed), numbers[..count]);
                }

                foreach (var cell in cells.Where(cell => !double.IsNaN(Numeral.PlainOrNaN(cell, mark))))
                {
                    Assert.Equal(Parsed(cell), Numeral.PlainOrNaN(cell, mark));
                }
            },
            iter: 100_000);
    }

    [Theory]
    [InlineData(" 1.5  -2e3\t+.25 ", ' ', '.')]
    [InlineData("1.5, -2e3,0.25", ',', '.')]
    [InlineData("1,5;-2000;0,25;", ';', ',')]
    [InlineData("1.5\t-2E+03 \t0.25", '\t', '.')]
    public void Usual_rows_are_plain(string line, char separator, char mark)
    {
        var numbers = new double[3];

        Assert.Equal(3, new Separator(separator).ReadNumbers(line, mark, numbers));
        Assert.Equal([1.5, -2000, 0.25], numbers);
    }

    [Fact]
    public void A_decimal_comma_that_the_sample_of_rows_misses_is_found()
    {
        var rows = Enumerable.Range(0, 2000).Select(row => row == 1002 ? "1002;0,5" : $"{row};1");

        var table = Read.Table(Write("a;b\n" + string.Join('\n', rows)));

        Assert.Equal(1999.5, table["b"].Sum());
    }

    [Fact]
    public void A_bad_cell_deep_in_a_long_file_is_refused_at_its_line()
    {
        var rows = Enumerable.Range(0, 2000).Select(row => row == 1002 ? "1002 0.5x" : $"{row} 1.5");

        Refused(() => Read.Table(Write("a b\r\n" + string.Join("\r\n", rows))), "line 1004", "\"0.5x\" in column 2");
    }

    /// <summary>The file is decoded in pieces, and nearly all its bytes belong to letters that a cut could split.</summary>
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void A_long_file_is_decoded_as_dotnet_decodes_it(string encoding)
    {
        var path = Write("");
        var text = string.Join('\n', Enumerable.Repeat(string.Concat(Enumerable.Repeat("µ−𝜔", 30)), 4000));
        File.WriteAllText(path, text, System.Text.Encoding.GetEncoding(encoding));

        Assert.Equal(File.ReadAllLines(path), TextDecoding.Read(path).Lines);
    }

    [Fact]
    public void Comments_deep_in_a_long_file_are_left_out()
    {
        var rows = Enumerable.Range(0, 2000).Select(row => (row % 700) switch
        {
            698 => $"{row} 1 # remark",
            699 => $"# remark\n\n{row} 1 // remark",
            _ => $"{row} 1",
        });

        var table = Read.Table(Write("a b\n" + string.Join('\n', rows)));

        Assert.Equal(Enumerable.Range(0, 2000).Select(row => (double)row), table["a"]);
    }

    private static Gen<string> AnyOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(index => texts[index]);
}
