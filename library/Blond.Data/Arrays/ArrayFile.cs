using System.IO.Compression;
using PureHDF;

namespace Blond;

/// <summary>Opens an HDF5 or NumPy file as a table. Their first bytes tell which, not their name.</summary>
internal static class ArrayFile
{
    private static ReadOnlySpan<byte> Hdf5Start => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    public static bool IsHdf5(string path)
    {
        using var stream = InputFile.Open(path);
        return StartOf(stream).SequenceEqual(Hdf5Start);
    }

    /// <summary>Null for a file of another kind.</summary>
    public static Table? Read(string path, string? dataset)
    {
        using var stream = InputFile.Open(path);
        var start = StartOf(stream);
        Table Of(IEnumerable<StoredArray> arrays) => ArrayTable.Of([.. arrays], dataset, new(path, []));
        try
        {
            switch (start)
            {
                case [0x93, (byte)'N', (byte)'U', (byte)'M']:
                    return Of([NumPyLayout.Single(stream)]);
                case [(byte)'P', (byte)'K', 3, 4]:
                    using (var archive = new ZipArchive(stream))
                    {
                        return NumPyLayout.Archive(archive).ToArray() is { Length: > 0 } arrays ? Of(arrays) : null;
                    }

                case var _ when start.SequenceEqual(Hdf5Start):
                    // Given a FileStream, PureHDF reads zeros past its end, and so makes up the numbers of a file that is cut short.
                    using (var buffered = new BufferedStream(stream))
                    using (var file = H5File.Open(buffered, leaveOpen: true))
                    {
                        return Of(Hdf5Layout.Arrays(file, stream.Length));
                    }

                default:
                    return null;
            }
        }
        catch (Exception error) when (error is not InputException)
        {
            // PureHDF reports damage with plain exceptions of many types.
            var kind = start[0] switch { 0x89 => "HDF5", 0x93 => "a NumPy array", _ => "a ZIP archive, such as an .npz file or an Excel workbook" };
            var cause = error switch
            {
                EndOfStreamException => "it is cut short or damaged",
                OutOfMemoryException => "it is damaged, or too large for the memory",
                _ => Source.Printable(error.Message.TrimEnd('.')),
            };
            throw new InputException($"{path} cannot be read as {kind}: {cause}. Save it again, as CSV or as arrays of plain numbers" +
                (start[0] == 0x89 ? ", with gzip or no compression, and with h5py's default libver." : "."), error);
        }
    }

    private static byte[] StartOf(FileStream stream)
    {
        var start = new byte[4];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start;
    }
}
