using System.Globalization;

namespace Blond.Workbench.Reproducing;

/// <summary>How two columns of one kind differ, row by row.</summary>
/// <param name="Count">The number of rows that differ.</param>
/// <param name="Largest">The largest distance between two cells, in the column's unit.</param>
/// <param name="WorstRow">The first row with that distance.</param>
internal readonly record struct ColumnDifference(int Count, double Largest, int WorstRow)
{
    /// <summary>Compares the first rows.</summary>
    public static ColumnDifference Of(Column stored, Column now, int rows)
    {
        var count = 0;
        var worstRow = 0;
        var largest = 0.0;
        for (var row = 0; row < rows; row++)
        {
            var distance = Distance(stored, now, row);
            count += distance > 0 ? 1 : 0;
            if (distance > largest)
            {
                largest = distance;
                worstRow = row;
            }
        }

        return new ColumnDifference(count, largest, worstRow);
    }

    /// <summary>The largest finite magnitude in the first rows; 0 for a column that holds no numbers.</summary>
    public static double LargestValue(Column column, int rows) => column.Kind is ColumnKind.Number or ColumnKind.WholeNumber
        ? Enumerable.Range(0, rows).Select(column.NumberAt).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max()
        : 0;

    /// <summary>It is infinite where there is no measure, as between two texts, or a number and NaN.</summary>
    private static double Distance(Column stored, Column now, int row)
    {
        if (stored.Kind == ColumnKind.Number)
        {
            if (stored.NumberAt(row).Equals(now.NumberAt(row)))
            {
                return 0;
            }

            var distance = Math.Abs(stored.NumberAt(row) - now.NumberAt(row));
            return double.IsNaN(distance) ? double.PositiveInfinity : distance;
        }

        if (stored.TextAt(row) == now.TextAt(row))
        {
            return 0;
        }

        // Whole numbers, such as seeds, may have more digits than a double.
        Int128 Whole(Column column) => Int128.Parse(column.TextAt(row), CultureInfo.InvariantCulture);
        return stored.Kind == ColumnKind.WholeNumber ? (double)Int128.Abs(Whole(stored) - Whole(now)) : double.PositiveInfinity;
    }
}
