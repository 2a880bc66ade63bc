using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using PureHDF;

namespace Blond.Data.Tests;

public class ArrayFileTests : FileTests
{
    [Fact]
    public void An_array_is_read_by_rows_in_either_order_of_storage()
    {
        var (byRows, byColumns) = (Write(Npy("<f8", "3, 2", [0, 5, 1, 6, 2, 8]), "c.npy"), Write(Npy("<f8", "3, 2", [0, 1, 2, 5, 6, 8], fortran: true), "f.npy"));

        Assert.All([byRows, byColumns], file => Assert.Equal(7e3, Read.Curve(file, "ms", "kV").At(1.5.ms), 1e-9));
        Refused(() => Read.Curve(byRows), "gives no units");
    }

    [Fact]
    public void A_few_long_rows_are_series() =>
        Assert.Equal(Enumerable.Range(20, 20).Select(value => (double)value), Read.Table(Write(Npy("<f8", "2, 20", [.. Enumerable.Range(0, 40).Select(value => (double)value)])))["column2"]);

    [Fact]
    public void The_numbers_of_an_array_are_not_turned_into_text()
    {
        const int count = 200_000;
        var path = Write(Npy("<f8", $"{count}, 2", [.. Enumerable.Range(0, 2 * count).Select(i => i / 7.0)]));
        var before = GC.GetAllocatedBytesForCurrentThread();
        var numbers = FileFormats.Open(path, new()).Numbers(1, new(""));

        // The text of one such number alone takes 56 bytes.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 56 * 2 * count);
        Assert.Equal((2 * count - 1) / 7.0, numbers[^1]);
        Refused(() => Read.Curve(Write(Npy("<f8", "2, 2", [0, 5, 1, double.NaN])), "s", "V"), "row 2,", "\"NaN\"");
    }

    [Fact]
    public void The_alphabet_does_not_decide_which_array_of_an_HDF5_file_is_the_time_or_the_real_part()
    {
        double[] one = [0, 1], other = [3, 4];
        new H5File { ["cycle"] = one, ["B"] = other, ["lost"] = Array.Empty<double>() }.Write(PathOf("curve.h5"));
        new H5File { ["both"] = new double[,] { { 0, 3 }, { 1, 4 } } }.Write(PathOf("matrix.h5"));
        new H5File { ["f"] = one, ["loss"] = other, ["kick"] = one }.Write(PathOf("z.h5"));

        Refused(() => Read.Curve("curve.h5", "s", "V"), "no order", "timeColumn", "\"cycle\"");
        Assert.All([Read.Curve("curve.h5", "s", "V", timeColumn: "cycle"), Read.Curve("curve.h5", "s", "V", column: "B"), Read.Curve("matrix.h5", "s", "V")], curve => Assert.Equal(3.5, curve.At(0.5)));
        Refused(() => Read.Impedance("z.h5", "Hz", "Ohm"), "realColumn");
    }

    [Fact]
    public void A_beam_of_BLonD_has_its_units_and_loses_the_particles_whose_id_is_zero()
    {
        new H5File { ["beam"] = new H5Group { ["dt"] = Enumerable.Range(1, 3).Select(i => i * 1e-9).ToArray(), ["dE"] = new float[] { 4, 5, 6 }, ["id"] = new long[] { 0, 2, 3 } }, ["turns"] = new int[5] }
            .Write(PathOf("beam.h5"));

        Assert.Equal(Distribution.Particles([2 * 1e-9, 3 * 1e-9], [5, 6]), Read.Particles("beam.h5", dataset: "beam"));
        Refused(() => Read.Particles("beam.h5"), "\"beam/dt\" (3)", "\"turns\" (5)", "dataset");
        Refused(() => Read.Table("beam.h5", dataset: "bunch"), "nothing for dataset", "\"turns\" (5)");
        Refused(() => Read.Table(Write("1 2\n"), dataset: "beam"), "Leave that argument out");
    }

    [Theory]
    [InlineData("|O", "2,", "Python objects")]
    [InlineData("<f8", "3,", "cannot be read")]
    [InlineData("<f8", "999999999999, 999999999999", "shorter than its header says")]
    [InlineData("<f8", "1, 1, 2", "one or two axes")]
    [InlineData("<f8", "0, 99999999999", "the limits are")]
    public void What_is_no_table_of_numbers_is_refused(string type, string shape, string cause) => Refused(() => Read.Table(Write(Npy(type, shape, [1, 2]))), cause);

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_crashes()
    {
        var single = Npy("<f8", "3, 2", [0, 5, 1, 6, 2, 8]);
        using (var archive = ZipFile.Open(PathOf("whole.npz"), ZipArchiveMode.Create))
        using (var entry = archive.CreateEntry("ramp.npy").Open())
        {
            entry.Write(single);
        }

        Assert.Equal(3, Read.Table("whole.npz").RowCount);
        Assert.All([single, File.ReadAllBytes(PathOf("whole.npz"))], whole => Damage.Of(whole).ForAll(
            bytes => Assert.True(Record.Exception(() => Read.Curve(Write(bytes), "s", "V")) is null or InputException), count: 500));
    }

    /// <summary>The monitors' names, types and filters are those of the files that BLonD 2.2 writes.</summary>
    [NeedsFact(NeedsFactAttribute.Python)]
    public void Files_that_NumPy_and_h5py_write_are_read()
    {
        Write("""
            import h5py, numpy as np
            f, z = np.array([1., 2, 3]), np.array([1 + 4j, 2 + 5j, 3 - 6j])
            np.savez_compressed("z.npz", frequency=f, Z=z, note="text", count=3)
            np.savez("types.npz", **{name: np.array([1, 2, 100], dtype) for name, dtype in
                dict(half="f2", single="f4", big=">f8", big_int=">i4", byte="u1", long="i8").items()})
            np.save("fortran.npy", np.asfortranarray(np.c_[f, z].astype("c8")))
            np.savez("beam.npz", dt=f * 1e-9, dE=f)
            with h5py.File("z.h5", "w") as file:
                file["model/frequency"], file["model/Z"] = f, z
                file["model/frequency"].attrs["units"], file["model/Z"].attrs["unit"] = "GHz", np.bytes_("kOhm")
            with h5py.File("short.h5", "w") as file:
                file["frequency"], file["Z"] = f.astype("f2"), z.astype("c8")
            with h5py.File("monitors.h5", "w") as file:
                file.create_dataset("Beam/mean_dt", data=f / 4, dtype="f", compression="gzip", compression_opts=9)
                file.create_dataset("Beam/epsn_rms_l", data=f, dtype="f", compression="gzip")
                file.create_dataset("default/std_dE", data=np.c_[f, 2 * f], compression="gzip", shuffle=True)
                file.create_dataset("default/turns", data=[0, 10, 20], dtype="i4", compression="gzip", shuffle=True)
            """, "write.py");
        using var python = Process.Start(new ProcessStartInfo(Environment.GetEnvironmentVariable(NeedsFactAttribute.Python)!, "write.py") { WorkingDirectory = Folder })!;
        python.WaitForExit();
        Assert.Equal(0, python.ExitCode);

        var expected = new ImpedanceTable([1e9, 2e9, 3e9], [1e3, 2e3, 3e3], [4e3, 5e3, -6e3]);
        Assert.Equal(expected, Read.Impedance("z.npz", "GHz", "kOhm"));
        Assert.Equal(expected, Read.Impedance("z.h5"));
        Assert.Equal(expected, Read.Impedance("short.h5", "GHz", "kOhm"));
        var types = Read.Table("types.npz");
        Assert.Equal(6, types.Columns.Count);
        Assert.All(types.Columns, column => Assert.Equal([1, 2, 100], types[column.Name]));
        Assert.Equal([4, 5, -6], Read.Table("fortran.npy")["column2_imaginary"]);
        Assert.Equal(Distribution.Particles([1e-9, 2 * 1e-9, 3 * 1e-9], [1, 2, 3]), Read.Particles("beam.npz"));
        var monitors = Read.Table("monitors.h5");
        Assert.Equal(["epsn_rms_l [eV s]", "mean_dt [s]", "std_dE_1 [eV]", "std_dE_2 [eV]", "turns"], monitors.Columns.Select(column => column.ToString()).Order(StringComparer.Ordinal));
        Assert.Equal([0.25, 0.5, 0.75, 2, 4, 6, 0, 10, 20], [.. monitors["mean_dt"], .. monitors["std_dE_2"], .. monitors["turns"]]);
        Refused(() => Read.Table(Write(File.ReadAllBytes(PathOf("monitors.h5"))[..2000])), "cannot be read as HDF5");
    }

    internal static byte[] Npy(string type, string shape, double[] values, bool fortran = false)
    {
        var header = Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. MemoryMarshal.AsBytes(values.AsSpan())];
    }
}
