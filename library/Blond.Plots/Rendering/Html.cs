using System.Net;

namespace Blond;

/// <summary>The markup of shown values, for reports and notebooks alike. Whatever a user wrote stays text.</summary>
internal static class Html
{
    private const int MostCharacters = 100_000;

    public static string Encode(string text) => WebUtility.HtmlEncode(text);

    /// <summary>A table, a description, Markdown or text.</summary>
    public static string Of(object shown) => shown switch
    {
        Table table => TableHtml.Of(table, table.Description),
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
