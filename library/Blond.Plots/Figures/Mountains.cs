namespace Blond;

/// <summary>Stacks recorded traces as an oscilloscope's mountain range does: each rises from the time at which it was taken.</summary>
internal static class Mountains
{
    private const int MostTraces = 500, MostPoints = 150_000;

    public static Figure Draw(Table table, Column x, Column y, Column z, int traces, double height, string? title)
    {
        Require.Positive(traces, "The number of traces of a mountain range");
        Require.AtMost(traces, MostTraces, "The number of traces of a mountain range", "Draw more as a Plot.Waterfall.");
        Require.Positive(height, "The height of a mountain range's highest peak");
        var (xs, ys, zs) = (table[x.Name], table[y.Name], table[z.Name]);
        var placed = Enumerable.Range(0, xs.Length).Where(row => double.IsFinite(xs[row]) && double.IsFinite(ys[row]));
        var records = placed.GroupBy(row => ys[row]).OrderBy(record => record.Key).ToArray();

        // A whole stride keeps the traces evenly spaced.
        var stride = Math.Max((records.Length + traces - 1) / traces, 1);
        records = [.. records.Where((_, i) => i % stride == 0)];

        var span = records.Length > 1 ? records[^1].Key - records[0].Key : 1;
        var peak = records.SelectMany(record => record).Select(row => Math.Abs(zs[row])).Where(double.IsFinite).DefaultIfEmpty().Max();
        var gain = peak > 0 ? height * span / peak : 0;
        var across = Axis.Of(x);
        PointSeries Trace(IGrouping<double, int> record)
        {
            int[] rows = [.. record.OrderBy(row => xs[row])];
            var line = new PointSeries("", [.. rows.Select(row => xs[row])], [.. rows.Select(row => record.Key + gain * zs[row])], PointStyle.Ridge);
            return Thinning.Line(line.BrokenAtGaps(), across, Math.Min(MostPoints / records.Length, Thinning.MostPoints));
        }

        return new(title, across, Axis.Of(y), records.Length == 0 ? [] : [PointSeries.Join("", [.. records.Select(Trace)])]);
    }
}
