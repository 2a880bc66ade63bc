namespace Blond;

/// <summary>The traces and the axes of one panel, as plotly.js takes them.</summary>
internal sealed class PanelChart
{
    private const int MostMarkedPoints = 40, MostBoldOutlines = 8, MostCrosses = 2000, MostVectorCells = 2500;

    private readonly Figure figure;
    private readonly Panel panel;
    private readonly int index;
    private readonly PointSeries[] points;
    private readonly int[] sharingX, sharingY;
    private readonly double[] across, up;
    private readonly FigureSize area;
    private readonly AxisView? right;
    private readonly ColourScale? colours;
    private readonly MapSeries? map;

    /// <param name="figure">The whole figure.</param>
    /// <param name="index">The panel's place in it.</param>
    /// <param name="area">What all the panels take together.</param>
    public PanelChart(Figure figure, int index, FigureSize area)
    {
        this.figure = figure;
        this.index = index;
        this.area = area;
        panel = figure.Panels[index];
        points = [.. panel.Points];
        var grid = new PanelGrid(figure);
        (sharingX, sharingY) = (grid.SharingX(index), grid.SharingY(index));
        (across, up) = (grid.Across(index, area.Width), grid.Up(index, area.Height));

        Axis Horizontal(int i) => Axis.Shared([.. grid.SharingX(i).Select(other => figure.Panels[other].X)]);
        var everyX = sharingX.SelectMany(i => figure.Panels[i].Series).SelectMany(series => WithErrors(series.X, (series as PointSeries)?.XError));
        var horizontal = Horizontal(index);
        X = new AxisView(horizontal, everyX.Concat(horizontal.Marks), []);

        var onLeft = sharingY.SelectMany(i =>
            figure.Panels[i].Series.Where(series => series is not PointSeries { OnRight: true }).Select(series => (series, Horizontal(i))));
        Y = Vertical(Axis.Shared([.. sharingY.Select(i => figure.Panels[i].Y)]), [.. onLeft]);
        right = panel.Right is null ? null : Vertical(panel.Right, [.. points.Where(series => series.OnRight).Select(series => (series, X.Axis))]);
        colours = panel.Colour is null ? null : new ColourScale(panel, panel.Colour);
        map = panel.Map is null ? null : Placeable(panel.Map);
    }

    public AxisView X { get; }

    public AxisView Y { get; }

    private string XName => XNameOf(index);

    private string YName => YNameOf(index);

    private string RightName => Invariant($"y{2 * index + 2}");

    private bool HasScan => map is { IsDensity: false, Z.Length: > 0 };

    // plotly.js draws a map as an image, whose edges a PDF would blur. Up to a point, rectangles can stand in for it.
    private bool HasVectorCells => HasScan && area.IsForPaper && map!.Z.Length <= MostVectorCells;

    public IEnumerable<Properties> Traces()
    {
        List<Properties> traces = map is { Z.Length: > 0 } ? [Map(map), .. Crosses(map)] : [];
        if (map?.Limits is { } limits)
        {
            traces.Add(Triangles(limits, Palette.Ink));
        }

        traces.AddRange(points.SelectMany(Points));
        if (points.Any(series => series.Shade is not null))
        {
            traces.Add(ShadeBar());
        }

        // plotly.js draws no axes for a panel without a trace.
        return traces.DefaultIfEmpty(Trace("scatter"));
    }

    public void AddAxes(Properties layout)
    {
        var grid = map is null && figure.Frames.Count == 0 && points.All(series => series.Style != PointStyle.Ridge);
        var height = area.Height * (up[1] - up[0]);

        // A number along the horizontal axis takes about twice the room.
        var horizontal = X.Layout(grid, Palette.Ink, area.Width * (across[1] - across[0]) / 2, area.FontSize);
        Add(XName, horizontal, across, anchor: YName, leader: XNameOf(sharingX[^1]));
        Add(YName, Y.Layout(grid, InkOf(onRight: false), height, area.FontSize), up, anchor: XName, leader: YNameOf(sharingY[0]));
        if (right is not null)
        {
            layout[RightName.Insert(1, "axis")] = new Properties(right.Layout(grid: false, InkOf(onRight: true), height, area.FontSize))
            {
                ["anchor"] = XName,
                ["overlaying"] = YName,
                ["side"] = "right",
                ["mirror"] = false,
            };
        }

        // Of the panels that share an axis, only the leader has its numbers and its label.
        void Add(string name, Properties axis, double[] domain, string anchor, string leader)
        {
            axis["domain"] = domain;
            axis["anchor"] = anchor;
            if (name != leader)
            {
                axis["matches"] = leader;
                axis["showticklabels"] = false;
                axis.Remove("title");
            }

            layout[name.Insert(1, "axis")] = axis;
        }
    }

    /// <summary>The caption, and the reason why a panel is empty.</summary>
    public IEnumerable<object> Annotations()
    {
        if (panel.Caption.Length > 0)
        {
            var text = Labels.Text(panel.Caption);
            yield return new
            {
                text,
                showarrow = false,
                xref = "paper",
                yref = "paper",
                x = across[0],
                y = up[1],
                xanchor = "left",
                yanchor = "bottom",
            };
        }

        bool CanBeDrawn(PointSeries series) =>
            series.X.Zip(series.Y).Any(point => double.IsFinite(X.Place(point.First) + VerticalOf(series).Place(point.Second)));
        if (figure.Frames.Count == 0 && !points.Any(CanBeDrawn) && map?.Z.Any(value => float.IsFinite(colours!.Place(value))) != true)
        {
            var text = X.Axis.Log || Y.Axis.Log || colours?.IsLog == true ? "No values above zero to draw" : "No values to draw";
            yield return new { text, showarrow = false, xref = $"{XName} domain", yref = $"{YName} domain", x = 0.5, y = 0.5 };
        }
    }

    /// <summary>A scan lies on grey, since a blank cell would look like the white of zero.</summary>
    public IEnumerable<object> Shapes()
    {
        object Rectangle(string colour, string kind, double x0, double x1, double y0, double y1) => new
        {
            type = "rect",
            layer = "below",
            fillcolor = colour,

            // An edge in the same colour leaves no seam between neighbours.
            line = new { color = colour, width = 0.5 },
            xref = XName + kind,
            yref = YName + kind,
            x0,
            x1,
            y0,
            y1,
        };

        if (HasScan)
        {
            yield return Rectangle(Palette.Missing, " domain", 0, 1, 0, 1);
        }

        if (HasVectorCells)
        {
            var (x, y) = (Edges(map!.X, X), Edges(map.Y, Y));
            foreach (var (cell, value) in map.Z.Index())
            {
                var (row, column) = Math.DivRem(cell, map.X.Length);
                yield return Rectangle(colours!.Shade(value), "", x[column], x[column + 1], y[row], y[row + 1]);
            }
        }
    }

    /// <summary>The dashed lines that mark values on the axes.</summary>
    public IEnumerable<object> Marks()
    {
        var line = new { color = "#666", width = 1.2, dash = "dash" };
        foreach (var x in X.Scaled(panel.X.Marks).Where(double.IsFinite))
        {
            yield return new { type = "line", line, xref = XName, yref = $"{YName} domain", x0 = x, x1 = x, y0 = 0, y1 = 1 };
        }

        foreach (var y in Y.Scaled(panel.Y.Marks).Where(double.IsFinite))
        {
            yield return new { type = "line", line, xref = $"{XName} domain", yref = YName, x0 = 0, x1 = 1, y0 = y, y1 = y };
        }
    }

    private static string XNameOf(int panel) => panel == 0 ? "x" : Invariant($"x{panel + 1}");

    // Even numbers are the axes on the right.
    private static string YNameOf(int panel) => panel == 0 ? "y" : Invariant($"y{2 * panel + 1}");

    private static object Numbers(double[] values) => new { dtype = "f8", bdata = PlotlyChart.Base64(values) };

    private static double[] WithErrors(double[] values, double[]? errors) => errors is null ? values
        : [.. values, .. values.Zip(errors, (value, error) => value - error), .. values.Zip(errors, (value, error) => value + error)];

    // The vertical range follows what is left within a horizontal range.
    private static AxisView Vertical(Axis axis, (Series Series, Axis X)[] drawn)
    {
        List<double> values = [.. axis.Marks];
        List<double[]> curves = [];
        var isCut = false;
        foreach (var (series, x) in drawn)
        {
            if (series is not PointSeries line)
            {
                values.AddRange(series.Y);
                continue;
            }

            int[] inView = [.. Enumerable.Range(0, line.X.Length).Where(i => !(line.X[i] < x.From || line.X[i] > x.To))];
            isCut |= inView.Length < line.X.Length;
            var visible = inView.Length > 1 ? line.Take(inView) : line;
            if (line.Style != PointStyle.Markers && line.X.Length > MostMarkedPoints)
            {
                curves.Add(visible.Y);
            }
            else
            {
                values.AddRange(WithErrors(visible.Y, visible.YError));
            }
        }

        return new AxisView(axis, values, curves, mustFrame: isCut && drawn.All(entry => entry.Series is PointSeries));
    }

    // Given centres, plotly.js makes a lone cell one unit wide, whatever its value, and the outer cells of a logarithmic axis lopsided.
    private static double[] Edges(double[] centres, AxisView view)
    {
        double[] at = [.. centres.Select(view.Place)];
        var half = view.Axis.Log || at[0] == 0 ? 0.5 : Math.Abs(at[0]) / 10;
        double[] edges = at.Length == 1 ? [at[0] - half, at[0] + half]
            : [1.5 * at[0] - 0.5 * at[1], .. at.Zip(at.Skip(1), (low, high) => (low + high) / 2), 1.5 * at[^1] - 0.5 * at[^2]];
        return view.Axis.Log ? [.. edges.Select(double.Exp10)] : edges;
    }

    private static Properties ErrorBars(double[] errors, AxisView view, string paint) => new()
    {
        ["array"] = Array.ConvertAll(errors, error => double.IsFinite(error) ? error / view.Scale : (double?)null),
        ["color"] = paint,
        ["thickness"] = 1.3,
        ["width"] = 3,
    };

    private AxisView VerticalOf(PointSeries series) => series.OnRight ? right! : Y;

    private Properties Trace(string type) => new() { ["type"] = type, ["xaxis"] = XName, ["yaxis"] = YName, ["showlegend"] = false };

    private string Paint(PointSeries series, int place) => series.Style == PointStyle.Outline ? Palette.Outline(series.Paint ?? 0)
        : series.Shade is { } shade ? colours!.Shade(shade)
        : Palette.Line(series.Paint ?? place);

    // With two vertical axes, one that has a single line takes its colour.
    private string InkOf(bool onRight)
    {
        var onThisSide = points.Index().Where(entry => entry.Item.OnRight == onRight).ToArray();
        return right is not null && colours is null && onThisSide is [var only] ? Paint(only.Item, only.Index) : Palette.Ink;
    }

    private IEnumerable<Properties> Points(PointSeries series, int place)
    {
        var paint = Paint(series, place);
        var (x, y) = (X.Scaled(series.X), VerticalOf(series).Scaled(series.Y));
        if (series.Beyond is { } beyond)
        {
            // A line through a bound would pass it off as a value.
            y = [.. y.Select((value, i) => beyond[i] == 0 ? value : double.NaN)];
            yield return Triangles(series, paint);
        }

        var few = x.Length <= MostMarkedPoints;

        // Beside a scatter plot, markers on a line would pass for its points. And the outlines of a whole train would drown its bunches.
        var isMarked = series.Style == PointStyle.Line && few && points.All(other => other.Style != PointStyle.Markers);
        var isThin = series.Shade is not null || series.Style == PointStyle.Ridge
            || (series.Style == PointStyle.Outline && x.Count(double.IsNaN) > MostBoldOutlines);
        var isInEarlierPanel = figure.Panels.Take(index).SelectMany(other => other.Points).Any(other => other.Name == series.Name);
        var markerSize = series.Style == PointStyle.Particles ? 3.5 : few && series.Shade is null ? 7 : x.Length <= 1000 ? 5 : 3;
        var trace = new Properties(Trace("scatter"))
        {
            ["name"] = Labels.Quantity(series.Name),
            ["x"] = Numbers(x),
            ["y"] = Numbers(y),
            ["yaxis"] = series.OnRight ? RightName : YName,
            ["mode"] = series.Style is PointStyle.Markers or PointStyle.Particles ? "markers" : isMarked ? "lines+markers" : "lines",
            ["line"] = new
            {
                color = paint,
                width = (isThin ? 1.2 : 2) * (area.IsForPaper ? 0.8 : 1),
                dash = series.Style == PointStyle.Dashed ? "dash" : "solid",

                // plotly.js drops the points that a screen would not show, but a reader can zoom into a PDF.
                simplify = !area.IsForPaper,
            },
            ["marker"] = new { color = paint, size = markerSize },
            ["showlegend"] = series.IsInLegend && !isInEarlierPanel,
            ["legendgroup"] = Labels.Escaped(series.Name),
            ["hoverinfo"] = series.Name.Length > 0 ? "x+y+name" : "x+y",
            ["hoverlabel"] = new { namelength = -1 },
        };
        if (series.XError is not null)
        {
            trace["error_x"] = ErrorBars(series.XError, X, paint);
        }

        if (series.YError is not null)
        {
            trace["error_y"] = ErrorBars(series.YError, VerticalOf(series), paint);
        }

        yield return trace;

        // A line shows nothing of a point that has no neighbour.
        bool IsDrawn(int i) => i >= 0 && i < x.Length && double.IsFinite(x[i] + y[i]);
        int[] lone = [.. Enumerable.Range(0, x.Length).Where(i => IsDrawn(i) && !IsDrawn(i - 1) && !IsDrawn(i + 1))];
        if (series.Style == PointStyle.Line && !isMarked && lone.Length > 0)
        {
            yield return new Properties(trace)
            {
                ["x"] = Numbers(Array.ConvertAll(lone, i => x[i])),
                ["y"] = Numbers(Array.ConvertAll(lone, i => y[i])),
                ["mode"] = "markers",
                ["marker"] = new { color = paint, size = 4 },
                ["showlegend"] = false,
            };
        }
    }

    /// <summary>Open triangles at the points that are only bounds. Each points to where the true value lies.</summary>
    private Properties Triangles(PointSeries series, string paint)
    {
        var bounds = series.Take([.. Enumerable.Range(0, series.X.Length).Where(i => Math.Abs(series.Beyond![i]) == 1)]);
        var symbols = Array.ConvertAll(bounds.Beyond!, side => side > 0 ? "triangle-up" : "triangle-down");
        return new Properties(Trace("scatter"))
        {
            ["x"] = Numbers(X.Scaled(bounds.X)),
            ["y"] = Numbers(VerticalOf(series).Scaled(bounds.Y)),
            ["yaxis"] = series.OnRight ? RightName : YName,
            ["mode"] = "markers",
            ["marker"] = new { symbol = symbols, size = 11, color = "white", line = new { color = paint, width = 1.6 } },
            ["text"] = Array.ConvertAll(bounds.Beyond!, side => side > 0 ? "above this bound" : "below this bound"),
            ["legendgroup"] = Labels.Escaped(series.Name),
            ["hoverinfo"] = "x+y+text",
        };
    }

    // An axis that was made logarithmic after the map was laid out has no place for some rows or columns.
    private MapSeries Placeable(MapSeries whole)
    {
        int[] columns = [.. Enumerable.Range(0, whole.X.Length).Where(i => double.IsFinite(X.Place(whole.X[i])))];
        int[] rows = [.. Enumerable.Range(0, whole.Y.Length).Where(i => double.IsFinite(Y.Place(whole.Y[i])))];
        return whole with
        {
            X = Array.ConvertAll(columns, i => whole.X[i]),
            Y = Array.ConvertAll(rows, i => whole.Y[i]),
            Z = [.. rows.SelectMany(row => columns.Select(column => whole.Z[row * whole.X.Length + column]))],
        };
    }

    private Properties Map(MapSeries cells) => new(Trace("heatmap").Concat(Colours("z")))
    {
        ["x"] = Edges(cells.X, X),
        ["y"] = Edges(cells.Y, Y),
        ["z"] = new
        {
            dtype = "f4",
            bdata = PlotlyChart.Base64(Array.ConvertAll(cells.Z, colours!.Place)),
            shape = Invariant($"{cells.Y.Length},{cells.X.Length}"),
        },
        ["opacity"] = HasVectorCells ? 0 : 1,
        ["hovertemplate"] = $"x: %{{x}}<br>y: %{{y}}<br>z: {(colours.IsLog ? "10<sup>%{z:.2f}</sup>" : "%{z:.5~g}")}<extra></extra>",
        ["hoverongaps"] = false,
    };

    // Marks the points of a scan that have no result, also for a reader of a print in grey.
    private Properties[] Crosses(MapSeries map)
    {
        int[] blank = HasScan ? [.. Enumerable.Range(0, map.Z.Length).Where(i => !double.IsFinite(map.Z[i]))] : [];
        return blank.Length is 0 or > MostCrosses ? [] :
        [
            new Properties(Trace("scatter"))
            {
                ["x"] = Numbers(X.Scaled(Array.ConvertAll(blank, i => map.X[i % map.X.Length]))),
                ["y"] = Numbers(Y.Scaled(Array.ConvertAll(blank, i => map.Y[i / map.X.Length]))),
                ["mode"] = "markers",
                ["marker"] = new { symbol = "x-thin", size = 7, line = new { color = Palette.Ink, width = 1.2 } },
                ["hovertemplate"] = "no value<extra></extra>",
            },
        ];
    }

    // Lines have no colour bar of their own, so an empty set of markers carries one.
    private Properties ShadeBar() => new(Trace("scatter"))
    {
        ["x"] = new double?[] { null },
        ["y"] = new double?[] { null },
        ["mode"] = "markers",
        ["marker"] = new Properties(Colours("c")) { ["color"] = new[] { 0 }, ["showscale"] = true },
    };

    private Properties Colours(string prefix) =>
        colours!.Describe(prefix, across[1] + (right is null ? 0.0 : PanelGrid.RoomForRightAxis) / area.Width, up, area.FontSize);
}
