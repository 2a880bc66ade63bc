using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Reproducing;

/// <summary>A results folder, as its manifest describes it.</summary>
internal sealed class StoredResults
{
    private readonly (string Name, string Value)[] settings;
    private readonly string[] fullPaths;

    private StoredResults(string folder, JsonNode manifest)
    {
        JsonNode[] List(string key) => [.. (manifest[key]?.AsArray() ?? []).OfType<JsonNode>()];
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        Status = Text(manifest, "status");
        Arguments = [.. List("arguments").Select(argument => (string)argument!)];
        Engine = (string?)manifest["engine"] ?? "cpu";
        fullPaths = [.. List("parameters_with_full_paths").Select(name => name.ToString())];
        settings = [.. List("parameters_set").Select(name => (name.ToString(), manifest["parameters"]?[(string)name!]?.ToString() ?? "null"))];
        Sources = [.. List("sources").Select(file => new ArchivedFile(Text(file, "role"), Text(file, "path"), Text(file, "sha256"), (long?)file["bytes"] ?? 0, Inside((string?)file["copy"])))];
        Script = Sources.FirstOrDefault(file => file.Role == "script" && file.Path == Path.GetFileName(file.Path)) ?? throw new FormatException("It names no script.");

        // Format 1 has the folder itself.
        ScriptFolderHash = (string?)manifest["script_folder_hash"];
        ScriptFolder = ScriptFolderHash is not null ? ScriptFolders.Find(ScriptFolderHash, Folder, Script.Path)
            : (string?)manifest["script_folder"] is { } known && Path.IsPathFullyQualified(known) ? known : null;
        var ofPoints = List("scans").Select(scan => Path.Combine(Folder, Inside(Text(scan, "folder")))).Where(Directory.Exists)
            .SelectMany(scan => Directory.GetFiles(scan, "*", SearchOption.AllDirectories)).Where(TableFiles.IsTable).Select(file => Path.GetRelativePath(Folder, file).Replace(Path.DirectorySeparatorChar, '/'))
            .Where(file => !file.Contains($"/{UnsavedRecordings.Prefix}", StringComparison.Ordinal));
        Tables = [.. List("tables").Select(table => Inside(Text(table, "file"))).Union(ofPoints.Order(StringComparer.Ordinal))];

        Facts["version"] = Text(manifest, "tool_version");
        foreach (var (name, value) in manifest["machine"]?.AsObject().Where(fact => fact.Key != "host") ?? [])
        {
            Facts[name] = value?.ToString() ?? "unknown";
        }

        Facts["engine"] = string.Join("; ", List("simulations").Select(simulation => Text(simulation, "engine")).Distinct().Order(StringComparer.Ordinal));
        foreach (var (name, value) in manifest["parameters"]?.AsObject().Where(parameter => !Shareable.IsFullPath(parameter.Value?.ToString()) && !fullPaths.Contains(parameter.Key)) ?? [])
        {
            Facts[$"parameter {name}"] = value?.ToString() ?? "null";
        }

        foreach (var package in List("packages"))
        {
            var hashes = (package["files"]?.AsArray() ?? []).Select(file => string.Concat(Text(file!, "sha256").Take(12)));
            Facts[$"package {Text(package, "name")}"] = $"{Text(package, "version")} ({string.Join(' ', hashes)})";
        }
    }

    public string Folder { get; }

    public string Status { get; }

    /// <summary>Where the script lay when it ran; null if that cannot be found on this machine.</summary>
    public string? ScriptFolder { get; }

    /// <summary>Null in format 1.</summary>
    public string? ScriptFolderHash { get; }

    public IReadOnlyList<string> Arguments { get; }

    /// <summary>What <c>--engine</c> gave.</summary>
    public string Engine { get; }

    public ArchivedFile Script { get; }

    public IReadOnlyList<ArchivedFile> Sources { get; }

    /// <summary>The files of the tables, from the folder and with forward slashes, those of a scan's points included.</summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>By name, what may explain a difference: version, machine, engine, parameters and packages.</summary>
    public OrderedDictionary<string, string> Facts { get; } = [];

    /// <summary>Throws <see cref="InputException"/> with the cause.</summary>
    public static StoredResults Read(string folder)
    {
        var path = Path.Combine(folder, Manifest.FileName);
        if (!File.Exists(path))
        {
            throw new InputException($"There is no {path}. Name the results folder of a study, such as results/first-study.");
        }

        try
        {
            var manifest = JsonNode.Parse(File.ReadAllText(path));
            return (string?)manifest?["format"] != Manifest.FormatName ? throw new FormatException("It is not the manifest of a study.")
                : (int?)manifest["format_version"] is > Manifest.FormatVersion and var version
                    ? throw new InputException(Invariant($"{path} has format version {version}, and this tool reads up to {Manifest.FormatVersion}. Use blond-ws {manifest["tool_version"]}."))
                : new(folder, manifest);
        }
        catch (Exception error) when (error is (JsonException or InvalidOperationException or FormatException or ArgumentException) and not InputException)
        {
            throw new InputException($"{path} cannot be read: {error.Message} Copy the results again, or name another folder.", error);
        }
    }

    /// <summary>What <c>--set</c> gave, each as name=value with every digit.</summary>
    /// <param name="standIn">The folder from which full paths are restored, if the script's own is not found.</param>
    public IEnumerable<string> Settings(string standIn) => settings.Select(setting =>
        $"{setting.Name}={(fullPaths.Contains(setting.Name) ? Path.GetFullPath(setting.Value, ScriptFolder ?? standIn) : setting.Value)}");

    private static string Text(JsonNode owner, string key) =>
        (string?)owner[key] is { } text && !text.Contains('\0', StringComparison.Ordinal) ? text : throw new FormatException($"A \"{key}\" is missing.");

    [return: NotNullIfNotNull(nameof(path))]
    private static string? Inside(string? path) =>
        path is null || (!Path.IsPathRooted(path) && !path.Split('/', '\\').Contains("..")) ? path : throw new FormatException($"It names {path}, which is outside the results.");
}
