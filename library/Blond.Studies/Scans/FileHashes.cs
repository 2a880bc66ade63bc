using System.Collections.Concurrent;

namespace Blond;

/// <summary>The hashes of the files that points read.</summary>
/// <remarks>A thousand points may read one file, so a file is hashed again only once it has changed.</remarks>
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

    /// <summary>Takes a path relative to the script's folder. A file that is not there has an empty hash.</summary>
    public PointFile Describe(string path) => new(path, HashOf(Locate(path)) ?? "");

    public bool IsUnchanged(PointFile file) => Describe(file.Path) == file;

    public void Report(PointFile file)
    {
        if (file.Sha256.Length > 0 && reported.TryAdd(file, true))
        {
            tell?.Invoke(Locate(file.Path));
        }
    }

    /// <summary>The full path of the file, or of the file that the host has put in its place.</summary>
    private string Locate(string path)
    {
        var full = Path.GetFullPath(path, root);
        return host.Diverted?.Find(full) ?? host.StoredCopy?.Invoke(full) ?? full;
    }

    private string? HashOf(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            if (!file.CanSeek)
            {
                return null;
            }

            // Ask the open file for its length and date: those of a symbolic link stay the same when its target changes.
            var version = (path, file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
            return known.GetOrAdd(version, key => Compute(key.Path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
