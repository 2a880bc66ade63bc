using System.Diagnostics;
using System.Text;

namespace Blond.Data.Tests;

public class StorageTests : FileTests
{
    private const string Python = NeedsFactAttribute.Python;

    private static Table Mixed => new(
        Column.Numbers("σ.dt", "s", [-0.0, double.NaN, double.Epsilon]),
        Column.WholeNumbers("turn", "", [long.MinValue, 0, long.MaxValue]),
        Column.Flags("stable", [true, false, true]),
        Column.Texts("a \"note\"", ["Ω", null, ""]))
    { Description = "Every kind of cell." };

    [Fact]
    public void Every_kind_of_cell_comes_back_with_its_unit()
    {
        ParquetTable.Write(PathOf("new/t.parquet"), Mixed);
        var table = ParquetTable.Read(PathOf("new/t.parquet"));
        Assert.Equal(Mixed.Columns.Select(column => (column.Name, column.Unit, column.Kind)), table.Columns.Select(column => (column.Name, column.Unit, column.Kind)));
        Assert.Equal(Mixed.Description, table.Description);
        Assert.Equal(Mixed["σ.dt"].Select(BitConverter.DoubleToInt64Bits), table["σ.dt"].Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal([long.MinValue, 0, long.MaxValue], ((Column<long>)table.Columns[1]).Values);
        Assert.Equal([1, 0, 1], table["stable"]);
        Assert.Equal(["Ω", null, ""], ((Column<string?>)table.Columns[3]).Values);
    }

    [Theory]
    [InlineData(0)]
    [InlineData((1 << 20) + 3)]
    public void Tables_of_no_rows_and_of_several_row_groups_come_back(int rows)
    {
        double[] values = [.. Enumerable.Range(0, rows).Select(row => (double)row)];
        ParquetTable.Write(PathOf("t"), new(Column.Numbers("x", "m", values)));
        Assert.True(values.AsSpan().SequenceEqual(ParquetTable.Read(PathOf("t"))["x"]));
    }

    [Fact]
    public void Equal_tables_give_equal_bytes()
    {
        ParquetTable.Write(PathOf("a"), Mixed);
        ParquetTable.Write(PathOf("b"), Mixed);
        Assert.Equal(File.ReadAllBytes(PathOf("a")), File.ReadAllBytes(PathOf("b")));
    }

    [Fact]
    public void A_newer_format_and_a_truncated_file_are_refused()
    {
        ParquetTable.Write(PathOf("t"), Mixed);
        var bytes = File.ReadAllBytes(PathOf("t"));
        var newer = Encoding.Latin1.GetString(bytes).Replace("version\":1", "version\":2", StringComparison.Ordinal);
        Refused(() => Read.Table(Write(Encoding.Latin1.GetBytes(newer))), "format version 2", "Update");
        Refused(() => Read.Table(Write(bytes[..^20])), "input.txt", "cut short");
    }

    [Fact]
    public void A_failed_write_leaves_the_earlier_file_and_nothing_else()
    {
        AtomicFile.Write(PathOf("kept"), stream => stream.Write("old"u8));
        Assert.Throws<IOException>(() => AtomicFile.Write(PathOf("kept"), stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
        AtomicFile.Write(PathOf("kept"), stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write("new");
        });
        Assert.Equal("new", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [NeedsFact(Python)]
    public void Tables_pass_to_pandas_and_back()
    {
        ParquetTable.Write(PathOf("ours.parquet"), Mixed);
        Write(PandasSetUp.SafeExit + """
            import numpy as np, pandas as pd
            frame = pd.read_parquet("ours.parquet")
            assert frame.attrs["units"]["\u03c3.dt"] == "s" and frame["turn"][2] == 2**63 - 1
            frame.iloc[[2, 0]].to_parquet("back.parquet")
            pd.DataFrame({
                "single": np.float32([1.5, np.nan, 3]), "small": np.int8([-1, 2, 3]), "huge": np.uint64([1, 2, 2**63]),
                "gaps": pd.array([1, None, 3], dtype="Int64"), "kind": pd.Categorical(["a", None, "a"]), "text": ["x", "y", None],
                "maybe": [True, None, False], "when": pd.to_datetime(["2020-01-02"] * 3),
            }, index=[7, 5, 6]).to_parquet("theirs.parquet", row_group_size=2, compression="zstd")
            pd.DataFrame({"list": [[1, 2], [3]]}).to_parquet("nested.parquet")
            """, "trip.py");
        using var python = Process.Start(new ProcessStartInfo(Environment.GetEnvironmentVariable(Python)!, "trip.py") { WorkingDirectory = Folder, RedirectStandardError = true })!;
        var errors = python.StandardError.ReadToEnd();
        python.WaitForExit();
        Assert.True(python.ExitCode == 0, errors);

        var back = Read.Table("back.parquet");
        Assert.Equal(("s", Mixed.Description, double.Epsilon), (back.Columns[0].Unit, back.Description, back["σ.dt"][0]));
        var theirs = Read.Table("theirs.parquet");
        Assert.Equal(8, theirs.Columns.Count);
        Assert.Equal([1.5, double.NaN, 3], theirs["single"]);
        Assert.Equal([-1, 2, 3], theirs["small"]);
        Assert.Equal([1, 2, Math.Pow(2, 63)], theirs["huge"]);
        Assert.Equal([1, double.NaN, 3], theirs["gaps"]);
        Assert.Equal([1, double.NaN, 0], theirs["maybe"]);
        Assert.Equal(["a", "", "a"], theirs.Text("kind"));
        Assert.Equal(["x", "y", ""], theirs.Text("text"));
        Assert.StartsWith("2020-01-02", theirs.Text("when")[2], StringComparison.Ordinal);
        Refused(() => Read.Table("nested.parquet"), "\"list\"", "nested");
    }
}
