namespace Blond;

/// <summary>Says which panels of a figure share an axis, and how much room lies between them. Lengths are in pixels.</summary>
internal sealed class PanelGrid
{
    public const int RoomForRightAxis = 70;

    private const int Gap = 20, RoomForXAxis = 50, RoomForYAxis = 65, RoomForColourBar = 90, RoomForCaption = 18;

    private readonly IReadOnlyList<Panel> panels;
    private readonly int columns;

    public PanelGrid(Figure figure)
    {
        panels = figure.Panels;
        columns = figure.Columns;
        Rows = (panels.Count + columns - 1) / columns;
    }

    public int Rows { get; }

    /// <summary>The room between all the rows.</summary>
    public int RoomBetweenRows => Enumerable.Range(1, Math.Max(Rows - 1, 0)).Sum(RoomAbove);

    /// <summary>The panels that have one horizontal axis with this panel, from the top.</summary>
    public int[] SharingX(int panel) => Run(panel, columns, SharesXWithNext);

    /// <summary>The panels that have one vertical axis with this panel, from the left.</summary>
    public int[] SharingY(int panel) => Run(panel, 1, SharesYWithNext);

    /// <summary>The panel's left and right edges, as fractions of the width that all the panels take.</summary>
    public double[] Across(int panel, double width) => Span(panel % columns, columns, RoomLeftOf, width);

    /// <summary>The panel's lower and upper edges, as fractions of the height that all the panels take.</summary>
    public double[] Up(int panel, double height)
    {
        var fromTop = Span(panel / columns, Rows, RoomAbove, height);
        return [1 - fromTop[1], 1 - fromTop[0]];
    }

    // A linear and a logarithmic view of one quantity each need their own axis.
    private static bool CanShare(Axis one, Axis other) => one.ShowsSameAs(other) && one.Log == other.Log;

    private static int[] Run(int panel, int step, Func<int, bool> sharesWithNext)
    {
        var first = panel;
        while (first >= step && sharesWithNext(first - step))
        {
            first -= step;
        }

        List<int> run = [first];
        while (sharesWithNext(run[^1]))
        {
            run.Add(run[^1] + step);
        }

        return [.. run];
    }

    private static double[] Span(int index, int count, Func<int, int> roomBefore, double length)
    {
        // In a figure that is too small, the gaps give way.
        double allRoom = Enumerable.Range(1, count - 1).Sum(roomBefore);
        var whole = Math.Max(length, 1.5 * allRoom + 1);
        var size = (whole - allRoom) / count;
        var start = index * size + Enumerable.Range(1, index).Sum(roomBefore);
        return [start / whole, Math.Min((start + size) / whole, 1)];
    }

    private bool SharesXWithNext(int panel) => panel + columns < panels.Count && CanShare(panels[panel].X, panels[panel + columns].X);

    private bool SharesYWithNext(int panel) =>
        (panel + 1) % columns != 0 && panel + 1 < panels.Count && CanShare(panels[panel].Y, panels[panel + 1].Y);

    private int RoomAbove(int row)
    {
        var hasAxis = Enumerable.Range((row - 1) * columns, columns).Any(above => !SharesXWithNext(above));
        var hasCaption = panels.Skip(row * columns).Take(columns).Any(panel => panel.Caption.Length > 0);
        return Gap + (hasAxis ? RoomForXAxis : 0) + (hasCaption ? RoomForCaption : 0);
    }

    private int RoomLeftOf(int column) => Gap + Enumerable.Range(0, panels.Count).Where(i => i % columns == column - 1).Max(left =>
        (SharesYWithNext(left) ? 0 : RoomForYAxis)
        + (panels[left].Right is null ? 0 : RoomForRightAxis)
        + (panels[left].Colour is null ? 0 : RoomForColourBar));
}
