using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond;

/// <summary>What a later run must know of the run that left a manifest.</summary>
internal sealed record StoredRun(DateTime Started, IReadOnlyList<string> TableFiles, string? Status, int FormatVersion)
{
    /// <summary>Whether its manifest is missing or cannot be read, so that all this is guessed from the folder.</summary>
    public bool IsDamaged => Status is null;

    public bool WasKilled => Status == "running";

    public bool IsCompleted => Status == "completed";
}

/// <summary>The file <c>manifest.json</c>, which says how the results came about. Its fields are listed in docs/results.md.</summary>
internal static class Manifest
{
    public const string FileName = "manifest.json";
    public const string FormatName = "blond-results";
    public const int FormatVersion = 2;

    private static readonly string[] ListsOfFiles = ["tables", "figures", "tomoscope_files", "unsaved_recordings"];

    /// <summary>The version, followed by the commit if the build knew it.</summary>
    public static string ToolVersion { get; } =
        typeof(Manifest).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>The hash of all that decides how this process rounds: the processor, the system, the runtime and the tool.</summary>
    public static string Arithmetic =>
        Digest.Of(ProcessorName(), RuntimeInformation.OSDescription, RuntimeInformation.FrameworkDescription, ToolVersion);

    public static void Write(string path, StudyRun run) => AtomicFile.Write(path, stream =>
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",

            // The default encoder is meant for JSON inside HTML, and would hide "µs" and quotes from a reader.
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            ManifestContent.Of(run).WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    });

    /// <summary>Null if the file is missing, damaged or somebody else's.</summary>
    public static StoredRun? Read(string path)
    {
        try
        {
            var content = File.Exists(path) ? JsonNode.Parse(File.ReadAllText(path)) : null;
            if (content is not JsonObject manifest || (string?)manifest["format"] != FormatName)
            {
                return null;
            }

            var entries = ListsOfFiles.SelectMany(list => manifest[list]?.AsArray() ?? []);
            var files = entries.Select(entry => (string?)entry?["file"]).OfType<string>();
            var filesInFolder = files.Where(file => file == Path.GetFileName(file) && TableFiles.IsTableOrFigure(file));
            return new StoredRun(
                Started: (DateTime?)manifest["started"] ?? File.GetLastWriteTimeUtc(path),
                TableFiles: [.. filesInFolder],
                Status: (string?)manifest["status"],
                FormatVersion: (int?)manifest["format_version"] ?? FormatVersion);
        }
        catch (Exception error) when (IsDamage(error) || error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Whether an error from reading a manifest means that it is no JSON, or has a field of the wrong type.</summary>
    public static bool IsDamage(Exception error) =>
        error is JsonException or InvalidOperationException or FormatException or ArgumentException;

    public static InputException TooNew(string folder, StoredRun run) => new(
        Invariant($"The results in {folder} have format version {run.FormatVersion}, ") +
        Invariant($"but this version of Blond reads only up to {FormatVersion}. Update Blond, or name another folder."));

    public static string? ProcessorName()
    {
        const string linuxList = "/proc/cpuinfo";
        if (!File.Exists(linuxList))
        {
            return Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        }

        var modelLine = File.ReadLines(linuxList).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        return modelLine?.Split(':', 2)[^1].Trim();
    }
}
