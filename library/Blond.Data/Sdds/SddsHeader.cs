using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>
/// A parameter, array or column that an SDDS header defines. A parameter with a fixed value is not stored in the pages.
/// </summary>
internal sealed record SddsField(string Name, string Unit, string Type, string? FixedValue, int Dimensions)
{
    public bool IsText => Type is "string" or "character";

    public Heading Heading => new(Unit.Length == 0 ? Name : $"{Name} [{Unit}]", Name, Unit) { IsText = IsText };
}

/// <summary>The text at the top of an SDDS file, ASCII or binary, which says what each page holds.</summary>
internal sealed partial class SddsHeader
{
    private Dictionary<string, string> data = [];

    private SddsHeader()
    {
    }

    public List<SddsField> Parameters { get; } = [];

    public List<SddsField> Arrays { get; } = [];

    public List<SddsField> Columns { get; } = [];

    public string Description { get; private set; } = "";

    /// <summary>The number of lines up to and with the &amp;data command.</summary>
    public int Lines { get; private set; }

    public bool IsBinary => !data.GetValueOrDefault("mode", "binary").Equals("ascii", StringComparison.OrdinalIgnoreCase);

    public bool IsBigEndian { get; private set; }

    /// <summary>Whether the writer gave the last page's row count in advance, so that it may hold fewer rows.</summary>
    public bool RowCountIsUpperBound { get; private set; }

    public static bool Recognises(string firstLine) => Version().IsMatch(firstLine);

    /// <summary>Takes no line beyond the &amp;data command, since binary pages may follow it.</summary>
    public static SddsHeader Parse(IEnumerable<string> lines, Source source)
    {
        var header = new SddsHeader();
        var command = new StringBuilder();
        foreach (var line in lines)
        {
            header.Lines++;
            if (line.TrimStart().StartsWith('!'))
            {
                header.IsBigEndian |= line.StartsWith("!# big-endian", StringComparison.Ordinal);
                header.RowCountIsUpperBound |= line.StartsWith("!# fixed-rowcount", StringComparison.Ordinal);
                continue;
            }

            // A command may run over several lines, from &name to &end.
            command.Append(line).Append(' ');
            if (line.Contains("&end", StringComparison.OrdinalIgnoreCase))
            {
                if (header.Add(command.ToString(), source) == "data")
                {
                    return header;
                }

                command.Clear();
            }
        }

        throw source.Refuse("is an SDDS file whose header has no &data line. Check that it was saved whole.");
    }

    public static InputException NoColumns(Source source) =>
        source.Refuse("is an SDDS file without columns. Read its parameters with Read.Header.");

    /// <summary>Refuses a page that the file lacks, and a file of several pages of which none was chosen.</summary>
    public static void CheckChoice(Source source, int? page, int pages)
    {
        if (pages == 0)
        {
            throw source.Refuse("has no rows. Check that it was saved whole.");
        }

        if (page is null && pages > 1)
        {
            throw source.Refuse($"has {Format.Count(pages, "page")}, each a table of its own. Choose one, as in page: 1.");
        }

        if (page > pages)
        {
            throw source.Refuse(Invariant(
                $"has {Format.Count(pages, "page")}, so there is none for page: {page}. Give a number from 1 to {pages}."));
        }
    }

    /// <summary>A whole number of the &amp;data command; zero if it is absent.</summary>
    public int Setting(string name) => WholeNumber(data, name);

    /// <summary>A parameter that is written as text, as a column of one row.</summary>
    public static Column Parameter(SddsField field, string value, Source source)
    {
        if (field.IsText)
        {
            return Column.Texts(field.Name, [value]);
        }

        return Numeral.Parse(value, new('.', Grouped: false)) is { } number
            ? Column.Numbers(field.Name, field.Unit, [number.Real])
            : throw source.Refuse(
                $"gives \"{Source.Printable(value)}\" for the parameter {Source.Printable(field.Name)}, " +
                "where a number is needed. Mend that value.");
    }

    private static int WholeNumber(Dictionary<string, string> fields, string name) =>
        int.TryParse(fields.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var value) ? value : 0;

    private static SddsField Define(Dictionary<string, string> fields)
    {
        // SDDS writes a Greek letter as its Latin twin between $g and $r.
        var unit = fields.GetValueOrDefault("units", "")
            .Replace("$gW$r", "Ω", StringComparison.Ordinal)
            .Replace("$gm$r", "µ", StringComparison.Ordinal);
        return new(
            fields.GetValueOrDefault("name", ""),
            unit,
            fields.GetValueOrDefault("type", "double").ToLowerInvariant(),
            fields.GetValueOrDefault("fixed_value"),
            Math.Max(1, WholeNumber(fields, "dimensions")));
    }

    /// <summary>Gives the command's name.</summary>
    private string Add(string command, Source source)
    {
        var fields = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (Match field in Field().Matches(command))
        {
            fields[field.Groups["name"].Value] = field.Groups["value"].Value;
        }

        var name = CommandName().Match(command).Groups[1].Value.ToLowerInvariant();
        switch (name)
        {
            case "description":
                Description = $"{fields.GetValueOrDefault("text")} {fields.GetValueOrDefault("contents")}".Trim();
                break;
            case "parameter":
                Parameters.Add(Define(fields));
                break;
            case "array":
                Arrays.Add(Define(fields));
                break;
            case "column" when Columns.Count == FileLimits.Columns:
                throw source.Refuse(Invariant(
                    $"has more columns than the limit of {FileLimits.Columns:N0}. Save a file with fewer."));
            case "column":
                Columns.Add(Define(fields));
                break;
            case "include":
                throw source.Refuse(
                    "is an SDDS file whose header lies partly in another file, named by &include. " +
                    "Write it whole with sddsconvert.");
            case "data":
                data = fields;
                IsBigEndian |= fields.GetValueOrDefault("endian", "").Equals("big", StringComparison.OrdinalIgnoreCase);
                break;
        }

        return name;
    }

    [GeneratedRegex(@"^\s*SDDS\d")]
    private static partial Regex Version();

    [GeneratedRegex(@"&(\w+)")]
    private static partial Regex CommandName();

    [GeneratedRegex("""\b(?<name>\w+)\s*=\s*(?:"(?<value>(?:[^"\\]|\\.)*)"|(?<value>[^,\s&]*))""")]
    private static partial Regex Field();
}
