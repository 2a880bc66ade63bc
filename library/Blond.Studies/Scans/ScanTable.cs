namespace Blond;

/// <summary>Lays out a scan's table: a row for each point, with its values, its result, and how it came about.</summary>
internal sealed class ScanTable
{
    private readonly RowShape pointShape;
    private readonly RowShape rowShape;
    private readonly string[] scriptNames;
    private readonly Dictionary<string, string> units;

    public ScanTable(string scanName, RowShape pointShape, RowShape rowShape)
    {
        this.pointShape = pointShape;
        this.rowShape = rowShape;
        units = ScanSite.UnitsOf(scanName, StudyScans.Current.Study.Sites.Value);
        scriptNames = [.. pointShape.Names, .. rowShape.Names];
        if (pointShape.Names.Intersect(rowShape.Names).FirstOrDefault() is { } repeated)
        {
            throw new InputException(
                $"Both the points and the results of the scan \"{scanName}\" have \"{repeated}\". " +
                "The table holds the points' values anyway: leave it out of the result, or rename it.");
        }
    }

    /// <summary>Points without a result are left out.</summary>
    public Table Of(IEnumerable<ScanPoint> points, IReadOnlyDictionary<string, PointResult> known)
    {
        var ended = points.Where(point => known.ContainsKey(point.Hash)).ToArray();
        var results = Array.ConvertAll(ended, point => known[point.Hash]);
        var resultColumns = rowShape.Columns([.. results.Select(result => result.Row)], units);
        return new Table(
        [
            .. pointShape.Columns([.. ended.Select(point => point.Cells)], units),
            .. ThresholdBounds.AddTo(resultColumns, results, StudyScans.Current.Warned),
            Column.WholeNumbers(FreeName("seed"), "", results.Select(result => result.Seed)),
            Column.Texts(FreeName("hash"), results.Select(result => result.Hash)),
            Column.Texts(FreeName("warnings"), results.Select(WarningCodes)),
            Column.Texts(FreeName("error"), results.Select(result => result.Error ?? "")),
        ]);
    }

    /// <summary>Whether this is a scan's table, and the column is one of those that say how a row came about.</summary>
    public static bool IsBookkeeping(Table table, string column)
    {
        string[] endings = ["seed", "hash", "warnings", "error"];
        var lastNames = table.Columns.TakeLast(endings.Length).Select(last => last.Name).ToArray();
        return lastNames.Select(name => name.Split('_')[^1]).SequenceEqual(endings) && lastNames.Contains(column);
    }

    private static string WarningCodes(PointResult result)
    {
        var codes = result.Warnings.Select(warning => warning.Code).Distinct();
        return string.Join(' ', codes.Order(StringComparer.Ordinal));
    }

    // A script may well have a column "seed" or "error". It keeps that name, and the scan's own column gets a prefix.
    private string FreeName(string name) => scriptNames.Contains(name) ? FreeName("scan_" + name) : name;
}
