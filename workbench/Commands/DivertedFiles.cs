using System.Collections.Concurrent;

namespace Blond.Workbench.Commands;

/// <summary>Keeps the files of a script that is being checked in a temporary folder.</summary>
internal sealed class DivertedFiles : IDivertedFiles, IDisposable
{
    private readonly Lazy<DirectoryInfo> folder = new(() => Directory.CreateTempSubdirectory("blond-check-"));
    private readonly ConcurrentDictionary<string, string> places = [];

    public string PlaceFor(string path) => places.GetOrAdd(path, NewPlace);

    public string? Find(string path) => places.GetValueOrDefault(path);

    public void Dispose()
    {
        if (folder.IsValueCreated)
        {
            folder.Value.Delete(recursive: true);
        }
    }

    private string NewPlace(string path)
    {
        var ownFolder = folder.Value.CreateSubdirectory(Path.GetRandomFileName());
        return Path.Combine(ownFolder.FullName, Path.GetFileName(path));
    }
}
