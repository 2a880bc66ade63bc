using System.Runtime.CompilerServices;
using System.Text;

namespace Blond;

/// <summary>Bytes to lines. A file is UTF-8 unless a byte-order mark says otherwise.</summary>
internal static class TextDecoding
{
    /// <summary>What a byte becomes that is not UTF-8, such as the micro sign of a Windows code page.</summary>
    public const char Undecodable = '\uFFFD';

    public const string Remedy = "Save the file as UTF-8.";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

        var text = Decode(stream);
        var hasOddLetters = text.Span.ContainsAny('\0', '\uFEFF');
        if (hasOddLetters && text.Span.Contains('\0'))
        {
            throw new InputException(
                $"{path} holds zero bytes, so it is binary data, or UTF-16 without a byte-order mark. " +
                "Save its numbers as text in UTF-8.");
        }

        // Files that were joined have a byte-order mark at the start of each.
        if (hasOddLetters)
        {
            text = text.ToString().Replace("\uFEFF", "", StringComparison.Ordinal).AsMemory();
        }

        var source = new Source(path, TextLines.Of(text));
        for (var i = 0; i < source.Lines.Count; i++)
        {
            var length = source.Lines.LengthOf(i);
            if (length > FileLimits.LineLength)
            {
                throw source.RefuseLine(
                    i + 1,
                    Invariant($"has {length:N0} characters, and the limit is {FileLimits.LineLength:N0}."),
                    "Write each row of the table on a line of its own.");
            }
        }

        return source;
    }

    public static bool HasUndecodable(string text) => text.Contains(Undecodable, StringComparison.Ordinal);

    /// <summary>The text without its byte-order mark. It is decoded straight into place, which a <see cref="StreamReader"/> does not do.</summary>
    private static ReadOnlyMemory<char> Decode(FileStream stream)
    {
        const int bytesAtOnce = 1 << 18;
        var decoder = EncodingOf(stream).GetDecoder();

        // No encoding has more characters than bytes.
        var letters = GC.AllocateUninitializedArray<char>((int)stream.Length);
        var bytes = new byte[Math.Min(letters.Length, bytesAtOnce)];
        var count = 0;
        for (var unread = letters.Length; unread > 0;)
        {
            var read = stream.Read(bytes, 0, Math.Min(unread, bytes.Length));
            unread = read == 0 ? 0 : unread - read;
            count += decoder.GetChars(bytes, 0, read, letters, count, flush: unread == 0);
        }

        var start = count > 0 && letters[0] == '\uFEFF' ? 1 : 0;
        return letters.AsMemory(start..count);
    }

    private static Encoding EncodingOf(FileStream stream)
    {
        using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        reader.Peek();
        stream.Position = 0;
        return reader.CurrentEncoding;
    }
}
