namespace Blond;

/// <summary>Gives each scan of a study, or of a point, a folder of its own.</summary>
internal sealed class ScanNames
{
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
    private readonly Lock gate = new();

    /// <summary>The folder that every run gives this name. Numbering repeats would let one scan take another's rows.</summary>
    public string Fixed(string parent, string name, bool stores)
    {
        var plain = TableFiles.PlainName(name);
        var folder = Path.Combine(parent, plain);

        // In this order, since another job may write the plan between the two looks.
        if (IsReserved(plain) || (stores && !IsVacant(folder) && !ScanPlan.IsIn(folder)))
        {
            throw new InputException($"The scan \"{name}\" needs {ShortPath.Of(folder)} for its points, and that name serves another purpose. Give the scan another name.");
        }

        lock (gate)
        {
            return taken.Add(plain) ? plain : throw new InputException(
                $"Two scans or thresholds are named \"{plain}\", and one could be given the other's rows. Give each its own name; in a loop, one such as $\"{plain}-{{voltage}}\".");
        }
    }

    /// <summary>A folder that does not exist yet.</summary>
    public string Fresh(string parent, string name)
    {
        var plain = TableFiles.PlainName(name);
        lock (gate)
        {
            return Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? plain : Invariant($"{plain}-{number}"))
                .First(free => !IsReserved(free) && !Path.Exists(Path.Combine(parent, free)) && taken.Add(free));
        }
    }

    private static bool IsReserved(string name) =>
        new[] { SourceArchive.FolderName, ResultsFolder.ReportName, Manifest.FileName, CheckpointFolder.FolderName, Submission.FolderName, Format1Record.FileName }.Contains(name, StringComparer.OrdinalIgnoreCase)
        || TableFiles.IsTable(name);

    // A run that was killed while it wrote its first file leaves a hidden draft.
    private static bool IsVacant(string folder) =>
        !File.Exists(folder) && (!Directory.Exists(folder) || new DirectoryInfo(folder).EnumerateFileSystemInfos().All(entry => AtomicFile.IsDraft(entry.Name)));
}
