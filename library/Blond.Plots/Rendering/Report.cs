using System.Text;

namespace Blond;

/// <summary>Text, tables and figures in the order in which they were added, as one HTML file that needs no network.</summary>
internal sealed class Report(string title)
{
    // With plotly.js, and the layouts of some hundred figures, that makes about 20 MB.
    private const double MostBytes = 14e6, FewestBytesForFigures = 5e6;
    private const int MostUnfoldedWarnings = 2;

    private const string Style = """
        body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff; max-width: 960px; margin: 2em auto; padding: 0 1em; }
        h1 { font-size: 1.7em; overflow-wrap: anywhere; }
        h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ddd; }
        pre { font: 14px/1.4 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
        .figure { margin: 1.5em 0; break-inside: avoid; }
        .figure:not(:hover) .modebar { display: none; }
        .rows { max-height: 30em; overflow: auto; margin-bottom: 1.5em; }
        .caption { margin-bottom: .3em; color: #555; }
        table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: .2em .6em; text-align: right; white-space: nowrap; border-bottom: 1px solid #eee; }
        thead th { white-space: normal; position: sticky; top: 0; background: #f3f5f7; }
        .text, .facts th, .facts td { text-align: left; vertical-align: top; white-space: pre-wrap; }
        .rows td { vertical-align: top; }
        .facts td { overflow-wrap: anywhere; }
        .warning, .error { padding: .6em 1em; border-left: 4px solid #e69f00; background: #fff8e6; }
        .warning details { margin: 0; }
        .warning summary { white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
        .warning [open] summary span { display: none; }
        .error { border-color: #b2182b; background: #fdeeee; }
        details { margin: .6em 0; }
        details pre, .code, .markdown pre { background: #f6f7f8; padding: .7em 1em; }
        .prose, .description { overflow-wrap: anywhere; }
        .markdown h1 { font-size: 1.45em; }
        .markdown img { max-width: 100%; }
        .markdown th, .markdown td { text-align: left; white-space: normal; }
        .markdown blockquote { margin-left: 0; padding-left: 1em; border-left: 3px solid #ddd; }
        code { font: .9em ui-monospace, Menlo, Consolas, monospace; }
        math { font-size: 1.1em; }
        math[display], .display { margin: .8em 0; }
        .display { display: block; text-align: center; white-space: pre-wrap; }
        summary { cursor: pointer; }
        """;

    private readonly List<object> items = [];

    public void AddHeading(string text) => Add($"<h2>{Encode(text)}</h2>");

    /// <summary>A figure, a table, a description, Markdown or text.</summary>
    /// <remarks>Texts that follow each other make one block, a line or more each. It is monospaced if any of them is laid out with spaces.</remarks>
    public void AddShown(object shown) => Keep(shown is Figure or string ? shown : new Markup(Html.Of(shown)));

    /// <summary>The table as it is now; of a long one, the first and last rows.</summary>
    public void AddTable(Table table, string? caption = null) => Add(TableHtml.Of(table, caption ?? table.Description));

    /// <summary>The code of a notebook's cell.</summary>
    public void AddCode(string code) => Add($"<pre class=\"code\">\n{Encode(code)}</pre>");

    /// <summary>One or two warnings stand in full. More are folded to a line for each code, which leaves the screen to the figures.</summary>
    public void AddWarnings(params IReadOnlyList<Warning> warnings)
    {
        if (warnings.Count <= MostUnfoldedWarnings)
        {
            Add(string.Concat(warnings.Select(warning => $"<p class=\"warning\"><strong>Warning</strong> {Encode(warning.ToString())}</p>")));
            return;
        }

        var html = new StringBuilder("<div class=\"warning\"><strong>Warnings</strong> (click to unfold)\n");
        foreach (var ofOneCode in warnings.GroupBy(warning => warning.Code))
        {
            var repeats = ofOneCode.Count() > 1 ? " (repeated)" : "";
            var summary = $"<strong>{Encode(ofOneCode.Key)}</strong>{repeats} <span>{Encode(ofOneCode.First().Message)}</span>";
            html.Append("<details><summary>").Append(summary).Append("</summary>\n");
            html.AppendJoin("", ofOneCode.Select(warning => $"<p>{Encode(warning.ToString())}</p>\n"));
            html.Append("</details>\n");
        }

        Add(html.Append("</div>").ToString());
    }

    public void AddError(string message) => Add($"<pre class=\"error\">{Encode(message)}</pre>");

    public void AddFacts(string heading, IEnumerable<(string Name, string Value)> facts)
    {
        var rows = facts.Select(fact => $"<tr><th>{Encode(fact.Name)}</th><td>{Encode(fact.Value)}</td></tr>\n");
        Add($"<h2>{Encode(heading)}</h2>\n<table class=\"facts\">{string.Concat(rows)}</table>");
    }

    /// <summary>The text of a file, collapsed under its name.</summary>
    public void AddSource(string name, string text) => Add($"<details><summary>{Encode(name)}</summary><pre>\n{Encode(text)}</pre></details>");

    /// <summary>Writes the page as UTF-8, and leaves the stream open.</summary>
    public void Write(Stream stream)
    {
        object[] all;
        lock (items)
        {
            all = [.. items];
        }

        using var page = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        page.Write($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Encode(title)}</title><link rel="icon" href="data:,">
            <style>{Style}</style>

            """);
        if (all.Any(item => item is Figure))
        {
            page.Write(FigureHtml.Library());
        }

        page.Write($"</head><body>\n<h1>{Encode(title)}</h1>\n");
        var share = Shrinking.Share(all.OfType<Figure>(), Math.Max(MostBytes - all.OfType<Markup>().Sum(markup => (long)markup.Html.Length), FewestBytesForFigures));
        for (var i = 0; i < all.Length; i++)
        {
            string[] texts = [.. all.Skip(i).TakeWhile(item => item is string).Cast<string>()];
            page.Write(all[i] switch { Figure figure => Fitted(figure, share), Markup markup => markup.Html, _ => Html.Text(texts) });
            page.Write('\n');
            i += Math.Max(texts.Length - 1, 0);
        }

        page.Write("</body></html>\n");
    }

    private static string Fitted(Figure figure, double bytes) => Shrinking.To(figure, bytes) is var fitted && fitted == figure
        ? FigureHtml.Of(figure)
        : $"{FigureHtml.Of(fitted)}<p class=\"caption\">Thinned to keep this report small. Saved by itself, the figure has more detail.</p>";

    private static string Encode(string text) => Html.Encode(text);

    private void Add(string html) => Keep(new Markup(html));

    // The points of a scan run side by side, and any of them may show something.
    private void Keep(object item)
    {
        lock (items)
        {
            items.Add(item);
        }
    }

    private sealed record Markup(string Html);
}
