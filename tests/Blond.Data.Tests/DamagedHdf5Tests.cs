using System.IO.Compression;
using PureHDF;

namespace Blond.Data.Tests;

public class DamagedHdf5Tests : FileTests
{
    /// <summary>The file of h5py's <c>create_dataset("x", data=np.arange(1., 7), compression="gzip", chunks=(4,))</c>, itself compressed.</summary>
    private const string FromH5py = """
        H4sIAAAAAAACA+v0cHHj5ZLiYgABDg4GFgYBBmTwHwqu8KLyYfIJUJoRSndA6RVMMHFGsJwEVFwQaj66upAgV1eQ6v9oAGaPAQuE5mAYBSMReLg6BoDoCCgflkpPMKGqq0BLjx4U2svIwAYxixHGh6
        RkRkaIABtUHYxmBsqDZAQV7KFp1YHBhJvB5D8zRJ4VKAqSZ2JmAhvAzaAA5jPCzecA55iU1LScxJJUBmiyB4pC7GVmYqpghQixoGaHBLrEQ7Cfvwsj2JUQoMA8mjbJAaDyjpGBCaO8k8ChfgW0/BVh
        QEQ+MjjAi8pHpJtRMApGwSgYBaNgFAxVUBGXnMDQyP8toavxIKNToUMmIzuD6nUmDrA4oyC7wVEFxqWCDAx8EQxrAbqSgNvUDQAA
        """;

    /// <summary>Where that file has the third byte of the array's length, and of a chunk's.</summary>
    private const int InLength = 834, InChunkLength = 957;

    [Fact]
    public void A_file_that_is_cut_short_never_gives_other_numbers()
    {
        var whole = Chunked();
        Assert.Equal([1, 2, 3, 4, 5, 6], Read.Table(Write(whole))["x"]);
        Assert.All(Enumerable.Range(1, whole.Length / 7 - 1), step => Refused(() => Read.Table(Write(whole[..(7 * step)])), "HDF5"));
    }

    [Theory]
    [InlineData(InLength)]
    [InlineData(InChunkLength)]
    public void A_damaged_size_is_refused_before_memory_is_taken_for_it(int place)
    {
        var bytes = Chunked();
        bytes[place] = 0xFF;
        var before = GC.GetAllocatedBytesForCurrentThread();
        Refused(() => Read.Table(Write(bytes)), "\"x\"", "damaged");

        // The 16.7 million numbers that are claimed would take 134 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact(Timeout = 120_000)]
    public Task A_damaged_file_is_read_or_refused_and_never_hangs() => Task.Run(() =>
    {
        new H5File { ["beam"] = new H5Group { ["dt"] = new double[] { 1, 2, 3 } } }.Write(PathOf("plain.h5"));
        Assert.All([Chunked(), File.ReadAllBytes(PathOf("plain.h5"))], whole => Damage.Of(whole).ForAll(
            bytes => Assert.True(Record.Exception(() => Read.Table(Write(bytes))) is null or InputException), count: 500));
    });

    private static byte[] Chunked()
    {
        using var unpacked = new MemoryStream();
        using var packed = new GZipStream(new MemoryStream(Convert.FromBase64String(FromH5py)), CompressionMode.Decompress);
        packed.CopyTo(unpacked);
        return unpacked.ToArray();
    }
}
