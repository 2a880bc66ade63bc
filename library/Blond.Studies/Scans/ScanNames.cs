namespace Blond;

/// <summary>Gives each scan of a study, or of a point, a folder of its own.</summary>
internal sealed class ScanNames
{
    private static readonly string[] ReservedNames =
    [
        SourceArchive.FolderName,
        ResultsFolder.ReportName,
        Manifest.FileName,
        CheckpointFolder.FolderName,
        Submission.FolderName,
        Format1Record.FileName,
    ];

    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
    private readonly Lock gate = new();

    /// <summary>The name of the folder that every run gives to the scan of this name.</summary>
    /// <remarks>A repeated name is refused: if repeats were numbered, one scan could take the rows of another.</remarks>
    public string Fixed(string parent, string name, bool stores)
    {
        var plain = TableFiles.PlainName(name);
        var folder = Path.Combine(parent, plain);
        if (IsReserved(plain) || (stores && HoldsSomethingElse(folder)))
        {
            throw new InputException(
                $"The scan \"{name}\" needs {ShortPath.Of(folder)} for its points, and that name serves another purpose. " +
                "Give the scan another name.");
        }

        lock (gate)
        {
            if (!taken.Add(plain))
            {
                throw new InputException(
                    $"Two scans or thresholds are named \"{plain}\", and one could be given the other's rows. " +
                    $"Give each its own name; in a loop, one such as $\"{plain}-{{voltage}}\".");
            }
        }

        return plain;
    }

    /// <summary>The name of a folder that does not exist yet.</summary>
    public string Fresh(string parent, string name)
    {
        var plain = TableFiles.PlainName(name);
        lock (gate)
        {
            var candidate = plain;
            for (var number = 2; !IsFree(parent, candidate); number++)
            {
                candidate = Invariant($"{plain}-{number}");
            }

            taken.Add(candidate);
            return candidate;
        }
    }

    private static bool IsReserved(string name) =>
        ReservedNames.Contains(name, StringComparer.OrdinalIgnoreCase) || TableFiles.IsTable(name);

    // IsVacant must come first. Another job may write the plan between the two looks,
    // and in the other order the folder would then seem to have no plan and yet to be in use.
    private static bool HoldsSomethingElse(string folder) => !IsVacant(folder) && !ScanPlan.IsIn(folder);

    private static bool IsVacant(string folder)
    {
        if (File.Exists(folder))
        {
            return false;
        }

        if (!Directory.Exists(folder))
        {
            return true;
        }

        // A run that was killed while it wrote its first file leaves a hidden draft.
        return new DirectoryInfo(folder).EnumerateFileSystemInfos().All(entry => AtomicFile.IsDraft(entry.Name));
    }

    private bool IsFree(string parent, string name) =>
        !IsReserved(name) && !Path.Exists(Path.Combine(parent, name)) && !taken.Contains(name);
}
