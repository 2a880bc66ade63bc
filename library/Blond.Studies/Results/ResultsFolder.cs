using System.Text;

namespace Blond;

/// <summary>A results folder, locked for one run.</summary>
/// <remarks>Earlier results are moved aside, except for the stored work that the run goes on with.</remarks>
internal sealed class ResultsFolder : IDisposable
{
    public const string ReportName = "report.html";
    public const string NotebookName = "executed.ipynb";

    /// <summary>The files in which ranks store an error that they could not tell rank 0. The star is the rank.</summary>
    public const string RankErrors = "error-rank-*.txt";

    private const string LockName = ".blond-ws.lock";
    private static readonly string[] FixedNames = [SourceArchive.FolderName, ReportName, NotebookName, Manifest.FileName];

    private readonly FileStream folderLock;
    private readonly bool isNew;
    private readonly StoredRun? earlier;
    private readonly string[] announcedEarlier;

    /// <summary>Makes and locks the folder, and leaves its content alone.</summary>
    public ResultsFolder(string path)
    {
        FullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        isNew = !Directory.Exists(FullPath);
        folderLock = TakeLock(path);
        using (var reader = new StreamReader(folderLock, leaveOpen: true))
        {
            announcedEarlier = reader.ReadToEnd().Split('\n');
        }

        earlier = Manifest.Read(Inside(Manifest.FileName)) ?? GuessEarlier();
        var foreignName = earlier is null ? FixedNames.FirstOrDefault(Holds) : null;
        if (foreignName is not null)
        {
            Dispose();
            throw new InputException(
                $"The folder {path} holds a \"{foreignName}\" but no readable manifest of a study, and a run would replace it. " +
                "Name another folder with --out.");
        }

        if (earlier?.FormatVersion > Manifest.FormatVersion)
        {
            Dispose();
            throw Manifest.TooNew(path, earlier);
        }
    }

    public string FullPath { get; }

    /// <summary>How the run that left the folder's manifest stood; null if there was none.</summary>
    public StoredRun? Earlier => earlier;

    /// <summary>Whether the run goes on with the work in this folder.</summary>
    /// <remarks>Then checkpoints and jobs stay in place. Scans stay too, unless the earlier run had completed.</remarks>
    public bool GoesOn { get; init; }

    /// <summary>Locks the folder against whole runs, and leaves it open to the other shares of a scan.</summary>
    public static IDisposable LockForShare(string path)
    {
        var lockFile = Path.Combine(path, LockName);
        try
        {
            return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (IOException error) when (File.Exists(lockFile))
        {
            throw InUse(path, error);
        }
    }

    public string Inside(string name) => Path.Combine(FullPath, name);

    /// <summary>Notes the name of a table or figure that is about to be written.</summary>
    /// <remarks>The name goes into the lock file, which only a killed run leaves behind for the next run to read.</remarks>
    public void Announce(string file) => folderLock.Write(Encoding.UTF8.GetBytes(file + "\n"));

    /// <summary>Moves the files of an earlier run to a new folder, and returns that; null if there were none.</summary>
    /// <remarks>The folder itself stays: it may be a mount point, a link, or somebody's working directory.</remarks>
    public string? MoveEarlierAside()
    {
        if (earlier is null || !FixedNames.Any(Holds))
        {
            return null;
        }

        if (GoesOn && NamesOfStoredWork().Count > 0)
        {
            Format1Record.Keep(FullPath);
        }

        var saved = SavedBy(earlier);
        if (GoesOn && saved.Length == 0 && !earlier.IsCompleted && !earlier.IsDamaged)
        {
            return null;
        }

        // The manifest is the last of FixedNames, and so moves last: then the next run finishes a move that was cut short.
        var toMove = saved.Concat(WorkToMove(earlier)).Concat(FixedNames).Distinct().Where(Holds).ToArray();
        var stamp = Invariant($"{earlier.Started:yyyyMMdd'T'HHmmss'Z'}");
        string? aside = null;
        if (HoldsNothingBut([.. toMove, .. NamesOfStoredWork(), LockName]))
        {
            aside = TryStartMove(toMove[0], $"{FullPath}.{stamp}");
        }

        aside ??= StartMove(toMove[0], Inside($"earlier.{stamp}"));
        foreach (var name in toMove.Skip(1))
        {
            BusyFile.Retry(() => Directory.Move(Inside(name), Path.Combine(aside, name)));
        }

        return aside;
    }

    public void Dispose()
    {
        folderLock.Dispose();
        if (isNew)
        {
            RemoveIfEmpty(FullPath);
        }
    }

    private static InputException InUse(string shownPath, Exception cause) =>
        new($"The folder {shownPath} is in use by another run. Wait for that to end, or name another folder with --out.", cause);

    private static void RemoveIfEmpty(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder holds results, and so it stays.
        }
    }

    private bool Holds(string name) => Path.Exists(Inside(name));

    private bool HoldsNothingBut(string[] names) =>
        Directory.EnumerateFileSystemEntries(FullPath).All(entry => names.Contains(Path.GetFileName(entry)));

    /// <summary>The files and folders from which a later run can go on.</summary>
    private List<string> NamesOfStoredWork()
    {
        var names = ScanPlan.FoldersIn(FullPath).ToList();
        if (Submission.IsIn(Inside(Submission.FolderName)))
        {
            names.Add(Submission.FolderName);
        }

        if (CheckpointFolder.IsInUse(Inside(CheckpointFolder.FolderName)))
        {
            names.Add(CheckpointFolder.FolderName);
        }

        if (File.Exists(Inside(Format1Record.FileName)))
        {
            names.Add(Format1Record.FileName);
        }

        return names;
    }

    /// <summary>The names of the stored work that moves aside with the earlier run's results.</summary>
    private IEnumerable<string> WorkToMove(StoredRun earlierRun)
    {
        if (!GoesOn)
        {
            return NamesOfStoredWork();
        }

        // A completed run takes its scans along, since a point that is computed again would replace its tables.
        // The new run still finds those points in the folder to which they have moved.
        return earlierRun.IsCompleted ? ScanPlan.FoldersIn(FullPath) : [];
    }

    /// <summary>The names of the tables, the figures and the ranks' errors that the earlier run wrote.</summary>
    private string[] SavedBy(StoredRun earlierRun)
    {
        var unlisted = earlierRun.WasKilled ? UnlistedFiles(earlierRun.Started) : [];
        var rankErrors = new DirectoryInfo(FullPath).GetFiles(RankErrors).Select(file => file.Name);
        return [.. earlierRun.TableFiles, .. unlisted, .. rankErrors];
    }

    /// <summary>Stands in for a manifest that cannot be read. Null unless stored work shows the folder to be a study's.</summary>
    private StoredRun? GuessEarlier()
    {
        if (NamesOfStoredWork().Count == 0 || !FixedNames.Any(Holds))
        {
            return null;
        }

        // A CSV file or a picture may be the user's own, unless what is left of the manifest names it.
        var manifestPath = Inside(Manifest.FileName);
        var remainsOfManifest = File.Exists(manifestPath) ? File.ReadAllText(manifestPath) : "";
        bool IsOfStudy(string name) =>
            name.EndsWith(ParquetParts.Extension, StringComparison.Ordinal)
            || remainsOfManifest.Contains($"\"file\": \"{name}\"", StringComparison.Ordinal);

        var names = new DirectoryInfo(FullPath).GetFileSystemInfos().Select(entry => entry.Name);
        var saved = names.Where(TableFiles.IsTableOrFigure).Where(IsOfStudy);
        return new StoredRun(Directory.GetLastWriteTimeUtc(FullPath), [.. saved], Status: null, Manifest.FormatVersion);
    }

    // A run can be killed while it writes a file, or before it has listed the file in its manifest.
    // If such a table were left here, the next run's table could not have its name.
    private IEnumerable<string> UnlistedFiles(DateTime started)
    {
        var written = new DirectoryInfo(FullPath).GetFiles().Where(file => file.LastWriteTimeUtc >= started);
        var names = written.Select(file => file.Name);
        return names.Where(name => announcedEarlier.Contains(name) || AtomicFile.IsDraft(name));
    }

    // The system releases this lock when the process dies, so a killed run blocks nobody.
    private FileStream TakeLock(string shownPath)
    {
        try
        {
            Directory.CreateDirectory(FullPath);
            return new FileStream(
                Inside(LockName),
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize: 0,
                FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(Inside(LockName)))
        {
            throw InUse(shownPath, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The results cannot be written to {shownPath}: {error.Message} Name another folder with --out.", error);
        }
    }

    // A move to a place beside the results folder fails if the parent folder is read-only,
    // or lies on another file system, as it does when the results folder is a container's volume.
    private string? TryStartMove(string name, string wanted)
    {
        try
        {
            return StartMove(name, wanted);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Makes a new folder, moves one file or folder into it, and returns the new folder's path.</summary>
    /// <remarks>That path is <paramref name="wanted"/>, followed by a number if the name is taken.</remarks>
    private string StartMove(string name, string wanted)
    {
        var aside = wanted;
        for (var number = 2; Path.Exists(aside); number++)
        {
            aside = Invariant($"{wanted}-{number}");
        }

        Directory.CreateDirectory(aside);
        try
        {
            // Directory.Move renames files too, and unlike File.Move never falls back to copying.
            BusyFile.Retry(() => Directory.Move(Inside(name), Path.Combine(aside, name)));
            return aside;
        }
        finally
        {
            RemoveIfEmpty(aside);
        }
    }
}
