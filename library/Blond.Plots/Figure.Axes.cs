namespace Blond;

public sealed partial class Figure
{
    /// <summary>A copy with another label, range (limits) or scale of the horizontal axis. What is left out stays.</summary>
    /// <param name="label">
    /// Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time [ms]" does.
    /// </param>
    /// <param name="from">The lowest value to show, in the data's unit, such as <c>0.5.ns</c>.</param>
    /// <param name="to">The highest value to show, in the data's unit.</param>
    /// <param name="log">Whether the scale is logarithmic.</param>
    /// <param name="panel">The one panel to change, counted from 0; by default all.</param>
    public Figure WithXAxis(string? label = null, double? from = null, double? to = null, bool? log = null, int? panel = null) =>
        WithHorizontalAxis(new(label, from, to, log), panel);

    /// <summary>A copy with another label, range (limits) or scale of the vertical axis. What is left out stays.</summary>
    /// <param name="label">
    /// Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time [ms]" does.
    /// </param>
    /// <param name="from">The lowest value to show, in the data's unit.</param>
    /// <param name="to">The highest value to show, in the data's unit.</param>
    /// <param name="log">Whether the scale is logarithmic.</param>
    /// <param name="panel">The one panel to change, counted from 0; by default all.</param>
    public Figure WithYAxis(string? label = null, double? from = null, double? to = null, bool? log = null, int? panel = null) =>
        WithVerticalAxis(new(label, from, to, log), panel);

    /// <summary>A copy with another label, range or scale of the second vertical axis, on the right.</summary>
    /// <param name="label">
    /// Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time [ms]" does.
    /// </param>
    /// <param name="from">The lowest value to show, in the data's unit.</param>
    /// <param name="to">The highest value to show, in the data's unit.</param>
    /// <param name="log">Whether the scale is logarithmic.</param>
    /// <param name="panel">The one panel to change, counted from 0; by default all.</param>
    public Figure WithRightAxis(string? label = null, double? from = null, double? to = null, bool? log = null, int? panel = null) =>
        WithAxis("axis on the right", part => part.Right, (part, axis) => part with { Right = axis },
            part => part.Points.Where(series => series.OnRight).SelectMany(series => series.Y), new(label, from, to, log), panel);

    /// <summary>A copy with another label, range or scale of the colour bar, such as a logarithmic colour scale.</summary>
    /// <param name="label">
    /// Text, with TeX between dollar signs. The unit is added, unless the label ends in one, as "Time [ms]" does.
    /// </param>
    /// <param name="from">The lowest value to show, in the data's unit.</param>
    /// <param name="to">The highest value to show, in the data's unit.</param>
    /// <param name="log">Whether the scale is logarithmic.</param>
    /// <param name="panel">The one panel to change, counted from 0; by default all.</param>
    public Figure WithColorScale(string? label = null, double? from = null, double? to = null, bool? log = null, int? panel = null) =>
        WithAxis("colour bar", part => part.Colour, (part, axis) => part with { Colour = axis },
            part => part.Map?.Z ?? [], new(label, from, to, log), panel);

    /// <summary>A copy with a dashed vertical line, which marks a value such as a threshold.</summary>
    /// <param name="x">In the data's unit.</param>
    /// <param name="panel">The one panel to draw it in, counted from 0; by default all.</param>
    public Figure WithVerticalLine(double x, int? panel = null) => WithHorizontalAxis(new(null, null, null, null) { Mark = x }, panel);

    /// <summary>A copy with a dashed horizontal line, which marks a value on the left axis.</summary>
    /// <param name="y">In the data's unit.</param>
    /// <param name="panel">The one panel to draw it in, counted from 0; by default all.</param>
    public Figure WithHorizontalLine(double y, int? panel = null) => WithVerticalAxis(new(null, null, null, null) { Mark = y }, panel);

    private Figure WithHorizontalAxis(AxisChange change, int? panel) =>
        WithAxis("horizontal axis", part => part.X, (part, axis) => part with { X = axis },
            part => part.Series.SelectMany(series => series.X), change, panel);

    private Figure WithVerticalAxis(AxisChange change, int? panel) =>
        WithAxis("vertical axis", part => part.Y, (part, axis) => part with { Y = axis },
            part => part.Series.Where(series => series is not PointSeries { OnRight: true }).SelectMany(series => series.Y), change, panel);

    private Figure WithAxis(
        string kind, Func<Panel, Axis?> axisOf, Func<Panel, Axis, Panel> replace, Func<Panel, IEnumerable<double>> valuesOf,
        AxisChange change, int? panel)
    {
        RequireOwnPanels();
        if (panel < 0 || panel >= Panels.Count)
        {
            throw new InputException(Invariant(
                $"The figure has {Format.Count(Panels.Count, "panel")}, counted from 0, so it has no panel {panel}. Check the number."));
        }

        int[] chosen = [.. Enumerable.Range(0, Panels.Count).Where(i => (panel is null || i == panel) && axisOf(Panels[i]) is not null)];
        Axis[] axes = [.. chosen.Select(i => axisOf(Panels[i])!)];
        if (axes.Length == 0)
        {
            throw new InputException($"There is no {kind} to change in {this}. Use WithXAxis or WithYAxis.");
        }

        if (!change.IsOnlyOfScale && axes.FirstOrDefault(axis => !axis.ShowsSameAs(axes[0])) is { } other)
        {
            throw new InputException(
                $"The {kind} shows {axes[0]} in one panel and {other} in another. Say which panel to change, as in panel: 0.");
        }

        Panel Changed(Panel part) => replace(part, change.Apply(axisOf(part)!, valuesOf(part)));
        return With(Panels.Select((part, i) => chosen.Contains(i) ? Changed(part) : part), Frames);
    }
}
