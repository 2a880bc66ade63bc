using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Plotly.NET;
using Properties = System.Collections.Generic.Dictionary<string, object>;

namespace Blond;

/// <summary>Translates a figure for plotly.js. Only this class and <see cref="Charts"/> name Plotly.NET's types, so that it loads when a figure is first rendered.</summary>
internal sealed class PlotlyChart
{
    private const int MostMarkedPoints = 40, MostBoldOutlines = 8;
    private const string Ink = "#222";

    private static readonly JsonSerializerOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly Figure figure;
    private readonly PointSeries[] points;
    private readonly double[] shades;
    private readonly (string Label, double Scale) x, right, colour;
    private readonly (string Label, double Scale)[] y;

    private PlotlyChart(Figure figure)
    {
        (this.figure, points) = (figure, [.. figure.Series.OfType<PointSeries>()]);
        shades = [.. points.Select(series => series.Shade).OfType<double>().Where(double.IsFinite)];
        x = figure.X.Fit(figure.Series.SelectMany(series => series.X));
        y = [.. figure.Below.Prepend(figure.Y).Select((axis, panel) => axis.Fit(OnLeft(panel).SelectMany(series => series.Y)))];
        right = figure.Right?.Fit(points.Where(series => series.OnRight).SelectMany(series => series.Y)) ?? ("", 1);
        colour = figure.Colour?.Fit(figure.Series.OfType<MapSeries>().SelectMany(map => map.Z).Concat(shades)) ?? ("", 1);
    }

    /// <summary>The copy of plotly.js that comes with Plotly.NET.</summary>
    public static Stream OpenLibrary()
    {
        var assembly = typeof(GenericChart).Assembly;
        return assembly.GetManifestResourceStream(assembly.GetManifestResourceNames().Single(name => name.EndsWith(".min.js", StringComparison.Ordinal)))!;
    }

    public static GenericChart Of(Figure figure) => new PlotlyChart(figure).Chart();

    /// <summary>An object with <c>data</c>, <c>layout</c> and any <c>frames</c>, which is safe inside a script element.</summary>
    public static string Json(Figure figure) => (figure.Restyled?.Json ?? new PlotlyChart(figure).Json()).Replace("<", "\\u003c", StringComparison.Ordinal);

    /// <summary>The data of a typed array of plotly.js.</summary>
    public static string Base64<T>(T[] values) where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));

    private static object Numbers(double[] values, double scale) =>
        new { dtype = "f8", bdata = Base64(values.Select(value => double.IsFinite(value) ? value / scale : double.NaN).ToArray()) };

    private static T Fill<T>(T target, Properties properties) where T : DynamicObj.DynamicObj
    {
        foreach (var (name, value) in properties)
        {
            target.SetProperty(name, value);
        }

        return target;
    }

    // A line shows nothing of a point that has no neighbour.
    private static bool HasLonePoint(PointSeries series)
    {
        bool Drawn(int i) => i >= 0 && i < series.X.Length && double.IsFinite(series.X[i]) && double.IsFinite(series.Y[i]);
        return Enumerable.Range(0, series.X.Length).Any(i => Drawn(i) && !Drawn(i - 1) && !Drawn(i + 1));
    }

    private static Properties AxisLayout(Axis axis, (string Label, double Scale) fit, bool grid, IEnumerable<double> values, string ink = Ink)
    {
        var layout = new Properties
        {
            ["title"] = new { text = Labels.Quantity(fit.Label), standoff = 12, font = new { color = ink } },
            ["type"] = axis.Log ? "log" : "linear",
            ["exponentformat"] = "power",
            ["minexponent"] = axis.Log ? 2 : 5,
            ["hoverformat"] = ".6~g",
            ["ticks"] = "outside",
            ["showline"] = true,
            ["mirror"] = true,
            ["linecolor"] = "#444",
            ["showgrid"] = grid,
            ["gridcolor"] = "#e8e8e8",
            ["zeroline"] = grid,
            ["zerolinecolor"] = "#ccc",
            ["automargin"] = true,
        };

        // Between the powers of ten plotly.js would write a small "2" and "5".
        if (axis.Log && values.Select(axis.Position).Where(double.IsFinite).DefaultIfEmpty() is var decades && decades.Max() - decades.Min() is >= 2 and < 8)
        {
            (layout["dtick"], layout["minor"]) = (1, new { dtick = "D1", ticks = "outside" });
        }

        if (axis.Range is var (low, high))
        {
            layout["range"] = new[] { axis.Position(low / fit.Scale), axis.Position(high / fit.Scale) };
        }

        return layout;
    }

    // "y2" is the axis on the right.
    private static string PanelAxis(int panel) => panel == 0 ? "y" : Invariant($"y{panel + 2}");

    private IEnumerable<Series> OnLeft(int panel) => figure.Series.Where(series => series is not PointSeries points || (!points.OnRight && points.Panel == panel));

    private string Paint(PointSeries series, int index) => series.Style == PointStyle.Outline ? Palette.Outline(series.Paint ?? 0)
        : series.Shade is { } shade && shades.Length > 0 ? Palette.Shade((shade - shades.Min()) / (shades.Max() - shades.Min()))
        : Palette.Line(series.Paint ?? index);

    // With two vertical axes, one that has a single line takes its colour.
    private string InkOf(bool onRight) =>
        figure.Right is not null && figure.Colour is null && points.Index().Where(entry => entry.Item.OnRight == onRight).ToArray() is [var only] ? Paint(only.Item, only.Index) : Ink;

    // Plotly.NET could write this too, but takes a quarter of a second to start.
    private string Json()
    {
        var whole = new Properties { ["data"] = Traces().ToArray(), ["layout"] = Layout() };
        if (figure.Frames.Count > 0)
        {
            whole["frames"] = Player.Frames(figure, x.Scale, y[0].Scale);
        }

        return JsonSerializer.Serialize(whole, Plain);
    }

    private GenericChart Chart()
    {
        var traces = Traces().Select(trace => Fill(new Trace2D((string)trace["type"]), trace));
        return GenericChart.setLayout(Fill(new Layout(), Layout()), GenericChart.combine(traces.Select(trace => GenericChart.ofTraceObject(false, trace))));
    }

    private IEnumerable<Properties> Traces() =>
        figure.Series.OfType<MapSeries>().Where(map => map.Z.Length > 0).Select(Map).Concat(points.Select(Points)).Concat(ShadeBar()).DefaultIfEmpty(new() { ["type"] = "scatter" });

    private Properties Layout()
    {
        var grid = !figure.Series.OfType<MapSeries>().Any() && figure.Frames.Count == 0;
        var title = Labels.Lines(figure.Title);
        var layout = new Properties
        {
            ["font"] = new { family = "system-ui, Helvetica, Arial, sans-serif", size = 16, color = Ink },
            ["margin"] = new { l = 80, r = 30, t = title.Length > 1 ? 48 * title.Length : title.Length > 0 ? 56 : 36, b = 60 },
            ["title"] = new { text = string.Join("<br>", title), x = 0.5, xref = "paper", font = new { size = 19 } },
            ["xaxis"] = AxisLayout(figure.X, x, grid, figure.Series.SelectMany(series => series.X)),
            ["yaxis"] = AxisLayout(figure.Y, y[0], grid, OnLeft(0).SelectMany(series => series.Y), InkOf(onRight: false)),
            ["showlegend"] = points.Any(series => series.Name.Length > 0 && series.Shade is null),
            ["legend"] = new { orientation = "h", x = 0.5, xanchor = "center", y = 0, yanchor = "bottom", yref = "container", itemsizing = figure.Frames.Count > 0 ? "constant" : "trace", traceorder = "normal" },
            ["hovermode"] = "closest",
        };
        if (figure.Right is { } axis)
        {
            var values = points.Where(series => series.OnRight).SelectMany(series => series.Y);
            layout["yaxis2"] = new Properties(AxisLayout(axis, right, grid: false, values, InkOf(onRight: true))) { ["overlaying"] = "y", ["side"] = "right", ["mirror"] = false };
        }

        for (var panel = 0; figure.Below.Count > 0 && panel < y.Length; panel++)
        {
            var (top, name) = (1 - (double)panel / y.Length, PanelAxis(panel));
            layout[name.Insert(1, "axis")] = new Properties(AxisLayout(panel == 0 ? figure.Y : figure.Below[panel - 1], y[panel], grid, OnLeft(panel).SelectMany(series => series.Y)))
            {
                ["domain"] = new[] { Math.Max(0, top - 1.0 / y.Length), top - 0.1 / y.Length },
                ["title"] = new { text = Labels.Quantity(y[panel].Label), font = new { size = 16 } },
            };
            ((Properties)layout["xaxis"])["anchor"] = name;
            ((Properties)layout["xaxis"])["mirror"] = "all";
        }

        if (figure.Frames.Count > 0)
        {
            (layout["updatemenus"], layout["sliders"]) = (Player.Buttons(), Player.Slider(figure));
        }
        else if (!figure.Series.Any(series => series is MapSeries map ? map.Z.Any(double.IsFinite) : series.X.Zip(series.Y).Any(CanBeDrawn)))
        {
            var reason = figure.X.Log || figure.Y.Log ? "No values above zero to draw" : "No values to draw";
            layout["annotations"] = new[] { new { text = reason, showarrow = false, xref = "paper", yref = "paper", x = 0.5, y = 0.5 } };
        }

        return layout;
    }

    private bool CanBeDrawn((double X, double Y) point) => double.IsFinite(figure.X.Position(point.X) + figure.Y.Position(point.Y));

    private Properties Points(PointSeries series, int index)
    {
        var (paint, few) = (Paint(series, index), series.X.Length <= MostMarkedPoints);

        // Beside a scatter plot, markers on a line would pass for its points. And the outlines of a whole train would drown its bunches.
        var isMarked = series.Style == PointStyle.Line && ((few && points.All(other => other.Style != PointStyle.Markers)) || HasLonePoint(series));
        var isThin = series.Shade is not null || (series.Style == PointStyle.Outline && series.X.Count(double.IsNaN) > MostBoldOutlines);
        return new()
        {
            ["type"] = "scatter",
            ["name"] = Labels.Quantity(series.Name),
            ["x"] = Numbers(series.X, x.Scale),
            ["y"] = Numbers(series.Y, series.OnRight ? right.Scale : y[series.Panel].Scale),
            ["yaxis"] = series.OnRight ? "y2" : PanelAxis(series.Panel),
            ["mode"] = series.Style is PointStyle.Markers or PointStyle.Particles ? "markers" : isMarked ? "lines+markers" : "lines",
            ["line"] = new { color = paint, width = isThin ? 1.2 : 2, dash = series.Style == PointStyle.Dashed ? "dash" : "solid" },
            ["marker"] = new { color = paint, size = series.Style == PointStyle.Particles ? 3.5 : few && series.Shade is null ? 8 : series.X.Length <= 1000 ? 5 : 3 },
            ["showlegend"] = series.Name.Length > 0 && series.Shade is null && !points.Take(index).Any(other => other.Name == series.Name && other.Panel != series.Panel),
            ["legendgroup"] = figure.Below.Count > 0 ? Labels.Text(series.Name) : "",
            ["hoverinfo"] = series.Name.Length > 0 ? "x+y+name" : "x+y",
            ["hoverlabel"] = new { namelength = -1 },
        };
    }

    private Properties Map(MapSeries map)
    {
        var finite = map.Z.Where(double.IsFinite).DefaultIfEmpty();
        var signed = finite.Min() < 0 && (map.IsDensity || finite.Max() > 0);
        var cells = map.Z.Select(value => double.IsFinite(value) ? (float)(value / colour.Scale) : float.NaN).ToArray();
        var trace = new Properties
        {
            ["type"] = "heatmap",
            ["x"] = Edges(map.X, figure.X, x.Scale),
            ["y"] = Edges(map.Y, figure.Y, y[0].Scale),
            ["z"] = new { dtype = "f4", bdata = Base64(cells), shape = Invariant($"{map.Y.Length},{map.X.Length}") },
            ["colorscale"] = Palette.Scale(signed ? Palette.Signed : map.IsDensity ? Palette.Density : Palette.Ordered),
            ["colorbar"] = ColourBar(),
            ["zhoverformat"] = ".5~g",
            ["hoverinfo"] = "x+y+z",
            ["hoverongaps"] = false,
        };
        if (signed)
        {
            trace["zmid"] = 0;
        }
        else if (map.IsDensity)
        {
            (trace["zmin"], trace["zmax"]) = (0, finite.Max() > 0 ? finite.Max() / colour.Scale : 1);
        }

        return trace;
    }

    // Given centres, plotly.js makes a lone cell one unit wide, whatever its value, and the outer cells of a logarithmic axis lopsided.
    private static double[] Edges(double[] centres, Axis axis, double scale)
    {
        double[] at = [.. centres.Select(centre => axis.Position(centre / scale))];
        var half = axis.Log || at[0] == 0 ? 0.5 : Math.Abs(at[0]) / 10;
        double[] edges = at.Length == 1 ? [at[0] - half, at[0] + half]
            : [1.5 * at[0] - 0.5 * at[1], .. at.Zip(at.Skip(1), (low, high) => (low + high) / 2), 1.5 * at[^1] - 0.5 * at[^2]];
        return axis.Log ? [.. edges.Select(double.Exp10)] : edges;
    }

    // Lines have no colour bar of their own, so an empty set of markers carries one.
    private IEnumerable<Properties> ShadeBar() => shades.Length == 0 ? [] :
    [
        new()
        {
            ["type"] = "scatter",
            ["x"] = new double?[] { null },
            ["y"] = new double?[] { null },
            ["mode"] = "markers",
            ["showlegend"] = false,
            ["marker"] = new
            {
                color = new[] { shades.Min() / colour.Scale },
                cmin = shades.Min() / colour.Scale,
                cmax = shades.Max() / colour.Scale,
                colorscale = Palette.Scale(Palette.Ordered),
                showscale = true,
                colorbar = ColourBar(),
            },
        },
    ];

    // The space after each number keeps the title off it.
    private object ColourBar() => new
    {
        title = new { text = Labels.Quantity(colour.Label), side = "right" },
        exponentformat = "power",
        minexponent = 5,
        ticksuffix = "\u00a0\u00a0",
        thickness = 18,
        outlinewidth = 1,
        ypad = 0,
        x = figure.Right is null ? 1.02 : 1.14,
    };
}
