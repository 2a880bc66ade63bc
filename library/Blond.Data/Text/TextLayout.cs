using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Parts a plain text table into its header and its rows.</summary>
internal static partial class TextLayout
{
    public static DataFile Parse(Source source, ReadOptions options)
    {
        var (skipLines, decimalMark) = (options.SkipLines, options.DecimalMark);
        RefuseTitledBlocks(source, skipLines);
        var content = new ContentLines(source.Lines, skipLines);
        var comments = content.Comments;
        var (separator, width) = Separator.Detect(content, decimalMark);
        if (width == 0)
        {
            var after = skipLines > 0 ? $" after the {Format.Count(skipLines, "line")} skipped" : "";
            throw source.Refuse(content.Count + comments.Count == 0
                ? $"is empty{after}. Check that it was saved whole."
                : $"has no rows of numbers{after}. Give a table with one separator between its values.");
        }

        if (width > FileLimits.Columns)
        {
            throw source.Refuse(Invariant($"has {width:N0} columns, and the limit is {FileLimits.Columns:N0}. If each line is a series, write the series as columns."));
        }

        var numeric = NumericColumns(content, separator, width);
        var (first, firstSound) = FindFirstRow(content, separator, width, numeric);
        var firstCells = separator.Split(content[first].Text);
        var isNumbered = first + 1 < content.Count && firstCells.Length == width && NumberedHeader.HasIndex(firstCells);
        content.RemoveFirst(isNumbered ? first + 1 : first);
        Line[] above = [.. Line.Of(source.Lines, skipLines).TakeWhile(line => line.Number < content[0].Number)];
        comments.RemoveAll(line => line.Number < content[0].Number);
        Heading[] headings = isNumbered
            ? [Heading.None with { IsCorner = true }, .. Enumerable.Repeat(Heading.None, width - 1)]
            : Header.Find(above, separator, width);

        var named = WidthOfHeader(above, content, separator, width);
        if (named > width)
        {
            (width, headings) = (named, Header.Find(above, separator, named));
        }

        var rows = new TextRows(content, separator, width, decimalMark);
        RefuseOddRows(source, rows, separator, width, numeric, firstSound);
        RefuseSecondTable(source, comments, headings, rows);
        var skippedHeader = source.Lines.Take(skipLines).LastOrDefault(line => line.Trim().Length > 0);
        var hasSkippedHeader = skippedHeader is not null && separator.Split(skippedHeader).Length == width;
        if (!isNumbered && !hasSkippedHeader && !IsSureHeader(headings, above, separator))
        {
            NumberedHeader.RefuseIfInDoubt(source, rows, separator);
        }

        return new(source, headings, rows, decimalMark) { FirstSoundLine = firstSound, Remarks = [.. above, .. comments] };
    }

    /// <summary>The columns that hold a number in at least half of the rows.</summary>
    private static int[] NumericColumns(ContentLines content, Separator separator, int width)
    {
        var sample = Separator.Sample(content);
        var oddLines = separator.OddLines(sample, width);
        var plainRows = sample.Length - oddLines.Count;
        string[][] oddRows =
            [.. oddLines.Select(line => separator.Split(line.Text)).Where(cells => cells.Length == width && cells.Any(Numeral.IsNumber))];
        int NumbersIn(int column) => plainRows + oddRows.Count(cells => Numeral.IsNumber(cells[column]));
        return [.. Enumerable.Range(0, width).Where(column => 2 * NumbersIn(column) >= plainRows + oddRows.Length)];
    }

    /// <summary>The index at which the data start, and the number of the first line that is beyond doubt a row.</summary>
    private static (int Index, int FirstSoundLine) FindFirstRow(ContentLines content, Separator separator, int width, int[] numeric)
    {
        bool IsSound(string[] cells) => cells.Length >= width && numeric.All(column => Numeral.IsNumber(cells[column]));
        bool FitsColumns(string[] cells) =>
            cells.Length == width && numeric.All(column => cells[column].Length == 0 || Numeral.IsNumber(cells[column]));
        bool MayBeRow(string[] cells) => FitsColumns(cells) || LooksLikeData(cells, separator, width);

        var first = Enumerable.Range(0, content.Count).FirstOrDefault(index => IsSound(separator.Split(content[index].Text)));
        var firstSound = content[first].Number;

        // A damaged first row must not pass for a title. It is taken as data, and refused there with its line.
        while (first > 0 && MayBeRow(separator.Split(content[first - 1].Text, width)))
        {
            first--;
        }

        return (first, firstSound);
    }

    // A last column of remarks may be empty in most rows. Only a separator that marks empty cells, and a header, can show that.
    private static int WidthOfHeader(Line[] above, ContentLines rows, Separator separator, int width)
    {
        var names = separator.Split(above.LastOrDefault(line => !line.IsComment).Text);
        bool HasRoom(Line row) => separator.MarksCells(row.Content.Span, names.Length) || separator.Split(row.Text).Length >= names.Length;
        var isWider = separator != Separator.Space && names.Length > width && SharedUnit.Attach(names).Length > width;
        return isWider && rows.All(HasRoom) ? names.Length : width;
    }

    private static void RefuseOddRows(Source source, TextRows rows, Separator separator, int width, int[] numeric, int firstSound)
    {
        foreach (var i in rows.OddRows)
        {
            var (line, count) = (rows[i].Line, rows[i].Cells.Length);
            if (i > 1 && StartsSecondTable(rows, i, width, numeric))
            {
                throw source.RefuseLine(
                    line,
                    "is no row of the table above it, so a second table or a footer may start there.",
                    $"{Source.TwoTablesRemedy(rows[i - 1].Line)} If it is one table, mend that line, or make it a comment with #.");
            }

            if (count != width)
            {
                var comma = separator.Mark == ',' && width <= 2 ? " If the commas are decimal marks, add decimalMark: ','." : "";
                var leading = rows.TakeWhile(row => row.Cells.Length == count).ToArray();
                var otherTable = leading.Length > 1 ? $" There may be a second table. {Source.TwoTablesRemedy(leading[^1].Line)}" : "";
                throw source.RefuseLine(
                    line,
                    $"has {Format.Count(count, "value")}, but the other rows have {width}.",
                    DataFile.LineRemedy(line, firstSound) + comma + otherTable);
            }
        }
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
    private static bool StartsSecondTable(TextRows rows, int index, int width, int[] numeric)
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RefuseTitledBlocks(Source source, int skipLines)
    {
        const string mark = "TITLE:";
        const int mostListed = 12;
        List<int> starts = [];
        for (var i = skipLines; i < source.Lines.Count; i++)
        {
            if (source.Lines.InitialOf(i) == mark[0] && source.Lines.Slice(i).Span.TrimStart().StartsWith(mark))
            {
                starts.Add(i);
            }
        }

        if (starts.Count < 2)
        {
            return;
        }

        var blocks = starts.Zip([.. starts.Skip(1), source.Lines.Count], (start, end) =>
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
    private static void RefuseSecondTable(Source source, List<Line> comments, Heading[] headings, TextRows rows)
    {
        if (!headings.Any(heading => heading.Unit.Length > 0) || !headings.Any(heading => heading.Is(Role.Frequency) || heading.Is(Role.Time) || heading.Is(Role.Distance))
            || headings.Any(heading => heading.Is(Role.Quality)))
        {
            return;
        }

        var firstName = headings[0].Text;
        foreach (var line in comments.Where(line => line.Number < rows[^1].Line && firstName.Length > 0))
        {
            if (line.Text.TrimStart('"').StartsWith(firstName, StringComparison.Ordinal))
            {
                var lastRow = rows.Last(row => row.Line < line.Number);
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
