namespace Blond;

/// <summary>An axis as it is drawn for its data: with a unit, and with the range that shows them best.</summary>
internal sealed class AxisView
{
    // A line that spans more than MostDecades has a vanishing tail, and only its top ShownDecades are framed.
    private const double MostDecades = 8, ShownDecades = 6;

    // A line this far below the highest is rounding noise throughout.
    private const double DecadesOfRounding = 13;

    // In a shorter range, plotly.js numbers a logarithmic axis in even steps.
    private const double DecadesOfEvenTicks = 0.55;
    private const double Padding = 0.05;

    // The positions of the lowest and the highest value to frame.
    private readonly double low, high;

    /// <param name="axis">The quantity, and what the user has asked for.</param>
    /// <param name="values">Values that are all to be seen, such as those of markers.</param>
    /// <param name="curves">The values of each dense line or map, whose vanishing tails a logarithmic axis leaves out.</param>
    /// <param name="mustFrame">Whether plotly.js cannot find the range, since it is also given values that are out of view.</param>
    public AxisView(Axis axis, IEnumerable<double> values, IEnumerable<double[]> curves, bool mustFrame = false)
    {
        Axis = axis;
        (double Low, double High)[] points = [.. Extent(values)];
        (double Low, double High)[] lines = [.. curves.SelectMany(Extent)];
        var all = points.Concat(lines).DefaultIfEmpty().ToArray();
        high = all.Max(extent => extent.High);
        low = all.Min(extent => extent.Low);
        var hasTail = axis.Log && lines.Length > 0 && high - low > MostDecades;
        if (hasTail)
        {
            var floors = lines.Where(line => line.High > high - DecadesOfRounding)
                .Select(line => line.High - line.Low > MostDecades ? line.High - ShownDecades : line.Low);
            low = floors.Concat(points.Select(extent => extent.Low)).Min();
        }

        var frame = axis.Range is var (start, end) && double.IsFinite(axis.Position(start)) ? axis.Range : null;
        if (frame is null && (hasTail || mustFrame || axis.From is not null || axis.To is not null))
        {
            var margin = Padding * (high > low ? high - low : Width(high));
            frame = (ValueAt(low - margin), ValueAt(high + margin));
        }

        Range = frame is { } automatic ? WithUsersEnds(automatic) : null;

        // A short logarithmic axis has plain numbers, and so wants a prefix as a linear axis does.
        var numbered = axis with { Log = axis.Log && Decades >= LogTicks.ShortRange };
        (Label, Scale) = numbered.Fit([axis.From ?? axis.Range?.Low ?? ValueAt(low), axis.To ?? axis.Range?.High ?? ValueAt(high)]);
    }

    public Axis Axis { get; }

    /// <summary>With the unit.</summary>
    public string Label { get; }

    /// <summary>What values are divided by, to be in the label's unit.</summary>
    public double Scale { get; }

    /// <summary>The ends of the axis, in the library's units; null where plotly.js finds them.</summary>
    public (double Low, double High)? Range { get; }

    /// <summary>The ends of the data or, where given, the user's. In the library's units, and without padding.</summary>
    public (double Low, double High) Tight => WithUsersEnds((ValueAt(low), ValueAt(high)));

    private double Decades => Math.Log10(Tight.High) - Math.Log10(Tight.Low);

    /// <summary>Where plotly.js puts a value along the axis.</summary>
    public double Place(double value) => Axis.Position(value / Scale);

    /// <summary>In the label's unit, and NaN for what the axis cannot show, such as an empty bin on a logarithmic axis.</summary>
    public double[] Scaled(double[] values) => Array.ConvertAll(values, value => double.IsFinite(Axis.Position(value)) ? value / Scale : double.NaN);

    public Properties Layout(bool grid, string ink, double length, int fontSize)
    {
        var layout = new Properties
        {
            ["title"] = new { text = Labels.Quantity(Label), standoff = 8, font = new { color = ink, size = fontSize + 1 } },
            ["type"] = Axis.Log ? "log" : "linear",
            ["exponentformat"] = "power",
            ["minexponent"] = Axis.Log ? 2 : 5,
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
        if (Axis.Log && Decades >= LogTicks.ShortRange)
        {
            const double pixelsPerLabel = 26;
            var step = Math.Ceiling(Decades * pixelsPerLabel / length);
            layout["dtick"] = step;
            layout["minor"] = new { dtick = step == 1 ? "D1" : (object)1, ticks = "outside" };
        }
        else if (Axis.Log && Decades >= DecadesOfEvenTicks)
        {
            var ticks = LogTicks.Between(Place(Tight.Low), Place(Tight.High), margin: 1);
            layout["tickvals"] = Array.ConvertAll(ticks, tick => double.Exp10(tick.Place));
            layout["ticktext"] = Array.ConvertAll(ticks, tick => tick.Text);
            layout["minor"] = new { dtick = "D1", ticks = "outside" };
        }

        if (Range is var (start, end))
        {
            layout["range"] = new[] { Place(start), Place(end) };
        }

        return layout;
    }

    // An end that the user gives may lie beyond all the data, and then the other end has to give way.
    private (double Low, double High) WithUsersEnds((double Low, double High) automatic)
    {
        var (start, end) = (Axis.From ?? automatic.Low, Axis.To ?? automatic.High);
        if (start < end)
        {
            return (start, end);
        }

        return Axis.To is null
            ? (start, ValueAt(Axis.Position(start) + Width(start)))
            : (ValueAt(Axis.Position(end) - Width(end)), end);
    }

    // A length of axis that suits a lone value.
    private double Width(double value) => Axis.Log || value == 0 ? 1 : Math.Abs(value);

    private double ValueAt(double position) => Axis.Log ? double.Exp10(position) : position;

    // Empty if no value can be drawn.
    private (double Low, double High)[] Extent(IEnumerable<double> values)
    {
        double[] positions = [.. values.Select(Axis.Position).Where(double.IsFinite)];
        return positions.Length == 0 ? [] : [(positions.Min(), positions.Max())];
    }
}
