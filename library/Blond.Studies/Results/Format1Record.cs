using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond;

/// <summary>A file that a run of format 1 read.</summary>
/// <param name="Role">As in <see cref="ArchivedFile"/>, or "package".</param>
/// <param name="Path">Relative to the script's folder; for a package, the name of the file.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
/// <param name="Content">Null for an input or a library, and for code whose copy is missing or altered.</param>
internal sealed record Format1File(string Role, string Path, string Sha256, byte[]? Content);

/// <summary>What a manifest and a <c>source</c> folder of format 1 say about the stored work beside them, which has no fingerprint to compare.</summary>
/// <remarks>A run that goes on with that work replaces both, so it first keeps this record in a file of its own.</remarks>
/// <param name="Format">Says what file this is.</param>
/// <param name="FormatVersion">The version of that format.</param>
/// <param name="Release">The tool's version, without its commit.</param>
/// <param name="Engine">As <c>--engine</c> calls it.</param>
/// <param name="Settings">By name, the hash of the text given to <c>--set</c>.</param>
/// <param name="Files">The script first.</param>
/// <param name="Scans">The fingerprints of the points that this very script computed.</param>
internal sealed record Format1Record(
    string Format, int FormatVersion, string Release, string Engine,
    IReadOnlyDictionary<string, string> Settings, IReadOnlyList<Format1File> Files, IReadOnlyList<string> Scans)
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
            JsonNode[] List(string key) => [.. (manifest[key]?.AsArray() ?? []).OfType<JsonNode>()];
            string[] arguments = [.. List("arguments").Select(argument => argument.ToString())];
            var packageFiles = List("packages").SelectMany(package => package["files"]?.AsArray() ?? [])
                .Select(file => new Format1File("package", $"{file?["name"]}", $"{file?["sha256"]}", null));

            // With --reuse, a scan may have been computed from the rows of other code.
            var scans = arguments.Contains("--reuse") ? [] : List("scans").Select(scan => $"{scan["fingerprint"]}").Concat(ScansSince(run.Started, folder));
            return new Format1Record(
                Known.Format,
                Known.FormatVersion,
                Release: $"{manifest["tool_version"]}".Split('+')[0],
                Engine: (string?)manifest["engine"] ?? "cpu",
                SettingsIn(arguments),
                [.. List("sources").Select(file => Describe(file, folder)), .. packageFiles],
                [.. scans.Distinct()]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    // The manifest of a run that was killed lacks the parameters that it read late, but has the whole command line.
    private static Dictionary<string, string> SettingsIn(string[] arguments)
    {
        Dictionary<string, string> settings = [];
        foreach (var (index, argument) in arguments.Index())
        {
            var isJoined = argument.StartsWith("--set=", StringComparison.Ordinal) || argument.StartsWith("--set:", StringComparison.Ordinal);
            var assignment = isJoined ? argument["--set=".Length..] : index > 0 && arguments[index - 1] == "--set" ? argument : "";
            if (assignment.Split('=', 2) is [var name, var value])
            {
                settings[name] = Digest.Of(value);
            }
        }

        return settings;
    }

    // It lacks the scan in which it was killed too. That one has a journal from after the run's start.
    private static IEnumerable<string> ScansSince(DateTime started, string resultsFolder) =>
        from name in ScanPlan.FoldersIn(resultsFolder)
        let folder = Path.Combine(resultsFolder, name)
        let fingerprint = ScanPlan.Read(folder)?.Fingerprint
        let stamp = started.ToUniversalTime().ToString("yyyyMMdd'T'HHmmss", CultureInfo.InvariantCulture)
        where Journal.AllIn(folder).Any(journal => journal.Heading.Hash == fingerprint && string.CompareOrdinal(Path.GetFileName(journal.Path), stamp) >= 0)
        select fingerprint;

    private static Format1File Describe(JsonNode file, string folder)
    {
        var described = new Format1File($"{file["role"]}", $"{file["path"]}", $"{file["sha256"]}", null);
        var isCode = described.Role != SourceArchive.InputRole && !described.Path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);
        var copy = Path.Combine(folder, $"{file["copy"]}");
        return isCode && FileHashes.Compute(copy) == described.Sha256 ? described with { Content = File.ReadAllBytes(copy) } : described;
    }
}
