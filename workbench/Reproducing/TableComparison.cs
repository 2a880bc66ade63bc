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
            return TableFiles.IsCsv(storedFile) ? OfCsv(storedFile, newFile) : Of(ReadSaved(storedFile), ReadSaved(newFile));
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

    /// <summary>Reads a file that <c>Save</c> wrote.</summary>
    public static Table ReadSaved(string file) => TableFiles.IsCsv(file) ? Read.Table(file) : ParquetTable.Read(file);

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

            return Of(ReadSaved(storedFile), ReadSaved(newFile)) is { Count: > 0 } lines ? lines : [Unexplained];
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

        var (count, largest, worstRow) = ColumnDifference.Of(stored, now, rows);
        if (count == 0)
        {
            return null;
        }

        var scale = ColumnDifference.LargestValue(stored, rows);
        var share = scale > 0 ? $" ({Format.Plain(largest / scale, digits: 2)} of its largest value)" : "";
        var size = double.IsFinite(largest) ? $"by up to {Format.Plain(largest, stored.Unit, digits: 3)}{share}" : "as";
        return Invariant($"differs in {count:N0} of {Format.Count(rows, "row")}, {size} at row {worstRow}: ") +
            $"{Cell(stored, worstRow)} then, {Cell(now, worstRow)} now";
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
