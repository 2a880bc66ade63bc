using System.IO.Compression;
using System.Text;
using PureHDF;

namespace Blond.Data.Tests;

/// <summary>User blocks, MATLAB's files, and links.</summary>
public class Hdf5Tests : FileTests
{
    /// <summary>
    /// From h5py, with the older kind of group, itself compressed. It has <c>good/x = [1., 2.]</c>, the soft links <c>good/y</c> to <c>x</c>
    /// and <c>self/a</c> to <c>a</c>, the external link <c>away/a</c> to <c>/away/a</c> in <c>links.h5</c>, and <c>view</c>, a virtual dataset of itself.
    /// </summary>
    private const string LinksFromH5py = """
        H4sIAAAAAAACA+2YvU4CQRCAd+/O44IxAtHktKLUBi0woRMjKIURohaUXiL+BCIFiUBnp3aUJlpYUvoYPg6lHbLsDN6uqKho1Juvmczu3O7e3s7c
        7FzlMhtT4fkwEzgOs1iE+ekCd4uqjv37IDnIS5BtA9t5v8+F9iiMr9vt7WSzwrqrMVgILCvOiCCSy64VhCyCvgDywVDtjqrVAyFrpcqhkF7dawp5
        dlKq+8/p8ojzcjYhn+Goy5PMuWzA6VGavX7RE42vMqffkmbJSZbsmrJ/otcq+g3D6A/gwHgmB3PN/5495Xfwmj8XLak37NH8ORcd/rZEMP0Z4/q1
        rdo1QDY1Hf04Nabz24pJ3Q0NXx/ap0LqeJ4mcV3pT/uX2R+jOIgrrvYnVj0pDPEEsWEnuZPmXu+dKien5VrieIUtiUi45A2ftbP6xWUTBEEQBPGH
        2N3OZ3jv1o9ZRiuk5jGPs5D/gIGD9ydLtdPzf8zrO7Zqp+dZmPe13P+wj8Zgf+Lm2/YRLasztDwzqLx3b7yfUc8hEcR4NSiWvPAfqid8xM/Y6/VW
        ItDo9Q/0t5Sr1yskhTHNy5n9PfVWE+utMkJY5t2c/w1i8LTQFm5TZcbOf8V32FzPb3FfYMP9zugfICFL3KavCfeJ+2Ij9+lC5m7aF/75rqfp7BME
        QRAEQRAEQRDET/MEHReubqApAAA=
        """;

    private static readonly double[] Values = [1, 2];

    [Theory]
    [InlineData(512)]
    [InlineData(1024)]
    [InlineData(8192)]
    public void A_user_block_is_passed_over_whether_it_was_planned_or_added_later(int size)
    {
        var file = new H5File { ["x"] = Values };
        file.Write(PathOf("planned.h5"), new H5WriteOptions(UserBlockSize: (ulong)size));
        file.Write(PathOf("plain.h5"));
        Write([.. Encoding.ASCII.GetBytes("1 2\n".PadRight(size)), .. File.ReadAllBytes(PathOf("plain.h5"))], "added.h5");
        Assert.All(["planned.h5", "added.h5"], name => Assert.Equal(Values, Read.Table(name)["x"]));
    }

    [Fact]
    public void MATLABs_vectors_are_columns_and_its_text_and_scalars_are_left_out()
    {
        var path = WriteMatlab(new()
        {
            ["f"] = Variable(new double[,] { { 1, 2, 3 } }),
            ["Z"] = Variable(new MatlabComplex[,] { { new(4, -7) }, { new(5, -8) }, { new(6, -9) } }),
            ["length"] = Variable(new double[,] { { 13 } }),
            ["name"] = Variable(new ushort[,] { { 'a' }, { 'b' } }, "char"),
            ["#refs#"] = new H5Group { ["a"] = Variable(new double[,] { { 1, 2 } }) },
        });
        Assert.Equal(new([1, 2, 3], [4, 5, 6], [-7, -8, -9]), Read.Impedance(path, "Hz", "Ohm"));
    }

    [Fact]
    public void MATLABs_matrix_has_the_rows_that_MATLAB_shows()
    {
        // [1 4 7; 2 5 8; 3 6 9], which is stored column after column.
        var path = WriteMatlab(new() { ["data"] = Variable(new double[,] { { 1, 2, 3 }, { 4, 5, 6 }, { 7, 8, 9 } }) });
        Assert.Equal(new([1, 2, 3], [4, 5, 6], [7, 8, 9]), Read.Impedance(path, "Hz", "Ohm"));
        Refused(() => Read.Table(WriteMatlab(new() { ["t"] = Variable(new uint[,] { { 1, 2 } }, "table") })), "MATLAB", "table2array");
    }

    [Fact]
    public void MATLABs_older_files_are_refused_by_name()
    {
        byte[] version5 = [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, Platform: GLNXA64".PadRight(124)), 0, 1, .. "IM"u8];
        Refused(() => Read.Table(Write(version5), dataset: "x"), "MATLAB", "version 5, 6 or 7", "-v7.3");
        foreach (var isBigEndian in new[] { false, true })
        {
            int[] start = [isBigEndian ? 1000 : 0, 1, 1, 0, 2];
            var bytes = start.Select(BitConverter.GetBytes).SelectMany(number => isBigEndian ? number.Reverse() : number);
            Refused(() => Read.Curve(Write([.. bytes, .. "x\0"u8, .. new byte[8]])), "MATLAB", "version 4", "-v7.3");
        }
    }

    [Fact]
    public void A_unit_that_is_named_replaces_the_stored_one()
    {
        new H5File { ["t"] = new H5Dataset(Values) { Attributes = { ["unit"] = "ms" } }, ["V"] = Values }.Write(PathOf("ramp.h5"));
        Assert.Equal(Curve.Linear([1e-3, 2e-3], Values), Read.Curve("ramp.h5", timeUnit: "ms", unit: "V"));
        Assert.Equal([1e-3, 2e-3], Read.Table("ramp.h5")["t"]);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("./a")]
    [InlineData("/inner/a")]
    [InlineData("b")]
    [InlineData("a/a")]
    [InlineData("/inner")]
    [InlineData("/")]
    public void A_link_that_leads_in_a_circle_is_refused_unless_other_arrays_are_named(string target)
    {
        new H5File { ["x"] = Values, ["inner"] = new H5Group { ["a"] = new H5SoftLink(target), ["b"] = new H5SoftLink("a") } }.Write(PathOf("loop.h5"));
        Refused(() => Read.Table("loop.h5"), "loop.h5", "\"inner/a\"", "itself", "dataset");
        Assert.Equal(Values, Read.Table("loop.h5", dataset: "x")["x"]);
    }

    [Fact]
    public void The_links_of_h5py_are_followed_or_refused()
    {
        using (var packed = new GZipStream(new MemoryStream(Convert.FromBase64String(LinksFromH5py)), CompressionMode.Decompress))
        using (var file = File.Create(PathOf("links.h5")))
        {
            packed.CopyTo(file);
        }

        Assert.Equal(Values, Read.Table("links.h5", dataset: "good")["y"]);
        Refused(() => Read.Table("links.h5", dataset: "self"), "\"self/a\"", "refers to itself");
        Refused(() => Read.Table("links.h5", dataset: "away"), "\"away/a\"", "links between files");
        Refused(() => Read.Table("links.h5", dataset: "view"), "\"view\"", "virtual");
    }

    private static H5Dataset Variable(object values, string type = "double") => new(values) { Attributes = { ["MATLAB_class"] = type } };

    private string WriteMatlab(H5File file)
    {
        file.Write(PathOf("saved.mat"), new H5WriteOptions(UserBlockSize: 512, FieldNameMapper: field => field.Name.ToLowerInvariant()));
        using var stream = File.OpenWrite(PathOf("saved.mat"));
        stream.Write("MATLAB 7.3 MAT-file, Platform: GLNXA64"u8);
        return "saved.mat";
    }

    private readonly struct MatlabComplex(double real, double imaginary)
    {
        public readonly double Real = real, Imag = imaginary;
    }
}
