using System.Text;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A figure as the content of a file.</summary>
/// <param name="Extension">With its dot. It is ".html" if a picture was asked for and no browser drew it.</param>
/// <param name="Content">The bytes.</param>
internal sealed partial record FigureFile(string Extension, byte[] Content)
{
    public const string Endings = ".pdf, .svg, .png or .html";

    /// <summary>The dots of a PNG for each pixel. At the default width, that is over 300 dots per inch across a page.</summary>
    public const double DefaultScale = 3;

    private const int FewestPixels = 100, MostPixels = 4000;

    // About the longest side that a browser's canvas can have.
    private const int MostDots = 16_000;

    public static bool IsKnown(string extension) => extension.ToUpperInvariant() is ".HTML" or ".SVG" or ".PNG" or ".PDF";

    /// <summary>Takes a file name whose extension <see cref="IsKnown"/>. Warns if it has to fall back on HTML.</summary>
    public static FigureFile Of(Figure figure, string name, int? width, int? height, Browser? browser, double scale = DefaultScale)
    {
        RequirePixels(width, "width");
        RequirePixels(height, "height");
        var extension = Path.GetExtension(name);
        var format = extension[1..].ToLowerInvariant();
        var size = format == "pdf" ? FigureSize.OnPaper(figure, width, height) : FigureSize.OnScreen(figure, width, height);
        if (!(scale * Math.Min(size.Width, size.Height) >= 1 && scale * Math.Max(size.Width, size.Height) <= MostDots))
        {
            throw new InputException(Invariant(
                $"A figure cannot be saved at a scale of {scale} dots for each pixel. Give one that makes from 1 to {MostDots} dots a side."));
        }

        if (format == "html")
        {
            return new(extension, Page(figure, FigureHtml.Of(figure, size)));
        }

        string cause;
        try
        {
            if (browser is not null)
            {
                return new(extension, format == "pdf" ? Pdf(browser, figure, size) : Picture(browser, figure, format, size, scale));
            }

            cause = "no Chromium, Chrome or Edge was found to draw it";
        }
        catch (IOException failure)
        {
            cause = $"the browser {browser} did not draw it: {failure.Message}";
        }

        RunContext.Current.WarnOrPrint(new(
            WarningCode.FigureAsHtml,
            $"{name} was not written, since {cause}. The figure is saved as HTML in its place. " +
            $"Install such a browser, or name one in {Browser.Variable}; or open the HTML file and press its camera button for an SVG."));
        return Of(figure, ".html", width, height, browser);
    }

    private static void RequirePixels(int? count, string side)
    {
        if (count is < FewestPixels or > MostPixels)
        {
            throw new InputException(Invariant(
                $"A figure cannot have a {side} of {count} pixels. Give one from {FewestPixels} to {MostPixels}; a PDF has 5 to the millimetre."));
        }
    }

    private static byte[] Picture(Browser browser, Figure figure, string format, FigureSize size, double scale)
    {
        const string then = "document.documentElement.innerHTML = `<body>picture:${address}</body>`";
        var page = Page(figure, Drawing(figure, format, size, format == "png" ? scale : 1, then));
        var found = Address().Match(browser.Render(page));
        return !found.Success ? throw new IOException("it gave no picture")
            : format == "png" ? Convert.FromBase64String(found.Groups[1].Value)
            : Encoding.UTF8.GetBytes(Uri.UnescapeDataString(found.Groups[1].Value));
    }

    // The browser prints the SVG on a page of just its size, so lines stay vectors and text stays text.
    private static byte[] Pdf(Browser browser, Figure figure, FigureSize size)
    {
        var width = Invariant($"{size.Width / FigureSize.PixelsPerMillimetre}mm");
        var height = Invariant($"{size.Height / FigureSize.PixelsPerMillimetre}mm");
        var style = $$"""
            <style>
            @page { size: {{width}} {{height}}; margin: 0 }
            body > svg { position: fixed; left: 0; top: 0; width: {{width}}; height: {{height}}; text-rendering: geometricPrecision }
            </style>
            """;
        const string then = """
            document.head.append(document.querySelector("body > style"));
            document.body.innerHTML = decodeURIComponent(address.slice(address.indexOf(",") + 1));
            """;
        var pdf = browser.Print(Page(figure, style + Drawing(figure, "svg", size, scale: 1, then)));

        // Every figure has text, so a PDF without a font is the blank page of a script that failed.
        return pdf.AsSpan().IndexOf("/Font"u8) >= 0 ? pdf : throw new IOException("it printed an empty page");
    }

    // A script that draws the figure, and then runs statements that find the picture in `address`.
    // A picture has no use for the controls of an animation.
    private static string Drawing(Figure figure, string format, FigureSize size, double scale, string then) => Invariant($$"""
        <script>
        const figure = {{PlotlyChart.Json(figure, size)}};
        const layout = { ...figure.layout, updatemenus: [], sliders: [] };
        const options = { format: "{{format}}", width: {{size.Width}}, height: {{size.Height}}, scale: {{scale}} };
        Plotly.toImage({ data: figure.data, layout }, options).then(address => { {{then}} });
        </script>
        """);

    private static byte[] Page(Figure figure, string body) => Encoding.UTF8.GetBytes($"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">
        <title>{Html.Encode(figure.Title.Length > 0 ? Labels.Plain(figure.Title) : "Figure")}</title>
        {FigureHtml.Library()}</head><body>{body}</body></html>

        """);

    [GeneratedRegex("<body>picture:data:image/[^,<]*,([^<]*)</body>")]
    private static partial Regex Address();
}
