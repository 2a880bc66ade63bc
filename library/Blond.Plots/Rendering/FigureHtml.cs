namespace Blond;

/// <summary>The markup and the scripts that put figures on a page.</summary>
internal static class FigureHtml
{
    // A notebook runs the scripts of its outputs in any order, so a figure waits in a list until the library has come.
    // On a page with MathJax, plotly.js would cut a title down to what stands between two dollar signs.
    private const string Drawing = """
        (function (plotly, waiting) {
          const draw = ([place, figure]) => {
            place.textContent = "";
            plotly.newPlot(place, { ...figure, config: { responsive: true, displaylogo: false, typesetMathjax: false, toImageButtonOptions: { format: "svg" } } });
          };
          window.blondFigures = { push: draw };
          if (Array.isArray(waiting)) waiting.forEach(draw);
        })(window.Plotly, window.blondFigures);
        """;

    /// <summary>A script element with plotly.js. It hides any module loader of the page, which would take the library for itself.</summary>
    public static string Library()
    {
        using var library = new StreamReader(PlotlyChart.OpenLibrary());
        return $"<script>(function (define, exports, module) {{\n{library.ReadToEnd()}\n}}).call(window);\n{Drawing}</script>\n";
    }

    /// <summary>A figure for a page that has the <see cref="Library"/>, before or after it. It says <paramref name="until"/> until it is drawn.</summary>
    public static string Of(Figure figure, FigureSize? size = null, string until = "")
    {
        // The script finds its place by an id, since VS Code runs a copy of the script at the end of the output.
        // JupyterLab can show one output twice, so there may be several places, of which some are drawn already.
        var id = $"figure-{Guid.NewGuid():N}";
        var (width, height) = size ?? FigureSize.OnScreen(figure);
        var style = Invariant($"height: {height}px; max-width: {width}px");
        return $"""
            <div class="figure" id="{id}" style="{style}" role="img" aria-label="{Html.Encode(figure.ToString())}">{Html.Encode(until)}</div>
            <script>document.querySelectorAll("#{id}:not(.js-plotly-plot)").forEach(place =>
            (window.blondFigures ??= []).push([place, {PlotlyChart.Json(figure, size)}]))</script>
            """;
    }
}
