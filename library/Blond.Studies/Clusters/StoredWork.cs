namespace Blond;

/// <summary>Lists what a job could go on from, so that two lists tell whether it has made progress.</summary>
internal static class StoredWork
{
    private static readonly EnumerationOptions AllSubfolders = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
    };

    /// <summary>A text for each stored point and each checkpoint.</summary>
    /// <remarks>A share lists only the work of its own points, since the other jobs write into the same folder.</remarks>
    public static HashSet<string> Of(string resultsFolder, int? share, int shares)
    {
        var scanFolders = ScanFoldersIn(resultsFolder);
        var allWork = scanFolders.SelectMany(Points).Concat(Checkpoints(resultsFolder));
        if (share is not { } shareIndex)
        {
            return [.. allWork];
        }

        // The text for a point, or for a checkpoint of a point, has the point's hash as a part of its path.
        var ownHashes = scanFolders.SelectMany(scanFolder => HashesOfShare(scanFolder, shareIndex, shares)).ToHashSet();
        var ownWork = allWork.Where(work => work.Split(Path.DirectorySeparatorChar, ' ').Any(ownHashes.Contains)).ToHashSet();

        // What comes before the scan lies in a results folder of the share's own.
        var folderOfShare = Submission.FolderOfShare(resultsFolder, shareIndex);
        if (Directory.Exists(folderOfShare))
        {
            ownWork.UnionWith(Of(folderOfShare, share: null, shares));
        }

        return ownWork;
    }

    private static string[] ScanFoldersIn(string parent) =>
        [.. ScanPlan.FoldersIn(parent).Select(name => Path.Combine(parent, name))];

    private static IEnumerable<string> HashesOfShare(string scanFolder, int share, int shares)
    {
        var plan = ScanPlan.Read(scanFolder);
        return plan is null ? [] : plan.Points.Keys.Where((_, index) => index % shares == share);
    }

    /// <summary>A text for each stored point of a scan, and for each stored point of the scans inside its points.</summary>
    private static List<string> Points(string scanFolder)
    {
        List<string> points = [];
        foreach (var journal in Journal.AllIn(scanFolder))
        {
            foreach (var result in journal.Results.Value)
            {
                points.Add($"{Path.Combine(scanFolder, result.Hash)} {journal.Heading.Hash}");
            }
        }

        var innerScanFolders = Directory.GetDirectories(scanFolder).SelectMany(ScanFoldersIn);
        points.AddRange(innerScanFolders.SelectMany(Points));
        return points;
    }

    private static IEnumerable<string> Checkpoints(string resultsFolder)
    {
        var folder = new DirectoryInfo(Path.Combine(resultsFolder, CheckpointFolder.FolderName));
        if (!folder.Exists)
        {
            return [];
        }

        return folder.EnumerateFiles($"*{SimulationFolder.Extension}", AllSubfolders).Select(file => file.FullName);
    }
}
