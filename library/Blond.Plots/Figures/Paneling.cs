namespace Blond;

/// <summary>Puts figures into the panels of one figure.</summary>
internal static class Paneling
{
    private const int MostPanels = 16;

    public static Figure Combine(Figure[] figures, string? title, int columns)
    {
        Require.Positive(columns, "The number of columns of panels");
        if (figures.Any(figure => figure.Frames.Count > 0 || figure.Restyled is not null))
        {
            throw new InputException("A panel cannot hold an animation, or a figure that was made from a Plotly.NET chart. Show that figure by itself.");
        }

        Panel[] panels = [.. figures.SelectMany(Captioned)];
        if (panels.Length is 0 or > MostPanels)
        {
            throw new InputException(Invariant($"A figure cannot have {panels.Length} panels. Give from 1 to {MostPanels}."));
        }

        return new Figure(title, WithCommonLegend(panels)) { Columns = Math.Min(columns, panels.Length) };
    }

    private static IEnumerable<Panel> Captioned(Figure figure) =>
        figure.Panels.Select((panel, i) => i == 0 && figure.Title.Length > 0 ? panel with { Caption = figure.Title } : panel);

    // The panels share one legend, so a name needs the same colour in all of them, and a colour must have only one name.
    private static Panel[] WithCommonLegend(Panel[] panels)
    {
        if (!panels.SelectMany(panel => panel.Points).Any(series => series.IsInLegend))
        {
            return panels;
        }

        List<string> names = [];
        return Array.ConvertAll(panels, panel =>
        {
            // Series that had one colour within their panel, such as theory and tracking, keep one.
            Dictionary<int, string> nameOfPaint = [];
            PointSeries Repainted(PointSeries series, int index)
            {
                if (series.Style == PointStyle.Outline || series.Shade is not null)
                {
                    return series;
                }

                if (!series.IsInLegend)
                {
                    return series with { Paint = Palette.Black };
                }

                nameOfPaint.TryAdd(series.Paint ?? index, series.Name);
                var name = nameOfPaint[series.Paint ?? index];
                if (!names.Contains(name))
                {
                    names.Add(name);
                }

                return series with { Paint = Palette.SkippingBlack(names.IndexOf(name)) };
            }

            return panel with { Series = [.. panel.Series.OfType<MapSeries>(), .. panel.Points.Select(Repainted)] };
        });
    }
}
