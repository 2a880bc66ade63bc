namespace Blond;

/// <summary>Lists what a job could go on from, so that two lists tell whether it has made progress.</summary>
internal static class StoredWork
{
    private static readonly EnumerationOptions Everything = new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint };

    /// <summary>A text for each stored point and each checkpoint. For a share, only those of its own points: the other jobs write here too.</summary>
    public static HashSet<string> Of(string resultsFolder, int? share, int shares)
    {
        var scans = ScanPlan.FoldersIn(resultsFolder).Select(name => Path.Combine(resultsFolder, name)).ToArray();
        var own = scans.SelectMany(scan => ScanPlan.Read(scan)?.Points.Keys.Where((_, index) => index % shares == share) ?? []);
        var hashes = share is null ? null : own.ToHashSet();
        var common = scans.SelectMany(Points).Concat(Checkpoints(resultsFolder)).Where(work => hashes is null || work.Split(Path.DirectorySeparatorChar, ' ').Any(hashes.Contains));

        // What comes before the scan lies in a results folder of the share's own.
        return [.. common, .. share is { } index && Submission.FolderOfShare(resultsFolder, index) is var before && Directory.Exists(before) ? Of(before, null, shares) : []];
    }

    // Those of scans inside its points too.
    private static IEnumerable<string> Points(string scan) =>
        Journal.AllIn(scan).SelectMany(journal => journal.Results.Value.Select(result => $"{Path.Combine(scan, result.Hash)} {journal.Heading.Hash}"))
            .Concat(Directory.GetDirectories(scan).SelectMany(point => ScanPlan.FoldersIn(point).SelectMany(inner => Points(Path.Combine(point, inner)))));

    private static IEnumerable<string> Checkpoints(string resultsFolder) =>
        new DirectoryInfo(Path.Combine(resultsFolder, CheckpointFolder.FolderName)) is { Exists: true } folder
            ? folder.EnumerateFiles($"*{SimulationFolder.Extension}", Everything).Select(file => file.FullName) : [];
}
