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
            return TableFiles.IsCsv(storedFile) ? OfCsv(storedFile, newFile) : Of(ParquetTable.Read(storedFile), ParquetTable.Read(newFile));
        }
        catch (InputException damage)
        {
            return [damage.Message];
        }
    }

    public static IReadOnlyList<string> Of(Table stored, Table now)
    {
        var rows = (int)Math.Min(stored.RowCount, now.RowCount);
        string?[] lines =
        [
            stored.RowCount == now.RowCount ? null : Invariant($"had {Format.Count(stored.RowCount, "row")} and has {now.RowCount:N0}; the first {rows:N0} are compared"),
            .. stored.Columns.Select(column => !now.Has(column.Name) ? $"{column.Name}: is gone" : Of(column, now.Find(column.Name), rows) is { } line ? $"{column.Name}: {line}" : null),
            .. now.Columns.Where(column => !stored.Has(column.Name)).Select(column => $"{column.Name}: is new"),
        ];
        return [.. lines.OfType<string>()];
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
        if (stored.Kind != now.Kind || stored.Unit != now.Unit)
        {
            return stored.Kind != now.Kind ? $"was of the kind {stored.Kind}, and is of the kind {now.Kind}" : $"was in \"{stored.Unit}\", and is in \"{now.Unit}\"";
        }

        var (count, worst, largest, scale) = (0, 0, -1.0, 0.0);
        var isNumeric = stored.Kind is ColumnKind.Number or ColumnKind.WholeNumber;
        for (var row = 0; row < rows; row++)
        {
            scale = isNumeric && double.IsFinite(stored.NumberAt(row)) ? Math.Max(scale, Math.Abs(stored.NumberAt(row))) : scale;
            if (Difference(stored, now, row) is > 0 and var difference)
            {
                count++;
                (worst, largest) = difference > largest ? (row, difference) : (worst, largest);
            }
        }

        var share = scale > 0 ? $" ({Format.Plain(largest / scale, digits: 2)} of its largest value)" : "";
        var size = double.IsFinite(largest) ? $"by up to {Format.Plain(largest, stored.Unit, digits: 3)}{share}" : "as";
        return count == 0 ? null : Invariant($"differs in {count:N0} of {Format.Count(rows, "row")}, {size} at row {worst}: {Cell(stored, worst)} then, {Cell(now, worst)} now");
    }

    // Infinite where there is no measure, as between two texts, or a number and NaN. Whole numbers, such as seeds, may be beyond a double's digits.
    private static double Difference(Column stored, Column now, int row) => stored.Kind switch
    {
        ColumnKind.Number when stored.NumberAt(row).Equals(now.NumberAt(row)) => 0,
        ColumnKind.Number => Math.Abs(stored.NumberAt(row) - now.NumberAt(row)) is var distance and not double.NaN ? distance : double.PositiveInfinity,
        _ when stored.TextAt(row) == now.TextAt(row) => 0,
        ColumnKind.WholeNumber => (double)Int128.Abs(Int128.Parse(stored.TextAt(row), CultureInfo.InvariantCulture) - Int128.Parse(now.TextAt(row), CultureInfo.InvariantCulture)),
        _ => double.PositiveInfinity,
    };

    private static string Cell(Column column, int row) => column.Kind switch
    {
        ColumnKind.Number => ParameterText.Write(column.NumberAt(row)),
        ColumnKind.Text when column.TextAt(row).ReplaceLineEndings(" ") is var text => $"\"{(text.Length > MostCharacters ? text[..MostCharacters] + "…" : text)}\"",
        _ => column.TextAt(row),
    };
}
