using System.Globalization;
using System.Text.Json.Nodes;

namespace Blond;

/// <summary>A file that a run of format 1 read.</summary>
/// <param name="Role">As in <see cref="ArchivedFile"/>, or "package".</param>
/// <param name="Path">Relative to the script's folder; for a package, the name of the file.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
/// <param name="Content">Null for an input or a library, and for code whose copy is missing or altered.</param>
internal sealed record Format1File(string Role, string Path, string Sha256, byte[]? Content);

/// <summary>What the manifest and the <c>source</c> folder of format 1 say about the stored work beside them.</summary>
/// <remarks>
/// Work of format 1 has no fingerprint to compare. A run that goes on with such work replaces the manifest and the
/// <c>source</c> folder, so it first keeps this record in a file of its own.
/// </remarks>
/// <param name="Format">Says what file this is.</param>
/// <param name="FormatVersion">The version of that format.</param>
/// <param name="Release">The tool's version, without its commit.</param>
/// <param name="Engine">As <c>--engine</c> calls it.</param>
/// <param name="Settings">By name, the hash of the text given to <c>--set</c>.</param>
/// <param name="Files">The script first.</param>
/// <param name="Scans">The fingerprints of the points that this very script computed.</param>
internal sealed record Format1Record(
    string Format,
    int FormatVersion,
    string Release,
    string Engine,
    IReadOnlyDictionary<string, string> Settings,
    IReadOnlyList<Format1File> Files,
    IReadOnlyList<string> Scans)
{
    public const string FileName = "format-1.json";

    private static readonly StoredHeading Known = new("blond-format-1", 1);

    /// <summary>Null unless a run of format 1 has left work in this results folder.</summary>
    public static Format1Record? Of(string resultsFolder) =>
        FromManifest(resultsFolder) ?? StoredJson.Read<Format1Record>(Path.Combine(resultsFolder, FileName), Known);

    /// <summary>To be called before the manifest of a folder is replaced.</summary>
    public static void Keep(string resultsFolder)
    {
        if (FromManifest(resultsFolder) is { } record)
        {
            StoredJson.Write(Path.Combine(resultsFolder, FileName), record);
        }
    }

    private static Format1Record? FromManifest(string folder)
    {
        var path = Path.Combine(folder, Manifest.FileName);
        if (Manifest.Read(path) is not { FormatVersion: 1 } run)
        {
            return null;
        }

        try
        {
            var manifest = JsonNode.Parse(File.ReadAllText(path))!;
            var arguments = Items(manifest, "arguments").Select(argument => argument.ToString()).ToArray();
            var sources = Items(manifest, "sources").Select(file => Describe(file, folder));
            var packageFiles = Items(manifest, "packages")
                .SelectMany(package => package["files"]?.AsArray() ?? [])
                .Select(file => new Format1File("package", $"{file?["name"]}", $"{file?["sha256"]}", Content: null));

            // With --reuse, a scan may have been computed from the rows of other code, so none of the scans counts.
            List<string> scans = [];
            if (!arguments.Contains("--reuse"))
            {
                scans.AddRange(Items(manifest, "scans").Select(scan => $"{scan["fingerprint"]}"));
                scans.AddRange(ScansSince(run.Started, folder));
            }

            return new Format1Record(
                Known.Format,
                Known.FormatVersion,
                Release: $"{manifest["tool_version"]}".Split('+')[0],
                Engine: (string?)manifest["engine"] ?? "cpu",
                SettingsIn(arguments),
                [.. sources, .. packageFiles],
                [.. scans.Distinct()]);
        }
        catch (Exception error) when (Manifest.IsDamage(error))
        {
            return null;
        }
    }

    private static IEnumerable<JsonNode> Items(JsonNode manifest, string key) =>
        (manifest[key]?.AsArray() ?? []).OfType<JsonNode>();

    // The manifest of a run that was killed lacks the parameters that it read late, but has the whole command line.
    private static Dictionary<string, string> SettingsIn(string[] arguments)
    {
        Dictionary<string, string> settings = [];
        for (var index = 0; index < arguments.Length; index++)
        {
            if (AssignmentAt(arguments, index)?.Split('=', 2) is [var name, var value])
            {
                settings[name] = Digest.Of(value);
            }
        }

        return settings;
    }

    /// <summary>The text "name=value" that an argument gives to <c>--set</c>; null for any other argument.</summary>
    private static string? AssignmentAt(string[] arguments, int index)
    {
        var argument = arguments[index];
        if (argument.StartsWith("--set=", StringComparison.Ordinal) || argument.StartsWith("--set:", StringComparison.Ordinal))
        {
            return argument["--set=".Length..];
        }

        var followsOption = index > 0 && arguments[index - 1] == "--set";
        return followsOption ? argument : null;
    }

    // The manifest of a killed run also lacks the scan that was under way. That scan has a journal from after the run's start.
    private static IEnumerable<string> ScansSince(DateTime started, string resultsFolder)
    {
        // A journal's name begins with the time at which it was made.
        var startStamp = started.ToUniversalTime().ToString("yyyyMMdd'T'HHmmss", CultureInfo.InvariantCulture);
        bool IsSinceStart(StoredJournal journal) => string.CompareOrdinal(Path.GetFileName(journal.Path), startStamp) >= 0;

        foreach (var name in ScanPlan.FoldersIn(resultsFolder))
        {
            var folder = Path.Combine(resultsFolder, name);
            var fingerprint = ScanPlan.Read(folder)?.Fingerprint;
            if (Journal.AllIn(folder).Any(journal => journal.Heading.Hash == fingerprint && IsSinceStart(journal)))
            {
                yield return fingerprint!;
            }
        }
    }

    private static Format1File Describe(JsonNode file, string folder)
    {
        var role = $"{file["role"]}";
        var path = $"{file["path"]}";
        var sha256 = $"{file["sha256"]}";
        var copy = Path.Combine(folder, $"{file["copy"]}");
        var isCode = role != SourceArchive.InputRole && !path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);
        var content = isCode && FileHashes.Compute(copy) == sha256 ? File.ReadAllBytes(copy) : null;
        return new Format1File(role, path, sha256, content);
    }
}
