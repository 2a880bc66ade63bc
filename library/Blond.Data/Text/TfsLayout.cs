using System.Text.RegularExpressions;

namespace Blond;

/// <summary>
/// MAD-X's tables: a header value on each line after @, the columns' names after *, their formats after $, and then the
/// rows.
/// </summary>
internal static partial class TfsLayout
{
    /// <summary>Null for a file in another layout.</summary>
    public static DataFile? Parse(Source source, ReadOptions options)
    {
        if (FindNames(source.Lines, options.SkipLines) is not { } namesIndex)
        {
            return null;
        }

        var names = CellsAfterSign(source.Lines[namesIndex]);
        if (names.Length > FileLimits.Columns)
        {
            throw source.Refuse(Invariant(
                $"has {names.Length:N0} columns, and the limit is {FileLimits.Columns:N0}. Write fewer."));
        }

        Heading[] headings = [.. names.Select(name => new Heading(name, name, ""))];
        var rows = new List<Row>();
        foreach (var line in Line.Of(source.Lines, namesIndex + 1).Where(line => !line.IsComment))
        {
            if (Sign(line.Text) is '@' or '*' && rows.Count > 0)
            {
                throw source.RefuseLine(line.Number, "starts a second table.", Source.TwoTablesRemedy(rows[^1].Line));
            }

            var isFormats = Sign(line.Text) == '$' && rows.Count == 0;
            var cells = isFormats ? CellsAfterSign(line.Text) : Separator.Space.Split(line.Text);
            if (cells.Length != names.Length)
            {
                throw source.RefuseLine(
                    line.Number,
                    Invariant($"has {Format.Count(cells.Length, "value")}, but line {namesIndex + 1} names {Format.Count(names.Length, "column")}."),
                    "Mend that line, or make it a comment with #.");
            }

            if (isFormats)
            {
                headings = [.. headings.Zip(cells, (heading, format) => heading with { IsText = format.EndsWith('s') })];
            }
            else
            {
                rows.Add(new(line.Number, cells));
            }
        }

        return rows.Count > 0
            ? new(source, headings, rows, options.DecimalMark) { Remarks = [.. Line.Of(source.Lines[..namesIndex], options.SkipLines)] }
            : throw source.Refuse("has no rows. Check that it was saved whole, or read the values of its header with Read.Header.");
    }

    /// <summary>A column of one row for each header value of the file's first table.</summary>
    public static Table HeaderValues(Source source)
    {
        var columns = new List<Column>();
        foreach (var (index, line) in source.Lines.TakeWhile(line => !IsNames(line)).Index().Where(line => Sign(line.Item) == '@'))
        {
            var parts = HeaderValue().Match(line);
            var (name, value) = (parts.Groups["name"].Value, parts.Groups["value"].Value.Trim());
            if (parts.Groups["format"].Value is [.., 's' or 'b'])
            {
                columns.Add(Column.Texts(name, [value is ['"', .. var quoted, '"'] ? quoted : value]));
                continue;
            }

            var number = Numeral.Parse(value, new('.', Grouped: false)) ?? throw source.RefuseLine(
                index + 1, "is no header value with a name, a format and a number.", "Mend that line, or make it a comment with #.");
            columns.Add(Column.Numbers(number.Imaginary == 0 ? name : $"{name}_real", "", [number.Real]));
            columns.AddRange(number.Imaginary == 0 ? [] : [Column.Numbers($"{name}_imaginary", "", [number.Imaginary])]);
        }

        return new(columns);
    }

    /// <summary>
    /// The line of names, counted from 0. A star alone may be a title's ornament, so header values or formats must
    /// stand beside it.
    /// </summary>
    private static int? FindNames(string[] lines, int skipped)
    {
        var hasHeaderValues = false;
        int? names = null;
        for (var i = skipped; i < lines.Length; i++)
        {
            var sign = Sign(lines[i]);
            if (sign is null or '#' or '!')
            {
                continue;
            }

            if (names is not null && (hasHeaderValues || Formats().IsMatch(lines[i])))
            {
                return names;
            }

            hasHeaderValues |= sign == '@' && HeaderValue().IsMatch(lines[i]);
            names = IsNames(lines[i]) ? i : null;
        }

        return hasHeaderValues ? names : null;
    }

    private static bool IsNames(string line) => Sign(line) == '*' && line.Any(char.IsLetter);

    private static char? Sign(string line) => line.AsSpan().TrimStart() is [var first, ..] ? first : null;

    private static string[] CellsAfterSign(string line) => Separator.Space.Split(line.TrimStart()[1..]);

    [GeneratedRegex(@"^\s*@\s*(?<name>\S+)\s+(?<format>%\S+)(?<value>.*)$")]
    private static partial Regex HeaderValue();

    [GeneratedRegex(@"^\s*\$\s*%")]
    private static partial Regex Formats();
}
