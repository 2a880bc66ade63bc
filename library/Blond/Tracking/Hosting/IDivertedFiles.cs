namespace Blond;

/// <summary>Where the files go that a script writes while it is only being checked, so that it replaces none and can still read its own.</summary>
internal interface IDivertedFiles
{
    /// <summary>Where to write the file with this full path.</summary>
    string PlaceFor(string path);

    /// <summary>Where that file was written; null if it was not.</summary>
    string? Find(string path);
}
