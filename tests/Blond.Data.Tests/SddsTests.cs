using System.Text;
using CsCheck;

namespace Blond.Data.Tests;

/// <summary>The files are put together here byte by byte, as the SDDS manual lays them out.</summary>
public class SddsTests : FileTests
{
    private const string Definitions = """
        &description text="A wake, in two pages", &end
        &parameter name=origin, type=string, fixed_value="by hand", &end
        &parameter name=gap, units=mm, type=float, &end
        &parameter name=label, type=string, &end
        &array name=matrix, type=short, dimensions=2, &end
        &column name=t, units=ns, type=double, &end
        &column name=note, type=string, &end
        &column name=W, units=V/pC,
          type=long, &end

        """;

    [Theory]
    [InlineData("", "mode=binary", false, false)]
    [InlineData("!# little-endian\n", "", false, false)]
    [InlineData("!# big-endian\n", "mode=binary", true, false)]
    [InlineData("", "mode=binary, endian=big, column_major_order=1", true, true)]
    [InlineData("!# little-endian\n", "mode=binary, column_major_order=1", false, true)]
    public void Binary_pages_are_read_in_either_order_of_bytes_and_of_values(string comment, string settings, bool isBigEndian, bool byColumns)
    {
        var header = $"SDDS1\n{comment}{Definitions}&data {settings} &end\n";
        AssertTwoPages(Write([.. Binary(header, isBigEndian, [.. Page(1, byColumns), .. Page(2, byColumns)])]));
        Assert.Equal([9e12, 4e12], Read.Wake(Write(Binary(header, isBigEndian, Page(1, byColumns)))).Values);
    }

    [Theory]
    [InlineData("", "2\n")]
    [InlineData("no_row_counts=1", "")]
    public void ASCII_pages_give_the_same(string settings, string count) => AssertTwoPages(Write(
        $"SDDS1\n{Definitions}&data mode=ascii, {settings} &end\n" +
        $"! page 1\n1.5\npage 1\n1 2\n7 8\n{count}0 \"\" 9\n1 \"a \\\"b\\\"\" 4\n\n" +
        $"! page 2\n3\n\"page 2\"\n1 2\n7\n8\n{count}0 \"\" 18\n1 \"a \\\"b\\\"\" 8\n"));

    [Fact]
    public void Every_type_of_number_is_read()
    {
        string[] types = ["short", "ushort", "long", "ulong", "long64", "ulong64", "float", "longdouble", "character"];
        var header = $"SDDS5\n{string.Concat(types.Select(type => $"&column name={type}, type={type} &end\n"))}&data mode=binary &end\n";

        // In 80 bits, −3 is the mantissa 1.1 in binary, with the exponent 16383 + 1 and the sign.
        object[] extended = [0xC000_0000_0000_0000, (ushort)(0x8000 + 16384), (short)0, 0];
        object[] row = [(short)-2, (ushort)65_000, -70_000, 4_000_000_000, -5_000_000_000, 5_000_000_000UL, 0.5f, .. extended, (byte)'y'];
        var table = Read.Table(Write(Binary(header, false, [int.MinValue, 1L, .. row])));
        Assert.Equal([-2, 65_000, -70_000, 4e9, -5e9, 5e9, 0.5, -3], types[..^1].Select(type => table[type][0]));
        Assert.Equal(["y"], table.Text("character"));
    }

    [Fact]
    public void A_row_count_that_was_fixed_in_advance_may_exceed_the_rows() => Assert.Equal(
        [5, 6], Read.Table(Write(Binary("SDDS1\n!# fixed-rowcount\n&column name=x, type=double &end\n&data mode=binary &end\n", false, [500, 5.0, 6.0])))["x"]);

    [Fact]
    public void A_damaged_binary_file_is_refused_and_never_crashes()
    {
        var header = $"SDDS1\n{Definitions}&data mode=binary &end\n";
        var whole = Binary(header, false, Page(1, byColumns: false));
        Assert.All(Enumerable.Range(header.Length + 1, whole.Length - header.Length - 1), length => Refused(() => Read.Table(Write(whole[..length])), "cut short"));
        Refused(() => Read.Table(Write(Binary(header, false, [int.MaxValue, .. Page(1, byColumns: false)[1..]]))), "cut short");
        Refused(() => Read.Table(Write(Binary(header.Replace("float", "quad", StringComparison.Ordinal), false, [1]))), "\"gap\"", "\"quad\"");
        Damage.Of(whole).ForAll(bytes => Assert.True(Record.Exception(() => Read.Wake(Write(bytes))) is null or InputException), count: 500);
    }

    private static object[] Page(int number, bool byColumns)
    {
        object[] parametersAndArray = [1.5f * number, $"page {number}", 1, 2, (short)7, (short)8];
        object[] cells = byColumns ? [0.0, 1.0, "", "a \"b\"", 9 * number, 4 * number] : [0.0, "", 9 * number, 1.0, "a \"b\"", 4 * number];
        return [2, .. parametersAndArray, .. cells];
    }

    private static byte[] Binary(string header, bool isBigEndian, object[] values)
    {
        byte[] Ordered(byte[] littleEndian) => isBigEndian ? [.. littleEndian.Reverse()] : littleEndian;
        byte[] Bytes(object value) => value switch
        {
            string text => [.. Bytes(text.Length), .. Encoding.ASCII.GetBytes(text)],
            byte letter => [letter],
            _ => Ordered((byte[])typeof(BitConverter).GetMethod(nameof(BitConverter.GetBytes), [value.GetType()])!.Invoke(null, [value])!),
        };
        return [.. Encoding.ASCII.GetBytes(header), .. values.SelectMany(Bytes)];
    }

    private static void AssertTwoPages(string path)
    {
        Refused(() => Read.Wake(path), "2 pages", "page: 1");
        Refused(() => Read.Wake(path, page: 3), "from 1 to 2");
        Assert.Equal(new([0, 1e-9], [9e12, 4e12]), Read.Wake(path, page: 1));
        Assert.Equal(new([0, 1e-6], [18, 8]), Read.Wake(path, "us", "V/C", page: 2));
        var table = Read.Table(path, page: 2);
        Assert.Equal([18e12, 8e12], table["W"]);
        Assert.Equal(["", "a \"b\""], table.Text("note"));
        var header = Read.Header(path, page: 2);
        Assert.Equal(("by hand", 3e-3, "page 2"), (header.Text("origin")[0], header["gap"][0], header.Text("label")[0]));
    }
}
