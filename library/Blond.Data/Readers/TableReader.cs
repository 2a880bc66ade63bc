namespace Blond;

/// <summary>Every column of a file, in the library's units where the file's are known.</summary>
internal static class TableReader
{
    /// <summary><paramref name="numbersOnly"/> leaves out the columns of text and a row index.</summary>
    public static Table Read(DataFile file, bool numbersOnly)
    {
        var (columns, used, numbers) = (new List<Column>(), new HashSet<string>(), file.NumberColumns.ToHashSet());
        numbers.UnionWith(numbersOnly ? [] : file.IndexColumns);
        foreach (var (index, heading) in file.Headings.Index())
        {
            var name = heading.Name.Length == 0 ? Invariant($"column{index + 1}") : heading.Name;
            while (!used.Add(name))
            {
                name = Invariant($"{name}_{index + 1}");
            }

            if (numbers.Contains(index))
            {
                columns.AddRange(Numbers(file, index, name));
            }
            else if (!numbersOnly)
            {
                columns.Add(TextOrFlags(file, index, name));
            }
        }

        return new(columns);
    }

    /// <summary>Converts the columns of a table that was read in its file's units.</summary>
    public static Table InLibraryUnits(Table table, string path) => new(table.Columns.Select(column =>
    {
        var unit = UnitOf(column.Unit, $"\"{Source.Printable(column.Name)}\"", new(path));
        return column.Kind is ColumnKind.Text or ColumnKind.Flag || unit == new FileUnit(column.Unit)
            ? column
            : Column.Numbers(column.Name, unit.Base, Enumerable.Range(0, column.Count).Select(row => unit.ToBase(column.NumberAt(row))));
    }))
    { Description = table.Description };

    /// <summary>A unit that is not known is kept as it stands.</summary>
    private static FileUnit UnitOf(string text, string column, Source source) => TextDecoding.HasUndecodable(text)
        ? throw source.Refuse(
            $"gives the unit \"{Source.Printable(text)}\" for {column}, with a character that is not UTF-8. {TextDecoding.Remedy}")
        : FileUnit.Parse(text) ?? new(text);

    private static Column[] Numbers(DataFile file, int index, string name)
    {
        var unit = UnitOf(file.Headings[index].Unit, file.Describe(index), file.Source);
        if (!file.IsComplex(index))
        {
            return [file.NumberColumn(index, unit, name)];
        }

        var values = file.ComplexNumbers(index, allowMissing: true);
        var real = values.Select(value => unit.ToBase(value.Real));
        var imaginary = values.Select(value => unit.ToBase(value.Imaginary));
        return values.All(value => value.Imaginary == 0)
            ? [Column.Numbers(name, unit.Base, real)]
            : [Column.Numbers(name + "_real", unit.Base, real), Column.Numbers(name + "_imaginary", unit.Base, imaginary)];
    }

    private static Column TextOrFlags(DataFile file, int index, string name)
    {
        if (file.Rows.FirstOrDefault(row => TextDecoding.HasUndecodable(row.Cells[index])) is { Line: > 0 } damaged)
        {
            throw file.Source.RefuseLine(damaged.Line, $"has text in {file.Describe(index)} that would come out changed.", "");
        }

        var cells = file.Rows.Select(row => row.Cells[index]);
        if (file.Headings[index].IsText)
        {
            return Column.Texts(name, cells);
        }

        // A file of ours may have been edited since, and still has its guards. Text in single quotes has none.
        return cells.All(cell => bool.TryParse(cell, out _))
            ? Column.Flags(name, cells.Select(bool.Parse))
            : Column.Texts(name, cells.Select(cell => cell.EndsWith('\'') ? cell : CsvText.WithoutGuard(cell)));
    }
}
