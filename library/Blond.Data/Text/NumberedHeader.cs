using System.Globalization;

namespace Blond;

/// <summary>The header 0,1,2 that pandas writes for columns without names, which looks like a row.</summary>
internal static class NumberedHeader
{
    /// <summary>
    /// Whether the cells are the name of pandas' index, which is empty by default, and then 0, 1, 2. No row looks like
    /// that.
    /// </summary>
    public static bool HasIndex(string[] cells) =>
        cells.Length > 1 && (cells[0].Length == 0 || Role.RowIndex.IsMatch(cells[0])) && CountsFromZero(cells[1..]);

    /// <summary>Refuses a first row that may be such a header. The caller has found no other header.</summary>
    public static void RefuseIfInDoubt(Source source, TextRows rows, Separator separator)
    {
        var first = rows[0];
        if (rows.Count < 2 || !CountsFromZero(first.Cells))
        {
            return;
        }

        // A lone 0, or "0 1" with a space, is far more often typed than written by pandas. There it must also differ from the rows below.
        var isUsualForRows = separator == Separator.Space || first.Cells.Length == 1;
        if (isUsualForRows && !Enumerable.Range(0, first.Cells.Length).Any(column => StandsOut(rows, column)))
        {
            return;
        }

        throw source.RefuseLine(
            first.Line,
            "may be a row, or the header that pandas writes for columns without names.",
            Invariant($"If it is a header, add skipLines: {first.Line}. If it is a row, put a line with the columns' names above it."));
    }

    private static bool CountsFromZero(string[] cells) =>
        cells.Length > 0 && cells.Index().All(cell => cell.Item == cell.Index.ToString(CultureInfo.InvariantCulture));

    // It is the column's only number without decimals, or it lies further from the second than any two others lie apart.
    private static bool StandsOut(TextRows rows, int column)
    {
        string[] below = [.. rows.Skip(1).Select(row => row.Cells[column])];
        if (below.All(cell => cell.AsSpan().ContainsAny(".,eE")))
        {
            return true;
        }

        double[] values = [.. below.Select(cell => Numeral.Parse(cell.Replace(',', '.'), new('.', Grouped: false))?.Real ?? 0)];
        var largestStep = values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)).Append(1).Max();
        return Math.Abs(values[0] - column) > 2 * largestStep;
    }
}
