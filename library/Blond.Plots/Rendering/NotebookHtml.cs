namespace Blond;

/// <summary>The <c>text/html</c> outputs of one notebook. The first figure carries plotly.js for all the others.</summary>
internal sealed class NotebookHtml
{
    private const int MostRows = 20;

    private readonly Lock gate = new();
    private string? cell, cellWithLibrary;
    private bool hasSentLibrary;

    /// <summary>Says which cell runs now, if the front end tells. Running a cell again wipes its outputs, and perhaps the library with them.</summary>
    public void BeginCell(string? id)
    {
        lock (gate)
        {
            cell = id;
            hasSentLibrary &= id is null || id != cellWithLibrary;
        }
    }

    /// <summary>A figure, a table, a description, Markdown or text.</summary>
    public string Of(object shown)
    {
        if (shown is not Figure figure)
        {
            // Jupyter would otherwise take the text between two dollar signs for TeX.
            return $"<div class=\"tex2jax_ignore mathjax_ignore\">{(shown is Table table ? TableHtml.Of(table, table.Description, MostRows) : Html.Of(shown))}</div>";
        }

        var html = FigureHtml.Of(figure, until: $"{figure}. It is drawn in a trusted notebook, once the first figure has been.");
        lock (gate)
        {
            if (hasSentLibrary)
            {
                return html;
            }

            (hasSentLibrary, cellWithLibrary) = (true, cell);
            return FigureHtml.Library() + html;
        }
    }
}
