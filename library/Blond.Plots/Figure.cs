using System.Diagnostics.CodeAnalysis;

namespace Blond;

/// <summary>A plot, made by <see cref="Plot"/>. <c>Show</c> puts it into the report, and <c>Save</c> into a file.</summary>
/// <remarks>A figure keeps the data as they were when it was made. Each <c>With…</c> method gives a changed copy.</remarks>
public sealed partial class Figure
{
    internal Figure(string? title, Axis x, Axis y, IEnumerable<Series> series, Axis? right = null, Axis? colour = null)
        : this(title, [new Panel(x, y, [.. series]) { Right = right, Colour = colour }])
    {
    }

    internal Figure(string? title, IEnumerable<Panel> panels)
    {
        Title = title ?? "";
        Panels = [.. panels];
    }

    /// <summary>The text above the plot; may be empty.</summary>
    public string Title { get; }

    /// <summary>Row by row, from the top left. None in a figure that was made from a Plotly.NET chart.</summary>
    internal IReadOnlyList<Panel> Panels { get; }

    /// <summary>How many panels stand side by side.</summary>
    internal int Columns { get; init; } = 1;

    /// <summary>The pictures of an animation, whose one panel shows the first; empty for a still figure.</summary>
    internal IReadOnlyList<Frame> Frames { get; init; } = [];

    /// <summary>What stands in for the panels, in a figure that was made from a Plotly.NET chart.</summary>
    internal RestyledChart? Restyled { get; private init; }

    /// <summary>A copy with another title. <c>""</c> removes the title, as a journal wants.</summary>
    /// <param name="title">Text, with TeX between dollar signs.</param>
    public Figure WithTitle(string title)
    {
        RequireOwnPanels();
        return new Figure(Require.Given(title, "The title of a figure"), Panels) { Columns = Columns, Frames = Frames };
    }

    /// <summary>A copy with other names in the legend. Without any names, the legend is removed.</summary>
    /// <param name="names">One for each entry, in the legend's order, with TeX between dollar signs. <c>""</c> removes that entry.</param>
    public Figure WithLegend(params string[] names)
    {
        RequireOwnPanels();
        string[] entries = [.. Panels.SelectMany(panel => panel.Points).Where(series => series.IsInLegend).Select(series => series.Name).Distinct()];
        if (Require.Given(names, "The names of a legend").Length > 0 && names.Length != entries.Length)
        {
            throw new InputException(
                $"The legend has {Format.Count(entries.Length, "entry", "entries")} ({string.Join("; ", entries)}), " +
                $"but is given {Format.Count(names.Length, "name")}. Give one name for each entry.");
        }

        Series Renamed(Series series) => series is PointSeries { IsInLegend: true } points
            ? points with { Name = names.ElementAtOrDefault(Array.IndexOf(entries, points.Name)) ?? "" }
            : series;
        return With(Panels.Select(panel => panel with { Series = [.. panel.Series.Select(Renamed)] }), Frames);
    }

    /// <summary>Writes the figure to a file, and replaces any file of that name.</summary>
    /// <remarks>
    /// PDF, SVG and PNG are drawn by Chromium, Chrome or Edge. Without such a browser the figure is written as HTML,
    /// with the warning <c>figure-as-html</c>.
    /// </remarks>
    /// <param name="path">Ends in .pdf, .svg, .png or .html; relative to the script.</param>
    /// <param name="width">
    /// In pixels, 960 by default. A PDF has 5 pixels to the millimetre, and by default 430, which is a journal's column.
    /// A PNG gets three dots for each pixel.
    /// </param>
    /// <param name="height">In pixels; by default what the panels need.</param>
    /// <returns>The full path of the file that was written.</returns>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "Released. The longer overload has no optional parameter, so no call is ambiguous.")]
    public string Save(string path, int? width = null, int? height = null) => Save(path, width, height, FigureFile.DefaultScale);

    /// <summary>Writes the figure to a file, with a chosen resolution for a PNG.</summary>
    /// <param name="path">Ends in .pdf, .svg, .png or .html; relative to the script.</param>
    /// <param name="width">In pixels; null for the default.</param>
    /// <param name="height">In pixels; null for the default.</param>
    /// <param name="scale">The dots of a PNG for each pixel. With 1, the picture is exactly as large as the figure.</param>
    /// <returns>The full path of the file that was written.</returns>
    public string Save(string path, int? width, int? height, double scale)
    {
        if (!FigureFile.IsKnown(Path.GetExtension(Require.Given(path, "The path of a figure"))))
        {
            throw new InputException($"The name \"{path}\" does not say how to save a figure. End it in {FigureFile.Endings}.");
        }

        var file = FigureFile.Of(this, path, width, height, Browser.Find(), scale);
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
        var frames = Frames.Count == 0 ? "" : $", {Format.Count(Frames.Count, "frame")}";
        var content = Restyled is null ? string.Join("; ", Panels) : $"a Plotly.NET chart of {Format.Count(Restyled.Traces, "trace")}";
        return Labels.Plain($"Figure{title}: {content}{frames}").ReplaceLineEndings(" ");
    }

    internal static Figure Of(RestyledChart chart) => new(chart.Title, []) { Restyled = chart };

    internal Figure With(IEnumerable<Panel> panels, IReadOnlyList<Frame> frames) => new(Title, panels) { Columns = Columns, Frames = frames };

    private void RequireOwnPanels()
    {
        if (Restyled is not null)
        {
            throw new InputException("This figure was made from a Plotly.NET chart. Set its title and axes before ToChart, or on the chart.");
        }
    }
}
