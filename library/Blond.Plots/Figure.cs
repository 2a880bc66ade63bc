namespace Blond;

/// <summary>A plot, made by <see cref="Plot"/>. It keeps the data as they were when it was made; <c>Show</c> puts it into the report.</summary>
public sealed class Figure
{
    internal Figure(string? title, Axis x, Axis y, IEnumerable<Series> series) => (Title, X, Y, Series) = (title ?? "", x, y, [.. series]);

    /// <summary>The title; may be empty.</summary>
    public string Title { get; }

    internal Axis X { get; }

    internal Axis Y { get; }

    /// <summary>The axis on the right, for the series that are <see cref="PointSeries.OnRight"/>.</summary>
    internal Axis? Right { get; init; }

    /// <summary>What the colour bar shows: a map's values, or the <see cref="PointSeries.Shade"/> of many groups.</summary>
    internal Axis? Colour { get; init; }

    internal IReadOnlyList<Series> Series { get; }

    /// <summary>The vertical axes of further panels, which share the horizontal one.</summary>
    internal IReadOnlyList<Axis> Below { get; init; } = [];

    /// <summary>The pictures of an animation, of which <see cref="Series"/> is the first; empty for a still figure.</summary>
    internal IReadOnlyList<Frame> Frames { get; init; } = [];

    /// <summary>What stands in for the axes and the series, in a figure that was made from a Plotly.NET chart.</summary>
    internal RestyledChart? Restyled { get; private init; }

    /// <summary>In pixels.</summary>
    internal int Width => Restyled?.Width ?? FigureFile.DefaultWidth;

    /// <summary>In pixels.</summary>
    internal int Height => Restyled?.Height ?? (Frames.Count > 0 ? 620 : Math.Max(520, 300 + 190 * Below.Count));

    /// <summary>Writes the figure to a file, and replaces any of that name. SVG and PNG need Chromium, Chrome or Edge; without one it warns and writes HTML.</summary>
    /// <param name="path">Ends in .html, .svg or .png; relative to the script.</param>
    /// <param name="width">In pixels, 960 by default. A smaller figure has relatively larger letters. A PNG gets three dots for each pixel.</param>
    /// <param name="height">In pixels, by default 520 for a single panel.</param>
    /// <returns>The full path of the file that was written.</returns>
    public string Save(string path, int? width = null, int? height = null)
    {
        var extension = Path.GetExtension(Require.Given(path, "The path of a figure"));
        if (!FigureFile.IsKnown(extension))
        {
            throw new InputException($"The name \"{path}\" does not say how to save a figure. End it in .html, .svg or .png.");
        }

        var file = FigureFile.Of(this, extension, width, height, Browser.Find());
        path = Path.GetFullPath(Path.ChangeExtension(path, file.Extension), Path.GetFullPath(RunContext.Current.BaseDirectory ?? "."));
        path = RunContext.Current.Diverted?.PlaceFor(path) ?? path;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, file.Content);
        return path;
    }

    /// <summary>One line that says what is drawn.</summary>
    public override string ToString()
    {
        var title = Title.Length == 0 ? "" : $" \"{Title}\"";
        var content = Restyled is not null ? $"a Plotly.NET chart of {Format.Count(Restyled.Traces, "trace")}"
            : Series.OfType<MapSeries>().FirstOrDefault() is { } map ? Invariant($"{Colour} over {X} and {Y}, {map.X.Length} × {map.Y.Length} cells")
            : $"{string.Join(", ", Below.Prepend(Y))}{(Right is null ? "" : $" and {Right}")} against {X}, {Format.Count(Series.OfType<PointSeries>().Sum(series => series.X.Count(double.IsFinite)), "point")}";
        return $"Figure{title}: {content}{(Frames.Count > 0 ? $", {Format.Count(Frames.Count, "frame")}" : "")}".ReplaceLineEndings(" ");
    }

    internal static Figure Of(RestyledChart chart) => new(chart.Title, new("", ""), new("", ""), []) { Restyled = chart };

    internal Figure With(IEnumerable<Series> series, IReadOnlyList<Frame> frames) => new(Title, X, Y, series) { Right = Right, Colour = Colour, Below = Below, Frames = frames };
}
