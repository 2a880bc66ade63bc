using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Parts a plain text table into its header and its rows.</summary>
internal static partial class TextLayout
{
    public static DataFile Parse(Source source, int skipLines, char? decimalMark)
    {
        Line[] lines = [.. Line.Of(source.Lines, skipLines)];
        Line[] content = [.. lines.Where(line => !line.IsComment)];
        var (separator, width) = Separator.Detect(content, decimalMark);
        if (width == 0)
        {
            var after = skipLines > 0 ? $" after the {Format.Count(skipLines, "line")} skipped" : "";
            throw source.Refuse(lines.Length == 0 ? $"is empty{after}. Check that it was saved whole." : $"has no rows of numbers{after}. Give a table with one separator between its values.");
        }

        if (width > FileLimits.Columns)
        {
            throw source.Refuse(Invariant($"has {width:N0} columns, and the limit is {FileLimits.Columns:N0}. If each line is a series, write the series as columns."));
        }

        List<Row> rows = [.. content.Select(line => new Row(line.Number, separator.Split(line.Text)))];
        var sample = Separator.Sample(rows).Where(row => row.Cells.Length == width && row.Cells.Any(Numeral.IsNumber)).ToArray();
        int[] numeric = [.. Enumerable.Range(0, width).Where(column => 2 * sample.Count(row => Numeral.IsNumber(row.Cells[column])) >= sample.Length)];
        var first = Math.Max(rows.FindIndex(row => row.Cells.Length >= width && numeric.All(column => Numeral.IsNumber(row.Cells[column]))), 0);

        var texts = new Lazy<Dictionary<int, string>>(() => content.ToDictionary(line => line.Number, line => line.Text));
        bool MarksCells(int line, int count) => separator != Separator.Space && texts.Value[line].Count(letter => letter == separator.Mark) >= count - 1;
        string[] Filled(Row row) => row.Cells.Length < width && MarksCells(row.Line, width) ? [.. row.Cells, .. Enumerable.Repeat("", width - row.Cells.Length)] : row.Cells;
        bool FitsColumns(string[] cells) => cells.Length == width && numeric.All(column => cells[column].Length == 0 || Numeral.IsNumber(cells[column]));

        // A damaged first row must not pass for a title. It is taken as data, and refused there with its line.
        var firstSound = rows[first].Line;
        while (first > 0 && Filled(rows[first - 1]) is var filled && (FitsColumns(filled) || LooksLikeData(filled, separator, width)))
        {
            first--;
        }

        rows.RemoveRange(0, first);
        Line[] above = [.. lines.TakeWhile(line => line.Number < rows[0].Line)];
        var headings = Header.Find(above, separator, width);

        // A last column of remarks may be empty in most rows. Only a separator that marks empty cells, and a header, can show that.
        if (separator != Separator.Space && above.LastOrDefault(line => !line.IsComment).Text is { } names && separator.Split(names).Length is var named && named > width
            && rows.All(row => row.Cells.Length >= named || MarksCells(row.Line, named)))
        {
            (width, headings) = (named, Header.Find(above, separator, named));
        }

        for (var i = 0; i < rows.Count; i++)
        {
            var (line, cells) = rows[i] = rows[i] with { Cells = Filled(rows[i]) };
            if (cells.Length != width)
            {
                var comma = separator.Mark == ',' && width <= 2 ? " If the commas are decimal marks, add decimalMark: ','." : "";
                throw source.RefuseLine(line, $"has {Format.Count(cells.Length, "value")}, but the other rows have {width}.", DataFile.LineRemedy(line, firstSound) + comma);
            }
        }

        RefuseSecondTable(source, lines, above, headings, rows);
        return new(source, headings, rows, decimalMark) { FirstSoundLine = firstSound, Remarks = string.Join('\n', above.Select(line => line.Text)) };
    }

    private static bool LooksLikeData(string[] cells, Separator separator, int width)
    {
        var numbers = cells.Count(Numeral.IsNumber);
        if (numbers == 0 || cells.Any(cell => cell.EndsWith(':') || cell.Contains('=', StringComparison.Ordinal)))
        {
            // With another separator than the rest, a row is one cell of several numbers.
            return cells.Length > 0 && cells.All(cell => cell.Length == 0 || OnlyNumbers().IsMatch(cell) || (cells.Length == width && SpoiltNumber().IsMatch(cell)));
        }

        return numbers == cells.Length || (separator == Separator.Space ? cells.Length >= width && 2 * numbers >= cells.Length : cells.Length >= width);
    }

    // An export of several runs repeats its header. Sorting their rows into one table would mix the runs.
    private static void RefuseSecondTable(Source source, Line[] lines, Line[] above, Heading[] headings, List<Row> rows)
    {
        if (!headings.Any(heading => heading.Unit.Length > 0) || !headings.Any(heading => heading.Is(Role.Frequency) || heading.Is(Role.Time) || heading.Is(Role.Distance))
            || headings.Any(heading => heading.Is(Role.Quality)))
        {
            return;
        }

        var firstName = headings[0].Text;
        foreach (var line in lines.Skip(above.Length).Where(line => line.IsComment && line.Number < rows[^1].Line && firstName.Length > 0))
        {
            if (line.Text.TrimStart('"').StartsWith(firstName, StringComparison.Ordinal))
            {
                throw source.RefuseLine(line.Number, "repeats the header, so a second table starts there.", "Keep one table in the file.");
            }
        }
    }

    [GeneratedRegex(@"^[-+]?[\d.]+(?:[eE][-+]?\d+)?(?:[\s,;]+[-+]?[\d.]+(?:[eE][-+]?\d+)?)+$")]
    private static partial Regex OnlyNumbers();

    [GeneratedRegex(@"^(?:[-+.]?\d\S*|#\S+|n/?a)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpoiltNumber();
}
