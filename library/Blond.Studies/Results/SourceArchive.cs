namespace Blond;

/// <summary>A file that a study read.</summary>
/// <param name="Role">"script", "loaded" or "input".</param>
/// <param name="Path">Relative to the script's folder, with forward slashes.</param>
/// <param name="Sha256">In lower-case hexadecimal.</param>
/// <param name="Length">In bytes.</param>
/// <param name="Copy">Where its copy lies, relative to the results folder; null if it was too large.</param>
internal sealed record ArchivedFile(string Role, string Path, string Sha256, long Length, string? Copy);

/// <summary>The <c>source</c> folder of the results: copies of the script, of what it loaded, and of its small inputs.</summary>
internal sealed class SourceArchive
{
    public const string FolderName = "source";
    public const string InputRole = "input";

    private const long MostBytesOfOneInput = 10_000_000;
    private const long MostBytes = 100_000_000;

    private readonly string scriptFolder;
    private readonly OrderedDictionary<(string Path, string Sha256), ArchivedFile> files = [];
    private readonly HashSet<string> paths = [];
    private readonly Queue<(string Copy, byte[] Content)> unwritten = [];
    private long bytesKept;

    /// <param name="code">The script first, then what it loaded.</param>
    public SourceArchive(IReadOnlyList<SourceFile> code)
    {
        scriptFolder = Path.GetDirectoryName(code[0].Path)!;
        foreach (var file in code.Where(file => file.Package is null))
        {
            Add(file, files.Count == 0 ? "script" : "loaded");
        }
    }

    public IEnumerable<ArchivedFile> Files => files.Values;

    public void AddInput(string path)
    {
        var mostBytesKept = Math.Min(MostBytesOfOneInput, MostBytes - bytesKept);
        Add(SourceFile.Read(path, mostBytesKept), InputRole);
    }

    /// <summary>Writes the copies that are not written yet.</summary>
    public void WriteTo(string resultsFolder)
    {
        while (unwritten.TryDequeue(out var file))
        {
            AtomicFile.Write(Path.Combine(resultsFolder, file.Copy), stream => stream.Write(file.Content));
        }
    }

    private void Add(SourceFile file, string role)
    {
        if (files.ContainsKey((file.Path, file.Sha256)))
        {
            return;
        }

        // What lies beside or below the script keeps its place, so that the copy runs as it is. The rest, and a
        // second version of a file that changed during the run, is kept apart under its hash.
        var path = Path.GetRelativePath(scriptFolder, file.Path).Replace(Path.DirectorySeparatorChar, '/');
        var isFirstVersion = paths.Add(path);
        var isOutside = path.StartsWith("../", StringComparison.Ordinal) || Path.IsPathRooted(path);
        var keepsPlace = isFirstVersion && !isOutside;
        string? copy = null;
        if (file.Content is not null)
        {
            copy = keepsPlace ? $"{FolderName}/{path}" : $"{FolderName}/elsewhere/{file.Sha256[..12]}/{Path.GetFileName(path)}";
            unwritten.Enqueue((copy, file.Content));
            bytesKept += file.Length;
        }

        files.Add((file.Path, file.Sha256), new ArchivedFile(role, path, file.Sha256, file.Length, copy));
    }
}
