using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Plotly.NET;

namespace Blond;

/// <summary>Translates a figure for plotly.js.</summary>
/// <remarks>Only this class and <see cref="Charts"/> name Plotly.NET's types, so that it loads when a figure is first rendered.</remarks>
internal sealed class PlotlyChart
{
    // The least margins, in pixels. Labels, legends and colour bars widen them.
    private const int Left = 76, Right = 16, Top = 12, Bottom = 50;

    private static readonly JsonSerializerOptions Plain = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private readonly Figure figure;
    private readonly FigureSize size;
    private readonly PanelChart[] panels;
    private readonly string[] title;
    private readonly int top;

    private PlotlyChart(Figure figure, FigureSize size)
    {
        this.figure = figure;
        this.size = size;
        title = size.TitleLines(figure);
        var hasCaption = figure.Panels.Take(figure.Columns).Any(panel => panel.Caption.Length > 0);
        top = Top + (title.Length > 0 ? title.Length * size.TitleLineHeight + Top : 0) + (hasCaption ? size.FontSize : 0);
        var roomOnRight = figure.Panels.Max(panel => (panel.Right is null ? 0 : 1) + (panel.Colour is null ? 0 : 1)) * PanelGrid.RoomForRightAxis;
        var width = size.Width - Left - Right - roomOnRight;
        var height = size.Height - top - Bottom - size.LegendHeight(figure);
        var area = size with { Width = Math.Max(width, size.Width / 3), Height = Math.Max(height, size.Height / 3) };
        panels = [.. Enumerable.Range(0, figure.Panels.Count).Select(index => new PanelChart(figure, index, area))];
    }

    /// <summary>The copy of plotly.js that comes with Plotly.NET.</summary>
    public static Stream OpenLibrary()
    {
        var assembly = typeof(GenericChart).Assembly;
        return assembly.GetManifestResourceStream(assembly.GetManifestResourceNames().Single(name => name.EndsWith(".min.js", StringComparison.Ordinal)))!;
    }

    public static GenericChart Of(Figure figure) => new PlotlyChart(figure, FigureSize.OnScreen(figure)).Chart();

    /// <summary>An object with <c>data</c>, <c>layout</c> and any <c>frames</c>, which is safe inside a script element.</summary>
    public static string Json(Figure figure, FigureSize? size = null)
    {
        var json = figure.Restyled?.Json ?? new PlotlyChart(figure, size ?? FigureSize.OnScreen(figure)).Json();
        return json.Replace("<", "\\u003c", StringComparison.Ordinal);
    }

    /// <summary>The data of a typed array of plotly.js.</summary>
    public static string Base64<T>(T[] values) where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));

    private static T Fill<T>(T target, Properties properties) where T : DynamicObj.DynamicObj
    {
        foreach (var (name, value) in properties)
        {
            target.SetProperty(name, value);
        }

        return target;
    }

    // Plotly.NET could write this too, but takes a quarter of a second to start.
    private string Json()
    {
        var whole = new Properties { ["data"] = Traces(), ["layout"] = Layout() };
        if (figure.Frames.Count > 0)
        {
            whole["frames"] = Player.Frames(figure, panels[0].X, panels[0].Y);
        }

        return JsonSerializer.Serialize(whole, Plain);
    }

    private GenericChart Chart()
    {
        var charts = Traces().Select(trace => GenericChart.ofTraceObject(false, Fill(new Trace2D((string)trace["type"]), trace)));
        return GenericChart.setLayout(Fill(new Layout(), Layout()), GenericChart.combine(charts));
    }

    private Properties[] Traces() => [.. panels.SelectMany(panel => panel.Traces())];

    private Properties Layout()
    {
        var layout = new Properties
        {
            // Fonts that a PDF can embed, and that have the same widths on every system.
            ["font"] = new { family = "Arial, Liberation Sans, Helvetica, sans-serif", size = size.FontSize, color = Palette.Ink },
            ["margin"] = new { l = Left, r = Right, t = top, b = Bottom },
            ["title"] = new
            {
                text = string.Join("<br>", title),
                font = new { size = size.TitleFontSize },
                x = 0.5,
                y = 1 - (Top / 2.0 + size.TitleFontSize) / size.Height,
                yanchor = "bottom",
            },
            ["showlegend"] = figure.Panels.SelectMany(panel => panel.Points).Any(series => series.IsInLegend),
            ["legend"] = new
            {
                orientation = "h",
                x = 0.5,
                xanchor = "center",
                xref = "container",
                y = 0,
                yanchor = "bottom",
                yref = "container",
                itemsizing = figure.Frames.Count > 0 ? "constant" : "trace",
                traceorder = "normal",
            },
            ["hovermode"] = "closest",
            ["annotations"] = panels.SelectMany(panel => panel.Annotations()).ToArray(),
            ["shapes"] = panels.SelectMany(panel => panel.Shapes().Concat(panel.Marks())).ToArray(),
        };
        foreach (var panel in panels)
        {
            panel.AddAxes(layout);
        }

        if (figure.Frames.Count > 0)
        {
            layout["updatemenus"] = Player.Buttons();
            layout["sliders"] = Player.Slider(figure);
        }

        return layout;
    }
}
