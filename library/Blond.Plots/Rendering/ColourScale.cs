namespace Blond;

/// <summary>The colours of a panel's map or of its many lines, and their colour bar.</summary>
internal sealed class ColourScale
{
    // Negative values that reach less than this share of the peak are taken for noise about zero.
    private const double NoiseShare = 0.05;

    private readonly AxisView view;

    private readonly string[] colours;

    // The place of each of the colours.
    private readonly double[] stops;

    // The places of the two ends of the bar.
    private readonly double low, high;

    public ColourScale(Panel panel, Axis axis)
    {
        var map = panel.Map;
        var isDensity = map is { IsDensity: true };
        var values = map?.Z ?? [.. panel.Points.Select(series => series.Shade).OfType<double>()];
        view = isDensity ? new AxisView(axis, [], [values]) : new AxisView(axis, values, []);
        var finite = values.Where(double.IsFinite).DefaultIfEmpty();
        var (start, end) = axis.Log ? view.Tight : (axis.From ?? finite.Min(), axis.To ?? finite.Max());

        // A measured line density is negative only by its noise or its pick-up, however much that is.
        var isLineDensity = isDensity && axis.Name == "density" && axis.From is null && end > -start;
        var isSigned = map is not null && !isLineDensity && start < -NoiseShare * end && (isDensity || end > 0) && start < 0;

        // On a logarithmic scale white is for the empty cells alone.
        colours = isSigned ? Palette.Signed : !isDensity ? Palette.Ordered : axis.Log ? Palette.Density[1..] : Palette.Density;
        if (isSigned)
        {
            var reach = Math.Max(-start, end);
            (start, end) = (axis.From ?? -reach, axis.To ?? reach);
        }
        else if (isDensity && !axis.Log)
        {
            start = axis.From ?? 0;
        }

        (start, end) = start < end ? (start, end) : view.Tight;
        low = view.Place(start);
        high = view.Place(end);

        // The white of a signed scale stays at zero, whatever the range.
        stops = isSigned && high > 0 ? [low, low / 2, 0, high / 2, high]
            : [.. colours.Select((_, i) => double.Lerp(low, high, i / (colours.Length - 1.0)))];
    }

    public bool IsLog => view.Axis.Log;

    /// <summary>The number that plotly.js colours by. It has no logarithmic colour scale, so it is given logarithms.</summary>
    public float Place(double value) => view.Place(value) is var place && double.IsFinite(place) ? (float)place : float.NaN;

    /// <summary>The colour of a value, as plotly.js would mix it.</summary>
    public string Shade(double value)
    {
        if (float.IsNaN(Place(value)))
        {
            return Palette.Missing;
        }

        var place = Math.Clamp(view.Place(value), low, high);
        var below = Math.Clamp(Array.FindLastIndex(stops, stop => stop <= place), 0, stops.Length - 2);
        return Palette.Mix(colours[below], colours[below + 1], (place - stops[below]) / (stops[below + 1] - stops[below]));
    }

    /// <summary>Sets the scale and the bar of a map (prefix z) or of markers (prefix c). The bar's place is in fractions of all the panels.</summary>
    public Properties Describe(string prefix, double left, double[] up, int fontSize)
    {
        // The space after each number keeps the title off it.
        const string space = "\u00a0\u00a0";
        var bar = new Properties
        {
            ["title"] = new { text = Labels.Quantity(view.Label), side = "right", font = new { size = fontSize + 1 } },
            ["exponentformat"] = "power",
            ["minexponent"] = 5,
            ["ticksuffix"] = space,
            ["thickness"] = 14,
            ["outlinewidth"] = 1,
            ["ypad"] = 0,
            ["x"] = left,
            ["y"] = up[0],
            ["yanchor"] = "bottom",
            ["len"] = up[1] - up[0],
        };
        if (IsLog)
        {
            var ticks = LogTicks.Between(low, high);
            bar["tickvals"] = Array.ConvertAll(ticks, tick => tick.Place);
            bar["ticktext"] = Array.ConvertAll(ticks, tick => tick.Text + space + space);
            bar["ticks"] = "outside";
        }

        var scale = stops.Zip(colours, (stop, colour) => new object[] { (stop - low) / (high - low), colour }).ToArray();
        return new Properties { [prefix + "min"] = low, [prefix + "max"] = high, ["colorscale"] = scale, ["colorbar"] = bar };
    }
}
