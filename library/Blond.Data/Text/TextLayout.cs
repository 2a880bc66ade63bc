using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Parts a plain text table into its header and its rows.</summary>
internal static partial class TextLayout
{
    public static DataFile Parse(Source source, ReadOptions options)
    {
        var (skipLines, decimalMark) = (options.SkipLines, options.DecimalMark);
        RefuseTitledBlocks(source, skipLines);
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

        var isNumbered = first + 1 < rows.Count && rows[first].Cells.Length == width && NumberedHeader.HasIndex(rows[first].Cells);
        rows.RemoveRange(0, isNumbered ? first + 1 : first);
        Line[] above = [.. lines.TakeWhile(line => line.Number < rows[0].Line)];
        Heading[] headings = isNumbered
            ? [Heading.None with { IsCorner = true }, .. Enumerable.Repeat(Heading.None, width - 1)]
            : Header.Find(above, separator, width);

        // A last column of remarks may be empty in most rows. Only a separator that marks empty cells, and a header, can show that.
        if (separator != Separator.Space && above.LastOrDefault(line => !line.IsComment).Text is { } names && separator.Split(names).Length is var named && named > width
            && SharedUnit.Attach(separator.Split(names)).Length > width
            && rows.All(row => row.Cells.Length >= named || MarksCells(row.Line, named)))
        {
            (width, headings) = (named, Header.Find(above, separator, named));
        }

        for (var i = 0; i < rows.Count; i++)
        {
            var (line, cells) = rows[i] = rows[i] with { Cells = Filled(rows[i]) };
            if (i > 1 && StartsSecondTable(rows, i, width, numeric))
            {
                throw source.RefuseLine(
                    line,
                    "is no row of the table above it, so a second table or a footer may start there.",
                    $"{Source.TwoTablesRemedy(rows[i - 1].Line)} If it is one table, mend that line, or make it a comment with #.");
            }

            if (cells.Length != width)
            {
                var comma = separator.Mark == ',' && width <= 2 ? " If the commas are decimal marks, add decimalMark: ','." : "";
                var leading = rows.TakeWhile(row => row.Cells.Length == cells.Length).ToArray();
                var otherTable = leading.Length > 1 ? $" There may be a second table. {Source.TwoTablesRemedy(leading[^1].Line)}" : "";
                throw source.RefuseLine(
                    line,
                    $"has {Format.Count(cells.Length, "value")}, but the other rows have {width}.",
                    DataFile.LineRemedy(line, firstSound) + comma + otherTable);
            }
        }

        RefuseSecondTable(source, lines, above, headings, rows);
        var skippedHeader = source.Lines.Take(skipLines).LastOrDefault(line => line.Trim().Length > 0);
        var hasSkippedHeader = skippedHeader is not null && separator.Split(skippedHeader).Length == width;
        if (!isNumbered && !hasSkippedHeader && !IsSureHeader(headings, above, separator))
        {
            NumberedHeader.RefuseIfInDoubt(source, rows, separator);
        }

        Line[] remarks = [.. above, .. lines.Skip(above.Length).Where(line => line.IsComment)];
        return new(source, headings, rows, decimalMark) { FirstSoundLine = firstSound, Remarks = remarks };
    }

    // A title, or a comment with a comma in it, may happen to have as many parts as there are columns.
    private static bool IsSureHeader(Heading[] headings, Line[] above, Separator separator)
    {
        if (headings.Any(heading => heading.MayBeTitle))
        {
            return false;
        }

        string[] names = [.. headings.Select(heading => heading.Text)];
        var areSingleWords = !names.Any(name => name.Contains(' ', StringComparison.Ordinal));
        return headings.Any(heading => heading.Unit.Length > 0 || Role.IsKnown(heading))
            || above.Any(line => (!line.IsComment || areSingleWords) && separator.Split(line.Text).SequenceEqual(names));
    }

    // Words where every number should be are a title or a header.
    // A row of another width may count the rows of the next block, or be its first.
    private static bool StartsSecondTable(List<Row> rows, int index, int width, int[] numeric)
    {
        var cells = rows[index].Cells;
        if (cells.Length != width)
        {
            return cells.Length == 1 || !cells.Any(Numeral.IsNumber) || rows[index].Line > rows[index - 1].Line + 1;
        }

        static bool IsWord(string cell) => cell is [var start, ..] && char.IsLetter(start) && !Numeral.IsNumber(cell);

        // The same word in every column, such as n/a, is a row without values.
        static bool AreDifferentWords(string[] words) => words.All(IsWord) && words.Distinct().Count() > 1;
        return numeric.Length > 1 && IsWord(cells[numeric[0]]) && AreDifferentWords([.. numeric.Select(column => cells[column])]);
    }

    // ABCI writes the wake potential and both parts of the impedance into one file.
    private static void RefuseTitledBlocks(Source source, int skipLines)
    {
        const string mark = "TITLE:";
        const int mostListed = 12;
        int[] starts = [.. Enumerable.Range(0, source.Lines.Length).Skip(skipLines)
            .Where(i => source.Lines[i].AsSpan().TrimStart().StartsWith(mark))];
        if (starts.Length < 2)
        {
            return;
        }

        var blocks = starts.Zip([.. starts.Skip(1), source.Lines.Length], (start, end) =>
            Invariant($"\"{Source.Printable(source.Lines[start].Trim()[mark.Length..].Trim())}\" (skipLines: {start}, lastLine: {end})"));
        throw source.Refuse(
            "has several titled blocks, as ABCI writes them. Choose one by its lines: " +
            $"{string.Join(", ", blocks.Take(mostListed))}. " +
            "For an impedance, copy the rows of the real and the imaginary part into a file each, " +
            "and name the second with imaginaryPath.");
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
                var lastRow = rows.FindLast(row => row.Line < line.Number);
                throw source.RefuseLine(
                    line.Number, "repeats the header, so a second table starts there.", Source.TwoTablesRemedy(lastRow.Line));
            }
        }
    }

    [GeneratedRegex(@"^[-+]?[\d.]+(?:[eE][-+]?\d+)?(?:[\s,;]+[-+]?[\d.]+(?:[eE][-+]?\d+)?)+$")]
    private static partial Regex OnlyNumbers();

    [GeneratedRegex(@"^(?:[-+.]?\d\S*|#\S+|n/?a)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpoiltNumber();
}
