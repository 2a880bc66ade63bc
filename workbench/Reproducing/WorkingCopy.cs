namespace Blond.Workbench.Reproducing;

/// <summary>A temporary folder laid out as the script's own was, so that what the script writes beside itself harms neither the results nor the original.</summary>
internal sealed class WorkingCopy : IDisposable
{
    private readonly StoredResults stored;

    // By the full path that the script will ask for: the files that are not in the folder.
    private readonly Dictionary<string, string> elsewhere = [];
    private readonly List<string> changes = [];

    public WorkingCopy(StoredResults stored)
    {
        this.stored = stored;
        Folder = Directory.CreateTempSubdirectory("blond-reproduce-").FullName;
        try
        {
            // Of a file that changed during the run, the first version: the script made the others, and makes them again.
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

    /// <summary>For <see cref="RunContext.StoredCopy"/>.</summary>
    public string? Find(string path) => IsInFolder(path) && File.Exists(path) ? null : elsewhere.GetValueOrDefault(path) ?? FindByEnding(path);

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private bool IsInFolder(string path) => path.StartsWith(Folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>For a full path that stands in the script, where the script's own folder is not known: the stored file whose path it ends with.</summary>
    private string? FindByEnding(string path)
    {
        if (IsInFolder(path) || Digest.Of(stored.ScriptFolder) == stored.ScriptFolderHash)
        {
            return null;
        }

        var asked = path.Replace(Path.DirectorySeparatorChar, '/');
        var matches = from file in stored.Sources
                      let ending = "/" + string.Join('/', file.Path.Split('/').SkipWhile(name => name == ".."))
                      where asked.EndsWith(ending, StringComparison.Ordinal)
                      orderby ending.Length descending
                      select elsewhere.GetValueOrDefault(Path.GetFullPath(file.Path, Folder));
        return matches.FirstOrDefault();
    }

    private void Provide(ArchivedFile file)
    {
        var original = stored.ScriptFolder is null ? null : Path.GetFullPath(file.Path, stored.ScriptFolder);
        var copy = file.Copy is null ? null : Path.Combine(stored.Folder, file.Copy);
        var (ofOriginal, ofCopy) = (original is null ? null : FileHashes.Compute(original), copy is null ? null : FileHashes.Compute(copy));
        var change = (ofCopy, ofOriginal) switch
        {
            (null, null) when file == stored.Script => throw new InputException($"The script {file.Path} is missing from {ShortPath.Of(stored.Folder)}/{SourceArchive.FolderName}. Copy the results again, whole."),
            (null, null) => $"is missing: the results hold no copy, and {(original is null ? "the script's own folder is not known. Start reproduce there" : $"it is not at {original}")}.",
            (null, _) when ofOriginal != file.Sha256 => $"has changed. The results hold no copy, so {original} was read as it is now.",
            (null, _) => null,
            _ when ofCopy != file.Sha256 => $"has changed in {SourceArchive.FolderName}/ since the results were made, and was read as it is now.",
            (_, not null) when ofOriginal != file.Sha256 => $"has changed at {original}. The stored copy was read, which is as it was.",
            _ => null,
        };
        if (change is not null)
        {
            changes.Add($"{(file.Role == SourceArchive.InputRole ? "input" : "code")} {file.Path} {change}");
        }

        if ((ofCopy is not null ? copy : ofOriginal is not null ? original : null) is not { } source)
        {
            return;
        }

        var place = Path.GetFullPath(file.Path, Folder);
        if (copy is not null && IsInFolder(place))
        {
            // Not File.Copy, which would carry over that an archive is read-only.
            Directory.CreateDirectory(Path.GetDirectoryName(place)!);
            File.WriteAllBytes(place, File.ReadAllBytes(source));
            source = place;
        }

        // The script may name the file from its own folder, or by its full path.
        elsewhere[place] = elsewhere[original ?? place] = source;
    }
}
