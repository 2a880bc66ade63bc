namespace Blond;

/// <summary>The frames and the controls of an animation, as plotly.js takes them.</summary>
internal static class Player
{
    private const int MillisecondsPerFrame = 80;

    public static object Frames(Figure figure, AxisView x, AxisView y) => figure.Frames.Select((frame, i) => new
    {
        name = Name(i),
        data = frame.Series.Select(series => new { x = Numbers(series.X, x), y = Numbers(series.Y, y) }),
    });

    public static object Buttons() => new[]
    {
        new
        {
            type = "buttons", direction = "left", showactive = false, x = 0, xanchor = "left", y = -0.23, yanchor = "top",
            buttons = new[]
            {
                new { label = "Play", method = "animate", args = new[] { null, Timing(MillisecondsPerFrame) } },
                new { label = "Pause", method = "animate", args = new object?[] { new string?[] { null }, Timing(0) } },
            },
        },
    };

    public static object Slider(Figure figure) => new[]
    {
        new
        {
            x = 0.22, len = 0.78, y = -0.17, yanchor = "top", ticklen = 0, minorticklen = 0, transition = new { duration = 0 },

            // The labels under the rail would crowd it; the present one stands above.
            font = new { color = "rgba(0,0,0,0)", size = 1 },
            currentvalue = new { xanchor = "right", font = new { color = "#222", size = 16 } },
            steps = figure.Frames.Select((frame, i) => new { label = frame.Label, method = "animate", args = new[] { new[] { Name(i) }, Timing(0) } }).ToArray(),
        },
    };

    private static string Name(int frame) => Invariant($"frame {frame}");

    private static object Timing(int milliseconds) => new { mode = "immediate", fromcurrent = true, frame = new { duration = milliseconds, redraw = false }, transition = new { duration = 0 } };

    // Single precision halves the page, unless the view is too narrow for it, as of one bunch far down the ring.
    private static object Numbers(double[] values, AxisView view)
    {
        var scaled = Array.ConvertAll(values, value => value / view.Scale);
        if (view.Range is var (low, high) && high - low > 1e-3 * Math.Max(Math.Abs(low), Math.Abs(high)))
        {
            var singles = Array.ConvertAll(scaled, value => (float)value);
            return new { dtype = "f4", bdata = PlotlyChart.Base64(singles) };
        }

        return new { dtype = "f8", bdata = PlotlyChart.Base64(scaled) };
    }
}
