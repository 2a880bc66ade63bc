using System.Buffers.Binary;

namespace Blond;

/// <summary>Names the formats that people have but that are not read, so that the refusal can say how to convert them.</summary>
internal static class ForeignFormats
{
    private const string ExportAsText = "not a text table. Export or unpack its numbers as text, such as CSV.";

    private const string SaveAgain =
        "which cannot be read. Load it in MATLAB and save it again with save(name, '-v7.3'), or export it with writematrix. " +
        "In Python, pass what scipy.io.loadmat gives to np.savez.";

    public static void Refuse(string path)
    {
        using var stream = InputFile.Open(path);
        var start = new byte[20];
        var length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (Describe(start.AsSpan(0, length)) is { } description)
        {
            throw new InputException($"{path} is {description}");
        }
    }

    private static string? Describe(ReadOnlySpan<byte> start) => start switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => $"a ZIP archive, such as an Excel workbook, {ExportAsText}",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => $"an Excel workbook, {ExportAsText}",
        [0x1F, 0x8B, ..] => $"compressed with gzip, {ExportAsText}",
        _ when start.StartsWith("MATLAB 5.0 MAT-file"u8) => $"a MATLAB MAT-file of version 5, 6 or 7, {SaveAgain}",
        _ when start.StartsWith(ArrayFile.MatlabStart) =>
            "a MATLAB MAT-file of version 7.3 that is cut short or damaged. Copy or save it again.",
        _ when IsMatlab4(start) => $"a MATLAB MAT-file of version 4, {SaveAgain}",
        _ => null,
    };

    // Version 4 has no signature. It starts with five 32-bit numbers: a type code, the rows, the columns, whether there
    // is an imaginary part, and the length of the name. The code's thousands are 0 in little-endian files, and 1 in big.
    private static bool IsMatlab4(ReadOnlySpan<byte> start)
    {
        if (start.Length < 20)
        {
            return false;
        }

        var isBigEndian = BinaryPrimitives.ReadInt32BigEndian(start) is >= 1000 and <= 1052;
        int Number(ReadOnlySpan<byte> bytes) =>
            isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);
        var code = Number(start) - (isBigEndian ? 1000 : 0);
        return code is >= 0 and <= 52 && Number(start[12..]) is 0 or 1 && Number(start[16..]) is > 1 and <= 64;
    }
}
