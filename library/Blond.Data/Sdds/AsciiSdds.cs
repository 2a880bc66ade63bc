using System.Globalization;

namespace Blond;

/// <summary>
/// The pages of an SDDS file with mode=ascii. Each has its parameters, its arrays, its number of rows, and the rows.
/// </summary>
internal sealed class AsciiSdds
{
    private readonly Source source;
    private readonly SddsHeader header;
    private readonly Queue<Line> lines;

    private AsciiSdds(Source source)
    {
        this.source = source;
        header = SddsHeader.Parse(source.Lines, source);
        if (header.IsBinary)
        {
            throw source.Refuse(
                "has an SDDS header with mode=binary, but was saved as text. Copy the original again, " +
                "or write mode=ascii in its &data line.");
        }

        var all = source.Lines.Select((text, i) => new Line(i + 1, text, IsComment: text.AsSpan().TrimStart().StartsWith('!')));
        var start = header.Lines + Math.Clamp(header.Setting("additional_header_lines"), 0, source.Lines.Count);
        lines = new(all.Skip(start).Where(line => !line.IsComment));
    }

    public static DataFile Columns(Source source, int? page)
    {
        var file = new AsciiSdds(source);
        var rows = file.Choose(page).Rows;
        if (rows.Count == 0)
        {
            throw file.header.Columns.Count == 0
                ? SddsHeader.NoColumns(source)
                : source.Refuse("has no rows. Check that it was saved whole.");
        }

        Heading[] headings = [.. file.header.Columns.Select(column => column.Heading)];
        return new(source, headings, rows, decimalMark: null) { Remarks = [new(0, file.header.Description, IsComment: true)] };
    }

    public static Table Parameters(Source source, int? page)
    {
        var file = new AsciiSdds(source);
        var values = file.Choose(page).Parameters;
        return new(file.header.Parameters.Zip(values, (field, value) => SddsHeader.Parameter(field, value, source)));
    }

    private Page Choose(int? wanted)
    {
        Page chosen = new([], []);
        var pages = 0;
        while (pages != wanted && lines.Any(line => !IsBlank(line)))
        {
            var linesBefore = lines.Count;
            chosen = NextPage();
            pages++;
            if (lines.Count == linesBefore)
            {
                throw SddsHeader.NoColumns(source);
            }
        }

        SddsHeader.CheckChoice(source, wanted, pages);
        return chosen;
    }

    private Page NextPage()
    {
        SkipBlankLines();
        string[] parameters = [.. header.Parameters.Select(field => field.FixedValue ?? ParameterValue(field))];
        header.Arrays.ForEach(_ => SkipArray());
        return new(parameters, header.Columns.Count == 0 ? [] : header.Setting("no_row_counts") != 0 ? UncountedRows() : CountedRows());
    }

    // Text needs no quotes here, since a parameter has its line to itself. A comment may follow a number.
    private string ParameterValue(SddsField field)
    {
        var text = NextLine().Text.Trim();
        return field.IsText && !text.StartsWith('"') ? text : Cells(text).FirstOrDefault("");
    }

    private void SkipArray()
    {
        var line = NextLine();
        var elements = 1.0;
        foreach (var cell in Cells(line.Text).TakeWhile(cell => !cell.StartsWith('!')))
        {
            elements *= Count(cell) ?? throw source.RefuseLine(line.Number, "should hold the size of an array.", "Mend that line.");
        }

        while (elements > 0)
        {
            elements -= Cells(NextLine().Text).Length;
        }
    }

    // A blank line ends the page.
    private List<Row> UncountedRows()
    {
        SkipBlankLines();
        var rows = new List<Row>();
        while (lines.TryPeek(out var line) && !IsBlank(line))
        {
            rows.Add(NextRow());
        }

        return rows;
    }

    private List<Row> CountedRows()
    {
        SkipBlankLines();
        var countLine = NextLine();
        var count = (Cells(countLine.Text) is [var text] ? Count(text) : null) ?? throw source.RefuseLine(
            countLine.Number,
            "should hold the number of rows.",
            "Add that line, correct the count of the page before it, or write no_row_counts=1 in the &data line.");
        var rows = new List<Row>();
        for (SkipBlankLines(); rows.Count < count && lines.Count > 0; SkipBlankLines())
        {
            rows.Add(NextRow());
        }

        return rows.Count == count || header.RowCountIsUpperBound ? rows : throw source.RefuseLine(
            countLine.Number,
            $"announces {Format.Count(count, "row")}, but the file goes on for {Format.Count(rows.Count, "row")}.",
            "It may be cut short; copy it again.");
    }

    private Row NextRow()
    {
        var first = NextLine();
        var cells = Cells(first.Text);
        for (var line = 1; line < header.Setting("lines_per_row"); line++)
        {
            cells = [.. cells, .. Cells(NextLine().Text)];
        }

        var width = header.Columns.Count;
        if (cells.Length > width && cells[width].StartsWith('!'))
        {
            cells = cells[..width];
        }

        return cells.Length == width ? new(first.Number, cells) : throw source.RefuseLine(
            first.Number,
            $"has {Format.Count(cells.Length, "value")}, but the header defines {Format.Count(width, "column")}.",
            "Mend that line.");
    }

    private Line NextLine() =>
        lines.TryDequeue(out var line) ? line : throw source.Refuse("ends in the middle of a page. It may be cut short; copy it again.");

    private void SkipBlankLines()
    {
        while (lines.TryPeek(out var line) && IsBlank(line))
        {
            lines.Dequeue();
        }
    }

    private static bool IsBlank(Line line) => string.IsNullOrWhiteSpace(line.Text);

    // SDDS writes a quote within quotes as \", and CSV as "".
    private static string[] Cells(string text) => Separator.Space.Split(text.Replace("\\\"", "\"\"", StringComparison.Ordinal));

    private static int? Count(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : null;

    private sealed record Page(string[] Parameters, List<Row> Rows);
}
