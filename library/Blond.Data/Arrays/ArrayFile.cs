using System.IO.Compression;
using PureHDF;

namespace Blond;

/// <summary>Opens an HDF5 or NumPy file as a table. Its content tells which, not their name.</summary>
internal static class ArrayFile
{
    /// <summary>The start of the user block of a MAT-file that is HDF5.</summary>
    public static ReadOnlySpan<byte> MatlabStart => "MATLAB 7.3 MAT-file"u8;

    public static bool IsHdf5(string path)
    {
        using var stream = InputFile.Open(path);
        return Hdf5Stream.FindStart(stream) is not null;
    }

    /// <summary>The numbers are in the file's own units. Null for a file of another kind.</summary>
    public static Table? Read(string path, string? dataset) => Read(path, dataset, (arrays, source) => ArrayTable.Of(arrays, dataset, source));

    /// <summary>Hands the file's arrays to <paramref name="tabulate"/> while it is open. Null for a file of another kind.</summary>
    public static Table? Read(string path, string? dataset, Func<StoredArray[], Source, Table> tabulate)
    {
        using var stream = InputFile.Open(path);
        var start = StartOf(stream);
        var source = new Source(path);
        Table Of(IEnumerable<StoredArray> arrays) => tabulate([.. arrays], source);
        try
        {
            switch (start)
            {
                case [0x93, (byte)'N', (byte)'U', (byte)'M', ..]:
                    return Of([NumPyLayout.Single(stream)]);
                case [(byte)'P', (byte)'K', 3, 4, ..]:
                    using (var archive = new ZipArchive(stream))
                    {
                        return NumPyLayout.Archive(archive).ToArray() is { Length: > 0 } arrays ? Of(arrays) : null;
                    }

                case var _ when Hdf5Stream.FindStart(stream) is { } superblock:
                    // Given a FileStream, PureHDF reads zeros past its end, and so makes up the numbers of a file that is cut short.
                    using (var content = new Hdf5Stream(stream, superblock))
                    using (var file = H5File.Open(content, leaveOpen: true))
                    {
                        var isMatlab = start.AsSpan().StartsWith(MatlabStart);
                        var arrays = Hdf5Layout.Arrays(file, dataset, content.Length, isMatlab, source);
                        return arrays.Length > 0 || !isMatlab ? Of(arrays) : throw source.Refuse(
                            "is a MATLAB file without a plain array of numbers. Tables, cells and objects cannot be read: " +
                            "save table2array or cell2mat of them, or export them with writetable.");
                    }

                default:
                    return null;
            }
        }
        catch (Exception error) when (error is not InputException)
        {
            // PureHDF reports damage with plain exceptions of many types.
            var kind = start switch
            {
                [0x93, ..] => "a NumPy array",
                [(byte)'P', (byte)'K', ..] => "a ZIP archive, such as an .npz file or an Excel workbook",
                _ => "HDF5",
            };
            var cause = error switch
            {
                EndOfStreamException => "it is cut short or damaged",
                OutOfMemoryException => "it is damaged, or too large for the memory",
                _ => Source.Printable(error.Message.TrimEnd('.')),
            };
            throw new InputException($"{path} cannot be read as {kind}: {cause}. Save it again, as CSV or as arrays of plain numbers" +
                (kind == "HDF5" ? ", with gzip or no compression, and with h5py's default libver." : "."), error);
        }
    }

    private static byte[] StartOf(FileStream stream)
    {
        var start = new byte[MatlabStart.Length];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start;
    }
}
