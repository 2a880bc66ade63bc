namespace Blond;

/// <summary>A folder of Parquet files with the same columns, as a recording leaves while its run goes on.</summary>
internal static class ParquetParts
{
    public const string Extension = ".parquet";

    /// <summary>Whether the folder holds numbered parts, and no other tables.</summary>
    public static bool AreIn(string folder) => Directory.Exists(folder) && FilesIn(folder) is [_, ..] files && files.All(file => Path.GetFileNameWithoutExtension(file).All(char.IsAsciiDigit));

    /// <summary>All rows, in the order of the parts' numbers.</summary>
    public static Table Read(string folder)
    {
        var files = FilesIn(folder);
        var table = ParquetTable.Read(InputFile.Locate(files[0]));
        foreach (var file in files.Skip(1))
        {
            table.Append(ParquetTable.Read(InputFile.Locate(file)));
        }

        // The recording may grow.
        InputFile.Announce(Path.Combine(folder, NameOf(files.Length)));
        return table;
    }

    public static string NameOf(int part) => Invariant($"{part:D6}{Extension}");

    private static string[] FilesIn(string folder) => [.. Directory.GetFiles(folder, $"*{Extension}").OrderBy(file => file.Length).ThenBy(file => file, StringComparer.Ordinal)];
}
