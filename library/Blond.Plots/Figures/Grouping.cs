namespace Blond;

/// <summary>Splits the rows of a table into the series of a line or scatter plot.</summary>
internal static class Grouping
{
    private const int MostInLegend = 10, MostShades = 48, MostPointsInFigure = 150_000, FewestPointsInGroup = 40;

    /// <summary>The columns that say which thing a probe's row is about.</summary>
    public static string[] Identities { get; } = ["id", "bunch", "bucket", "system", "loop", "group", "mode", "source"];

    /// <summary>The first of these columns that numbers several things, and repeats those numbers.</summary>
    /// <remarks>A user's column of such a name may hold a measure instead, as the frequency of a mode.</remarks>
    public static Column? FirstThatSplits(Table table, IEnumerable<string> names) =>
        names.Where(table.Has).Select(table.Find).FirstOrDefault(column => column.Kind != ColumnKind.Text && Splits(table[column.Name]));

    public static Figure Draw(
        Table table, Column x, Column y, string? group, string? title, bool logX, bool logY, PointStyle style,
        double[]? xError = null, double[]? yError = null)
    {
        var (xAxis, yAxis, xs) = (Axis.Of(x, logX), Axis.Of(y, logY), table[x.Name]);
        var (ys, beyond) = Bounds.Drawn(table, y);
        var whole = new PointSeries("", xs, ys, style) { XError = xError, YError = yError, Beyond = beyond };
        var by = group is null ? Default(table, x.Name, y.Name, style) : group.Length == 0 ? null : table.Find(group);
        if (by is null)
        {
            return new(title, xAxis, yAxis, [Thin(whole, Thinning.MostPoints)]);
        }

        var rows = Enumerable.Range(0, xs.Length);
        int[][] groups = by.Kind == ColumnKind.Number
            ? [.. rows.GroupBy(by.NumberAt).Select(members => members.ToArray())]
            : [.. rows.GroupBy(by.TextAt).Select(members => members.ToArray())];
        var budget = Math.Clamp(MostPointsInFigure / Math.Max(groups.Length, 1), FewestPointsInGroup, Thinning.MostPoints);
        PointSeries Of(int[] members) => Thin(whole.Take(members) with { Name = Label(by, members[0]) }, budget);
        if (groups.Length <= MostInLegend || by.Kind == ColumnKind.Text)
        {
            return new(title, xAxis, yAxis, groups.Select(Of));
        }

        // Too many for a legend: neighbours share a shade, and one series with gaps.
        var bands = groups.OrderBy(members => by.NumberAt(members[0])).Chunk((groups.Length + MostShades - 1) / MostShades).Select(band =>
        {
            PointSeries[] parts = [.. band.Select(Of)];
            var name = parts.Length == 1 ? parts[0].Name : $"{parts[0].Name} to {parts[^1].Name}";
            return PointSeries.Join(name, parts) with { Shade = band.Average(members => by.NumberAt(members[0])) };
        });
        return new(title, xAxis, yAxis, bands, colour: Axis.Of(by));

        PointSeries Thin(PointSeries series, int most) => style == PointStyle.Markers ? Thinning.Markers(series, xAxis, yAxis, most) : Thinning.Line(series, xAxis, most);
    }

    private static bool Splits(double[] values)
    {
        var distinct = values.Distinct().ToArray();
        return distinct.Length > 1 && distinct.Length < values.Length && distinct.All(double.IsInteger);
    }

    // The columns by which a probe's table interleaves separate things. One line through them all would zigzag.
    private static Column? Default(Table table, string x, string y, PointStyle style)
    {
        string[] candidates = (style, x) switch
        {
            (PointStyle.Markers, _) => ["bunch"],
            (_, "turn" or "time") => Identities,
            (_, "id" or "bunch" or "bucket" or "system" or "mode" or "source") => ["turn"],
            _ => [.. Identities, "turn"],
        };
        return FirstThatSplits(table, candidates.Where(name => name != x && name != y));
    }

    private static string Label(Column column, int row)
    {
        if (column.Kind != ColumnKind.Number)
        {
            return column.Kind == ColumnKind.Text ? column.TextAt(row) : $"{column.Name} = {column.TextAt(row)}";
        }

        var value = column.NumberAt(row);
        return $"{column.Name} = {(column.Unit is "s" or "eV" or "eV/c" or "V" or "Hz" or "Ω" ? Format.Quantity(value, column.Unit) : Format.Plain(value, column.Unit))}";
    }
}
