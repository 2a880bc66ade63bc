using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Reproducing;

/// <summary>A results folder, as its manifest describes it.</summary>
internal sealed class StoredResults
{
    private readonly (string Name, string Value)[] settings;

    // The parameters whose values were full paths. The manifest gives those values from the script's folder.
    private readonly string[] pathParameters;

    private StoredResults(string folder, JsonNode manifest)
    {
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        Status = Text(manifest, "status");
        Arguments = [.. Items(manifest, "arguments").Select(argument => (string)argument!)];
        Engine = (string?)manifest["engine"] ?? "cpu";
        Varied = manifest["converge"] is { } varied
            ? StoredJson.Parse<StoredVariation>(Encoding.UTF8.GetBytes(varied.ToJsonString()))
                ?? throw new FormatException("Its \"converge\" is damaged.")
            : null;
        pathParameters = [.. Items(manifest, "parameters_with_full_paths").Select(name => name.ToString())];
        settings = [.. Items(manifest, "parameters_set").Select(name => Setting(manifest, (string)name!))];
        Sources = [.. Items(manifest, "sources").Select(Source)];
        Script = Sources.FirstOrDefault(file => file.Role == "script" && file.Path == Path.GetFileName(file.Path))
            ?? throw new FormatException("It names no script.");
        ScriptFolderHash = (string?)manifest["script_folder_hash"];
        ScriptFolder = ScriptFolderHash is null
            ? ScriptFolderOfFormat1(manifest)
            : ScriptFolders.Find(ScriptFolderHash, Folder, Script.Path);

        var ownTables = Items(manifest, "tables").Select(table => RequireInside(Text(table, "file")));
        var tablesOfPoints = Items(manifest, "scans").SelectMany(TablesOfPoints).Order(StringComparer.Ordinal);
        Tables = [.. ownTables.Union(tablesOfPoints)];
        AddFacts(manifest);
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

    /// <summary>Null unless it is one of the runs of <c>converge</c>.</summary>
    public StoredVariation? Varied { get; }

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
            if ((string?)manifest?["format"] != Manifest.FormatName)
            {
                throw new FormatException("It is not the manifest of a study.");
            }

            var version = (int?)manifest["format_version"];
            if (version > Manifest.FormatVersion)
            {
                throw new InputException(
                    Invariant($"{path} has format version {version}, and this tool reads up to {Manifest.FormatVersion}. ") +
                    $"Use blond-ws {manifest["tool_version"]}.");
            }

            return new StoredResults(folder, manifest);
        }
        catch (Exception error) when (IsSignOfDamage(error))
        {
            throw new InputException($"{path} cannot be read: {error.Message} Copy the results again, or name another folder.", error);
        }
    }

    /// <summary>What <c>--set</c> gave, each as name=value with every digit.</summary>
    /// <param name="standIn">The folder from which full paths are restored, if the script's own is not found.</param>
    public IEnumerable<string> Settings(string standIn)
    {
        foreach (var (name, value) in settings)
        {
            var asGiven = pathParameters.Contains(name) ? Path.GetFullPath(value, ScriptFolder ?? standIn) : value;
            yield return $"{name}={asGiven}";
        }
    }

    // An InputException is an ArgumentException too, but has its whole message already.
    private static bool IsSignOfDamage(Exception error) =>
        error is not InputException && error is JsonException or InvalidOperationException or FormatException or ArgumentException;

    private static JsonNode[] Items(JsonNode owner, string key) => [.. (owner[key]?.AsArray() ?? []).OfType<JsonNode>()];

    private static string Text(JsonNode owner, string key)
    {
        var text = (string?)owner[key];
        if (text is null || text.Contains('\0', StringComparison.Ordinal))
        {
            throw new FormatException($"A \"{key}\" is missing.");
        }

        return text;
    }

    private static string RequireInside(string path)
    {
        if (Path.IsPathRooted(path) || path.Split('/', '\\').Contains(".."))
        {
            throw new FormatException($"It names {path}, which is outside the results.");
        }

        return path;
    }

    private static (string Name, string Value) Setting(JsonNode manifest, string name) =>
        (name, manifest["parameters"]?[name]?.ToString() ?? "null");

    private static ArchivedFile Source(JsonNode file) => new(
        Text(file, "role"),
        Text(file, "path"),
        Text(file, "sha256"),
        (long?)file["bytes"] ?? 0,
        (string?)file["copy"] is { } copy ? RequireInside(copy) : null);

    // A manifest of format 1 has the path of the folder itself, and no hash.
    private static string? ScriptFolderOfFormat1(JsonNode manifest)
    {
        var folder = (string?)manifest["script_folder"];
        return folder is not null && Path.IsPathFullyQualified(folder) ? folder : null;
    }

    private IEnumerable<string> TablesOfPoints(JsonNode scan)
    {
        var scanFolder = Path.Combine(Folder, RequireInside(Text(scan, "folder")));
        if (!Directory.Exists(scanFolder))
        {
            return [];
        }

        return Directory.GetFiles(scanFolder, "*", SearchOption.AllDirectories)
            .Where(TableFiles.IsTable)
            .Select(file => Path.GetRelativePath(Folder, file).Replace(Path.DirectorySeparatorChar, '/'))
            .Where(file => !file.Contains($"/{UnsavedRecordings.Prefix}", StringComparison.Ordinal));
    }

    private void AddFacts(JsonNode manifest)
    {
        Facts["version"] = Text(manifest, "tool_version");
        foreach (var (name, value) in manifest["machine"]?.AsObject() ?? [])
        {
            if (name != "host")
            {
                Facts[name] = value?.ToString() ?? "unknown";
            }
        }

        var engines = Items(manifest, "simulations").Select(simulation => Text(simulation, "engine"));
        Facts["engine"] = string.Join("; ", engines.Distinct().Order(StringComparer.Ordinal));
        foreach (var (name, value) in manifest["parameters"]?.AsObject() ?? [])
        {
            // A path differs in every reproduction, which runs in a folder of its own.
            var isPath = Shareable.IsFullPath(value?.ToString()) || pathParameters.Contains(name);
            if (!isPath)
            {
                Facts[$"parameter {name}"] = value?.ToString() ?? "null";
            }
        }

        foreach (var package in Items(manifest, "packages"))
        {
            var shortHashes = Items(package, "files").Select(file => string.Concat(Text(file, "sha256").Take(12)));
            Facts[$"package {Text(package, "name")}"] = $"{Text(package, "version")} ({string.Join(' ', shortHashes)})";
        }
    }
}
