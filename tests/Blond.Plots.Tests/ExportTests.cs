using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Plotly.NET;

namespace Blond.Plots.Tests;

public class ExportTests
{
    private static readonly Figure Marked = Plot.Line(Tables.Of([1, 2, 3], [1, 4, 9]), "x", "y", title: Gallery.Markup + " Δ");

    private static string Text(FigureFile file) => Encoding.UTF8.GetString(file.Content);

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void The_browser_draws_an_SVG_with_its_text_and_a_PNG_of_three_dots_a_pixel()
    {
        var svg = XElement.Parse(Text(FigureFile.Of(Marked, ".svg", 600, 400, Browser.Find())));
        Assert.Equal(("600", "400"), (svg.Attribute("width")?.Value, svg.Attribute("height")?.Value));
        Assert.Contains(svg.Descendants(), element => element.Name.LocalName == "text" && element.Value == Marked.Title);
        Assert.Equal(3, svg.Descendants().Count(element => element.Attribute("class")?.Value == "point"));

        var png = FigureFile.Of(Marked, ".png", 600, 400, Browser.Find()).Content;
        Assert.Equal(("PNG", 1800, 1200), (Encoding.ASCII.GetString(png, 1, 3), BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)), BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(20))));
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void A_PNG_can_have_exactly_the_size_that_is_asked_for()
    {
        var png = FigureFile.Of(Marked, ".png", 600, 400, Browser.Find(), scale: 1).Content;
        Assert.Equal((600, 400), (BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)), BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(20))));
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void A_PDF_is_one_page_as_wide_as_a_column_with_embedded_fonts_and_no_image()
    {
        var map = Plot.Heatmap(Tables.Of([1, 2, 1], [1, 1, 2]), "x", "y", "x", title: @"$\sigma_t$");
        var pdf = Encoding.Latin1.GetString(FigureFile.Of(Plot.Panels(Marked, map), ".pdf", null, null, Browser.Find()).Content);
        var page = Assert.Single(Regex.Matches(pdf, @"/MediaBox \[0 0 ([\d.]+)"));

        // The browser rounds a page up to its own pixels, of 0.26 mm.
        Assert.Equal(86, double.Parse(page.Groups[1].Value, CultureInfo.InvariantCulture) / 72 * 25.4, 0.3);
        Assert.Contains("/FontFile", pdf, StringComparison.Ordinal);
        Assert.DoesNotContain("/Subtype /Image", pdf, StringComparison.Ordinal);
    }

    [NeedsFact(NeedsFactAttribute.Chromium)]
    public void A_restyled_chart_is_drawn_in_its_new_style()
    {
        var chart = Marked.ToChart();
        GenericChart.getTraces(chart).Single().SetProperty("line", new { color = "#ff00ff", width = 7 });
        Assert.Contains("stroke: rgb(255, 0, 255)", Assert.Single(Chromium.Figures(Text(FigureFile.Of(chart.ToFigure(), ".html", null, null, null)))), StringComparison.Ordinal);
    }

    [Fact]
    public void A_figure_of_a_chart_keeps_it_as_it_was_and_its_text_stays_text()
    {
        var chart = Marked.ToChart();
        GenericChart.getLayout(chart).SetProperty("height", 333);
        GenericChart.getTraces(chart).Single().SetProperty("name", "</script>");
        var figure = Charts.AsFigure(chart)!;
        GenericChart.getLayout(chart).SetProperty("height", 444);
        Assert.Equal((333, Marked.Title), (FigureSize.OnScreen(figure).Height, figure.Title));
        Assert.DoesNotContain("<", PlotlyChart.Json(figure), StringComparison.Ordinal);
        Assert.DoesNotContain("333", PlotlyChart.Json(Marked), StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Plot.Overlay(figure, Marked));
    }

    [Fact]
    public void A_relative_path_starts_from_the_script()
    {
        var folder = Directory.CreateTempSubdirectory("blond-figure-");
        try
        {
            using var context = new RunContext { BaseDirectory = folder.FullName }.Enter();
            var expected = Path.Combine(folder.FullName, "paper", "line.html");
            Assert.Equal(expected, Marked.Save("paper/line.html"));
            Assert.True(File.Exists(expected));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public void Bad_names_and_sizes_are_refused()
    {
        Assert.Contains(".svg", Assert.Throws<InputException>(() => Marked.Save("figure.eps")).Message, StringComparison.Ordinal);
        Assert.Contains("width of 0", Assert.Throws<InputException>(() => Marked.Save("figure.svg", width: 0)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_report_of_many_large_figures_stays_under_20_MB_and_keeps_their_peaks()
    {
        double[] x = [.. Enumerable.Range(0, 1_000_000).Select(i => (double)i)];
        var table = Tables.Of(x, [.. x.Select(i => i == 654_321 ? 7 : Math.Sin(i * i))]);
        var waterfall = Plot.Waterfall(table.With("bin", x.Select(i => i % 800)).With("turn", x.Select(i => Math.Floor(i / 800))), "bin", "turn", "y");
        Figure[] large = [Plot.Line(table, "x", "y"), Plot.Scatter(table, "x", "y"), waterfall];
        Figure[] figures = [Marked, .. Enumerable.Repeat(large, 16).SelectMany(three => three)];
        var report = new Report("Large");
        Array.ForEach(figures, report.AddShown);
        using var page = new MemoryStream();
        report.Write(page);
        Assert.InRange(figures.Sum(Shrinking.Bytes), 30e6, 100e6);
        Assert.InRange(page.Length, 10e6, 20e6);

        Assert.Same(Marked, Shrinking.To(Marked, 20_000));
        Assert.All(large.Select(figure => Shrinking.To(figure, 20_000)), figure =>
        {
            Assert.InRange(Shrinking.Bytes(figure), 4000, 23_000);
            Assert.Equal(7, (figure.Series[0] is MapSeries map ? map.Z : figure.Series[0].Y).Max());
        });
    }

    [Fact]
    public void The_axis_of_an_overlay_says_what_its_lines_have_in_common()
    {
        var table = Tables.Of([1], [2]).With("sigma_dt", [1], "s").With("mean_dt", [1], "s").With("theory", [1], "Hz").With("tracked", [1], "Hz");
        Figure[] Lines(params string[] columns) => [.. columns.Select(column => Plot.Line(table, "x", column))];
        Assert.Equal("dt [s]", Plot.Overlay(Lines("sigma_dt", "mean_dt")).Y.ToString());
        Assert.Equal("frequency [Hz]", Plot.Overlay(Lines("theory", "tracked")).Y.ToString());
        Assert.Equal("f_s [Hz]", Plot.Overlay(Lines("theory", "tracked"), yLabel: "f_s").Y.ToString());
    }
}
