using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A table in a results folder.</summary>
/// <param name="Name">As given to <c>Save</c>.</param>
/// <param name="File">The name of its file, without a folder.</param>
/// <param name="Rows">The number of rows.</param>
/// <param name="Warning">Says why the file does not have the table's name, if it does not.</param>
internal sealed record SavedTable(string Name, string File, long Rows, Warning? Warning);

/// <summary>Writes tables and figures into one folder, each to a new file.</summary>
/// <remarks>
/// An unusable name is mended and not refused: <c>Save</c> comes after the tracking, and a refusal would lose it all.
/// </remarks>
/// <param name="folder">Where the files go.</param>
/// <param name="announce">Gets the name of each file before it is written.</param>
internal sealed partial class TableFiles(string folder, Action<string>? announce = null)
{
    /// <summary>Where tables go without a results folder, as in a plain program.</summary>
    public const string DefaultFolder = "results";

    private const string Parquet = ".parquet";
    private const string Csv = ".csv";
    private const int MostNameBytes = 150;

    // Names are compared without case, so that the folder survives a copy to macOS or Windows.
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase) { ResultsFolder.ReportName };
    private readonly Dictionary<string, int> lastNumber = [];

    public static bool IsTable(string file) => file.EndsWith(Parquet, StringComparison.OrdinalIgnoreCase) || IsCsv(file);

    public static bool IsCsv(string file) => file.EndsWith(Csv, StringComparison.OrdinalIgnoreCase);

    /// <summary>A file for the tomoscope is kept as a figure is: its bytes are made first, and nothing reads them back.</summary>
    public static bool IsTableOrFigure(string file) =>
        IsTable(file) || FigureFile.IsKnown(Path.GetExtension(file)) || Path.GetExtension(file) == TomoscopeWriter.Extension;

    public SavedTable Write(string name, Table table)
    {
        var extension = IsCsv(name) ? Csv : Parquet;
        var wanted = name.EndsWith(extension, StringComparison.OrdinalIgnoreCase) ? name[..^extension.Length] : name;
        var (file, warning) = Choose(name, wanted, extension);
        var path = Path.Combine(folder, file);
        if (extension == Csv)
        {
            CsvTable.Write(path, table);
        }
        else
        {
            ParquetTable.Write(path, table);
        }

        return new SavedTable(name, file, table.RowCount, warning);
    }

    /// <summary>Takes a name without its extension.</summary>
    public (string File, Warning? Warning) Write(string name, FigureFile figure)
    {
        var chosen = Choose(name + figure.Extension, name, figure.Extension);
        AtomicFile.Write(Path.Combine(folder, chosen.File), stream => stream.Write(figure.Content));
        return chosen;
    }

    /// <summary>The full path of a new file, for a caller that writes it by itself. Takes a name without its extension.</summary>
    public string Reserve(string name, string extension) => Path.Combine(folder, Choose(name, name, extension).File);

    /// <summary>Finds a free name for a file, with a warning if that is not the wanted name.</summary>
    /// <param name="name">As given to <c>Save</c>, for the warning.</param>
    /// <param name="wanted">The wanted name without its extension.</param>
    /// <param name="extension">With its dot.</param>
    private (string File, Warning? Warning) Choose(string name, string wanted, string extension)
    {
        var stem = PlainName(wanted);
        var number = lastNumber.GetValueOrDefault(stem + extension);
        string file;
        do
        {
            number++;
            file = number == 1 ? stem + extension : Invariant($"{stem}-{number}{extension}");
        }
        while (!taken.Add(file) || Path.Exists(Path.Combine(folder, file)));

        lastNumber[stem + extension] = number;
        announce?.Invoke(file);
        if (file == wanted + extension)
        {
            return (file, null);
        }

        var kind = IsTable(extension) ? "table" : FigureFile.IsKnown(extension) ? "figure" : "file";
        var cause = stem != wanted
            ? "that is not a plain file name. Use letters, digits, '-' and '_'"
            : $"that name is taken. Give each {kind} a name of its own";
        var code = IsTable(extension) ? WarningCode.TableRenamed : WarningCode.FigureRenamed;
        return (file, new Warning(code, $"Save(\"{name}\") wrote {file}, since {cause}."));
    }

    /// <summary>The name, shortened and mended so that every file system takes it.</summary>
    public static string PlainName(string name)
    {
        var shortened = new StringBuilder();
        var bytes = 0;
        foreach (var rune in name.EnumerateRunes())
        {
            bytes += rune.Utf8SequenceLength;
            if (bytes > MostNameBytes)
            {
                break;
            }

            shortened.Append(rune.ToString());
        }

        var plain = Unusable().Replace(shortened.ToString(), "_");
        return string.IsNullOrWhiteSpace(plain) ? "table" : plain;
    }

    // Matches a character that some file system forbids, leading dots that would hide the file,
    // and the empty place before the name of a Windows device.
    [GeneratedRegex(
        @"[/\\<>:""|?*\p{Cc}]|^\.+|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unusable();
}
