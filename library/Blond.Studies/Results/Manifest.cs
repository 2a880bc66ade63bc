using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond;

/// <summary>What a later run must know of the one that left a manifest.</summary>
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

    private static readonly string[] ListsOfFiles = ["tables", "figures", "unsaved_recordings"];

    /// <summary>The version, followed by the commit if the build knew it.</summary>
    public static string ToolVersion { get; } = typeof(Manifest).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>The hash of all that decides how this process rounds: the processor, the system, the runtime and the tool.</summary>
    public static string Arithmetic => Digest.Of(ProcessorName(), RuntimeInformation.OSDescription, RuntimeInformation.FrameworkDescription, ToolVersion);

    public static void Write(string path, StudyRun run) => AtomicFile.Write(path, stream =>
    {
        // The default encoder is meant for JSON inside HTML, and would hide "µs" and quotes from a reader.
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Describe(run).WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    });

    /// <summary>Null if the file is missing, damaged or somebody else's.</summary>
    public static StoredRun? Read(string path)
    {
        try
        {
            if (!File.Exists(path) || JsonNode.Parse(File.ReadAllText(path)) is not JsonObject manifest || (string?)manifest["format"] != FormatName)
            {
                return null;
            }

            var files = ListsOfFiles.SelectMany(list => manifest[list]?.AsArray() ?? []).Select(table => (string?)table?["file"]).OfType<string>();
            return new(
                (DateTime?)manifest["started"] ?? File.GetLastWriteTimeUtc(path),
                [.. files.Where(file => file == Path.GetFileName(file) && TableFiles.IsTableOrFigure(file))],
                (string?)manifest["status"],
                (int?)manifest["format_version"] ?? FormatVersion);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static InputException TooNew(string folder, StoredRun run) => new(Invariant(
        $"The results in {folder} have format version {run.FormatVersion}, but this version of Blond reads only up to {FormatVersion}. Update Blond, or name another folder."));

    private static JsonObject Describe(StudyRun run) => new()
    {
        ["format"] = FormatName,
        ["format_version"] = FormatVersion,
        ["study"] = run.Name,
        ["status"] = run.Outcome.StatusName,
        ["error"] = run.Shareable.Of(run.Outcome) is { Error: not null } end ? new JsonObject { ["message"] = end.Error, ["stack"] = end.Stack } : null,
        ["tool_version"] = ToolVersion,
        ["arguments"] = List(run.Arguments, argument => run.Shareable.Text(argument)),
        ["engine"] = run.ScanSettings.Engine,
        ["started"] = run.Started.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        ["resumed"] = run.Resumed,
        ["parameters"] = Map(run.Parameters.Read, parameter => parameter.Name, parameter => Value(parameter.Value is string text ? run.Shareable.Setting(text) : parameter.Value)),
        ["parameters_set"] = List(run.Parameters.Read.Where(parameter => parameter.IsSet), parameter => parameter.Name),
        ["parameters_with_full_paths"] = List(run.Parameters.Read.Where(parameter => Shareable.IsFullPath(parameter.Value as string)), parameter => parameter.Name),
        ["machine"] = new JsonObject
        {
            ["system"] = RuntimeInformation.OSDescription,
            ["architecture"] = RuntimeInformation.ProcessArchitecture.ToString(),
            ["processor"] = ProcessorName(),
            ["cores"] = Environment.ProcessorCount,
            ["runtime"] = RuntimeInformation.FrameworkDescription,
        },
        ["timings"] = new JsonObject
        {
            ["total_s"] = Seconds(run.Elapsed),
            ["before_tracking_s"] = run.BeforeTracking is { } before ? Seconds(before) : null,
            ["tracking_s"] = Seconds(run.Simulations.Elapsed),
        },
        ["totals"] = new JsonObject
        {
            ["simulations"] = run.Simulations.Count,
            ["runs"] = run.Simulations.Runs,
            ["turns"] = run.Simulations.Turns,
            ["particle_turns"] = run.Simulations.ParticleTurns,
        },
        ["simulations"] = List(run.Simulations.Listed, simulation => new JsonObject
        {
            ["seed"] = simulation.Summary.Seed,
            ["engine"] = simulation.Summary.Engine,
            ["threads"] = simulation.Summary.Threads,
            ["bunches"] = simulation.Summary.Bunches,
            ["macroparticles"] = simulation.Summary.Macroparticles,
            ["numerics"] = List(simulation.Summary.Numerics, line => line),
            ["runs"] = simulation.Runs,
            ["turns"] = simulation.Turns,
            ["tracking_s"] = Seconds(simulation.Elapsed),
        }),
        ["warnings"] = List(run.Warnings.Listed, entry => new JsonObject
        {
            ["code"] = entry.Key.Code,
            ["message"] = run.Shareable.Text(entry.Key.Message),
            ["turn"] = entry.Key.Turn,
            ["count"] = entry.Value,
        }),
        ["warnings_unlisted"] = Map(run.Warnings.Unlisted, entry => entry.Key, entry => entry.Value),
        ["packages"] = List(run.Code.Where(file => file.Package is not null).GroupBy(file => file.Package!), files => new JsonObject
        {
            ["name"] = files.Key.Name,
            ["version"] = files.Key.Version,
            ["files"] = List(files, file => new JsonObject { ["name"] = Path.GetFileName(file.Path), ["sha256"] = file.Sha256 }),
        }),
        ["script_folder_hash"] = Digest.Of(Path.GetDirectoryName(run.Code[0].Path)),
        ["sources"] = List(run.Sources.Files, file => new JsonObject
        {
            ["role"] = file.Role,
            ["path"] = file.Path,
            ["sha256"] = file.Sha256,
            ["bytes"] = file.Length,
            ["copy"] = file.Copy,
        }),
        ["tables"] = List(run.Tables, table => new JsonObject { ["name"] = table.Name, ["file"] = table.File, ["rows"] = table.Rows }),
        ["unsaved_recordings"] = List(run.Rescued, recording => new JsonObject
        {
            ["file"] = Path.GetRelativePath(run.Folder, recording.Path).Replace(Path.DirectorySeparatorChar, '/'),
            ["simulation"] = recording.Simulation,
            ["rows"] = recording.Rows,
            ["problem"] = recording.Problem is null ? null : run.Shareable.Text(recording.Problem),
        }),
        ["scans"] = List(run.Scans.Begun, scan => new JsonObject
        {
            ["name"] = scan.Name,
            ["folder"] = scan.Folder,
            ["fingerprint"] = scan.Fingerprint,
            ["computed"] = scan.Progress.Computed,
            ["found"] = scan.Progress.Found,
            ["failed"] = scan.Progress.Failed,
        }),
        ["figures"] = List(run.Figures, file => new JsonObject { ["file"] = file }),
    };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];

    private static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> describe) =>
        new(items.Select(item => KeyValuePair.Create(key(item), describe(item))));

    private static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 3);

    // JSON has no infinity and no NaN, so a default of that kind is written as text.
    private static JsonNode? Value(object? value) => value switch
    {
        null => null,
        string or Enum or (double and (double.NaN or double.PositiveInfinity or double.NegativeInfinity))
            or (float and (float.NaN or float.PositiveInfinity or float.NegativeInfinity)) => ParameterText.Write(value),
        _ => JsonNode.Parse(ParameterText.Write(value)),
    };

    private static string? ProcessorName()
    {
        const string LinuxList = "/proc/cpuinfo";
        return File.Exists(LinuxList)
            ? File.ReadLines(LinuxList).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[^1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
    }
}
