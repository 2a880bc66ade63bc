using System.Text;

namespace Blond;

/// <summary>A results folder, locked for one run. Earlier results are moved aside, except for the work that a run goes on with.</summary>
internal sealed class ResultsFolder : IDisposable
{
    public const string ReportName = "report.html";
    public const string NotebookName = "executed.ipynb";

    /// <summary>The files in which ranks store an error that they could not tell rank 0, with the rank in place of the star.</summary>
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
        if (earlier is null && FixedNames.FirstOrDefault(name => Path.Exists(Inside(name))) is { } foreign)
        {
            Dispose();
            throw new InputException($"The folder {path} holds a \"{foreign}\" but no readable manifest of a study, and a run would replace it. Name another folder with --out.");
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

    /// <summary>Whether the run goes on with the work in this folder. Then checkpoints and jobs stay, and so do the scans of a run that did not complete.</summary>
    public bool GoesOn { get; init; }

    /// <summary>Locks the folder against whole runs, and leaves it open to the other shares of a scan.</summary>
    public static IDisposable LockForShare(string path)
    {
        try
        {
            return new FileStream(Path.Combine(path, LockName), FileMode.OpenOrCreate, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (IOException error) when (File.Exists(Path.Combine(path, LockName)))
        {
            throw InUse(path, error);
        }
    }

    public string Inside(string name) => Path.Combine(FullPath, name);

    /// <summary>Notes a table or figure that is about to be written. The note stands in the lock's file, which only a killed run leaves behind.</summary>
    public void Announce(string file) => folderLock.Write(Encoding.UTF8.GetBytes(file + "\n"));

    /// <summary>Moves the files of an earlier run to a new folder, and returns that; null if there were none.</summary>
    /// <remarks>The folder itself stays: it may be a mount point, a link, or somebody's working directory.</remarks>
    public string? MoveEarlierAside()
    {
        if (earlier is null || !FixedNames.Any(name => Path.Exists(Inside(name))))
        {
            return null;
        }

        if (GoesOn && Work().Any())
        {
            Format1Record.Keep(FullPath);
        }

        string[] saved = [.. earlier.TableFiles.Concat(earlier.WasKilled ? Unlisted(earlier.Started) : []).Concat(new DirectoryInfo(FullPath).GetFiles(RankErrors).Select(file => file.Name))];
        if (GoesOn && saved.Length == 0 && !earlier.IsCompleted && !earlier.IsDamaged)
        {
            return null;
        }

        // A completed run keeps its points, since one that is computed again replaces its tables. They are found there too.
        var work = !GoesOn ? Work() : earlier.IsCompleted ? ScanPlan.FoldersIn(FullPath) : [];

        // The manifest goes last, so that the next run finishes a move that was cut short.
        string[] ours = [.. saved.Concat(work).Concat(FixedNames).Distinct().Where(name => Path.Exists(Inside(name)))];
        var stamp = Invariant($"{earlier.Started:yyyyMMdd'T'HHmmss'Z'}");
        var holdsNothingElse = !Directory.EnumerateFileSystemEntries(FullPath).Select(Path.GetFileName).Except([.. ours, .. Work(), LockName]).Any();
        var aside = (holdsNothingElse ? TryStartMove(ours[0], $"{FullPath}.{stamp}") : null) ?? StartMove(ours[0], Inside($"earlier.{stamp}"));
        foreach (var name in ours.Skip(1))
        {
            Directory.Move(Inside(name), Path.Combine(aside, name));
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
            // It holds results.
        }
    }

    // What a later run can go on from.
    private IEnumerable<string> Work() => ScanPlan.FoldersIn(FullPath)
        .Concat(Submission.IsIn(Inside(Submission.FolderName)) ? [Submission.FolderName] : [])
        .Concat(CheckpointFolder.IsInUse(Inside(CheckpointFolder.FolderName)) ? [CheckpointFolder.FolderName] : [])
        .Concat(File.Exists(Inside(Format1Record.FileName)) ? [Format1Record.FileName] : []);

    /// <summary>Stands in for a manifest that cannot be read, if checkpoints or scans show the folder to be a study's. Null if nothing does.</summary>
    private StoredRun? GuessEarlier()
    {
        if (!Work().Any() || !FixedNames.Any(name => Path.Exists(Inside(name))))
        {
            return null;
        }

        // A CSV file or a picture may be the user's own, unless what is left of the manifest names it.
        var remains = File.Exists(Inside(Manifest.FileName)) ? File.ReadAllText(Inside(Manifest.FileName)) : "";
        var saved = new DirectoryInfo(FullPath).GetFileSystemInfos().Select(entry => entry.Name).Where(TableFiles.IsTableOrFigure)
            .Where(name => name.EndsWith(ParquetParts.Extension, StringComparison.Ordinal) || remains.Contains($"\"file\": \"{name}\"", StringComparison.Ordinal));
        return new StoredRun(Directory.GetLastWriteTimeUtc(FullPath), [.. saved], Status: null, Manifest.FormatVersion);
    }

    // A run can be killed within a file, or between it and the manifest that lists it. Left here, a table would keep its name from the next run's.
    private IEnumerable<string> Unlisted(DateTime started) => new DirectoryInfo(FullPath).GetFiles()
        .Where(file => file.LastWriteTimeUtc >= started && (announcedEarlier.Contains(file.Name) || AtomicFile.IsDraft(file.Name))).Select(file => file.Name);

    // The system releases this lock when the process dies, so a killed run blocks nobody.
    private FileStream TakeLock(string shownPath)
    {
        try
        {
            Directory.CreateDirectory(FullPath);
            return new(Inside(LockName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(Inside(LockName)))
        {
            throw InUse(shownPath, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The results cannot be written to {shownPath}: {error.Message} Name another folder with --out.", error);
        }
    }

    // Beside the folder is no place if that is read-only, or another file system, as outside a container's volume.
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

    private string StartMove(string name, string wanted)
    {
        var aside = Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? wanted : Invariant($"{wanted}-{number}")).First(path => !Path.Exists(path));
        Directory.CreateDirectory(aside);
        try
        {
            // Directory.Move renames files too, and unlike File.Move never falls back to copying.
            Directory.Move(Inside(name), Path.Combine(aside, name));
            return aside;
        }
        finally
        {
            RemoveIfEmpty(aside);
        }
    }
}
