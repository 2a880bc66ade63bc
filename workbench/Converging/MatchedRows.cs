namespace Blond.Workbench.Converging;

/// <summary>One table from two runs, brought to the same rows.</summary>
/// <param name="Reference">From the study as it is.</param>
/// <param name="Varied">From a varied run.</param>
/// <param name="UnmatchedShare">The share of the rows, or of the curves, that only one of the runs has.</param>
internal sealed record MatchedRows(Table Reference, Table Varied, double UnmatchedShare)
{
    /// <summary>A bucket with less than this share of the fullest one's intensity holds only strays, which come and go.</summary>
    public const double LeastBucketShare = 0.01;

    public int Count => (int)Reference.RowCount;

    public static bool IsOfBuckets(Table table) => table.Has("bucket") && TableLayout.HasNumbers(table, "intensity");

    /// <summary>A table of buckets without those that are nearly empty, and any other table as it is.</summary>
    public static Table WithoutStrays(Table table)
    {
        if (!IsOfBuckets(table))
        {
            return table;
        }

        var least = LeastBucketShare * table["intensity"].DefaultIfEmpty().Max();
        return table.Where("intensity", intensity => intensity >= least);
    }

    public static MatchedRows Of(Table reference, Table varied, TableLayout layout)
    {
        if (layout.Axis is not null)
        {
            return CurveMatching.Match(reference, varied, layout);
        }

        if (IsOfBuckets(reference))
        {
            var filled = WithoutStrays(reference);
            return ByKeys(filled, varied, layout.Keys, mostRows: filled.RowCount);
        }

        // With equally many rows, even a column named "turn" may be a result, such as the turn of a loss.
        return reference.RowCount == varied.RowCount
            ? new MatchedRows(reference, varied, UnmatchedShare: 0)
            : ByKeys(reference, varied, layout.Keys, Math.Max(reference.RowCount, varied.RowCount));
    }

    /// <summary>Pairs the items that have the same key. Items with one key are paired in their order.</summary>
    public static IEnumerable<(T Reference, T Varied)> Pairs<T>(
        IEnumerable<(string Key, T Item)> reference, IEnumerable<(string Key, T Item)> varied)
    {
        var variedByKey = varied.ToLookup(entry => entry.Key, entry => entry.Item);
        return reference.GroupBy(entry => entry.Key, entry => entry.Item).SelectMany(items => items.Zip(variedByKey[items.Key]));
    }

    public static string KeyOf(Table table, string[] keys, int row) =>
        string.Join(' ', keys.Select(key => table.Find(key).TextAt(row)));

    private static MatchedRows ByKeys(Table reference, Table varied, string[] keys, long mostRows)
    {
        IEnumerable<(string, int)> RowsOf(Table table) =>
            Enumerable.Range(0, (int)table.RowCount).Select(row => (KeyOf(table, keys, row), row));
        var pairs = Pairs(RowsOf(reference), RowsOf(varied)).ToArray();
        return new MatchedRows(
            new Table(reference.Columns.Select(column => column.Take(pairs.Select(pair => pair.Reference)))),
            new Table(varied.Columns.Select(column => column.Take(pairs.Select(pair => pair.Varied)))),
            mostRows == 0 ? 0 : 1 - (double)pairs.Length / mostRows);
    }
}
