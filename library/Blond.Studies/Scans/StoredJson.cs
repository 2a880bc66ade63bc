using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Blond;

/// <summary>What each JSON file of scans and jobs begins with.</summary>
internal record StoredHeading(string Format, int FormatVersion);

/// <summary>Reads and writes the JSON of scans and jobs.</summary>
internal static class StoredJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter() },
    };

    /// <summary>One line, without its end.</summary>
    public static byte[] Bytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static void Write<T>(string path, T value) =>
        AtomicFile.Write(path, stream => stream.Write([.. Bytes(value), (byte)'\n']));

    /// <summary>Null if it is damaged.</summary>
    public static T? Parse<T>(ReadOnlySpan<byte> json) where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Null if it is damaged or of another format. A later version is refused.</summary>
    public static T? Parse<T>(ReadOnlySpan<byte> json, StoredHeading known, string path) where T : class
    {
        var found = Parse<StoredHeading>(json);
        if (found is null || found.Format != known.Format)
        {
            return null;
        }

        if (found.FormatVersion > known.FormatVersion)
        {
            throw new InputException(
                Invariant($"{ShortPath.Of(path)} has format version {found.FormatVersion}, ") +
                Invariant($"but this version of Blond reads only up to {known.FormatVersion}. Update Blond, or name another folder."));
        }

        return Parse<T>(json);
    }

    /// <summary>Null if the file is missing, damaged or of another format. A later version is refused.</summary>
    public static T? Read<T>(string path, StoredHeading known) where T : class =>
        File.Exists(path) ? Parse<T>(File.ReadAllBytes(path), known, path) : null;
}
