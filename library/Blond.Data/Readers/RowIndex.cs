namespace Blond;

/// <summary>Keeps a column that only numbers the rows, as pandas writes one, out of what is read and out of the advice.</summary>
internal static class RowIndex
{
    /// <summary>
    /// Refuses a file whose index may itself be the time or frequency, as it is in <c>pd.Series(values,
    /// index=times)</c>.
    /// </summary>
    /// <param name="file">A file whose header does not say which column holds the quantity.</param>
    /// <param name="first">The first free column that is no index, if there is one.</param>
    /// <param name="isValueNamed">Whether the user named the column of values, so that the others may be more values.</param>
    /// <param name="argument">The argument that names the quantity's column.</param>
    /// <param name="quantity">Such as "the time".</param>
    public static void RefuseIndexInDoubt(this DataFile file, int? first, bool isValueNamed, string argument, string quantity)
    {
        // A first column of text, such as "5 ms", is refused for that when it is read.
        if (file.IndexColumns is not [var index, ..] || (first is not null && !file.NumberColumns.Contains(first.Value)))
        {
            return;
        }

        if (first is not { } next || file.NumberColumns.Count < 2)
        {
            throw file.Source.Refuse(
                $"has no column for {quantity} beside its values and a row index. " +
                Invariant($"Save one too or, only if the index is {quantity}, add {argument}: {index + 1}."));
        }

        if (!file.CountsRows(index) || (isValueNamed && file.Headings[next].Name.Length > 0))
        {
            throw file.Source.Refuse(
                $"has a row index in column {index + 1}, and does not say which column holds {quantity}. " +
                Invariant($"Add {argument}: {next + 1} for the first that is no index, or name another."));
        }
    }

    /// <summary>Whether a column holds 0, 1, 2 or 1, 2, 3 and so on.</summary>
    public static bool CountsRows(this DataFile file, int column)
    {
        double? Number(Row row) => Numeral.Parse(row.Cells[column], new('.', Grouped: false))?.Real;
        var start = Number(file.Rows[0]) == 1 ? 1 : 0;
        return file.Rows.Index().All(row => Number(row.Item) == start + row.Index);
    }

    /// <summary>
    /// The columns to show in an example of arguments, counted from 1. There are at least <paramref name="count"/>.
    /// </summary>
    public static int[] ExampleColumns(this DataFile file, int count)
    {
        var columns = file.NumberColumns.Skip(file.MayStartWithIndex(count) ? 1 : 0).Select(column => column + 1);
        return [.. columns, .. Enumerable.Range(file.Headings.Count + 1, count)];
    }

    /// <summary>
    /// How to name the values among several columns against time. <paramref name="candidate"/> is the first of them.
    /// </summary>
    public static string ValueExample(this DataFile file, int candidate) => file.MayStartWithIndex(2)
        ? Invariant($"timeColumn: 2, column: 3 if column 1 only counts the rows, or else column: {candidate + 1}")
        : Invariant($"column: {candidate + 1}");

    // Without a header, an index cannot be told from times in steps of one. So it is read as usual, and only the advice changes.
    private static bool MayStartWithIndex(this DataFile file, int columnsNeeded) =>
        file.NumberColumns.Count > columnsNeeded && file.NumberColumns[0] == 0 && file.Headings[0].Text.Length == 0
        && file.Rows.Count > 1 && file.CountsRows(0);
}
