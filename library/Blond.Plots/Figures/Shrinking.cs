namespace Blond;

/// <summary>Thins figures further when a page has too many large ones. Peaks stay, as in <see cref="Thinning"/>.</summary>
internal static class Shrinking
{
    // In base 64: two doubles, and one float.
    private const double BytesPerPoint = 16 * 4 / 3.0, BytesPerCell = 4 * 4 / 3.0;
    private const int FewestPoints = 10;

    /// <summary>About what the numbers of a figure take in a page.</summary>
    public static double Bytes(Figure figure)
    {
        if (figure.Restyled is { } chart)
        {
            return chart.Json.Length;
        }

        var ofPanels = figure.Panels.Sum(panel => panel.Series.Sum(Bytes));
        var ofFrames = figure.Frames.Sum(frame => frame.Series.Sum(Bytes));
        return ofPanels + ofFrames;
    }

    /// <summary>The most bytes for any one figure, such that all fit: the small ones stay whole, and the large ones share what is left.</summary>
    public static double Share(IEnumerable<Figure> figures, double room)
    {
        double[] sizes = [.. figures.Select(Bytes).Order()];
        for (var i = 0; i < sizes.Length; room -= sizes[i++])
        {
            if (sizes[i] > room / (sizes.Length - i))
            {
                return room / (sizes.Length - i);
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>The figure itself if it fits, or if it came back from Plotly.NET.</summary>
    public static Figure To(Figure figure, double bytes)
    {
        var fraction = bytes / Bytes(figure);
        if (!(fraction < 1) || figure.Restyled is not null)
        {
            return figure;
        }

        if (figure.Frames.Count > 0)
        {
            var count = Math.Clamp((int)(figure.Frames.Count * fraction) - 1, 2, int.MaxValue);
            var lastFrame = figure.Frames.Count - 1;
            var evenlySpaced = Enumerable.Range(0, count).Select(i => figure.Frames[i * lastFrame / (count - 1)]);
            return figure.With(figure.Panels, [.. evenlySpaced.Distinct()]);
        }

        return figure.With(figure.Panels.Select(panel => Shrunk(panel, fraction)), []);
    }

    private static Panel Shrunk(Panel panel, double fraction)
    {
        var smaller = panel.Series.Select<Series, Series>(series => series switch
        {
            PointSeries points => Thin(panel, points, fraction),
            _ => Pool((MapSeries)series, fraction),
        });
        return panel with { Series = [.. smaller] };
    }

    private static double Bytes(Series series) => series is MapSeries map ? BytesPerCell * map.Z.Length + BytesPerPoint * (map.X.Length + map.Y.Length) : BytesPerPoint * series.X.Length;

    // An outline is short, and means nothing once it has lost its shape.
    private static PointSeries Thin(Panel panel, PointSeries series, double fraction)
    {
        var budget = Math.Max((int)(series.X.Length * fraction), series.Style == PointStyle.Outline ? 400 : FewestPoints);
        var isCloud = series.Style is PointStyle.Markers or PointStyle.Particles;
        return isCloud ? Thinning.Markers(series, panel.X, panel.Y, budget) : Thinning.Line(series, panel.X, budget);
    }

    private static MapSeries Pool(MapSeries map, double fraction)
    {
        var most = Math.Max(map.Z.Length * fraction, 1);
        var (across, up) = (1, 1);
        while (Math.Ceiling((double)map.X.Length / across) * Math.Ceiling((double)map.Y.Length / up) > most)
        {
            (across, up) = (double)map.X.Length / across >= (double)map.Y.Length / up ? (across + 1, up) : (across, up + 1);
        }

        var (columns, rows) = (Enumerable.Range(0, map.X.Length).Chunk(across).ToArray(), Enumerable.Range(0, map.Y.Length).Chunk(up).ToArray());
        double Peak(int[] row, int[] column) => row.SelectMany(y => column.Select(x => map.Z[y * map.X.Length + x])).MaxBy(Math.Abs);
        return new(
            [.. columns.Select(column => column.Average(x => map.X[x]))], [.. rows.Select(row => row.Average(y => map.Y[y]))],
            [.. rows.SelectMany(row => columns.Select(column => Peak(row, column)))], map.IsDensity);
    }
}
