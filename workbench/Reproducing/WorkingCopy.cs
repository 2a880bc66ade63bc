namespace Blond.Workbench.Reproducing;

/// <summary>
/// A temporary folder laid out as the script's own was, so that what the script writes beside itself harms neither the
/// results nor the original.
/// </summary>
internal sealed class WorkingCopy : IDisposable
{
    private readonly StoredResults stored;

    // For each full path that the script may ask for, the file to read instead.
    private readonly Dictionary<string, string> substitutes = [];
    private readonly List<string> changes = [];

    public WorkingCopy(StoredResults stored)
    {
        this.stored = stored;
        Folder = Directory.CreateTempSubdirectory("blond-reproduce-").FullName;
        try
        {
            // A file that changed during the run is listed once for each version, and the first is taken. The script made
            // the later versions, and will make them again.
            foreach (var file in stored.Sources.DistinctBy(file => file.Path))
            {
                Provide(file);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public string Script => Path.Combine(Folder, stored.Script.Path);

    /// <summary>A sentence for each file that is no longer as the study read it.</summary>
    public IReadOnlyList<string> Changes => changes;

    /// <summary>For <see cref="RunContext.StoredCopy"/>: the file to read instead, or null to read the path as it is.</summary>
    public string? Find(string path)
    {
        if (IsInFolder(path) && File.Exists(path))
        {
            return null;
        }

        return substitutes.GetValueOrDefault(path) ?? FindByEnding(path);
    }

    public void Dispose() => BusyFile.Retry(() => Directory.Delete(Folder, recursive: true));

    private bool IsInFolder(string path) => path.StartsWith(Folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>
    /// If the script's own folder is not known, a full path that stands in the script cannot be looked up. It is then taken
    /// for the stored file with whose path it ends.
    /// </summary>
    private string? FindByEnding(string path)
    {
        var isScriptFolderKnown = Digest.Of(stored.ScriptFolder) == stored.ScriptFolderHash;
        if (IsInFolder(path) || isScriptFolderKnown)
        {
            return null;
        }

        static string Ending(ArchivedFile file) => "/" + string.Join('/', file.Path.Split('/').SkipWhile(name => name == ".."));
        var asked = path.Replace(Path.DirectorySeparatorChar, '/');
        var matches = stored.Sources.Where(file => asked.EndsWith(Ending(file), StringComparison.Ordinal));
        var longest = matches.MaxBy(file => Ending(file).Length);
        return longest is null ? null : substitutes.GetValueOrDefault(Path.GetFullPath(longest.Path, Folder));
    }

    private void Provide(ArchivedFile file)
    {
        // A hash is null for a file that is not there.
        var original = stored.ScriptFolder is null ? null : Path.GetFullPath(file.Path, stored.ScriptFolder);
        var originalHash = original is null ? null : FileHashes.Compute(original);
        var copy = file.Copy is null ? null : Path.Combine(stored.Folder, file.Copy);
        var copyHash = copy is null ? null : FileHashes.Compute(copy);
        if (copyHash is null && originalHash is null)
        {
            NoteMissing(file, original);
            return;
        }

        if (copyHash is null)
        {
            if (originalHash != file.Sha256)
            {
                Note(file, $"has changed. The results hold no copy, so {original} was read as it is now.");
            }
        }
        else if (copyHash != file.Sha256)
        {
            Note(file, $"has changed in {SourceArchive.FolderName}/ since the results were made, and was read as it is now.");
        }
        else if (originalHash is not null && originalHash != file.Sha256)
        {
            Note(file, $"has changed at {original}. The stored copy was read, which is as it was.");
        }

        var source = copyHash is null ? original! : copy!;
        var place = Path.GetFullPath(file.Path, Folder);
        if (copy is not null && IsInFolder(place))
        {
            // Not File.Copy, which would carry over that an archive is read-only.
            Directory.CreateDirectory(Path.GetDirectoryName(place)!);
            File.WriteAllBytes(place, File.ReadAllBytes(source));
            source = place;
        }

        // The script may name the file from its own folder, or by its full path.
        substitutes[place] = source;
        if (original is not null)
        {
            substitutes[original] = source;
        }
    }

    private void NoteMissing(ArchivedFile file, string? original)
    {
        if (file == stored.Script)
        {
            throw new InputException(
                $"The script {file.Path} is missing from {ShortPath.Of(stored.Folder)}/{SourceArchive.FolderName}. " +
                "Copy the results again, whole.");
        }

        var ofOriginal = original is null ? "the script's own folder is not known. Start reproduce there" : $"it is not at {original}";
        Note(file, $"is missing: the results hold no copy, and {ofOriginal}.");
    }

    private void Note(ArchivedFile file, string change)
    {
        var role = file.Role == SourceArchive.InputRole ? "input" : "code";
        changes.Add($"{role} {file.Path} {change}");
    }
}
