namespace Blond;

/// <summary>The size at which a figure is laid out, in pixels.</summary>
internal readonly record struct FigureSize(int Width, int Height)
{
    /// <summary>In a PDF. The letters of a figure then measure 8 points.</summary>
    public const double PixelsPerMillimetre = 5;

    private const int ScreenWidth = 960, JournalColumn = 430, JournalPage = 880;

    /// <summary>The size of the letters on the axes.</summary>
    public int FontSize => IsForPaper ? 14 : 16;

    public bool IsForPaper { get; private init; }

    public int TitleFontSize => FontSize + (Width > 600 ? 3 : 1);

    public int TitleLineHeight => TitleFontSize * 4 / 3;

    public static FigureSize OnScreen(Figure figure, int? width = null, int? height = null)
    {
        var grid = new PanelGrid(figure);
        var needed = figure.Frames.Count > 0 ? 620
            : grid.Rows > 1 ? Math.Max(560, 130 + 170 * grid.Rows + grid.RoomBetweenRows)
            : figure.Columns > 1 ? 440
            : 520;
        return new(width ?? figure.Restyled?.Width ?? ScreenWidth, height ?? figure.Restyled?.Height ?? needed);
    }

    /// <summary>By default as wide as a journal's column or, with panels side by side, as its page.</summary>
    public static FigureSize OnPaper(Figure figure, int? width, int? height)
    {
        if (figure.Restyled is not null)
        {
            return OnScreen(figure, width, height);
        }

        var grid = new PanelGrid(figure);
        var size = new FigureSize(width ?? (figure.Columns > 1 ? JournalPage : JournalColumn), 0) { IsForPaper = true };
        var panels = grid.Rows == 1 ? 250 : 150 * grid.Rows + grid.RoomBetweenRows;
        var title = size.TitleLines(figure).Length * size.TitleLineHeight;
        return size with { Height = height ?? 70 + title + panels + size.LegendHeight(figure) };
    }

    /// <summary>The title, broken to fit the width.</summary>
    public string[] TitleLines(Figure figure) => Labels.Lines(figure.Title, (int)(Width / (0.58 * TitleFontSize)));

    /// <summary>An estimate, since only the browser knows how wide text is. A legend of several rows has columns of one width.</summary>
    public int LegendHeight(Figure figure)
    {
        var names = figure.Panels.SelectMany(panel => panel.Points).Where(series => series.IsInLegend).Select(series => series.Name);
        var letter = 0.55 * FontSize;
        double[] widths = [.. names.Distinct().Select(name => 45 + letter * Labels.Plain(name).Length)];
        var rows = widths.Sum() <= Width ? Math.Min(widths.Length, 1) : Math.Ceiling(widths.Length / Math.Max(Math.Floor(Width / widths.Max()), 1));
        return (int)rows * (FontSize + 8);
    }
}
