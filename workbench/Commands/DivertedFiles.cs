namespace Blond.Workbench.Commands;

/// <summary>Keeps the files that a script would write beside itself in another folder, where a later process finds them too.</summary>
internal sealed class DivertedFiles(string folder) : IDivertedFiles
{
    public string PlaceFor(string path)
    {
        var place = PlaceOf(path);
        Directory.CreateDirectory(Path.GetDirectoryName(place)!);
        return place;
    }

    public string? Find(string path) => File.Exists(PlaceOf(path)) ? PlaceOf(path) : null;

    public void Delete()
    {
        if (Directory.Exists(folder))
        {
            BusyFile.Retry(() => Directory.Delete(folder, recursive: true));
        }
    }

    // Files of one name from different folders are kept apart by the hashes of those folders.
    private string PlaceOf(string path) => Path.Combine(folder, Digest.Of(Path.GetDirectoryName(path))[..8], Path.GetFileName(path));
}
