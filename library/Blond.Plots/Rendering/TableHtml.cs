using System.Globalization;
using System.Text;

namespace Blond;

/// <summary>The markup of a table, in which no number loses a digit that matters, to rounding or to the edge of the page.</summary>
internal static class TableHtml
{
    private const int MostRows = 100;

    // Stands among the indices of rows for those that are left out.
    private const int Ellipsis = -1;

    // Beyond MostDigits, two numbers differ by rounding. A number that ends within TypedDigits was typed or counted, not computed.
    private const int FewestDigits = 6, TypedDigits = 10, MostDigits = 13;

    // In characters. Longer text wraps.
    private const int PageWidth = 102, Padding = 2, WidestText = 50;

    /// <summary>The table as it is now; of a long one, the first and last rows. Columns that do not fit go on in a block below.</summary>
    public static string Of(Table table, string caption, int mostRows = MostRows)
    {
        var count = (int)table.RowCount;
        var half = mostRows / 2;
        int[] rows = count <= mostRows ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, half), Ellipsis, .. Enumerable.Range(count - half, half)];
        var size = Format.Count(count, "row") + (count > mostRows ? Invariant($", of which the first and last {half} are shown") : "");
        var heading = caption.Length == 0 ? size : $"{caption} ({size})";

        Cells[] columns = [.. table.Columns.Select(column => CellsOf(table, column, rows))];
        var rowNumbers = new Cells("row", Texts(rows, row => Invariant($"{row}")), IsText: false);
        var blocks = columns.Sum(column => column.Width) <= PageWidth ? [[.. columns]] : Blocks(columns, rowNumbers);
        return $"<p class=\"caption\">{Html.Encode(heading)}</p>\n{string.Concat(blocks.Select(block => Markup(block, rows.Length)))}";
    }

    private static List<List<Cells>> Blocks(Cells[] columns, Cells rowNumbers)
    {
        List<List<Cells>> blocks = [];
        foreach (var column in columns)
        {
            if (blocks.Count == 0 || blocks[^1].Sum(earlier => earlier.Width) + column.Width > PageWidth)
            {
                blocks.Add([rowNumbers]);
            }

            blocks[^1].Add(column);
        }

        return blocks;
    }

    private static string Markup(List<Cells> columns, int rowCount)
    {
        var html = new StringBuilder("<div class=\"rows\"><table><thead>");
        void AddRow(string tag, Func<Cells, string> cell) => html.Append("<tr>")
            .AppendJoin("", columns.Select(column => $"<{tag}{(column.IsText ? " class=\"text\"" : "")}>{Html.Encode(cell(column))}</{tag}>"))
            .Append("</tr>\n");

        AddRow("th", column => column.Heading);
        html.Append("</thead><tbody>");
        for (var row = 0; row < rowCount; row++)
        {
            AddRow("td", column => column.Texts[row]);
        }

        return html.Append("</tbody></table></div>").ToString();
    }

    private static string[] Texts(int[] rows, Func<int, string> text) => Array.ConvertAll(rows, row => row == Ellipsis ? "…" : text(row));

    private static Cells CellsOf(Table table, Column column, int[] rows)
    {
        if (column.Kind != ColumnKind.Number)
        {
            return new Cells(column.ToString(), Texts(rows, column.TextAt), IsText: column.Kind == ColumnKind.Text);
        }

        var digits = DigitsFor([.. rows.Where(row => row != Ellipsis).Select(column.NumberAt)]);
        var texts = Texts(rows, row => Bounds.Text(table, column, row) ?? Number(column.NumberAt(row), digits));
        return new Cells(column.ToString(), texts, IsText: false);
    }

    // As many as it takes to tell a column's numbers apart, such as RF frequencies that differ by a few Hz.
    private static int DigitsFor(double[] numbers)
    {
        int Distinct(int digits) => numbers.DistinctBy(number => Format.Plain(number, digits: digits)).Count();
        var all = Distinct(MostDigits);
        return Enumerable.Range(FewestDigits, MostDigits - FewestDigits + 1).First(digits => Distinct(digits) == all);
    }

    private static string Number(double number, int digits)
    {
        double Rounded(int to) => double.Parse(Format.Plain(number, digits: to), CultureInfo.InvariantCulture);
        var isExact = Rounded(TypedDigits) == number && Rounded(digits) != number;
        return Format.Plain(number, digits: isExact ? Math.Max(digits, TypedDigits) : digits);
    }

    /// <summary>One column as text.</summary>
    private sealed record Cells(string Heading, string[] Texts, bool IsText)
    {
        /// <summary>In characters. A heading can put its unit on a second line.</summary>
        public int Width { get; } = Math.Min(Texts.Concat(Heading.Split(' ', 2)).Max(text => text.Length), WidestText) + Padding;
    }
}
