using System.Collections.Concurrent;

namespace Blond;

/// <summary>The hashes of the files that points read. A thousand points may read one file, so it is hashed again only once it has changed.</summary>
/// <param name="host">Gives the script's folder.</param>
/// <param name="tell">Is told of each version of a file once.</param>
internal sealed class FileHashes(RunContext host, Action<string>? tell = null)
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

    /// <summary>A file by its path from the script's folder. One that is not there has an empty hash.</summary>
    public PointFile Describe(string path) => new(path, Of(Place(path)) ?? "");

    public bool IsUnchanged(PointFile file) => Describe(file.Path) == file;

    public void Report(PointFile file)
    {
        if (file.Sha256.Length > 0 && reported.TryAdd(file, true))
        {
            tell?.Invoke(Place(file.Path));
        }
    }

    private string Place(string path)
    {
        var full = Path.GetFullPath(path, root);
        return host.Diverted?.Find(full) ?? host.StoredCopy?.Invoke(full) ?? full;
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
