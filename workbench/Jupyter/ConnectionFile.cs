using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>
/// The file in which Jupyter tells a kernel where to listen, and with which key to sign. Nothing in it has a default.
/// </summary>
internal sealed class ConnectionFile
{
    private static readonly string[] Channels = ["shell", "control", "stdin", "iopub", "hb"];

    private readonly string path;
    private readonly JsonObject json;
    private readonly Dictionary<string, string> addresses;

    private ConnectionFile(string path, JsonNode? parsed)
    {
        this.path = path;
        json = parsed as JsonObject ?? throw Refusal("it is not a JSON object");
        Expect("transport", "tcp");
        Expect("signature_scheme", "hmac-sha256");
        var key = Text("key") ?? throw Refusal("it has no \"key\", and so anyone who reaches the ports could run code as you");
        Key = Encoding.UTF8.GetBytes(key);
        if (Text("curve_secretkey") is not null)
        {
            throw Refusal("it asks for CurveZMQ encryption, which this kernel does not have");
        }

        var host = Text("ip") ?? throw Refusal("it has no \"ip\"");
        addresses = Channels.ToDictionary(channel => channel, channel => Invariant($"tcp://{host}:{Port(channel + "_port")}"));
    }

    public byte[] Key { get; }

    public static ConnectionFile Read(string path)
    {
        try
        {
            return new ConnectionFile(path, JsonNode.Parse(File.ReadAllText(path)));
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"The connection file {path} cannot be read: {error.Message} Let Jupyter start the kernel, which writes that file.",
                error);
        }
    }

    /// <param name="channel">"shell", "control", "stdin", "iopub" or "hb".</param>
    public string Address(string channel) => addresses[channel];

    private string? Text(string key)
    {
        var text = Notebook.Text(json[key]);
        return string.IsNullOrEmpty(text) ? null : text;
    }

    private void Expect(string key, string only)
    {
        if (Text(key) != only)
        {
            throw Refusal($"its \"{key}\" is \"{Text(key)}\", and this kernel knows only \"{only}\"");
        }
    }

    private int Port(string key)
    {
        if (json[key] is JsonValue value && value.TryGetValue<int>(out var port) && port is > 0 and <= ushort.MaxValue)
        {
            return port;
        }

        throw Refusal($"its \"{key}\" is not a number from 1 to 65535");
    }

    private InputException Refusal(string cause) =>
        new($"The connection file {path} is refused: {cause}. Start Jupyter with its default settings for kernels.");
}
