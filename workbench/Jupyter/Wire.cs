using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>
/// Jupyter's messages as signed frames: routes, a delimiter, the signature, and then header, parent, metadata and content.
/// </summary>
internal sealed class Wire(byte[] key)
{
    public const string ProtocolVersion = "5.3";

    private const int MostRemembered = 1 << 16;

    private static readonly byte[] Delimiter = "<IDS|MSG>"u8.ToArray();
    private static readonly byte[] Empty = "{}"u8.ToArray();
    private static readonly JsonSerializerOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly string session = Guid.NewGuid().ToString();
    private readonly HashSet<string> seen = [];
    private readonly Queue<string> oldestFirst = [];

    /// <summary>Parses nothing before the signature is known to be right. Only one thread may call.</summary>
    /// <exception cref="InvalidDataException">The message is refused, for the cause that the exception gives.</exception>
    public Message Read(List<byte[]> frames)
    {
        var start = frames.FindIndex(frame => frame.AsSpan().SequenceEqual(Delimiter));
        if (start < 0 || frames[(start + 1)..] is not [var signature, var header, var parent, var metadata, var content, ..])
        {
            throw new InvalidDataException("it lacks some of its parts");
        }

        if (!CryptographicOperations.FixedTimeEquals(signature, Sign([header, parent, metadata, content])))
        {
            throw new InvalidDataException("its signature is wrong");
        }

        Remember(Encoding.ASCII.GetString(signature));
        try
        {
            var type = Notebook.Text(Parse(header)["msg_type"]) ?? throw new InvalidDataException("it has no type");
            return new Message(frames[..start], type, header, Parse(metadata), Parse(content));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException("its JSON is broken", error);
        }
    }

    /// <summary>For any thread.</summary>
    public byte[][] Write(IEnumerable<byte[]> routes, string type, Message? parent, JsonObject content)
    {
        JsonObject header = new()
        {
            ["msg_id"] = Guid.NewGuid().ToString(),
            ["session"] = session,
            ["username"] = "kernel",
            ["date"] = DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture),
            ["msg_type"] = type,
            ["version"] = ProtocolVersion,
        };
        var headerBytes = JsonSerializer.SerializeToUtf8Bytes(header, Plain);
        var contentBytes = JsonSerializer.SerializeToUtf8Bytes(content, Plain);
        byte[][] parts = [headerBytes, parent?.Header ?? Empty, Empty, contentBytes];
        return [.. routes, Delimiter, Sign(parts), .. parts];
    }

    private static JsonObject Parse(byte[] part)
    {
        var parsed = JsonNode.Parse(part, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false });
        return parsed as JsonObject ?? throw new InvalidDataException("a part of it is not a JSON object");
    }

    // Every message has an id of its own, so the same signature again is a copy that somebody has played back.
    private void Remember(string signature)
    {
        if (!seen.Add(signature))
        {
            throw new InvalidDataException("it has come before");
        }

        oldestFirst.Enqueue(signature);
        if (oldestFirst.Count > MostRemembered)
        {
            seen.Remove(oldestFirst.Dequeue());
        }
    }

    private byte[] Sign(byte[][] parts)
    {
        using var hash = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, key);
        foreach (var part in parts)
        {
            hash.AppendData(part);
        }

        return Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetHashAndReset()));
    }
}
