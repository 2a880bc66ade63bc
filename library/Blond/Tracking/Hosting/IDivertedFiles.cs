namespace Blond;

/// <summary>Where the files go that a script writes while it is only being checked, or its settings are varied.</summary>
/// <remarks>The script then replaces no real file, and can still read back what it has written.</remarks>
internal interface IDivertedFiles
{
    /// <summary>Where to write the file with this full path.</summary>
    string PlaceFor(string path);

    /// <summary>Where the file with this full path was written; null if it was not.</summary>
    string? Find(string path);
}
