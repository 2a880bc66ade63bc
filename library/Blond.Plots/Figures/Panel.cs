namespace Blond;

/// <summary>One frame of axes in a figure, and what is drawn in it.</summary>
internal sealed record Panel(Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>Stands above the panel, in a figure of several.</summary>
    public string Caption { get; init; } = "";

    /// <summary>The axis on the right, for the series that are <see cref="PointSeries.OnRight"/>.</summary>
    public Axis? Right { get; init; }

    /// <summary>What the colour bar shows: a map's values, or the <see cref="PointSeries.Shade"/> of many groups.</summary>
    public Axis? Colour { get; init; }

    public IEnumerable<PointSeries> Points => Series.OfType<PointSeries>();

    public MapSeries? Map => Series.OfType<MapSeries>().FirstOrDefault();

    public override string ToString()
    {
        if (Map is { } map)
        {
            return Invariant($"{Colour} over {X} and {Y}, {map.X.Length} × {map.Y.Length} cells");
        }

        var count = Points.Sum(series => series.X.Count(double.IsFinite));
        return $"{Y}{(Right is null ? "" : $" and {Right}")} against {X}, {Format.Count(count, "point")}";
    }
}
