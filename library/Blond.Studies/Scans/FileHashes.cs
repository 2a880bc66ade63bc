using System.Collections.Concurrent;

namespace Blond;

/// <summary>The hashes of the files that points read. A thousand points may read one file, so it is hashed again only once it has changed.</summary>
/// <param name="host">Gives the script's folder, and is told of each version of a file once.</param>
internal sealed class FileHashes(RunContext host)
{
    private readonly string root = Path.GetFullPath(host.BaseDirectory ?? ".");
    private readonly ConcurrentDictionary<(string Path, long Length, DateTime Written), string?> known = [];
    private readonly ConcurrentDictionary<PointFile, bool> reported = [];

    /// <summary>Null if the file cannot be read.</summary>
    public static string? Compute(string path)
    {
        try
        {
            return SourceFile.Read(path, mostBytesKept: 0).Sha256;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public PointFile Describe(string fullPath) => new(Path.GetRelativePath(root, fullPath).Replace(Path.DirectorySeparatorChar, '/'), Of(fullPath) ?? "");

    public bool IsUnchanged(PointFile file) => Of(Path.GetFullPath(file.Path, root)) == file.Sha256;

    public void Report(PointFile file)
    {
        if (reported.TryAdd(file, true))
        {
            host.FileRead?.Invoke(Path.GetFullPath(file.Path, root));
        }
    }

    // Length and date are those of the open file: a link's own stay the same when its target changes.
    private string? Of(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            return file.CanSeek ? known.GetOrAdd((path, file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle)), key => Compute(key.Path)) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
