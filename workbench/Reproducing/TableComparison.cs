using System.Globalization;

namespace Blond.Workbench.Reproducing;

/// <summary>Says how a table differs from the one that was stored. There is no tolerance.</summary>
internal static class TableComparison
{
    private const int MostCharacters = 60;

    /// <summary>A line for each difference; none if the files hold the same table.</summary>
    public static IReadOnlyList<string> Of(string storedFile, string newFile)
    {
        if (!File.Exists(storedFile) || !File.Exists(newFile))
        {
            return [File.Exists(storedFile) ? "was not written this time" : "is not among the stored results"];
        }

        if (FileHashes.Compute(storedFile) is { } hash && hash == FileHashes.Compute(newFile))
        {
            return [];
        }

        try
        {
            // Another version of the Parquet library may write the same table in other bytes.
            return TableFiles.IsCsv(storedFile)
                ? OfCsv(storedFile, newFile)
                : Of(ParquetTable.Read(storedFile), ParquetTable.Read(newFile));
        }
        catch (InputException damage)
        {
            return [damage.Message];
        }
    }

    public static IReadOnlyList<string> Of(Table stored, Table now)
    {
        var rows = (int)Math.Min(stored.RowCount, now.RowCount);
        List<string> lines = [];
        if (stored.RowCount != now.RowCount)
        {
            lines.Add(Invariant($"had {Format.Count(stored.RowCount, "row")} and has {now.RowCount:N0}; the first {rows:N0} are compared"));
        }

        foreach (var column in stored.Columns)
        {
            var difference = now.Has(column.Name) ? Of(column, now.Find(column.Name), rows) : "is gone";
            if (difference is not null)
            {
                lines.Add($"{column.Name}: {difference}");
            }
        }

        lines.AddRange(now.Columns.Where(column => !stored.Has(column.Name)).Select(column => $"{column.Name}: is new"));
        return lines;
    }

    // Reading converts units and trims text, so it may hide the difference, and it refuses some tables, such as one without rows.
    private static IReadOnlyList<string> OfCsv(string storedFile, string newFile)
    {
        const string Unexplained = "differs in its text";
        try
        {
            if (SavedCsv.HaveSameCells(storedFile, newFile))
            {
                return [];
            }

            return Of(Read.Table(storedFile), Read.Table(newFile)) is { Count: > 0 } lines ? lines : [Unexplained];
        }
        catch (InputException)
        {
            return [Unexplained];
        }
    }

    private static string? Of(Column stored, Column now, int rows)
    {
        if (stored.Kind != now.Kind)
        {
            return $"was of the kind {stored.Kind}, and is of the kind {now.Kind}";
        }

        // Earlier versions gave a scan's columns no units.
        if (stored.Unit.Length > 0 && stored.Unit != now.Unit)
        {
            return $"was in \"{stored.Unit}\", and is in \"{now.Unit}\"";
        }

        var count = 0;
        var worstRow = 0;
        var largest = 0.0;
        for (var row = 0; row < rows; row++)
        {
            var difference = Difference(stored, now, row);
            count += difference > 0 ? 1 : 0;
            if (difference > largest)
            {
                largest = difference;
                worstRow = row;
            }
        }

        if (count == 0)
        {
            return null;
        }

        var scale = LargestValue(stored, rows);
        var share = scale > 0 ? $" ({Format.Plain(largest / scale, digits: 2)} of its largest value)" : "";
        var size = double.IsFinite(largest) ? $"by up to {Format.Plain(largest, stored.Unit, digits: 3)}{share}" : "as";
        return Invariant($"differs in {count:N0} of {Format.Count(rows, "row")}, {size} at row {worstRow}: ") +
            $"{Cell(stored, worstRow)} then, {Cell(now, worstRow)} now";
    }

    /// <summary>The largest finite magnitude in the first rows; 0 for a column that holds no numbers.</summary>
    private static double LargestValue(Column column, int rows) => column.Kind is ColumnKind.Number or ColumnKind.WholeNumber
        ? Enumerable.Range(0, rows).Select(column.NumberAt).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max()
        : 0;

    /// <summary>It is infinite where there is no measure, as between two texts, or a number and NaN.</summary>
    private static double Difference(Column stored, Column now, int row)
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

    private static string Cell(Column column, int row)
    {
        if (column.Kind != ColumnKind.Text)
        {
            return column.Kind == ColumnKind.Number ? ParameterText.Write(column.NumberAt(row)) : column.TextAt(row);
        }

        var text = column.TextAt(row).ReplaceLineEndings(" ");
        var shown = text.Length > MostCharacters ? text[..MostCharacters] + "…" : text;
        return $"\"{shown}\"";
    }
}
