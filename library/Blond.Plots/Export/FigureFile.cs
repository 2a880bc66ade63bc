using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A figure as the content of a file.</summary>
/// <param name="Extension">With its dot. It is ".html" if a picture was asked for and no browser drew it.</param>
/// <param name="Content">The bytes.</param>
internal sealed partial record FigureFile(string Extension, byte[] Content)
{
    public const int DefaultWidth = 960;

    // At the default width, 300 dots per inch on a page's width and more.
    private const int PngScale = 3;
    private const int FewestPixels = 100, MostPixels = 4000;

    public static bool IsKnown(string extension) => extension.ToUpperInvariant() is ".HTML" or ".SVG" or ".PNG";

    /// <summary>Takes an extension that <see cref="IsKnown"/>. Warns if it has to fall back on HTML.</summary>
    public static FigureFile Of(Figure figure, string extension, int? width, int? height, Browser? browser)
    {
        var (across, up) = (Pixels(width ?? figure.Width, "width"), Pixels(height ?? figure.Height, "height"));
        var format = extension[1..].ToLowerInvariant();
        if (format == "html")
        {
            return new(extension, Page(figure.Title, FigureHtml.Of(figure, width: across, height: up)));
        }

        string cause;
        try
        {
            if (browser is not null)
            {
                return new(extension, Picture(browser, figure, format, across, up));
            }

            cause = "no Chromium, Chrome or Edge was found to draw it";
        }
        catch (IOException failure)
        {
            cause = $"the browser {browser} did not draw it: {failure.Message}";
        }

        RunContext.Current.WarnOrPrint(new(WarningCode.FigureAsHtml, $"A figure is saved as HTML in place of {format.ToUpperInvariant()}, since {cause}. " +
            $"Install such a browser, or name one in {Browser.Variable}; or open the file and press its camera button."));
        return Of(figure, ".html", width, height, browser);
    }

    private static int Pixels(int count, string side) => count is >= FewestPixels and <= MostPixels ? count
        : throw new InputException(Invariant($"A figure cannot have a {side} of {count} pixels. Give one from {FewestPixels} to {MostPixels}."));

    private static byte[] Picture(Browser browser, Figure figure, string format, int width, int height)
    {
        // A picture has no use for the controls of an animation.
        var script = Invariant($$"""
            <script>
            const figure = {{PlotlyChart.Json(figure)}};
            const layout = { ...figure.layout, updatemenus: [], sliders: [] };
            Plotly.toImage({ data: figure.data, layout }, { format: "{{format}}", width: {{width}}, height: {{height}}, scale: {{(format == "png" ? PngScale : 1)}} })
              .then(address => document.documentElement.innerHTML = `<body>picture:${address}</body>`);
            </script>
            """);
        var found = Address().Match(browser.Render(Page("", script)));
        return !found.Success ? throw new IOException("it gave no picture")
            : format == "png" ? Convert.FromBase64String(found.Groups[1].Value)
            : Encoding.UTF8.GetBytes(Uri.UnescapeDataString(found.Groups[1].Value));
    }

    private static byte[] Page(string title, string body) => Encoding.UTF8.GetBytes($"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8"><title>{Html.Encode(title.Length > 0 ? title : "Figure")}</title><link rel="icon" href="data:,">
        {FigureHtml.Library()}</head><body>{body}</body></html>

        """);

    [GeneratedRegex("<body>picture:data:image/[^,<]*,([^<]*)</body>")]
    private static partial Regex Address();
}
