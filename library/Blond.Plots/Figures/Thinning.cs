namespace Blond;

/// <summary>Fewer points that draw the same picture.</summary>
internal static class Thinning
{
    /// <summary>About the most points in one series; more would slow a browser and show nothing more.</summary>
    public const int MostPoints = 20_000;

    private const int KeptPerStretch = 5;

    /// <summary>Cuts a line into short stretches, and keeps the extremes of each and its first gap.</summary>
    public static PointSeries Line(PointSeries line, Axis xAxis, int budget = MostPoints)
    {
        var (x, y) = (line.X, line.Y);
        if (x.Length <= budget)
        {
            return line;
        }

        var stretchOf = Stretches(x, xAxis, budget / KeptPerStretch);
        var kept = new SortedSet<int> { 0, x.Length - 1 };
        for (int start = 0, end; start < x.Length; start = end)
        {
            int gap = -1, low = -1, high = -1, left = -1, right = -1;
            for (end = start; end < x.Length && stretchOf[end] == stretchOf[start]; end++)
            {
                if (!double.IsFinite(x[end]) || !double.IsFinite(y[end]))
                {
                    gap = gap < 0 ? end : gap;
                    continue;
                }

                low = low < 0 || y[end] < y[low] ? end : low;
                high = high < 0 || y[end] > y[high] ? end : high;
                left = left < 0 || x[end] < x[left] ? end : left;
                right = right < 0 || x[end] >= x[right] ? end : right;
            }

            kept.UnionWith([gap, low, high, left, right]);
        }

        kept.Remove(-1);
        return line.Take(kept);
    }

    /// <summary>Keeps one marker in each cell of a fine grid, so that outliers and the outline stay.</summary>
    public static PointSeries Markers(PointSeries markers, Axis xAxis, Axis yAxis, int budget = MostPoints)
    {
        if (markers.X.Length <= budget)
        {
            return markers;
        }

        int[] drawn = [.. Enumerable.Range(0, markers.X.Length).Where(i => double.IsFinite(xAxis.Position(markers.X[i]) + yAxis.Position(markers.Y[i])))];
        for (var cells = 1024; ; cells = cells * 2 / 3)
        {
            var (column, row) = (Cells(markers.X, xAxis, cells), Cells(markers.Y, yAxis, cells));
            int[] kept = [.. drawn.DistinctBy(i => column[i] * (cells + 1) + row[i])];
            if (kept.Length <= budget)
            {
                return markers.Take(kept);
            }
        }
    }

    // Equal widths on the screen where the line runs one way, since its grid may be uneven. Equal counts where it doubles back.
    private static int[] Stretches(double[] x, Axis axis, int count)
    {
        var cells = Cells(x, axis, count);
        var changes = Enumerable.Range(1, x.Length - 1).Count(i => cells[i] != cells[i - 1]);
        return changes <= count + 1 ? cells : [.. Enumerable.Range(0, x.Length).Select(i => (int)((long)i * count / x.Length))];
    }

    // A value that cannot be drawn goes with the one before it.
    private static int[] Cells(double[] values, Axis axis, int count)
    {
        var positions = values.Select(axis.Position).Where(double.IsFinite).DefaultIfEmpty();
        var (low, high) = (positions.Min(), positions.Max());
        var cells = new int[values.Length];
        for (int i = 0, cell = 0; i < values.Length; i++)
        {
            var fraction = (axis.Position(values[i]) - low) / (high - low);
            cells[i] = cell = double.IsFinite(fraction) ? (int)(fraction * count) : cell;
        }

        return cells;
    }
}
