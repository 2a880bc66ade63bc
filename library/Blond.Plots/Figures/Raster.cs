namespace Blond;

/// <summary>Lays rows of (x, y, z) out as a map of bounded size. Where rows share a cell, the value farthest from zero stays.</summary>
internal static class Raster
{
    public const int MostColumns = 800, MostRows = 400;

    /// <summary>A cell for each distinct x and y, as in a scan of two parameters. Rows that a logarithmic axis cannot show are left out.</summary>
    public static MapSeries Pivot(Table table, Axis x, Axis y, Axis z)
    {
        double[] Along(Axis axis) => [.. table[axis.Name].Select(value => double.IsFinite(axis.Position(value)) ? value : double.NaN)];
        var (xs, ys) = (Along(x), Along(y));
        var (zs, beyond) = Bounds.Drawn(table, table.Find(z.Name));
        var ((columns, columnOf), (rows, rowOf)) = (Ranks(xs, MostColumns), Ranks(ys, MostRows));
        var cells = Blank(columns.Length * rows.Length);
        var seen = new HashSet<Complex>();
        foreach (var i in Placed(xs, ys))
        {
            if (!seen.Add(new(xs[i], ys[i])))
            {
                throw new InputException(
                    $"The table has several rows with {x.Name} = {Format.Plain(xs[i], x.Unit)} and {y.Name} = {Format.Plain(ys[i], y.Unit)}, but a heatmap has one cell for them. " +
                    "Choose among them first, with table.Where(column, value).");
            }

            Keep(ref cells[rowOf[ys[i]] * columns.Length + columnOf[xs[i]]], zs[i]);
        }

        var limits = beyond is null ? null : new PointSeries("", xs, ys) { Beyond = beyond };
        return new(columns, rows, cells, IsDensity: false) { Limits = limits };
    }

    /// <summary>A row for each distinct y, whose bins along x may lie elsewhere than in the other rows, and may have gaps.</summary>
    public static MapSeries Stack(double[] xs, double[] ys, double[] zs)
    {
        var (rows, rowOf) = Ranks(ys, MostRows);
        int[][] traces = [.. Placed(xs, ys).GroupBy(i => ys[i]).Select(trace => trace.OrderBy(i => xs[i]).ToArray())];
        if (traces.Length == 0)
        {
            return new([], [], [], IsDensity: true);
        }

        double[] widths = [.. traces.Select(trace => BinWidth(trace.Select(i => xs[i])))];
        var (low, high) = (traces.Min(trace => xs[trace[0]]), traces.Max(trace => xs[trace[^1]]));
        var narrowest = widths.Where(width => width > 0).DefaultIfEmpty(high > low ? high - low : 1).Min();
        var count = (int)Math.Min(Math.Round((high - low) / narrowest) + 1, MostColumns);
        var step = count > 1 ? (high - low) / (count - 1) : 1;
        var cells = Blank(count * rows.Length);
        foreach (var (trace, width) in traces.Zip(widths))
        {
            foreach (var i in trace)
            {
                // A bin paints the cells whose centres it covers, and at least the nearest.
                var (centre, reach) = ((xs[i] - low) / step, width / step / 2);
                var first = (int)Math.Max(Math.Min(Math.Ceiling(centre - reach), Math.Round(centre)), 0);
                var last = (int)Math.Min(Math.Max(Math.Floor(centre + reach), Math.Round(centre)), count - 1);
                for (var column = first; column <= last; column++)
                {
                    Keep(ref cells[rowOf[ys[i]] * count + column], zs[i]);
                }
            }
        }

        return new([.. Enumerable.Range(0, count).Select(column => low + column * step)], rows, cells, IsDensity: true);
    }

    /// <summary>The usual step between rising bin centres: the median, which gaps between windows do not move. Zero for a single bin.</summary>
    public static double BinWidth(IEnumerable<double> centres)
    {
        double[] steps = [.. centres.Zip(centres.Skip(1), (left, right) => right - left).Where(step => step > 0).Order()];
        return steps.Length == 0 ? 0 : steps[(steps.Length - 1) / 2];
    }

    private static IEnumerable<int> Placed(double[] xs, double[] ys) => Enumerable.Range(0, xs.Length).Where(i => double.IsFinite(xs[i]) && double.IsFinite(ys[i]));

    private static double[] Blank(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    private static void Keep(ref double cell, double value) => cell = double.IsNaN(cell) || Math.Abs(value) > Math.Abs(cell) ? value : cell;

    // Neighbouring values share a cell when there are too many.
    private static (double[] Centres, Dictionary<double, int> CellOf) Ranks(double[] values, int most)
    {
        double[] distinct = [.. values.Where(double.IsFinite).Distinct().Order()];
        double[][] cells = [.. distinct.Chunk(Math.Max((distinct.Length + most - 1) / most, 1))];
        return ([.. cells.Select(cell => cell.Average())], cells.SelectMany((cell, index) => cell.Select(value => (value, index))).ToDictionary());
    }
}
