using System.Globalization;
using System.Net;
using System.Text;

namespace Blond;

/// <summary>The markup of shown values, for reports and notebooks alike. Whatever a user wrote stays text.</summary>
internal static class Html
{
    private const int MostRows = 100, MostCharacters = 100_000;

    // Beyond MostDigits, two numbers differ by rounding. A number that ends within TypedDigits was typed or counted, not computed.
    private const int FewestDigits = 6, TypedDigits = 10, MostDigits = 13;

    public static string Encode(string text) => WebUtility.HtmlEncode(text);

    /// <summary>A table, a description, Markdown or text.</summary>
    public static string Of(object shown) => shown switch
    {
        Table table => Of(table, table.Description),
        Description description => Tree(description.Text),
        Markdown markdown => $"<div class=\"markdown\">{MarkdownHtml.Of(markdown)}</div>",
        _ => Text(shown.ToString() ?? ""),
    };

    /// <summary>One block, with a line or more for each text. Only text that is laid out with spaces gets letters of one width.</summary>
    public static string Text(params string[] texts)
    {
        var text = string.Join('\n', texts.Select(one => one.Length > MostCharacters ? $"{one[..MostCharacters]}… ({Format.Count(one.Length, "character")} in all)" : one));
        return text.Contains("  ", StringComparison.Ordinal) || text.Contains('\t', StringComparison.Ordinal)
            ? $"<pre>\n{Encode(text)}</pre>"
            : $"<p class=\"prose\" style=\"white-space: pre-wrap\">{Encode(text)}</p>";
    }

    /// <summary>The table as it is now; of a long one, the first and last rows.</summary>
    public static string Of(Table table, string caption, int mostRows = MostRows)
    {
        var count = (int)table.RowCount;
        var size = Format.Count(count, "row") + (count > mostRows ? Invariant($", of which the first and last {mostRows / 2} are shown") : "");
        var html = new StringBuilder($"<p class=\"caption\">{(caption.Length == 0 ? size : $"{Encode(caption)} ({size})")}</p>\n<div class=\"rows\"><table><thead>");
        const int ellipsis = -1;
        int[] rows = count <= mostRows ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, mostRows / 2), ellipsis, .. Enumerable.Range(count - mostRows / 2, mostRows / 2)];
        var digits = table.Columns.ToDictionary(column => column.Name, column =>
            column.Kind == ColumnKind.Number ? DigitsFor([.. rows.Where(row => row != ellipsis).Select(column.NumberAt)]) : 0);
        Row("th", column => column.ToString());
        html.Append("</thead><tbody>");
        foreach (var row in rows)
        {
            Row("td", column => row == ellipsis ? "…"
                : column.Kind == ColumnKind.Number ? Number(column.NumberAt(row), digits[column.Name])
                : column.TextAt(row));
        }

        return html.Append("</tbody></table></div>").ToString();

        void Row(string tag, Func<Column, string> cell) => html.Append("<tr>")
            .AppendJoin("", table.Columns.Select(column => $"<{tag}{(column.Kind == ColumnKind.Text ? " class=\"text\"" : "")}>{Encode(cell(column))}</{tag}>"))
            .Append("</tr>\n");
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

    // The style is inline, since a notebook has no style sheet of ours. A line with others under it is a heading.
    private static string Tree(string text)
    {
        (int Depth, string Text)[] lines = [.. text.Split('\n').Select(line => (line.Length - line.TrimStart(' ').Length, line.Trim()))];
        var rows = lines.Select((line, i) =>
        {
            var content = i + 1 < lines.Length && lines[i + 1].Depth > line.Depth ? $"<strong>{Encode(line.Text)}</strong>" : Encode(line.Text);
            return Invariant($"<div style=\"margin-left: {0.6 * line.Depth:0.#}em\">{content}</div>\n");
        });
        return $"<div class=\"description\" style=\"margin: .6em 0; padding: .2em .9em; border-left: 3px solid #0072b2\">\n{string.Concat(rows)}</div>";
    }
}
