using System.Collections.Concurrent;

namespace Blond;

/// <summary>A temporary folder for the files that a script writes while it is only being checked, so that it replaces none and can still read its own.</summary>
internal sealed class DivertedFiles : IDisposable
{
    private readonly Lazy<DirectoryInfo> folder = new(() => Directory.CreateTempSubdirectory("blond-check-"));
    private readonly ConcurrentDictionary<string, string> places = [];

    /// <summary>Where to write the file with this full path.</summary>
    public string PlaceFor(string path) => places.GetOrAdd(path, _ => Path.Combine(folder.Value.CreateSubdirectory(Path.GetRandomFileName()).FullName, Path.GetFileName(path)));

    /// <summary>Where that file was written, if it was.</summary>
    public string? Find(string path) => places.GetValueOrDefault(path);

    public void Dispose()
    {
        if (folder.IsValueCreated)
        {
            folder.Value.Delete(recursive: true);
        }
    }
}
