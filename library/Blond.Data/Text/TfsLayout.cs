using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>
/// MAD-X's tables: a header value on each line after @, the columns' names after *, their formats after $, and then the
/// rows.
/// </summary>
internal static partial class TfsLayout
{
    public static bool Recognises(Source source, ReadOptions options) => FindNames(source.Lines, options.SkipLines) is not null;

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

        void RequireWidth(int line, string[] cells)
        {
            if (cells.Length != names.Length)
            {
                throw source.RefuseLine(
                    line,
                    Invariant($"has {Format.Count(cells.Length, "value")}, but line {namesIndex + 1} names {Format.Count(names.Length, "column")}."),
                    "Mend that line, or make it a comment with #.");
            }
        }

        Heading[] headings = [.. names.Select(name => new Heading(name, name, ""))];
        var content = new ContentLines(source.Lines, namesIndex + 1);
        Line[] formatLines = [.. content.TakeWhile(line => Sign(line.Text) == '$')];
        foreach (var line in formatLines)
        {
            var formats = CellsAfterSign(line.Text);
            RequireWidth(line.Number, formats);
            headings = [.. headings.Zip(formats, (heading, format) => heading with { IsText = format.EndsWith('s') })];
        }

        content.RemoveFirst(formatLines.Length);
        var rows = new TextRows(content, Separator.Space, names.Length, options.DecimalMark);
        foreach (var i in rows.OddRows)
        {
            if (i > 0 && Sign(content[i].Content.Span) is '@' or '*')
            {
                throw source.RefuseLine(rows[i].Line, "starts a second table.", Source.TwoTablesRemedy(rows[i - 1].Line));
            }

            RequireWidth(rows[i].Line, rows[i].Cells);
        }

        Line[] remarks = [.. Line.Of(source.Lines.First(namesIndex), options.SkipLines)];
        return rows.Count > 0
            ? new(source, headings, rows, options.DecimalMark) { Remarks = remarks }
            : throw source.Refuse("has no rows. Check that it was saved whole, or read the values of its header with Read.Header.");
    }

    /// <summary>A column of one row for each header value of the first table after so many lines.</summary>
    public static Table HeaderValues(Source source, int skipLines = 0)
    {
        var columns = new List<Column>();
        var top = source.Lines.Index().Skip(skipLines).TakeWhile(line => !IsNames(line.Item));
        foreach (var (index, line) in top.Where(line => Sign(line.Item) == '@'))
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int? FindNames(TextLines lines, int skipped)
    {
        var hasHeaderValues = false;
        int? names = null;
        for (var i = skipped; i < lines.Count; i++)
        {
            var sign = lines.InitialOf(i);
            if (sign is '\0' or '#' or '!')
            {
                continue;
            }

            if (names is not null && (hasHeaderValues || Formats().IsMatch(lines[i])))
            {
                return names;
            }

            hasHeaderValues |= sign == '@' && HeaderValue().IsMatch(lines[i]);
            names = sign == '*' && IsNames(lines[i]) ? i : null;
        }

        return hasHeaderValues ? names : null;
    }

    private static bool IsNames(string line) => Sign(line) == '*' && line.Any(char.IsLetter);

    private static char? Sign(ReadOnlySpan<char> line) => line.TrimStart() is [var first, ..] ? first : null;

    private static string[] CellsAfterSign(string line) => Separator.Space.Split(line.TrimStart()[1..]);

    [GeneratedRegex(@"^\s*@\s*(?<name>\S+)\s+(?<format>%\S+)(?<value>.*)$")]
    private static partial Regex HeaderValue();

    [GeneratedRegex(@"^\s*\$\s*%")]
    private static partial Regex Formats();
}
