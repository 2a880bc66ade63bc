using System.Text;

namespace Blond;

/// <summary>Bytes to lines. A file is UTF-8 unless a byte-order mark says otherwise.</summary>
internal static class TextDecoding
{
    /// <summary>What a byte becomes that is not UTF-8, such as the micro sign of a Windows code page.</summary>
    public const char Undecodable = '\uFFFD';

    public const string Remedy = "Save the file as UTF-8.";

    public static Source Read(string path)
    {
        using var stream = InputFile.Open(path);
        if (stream.Length > FileLimits.TextBytes)
        {
            throw new InputException(
                $"{path} has {Format.Quantity(stream.Length, "B", 3)}, and the limit for text is " +
                $"{Format.Quantity(FileLimits.TextBytes, "B")}. " +
                "Thin it out, or save it as Parquet or HDF5.");
        }

        using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
        var text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(
                $"{path} holds zero bytes, so it is binary data, or UTF-16 without a byte-order mark. " +
                "Save its numbers as text in UTF-8.");
        }

        // Files that were joined have a byte-order mark at the start of each.
        var lines = text.Replace("\uFEFF", "", StringComparison.Ordinal).Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        var source = new Source(path, lines);
        var longLine = Array.FindIndex(lines, line => line.Length > FileLimits.LineLength);
        if (longLine >= 0)
        {
            throw source.RefuseLine(
                longLine + 1,
                Invariant($"has {lines[longLine].Length:N0} characters, and the limit is {FileLimits.LineLength:N0}."),
                "Write each row of the table on a line of its own.");
        }

        return source;
    }

    public static bool HasUndecodable(string text) => text.Contains(Undecodable, StringComparison.Ordinal);
}
