namespace Blond;

/// <summary>The file <c>scan.json</c>, which marks a scan's folder and lists the points that were last asked for.</summary>
/// <param name="Format">Says what file this is.</param>
/// <param name="FormatVersion">The version of that format.</param>
/// <param name="Name">As given in the script.</param>
/// <param name="Fingerprint">The hash of the scan's fingerprint.</param>
/// <param name="Reuse">Whether results of other fingerprints count.</param>
/// <param name="Points">The values of each point, by its hash.</param>
internal sealed record ScanPlan(
    string Format,
    int FormatVersion,
    string Name,
    string Fingerprint,
    bool Reuse,
    OrderedDictionary<string, OrderedDictionary<string, string?>> Points)
{
    private const string FileName = "scan.json";
    private static readonly StoredHeading Known = new("blond-scan", 1);

    /// <summary>The names of the scans' folders in a results folder.</summary>
    public static IEnumerable<string> FoldersIn(string resultsFolder)
    {
        var scanFolders = new DirectoryInfo(resultsFolder).GetDirectories().Where(folder => IsIn(folder.FullName));
        return scanFolders.Select(folder => folder.Name).Order(StringComparer.Ordinal);
    }

    /// <summary>Whether the folder holds a plan.</summary>
    /// <remarks>A user's folder may hold another file of this name, so the file's first characters must name the format.</remarks>
    public static bool IsIn(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return false;
        }

        using var reader = new StreamReader(path);
        var start = new char[40];
        var length = reader.ReadBlock(start);
        return start.AsSpan(0, length).Contains($"\"{Known.Format}\"", StringComparison.Ordinal);
    }

    /// <summary>Null if it is damaged.</summary>
    public static ScanPlan? Read(string folder)
    {
        var plan = StoredJson.Read<ScanPlan>(Path.Combine(folder, FileName), Known);
        if (plan is not { Name: not null, Fingerprint: not null, Points: not null })
        {
            return null;
        }

        return plan.Points.Values.All(cells => cells is not null) ? plan : null;
    }

    public static void Write(string folder, string name, string fingerprint, bool reuse, IEnumerable<ScanPoint> points)
    {
        OrderedDictionary<string, OrderedDictionary<string, string?>> cellsByHash = [];
        foreach (var point in points)
        {
            cellsByHash.Add(point.Hash, point.Cells);
        }

        var plan = new ScanPlan(Known.Format, Known.FormatVersion, name, fingerprint, reuse, cellsByHash);
        StoredJson.Write(Path.Combine(folder, FileName), plan);
    }
}
