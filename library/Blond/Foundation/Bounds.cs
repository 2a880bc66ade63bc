namespace Blond;

/// <summary>
/// Values that are known only to lie above or below some number. Such a cell of a column <c>x</c> is +∞ or −∞,
/// and the column <c>x_bound</c> holds that number. So the pair survives files and the choice of rows.
/// </summary>
internal static class Bounds
{
    public static string NameFor(string column) => column + "_bound";

    /// <summary>The number beyond which a cell lies; null for an ordinary cell.</summary>
    public static double? Of(Table table, Column column, int row)
    {
        if (column.Kind != ColumnKind.Number || !double.IsInfinity(column.NumberAt(row)) || !table.Has(NameFor(column.Name)))
        {
            return null;
        }

        var bounds = table.Find(NameFor(column.Name));
        return bounds.Kind != ColumnKind.Text && double.IsFinite(bounds.NumberAt(row)) ? bounds.NumberAt(row) : null;
    }

    /// <summary>
    /// A column's numbers with the bounds in place of the infinities, and for each row +1 (above), −1 (below) or 0.
    /// The sides are null if the column has no bounds.
    /// </summary>
    public static (double[] Values, double[]? Sides) Drawn(Table table, Column column)
    {
        var values = column.ToNumbers();
        if (!table.Has(NameFor(column.Name)))
        {
            return (values, null);
        }

        var sides = new double[values.Length];
        for (var row = 0; row < values.Length; row++)
        {
            if (Of(table, column, row) is { } bound)
            {
                sides[row] = Math.Sign(values[row]);
                values[row] = bound;
            }
        }

        return (values, sides);
    }

    /// <summary>As "above 4.1e11"; null for an ordinary cell.</summary>
    public static string? Text(Table table, Column column, int row) =>
        Of(table, column, row) is { } bound ? $"{(column.NumberAt(row) > 0 ? "above" : "below")} {Format.Plain(bound)}" : null;
}
