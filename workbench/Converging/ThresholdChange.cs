namespace Blond.Workbench.Converging;

/// <summary>Compares the results of <see cref="Study.Threshold"/>, whose trials differ once two runs disagree about one.</summary>
internal static class ThresholdChange
{
    public const string Name = "(threshold)";

    /// <summary>A search starts with the two ends of its range, between which the condition flips.</summary>
    public static bool IsSearch(Table table) =>
        table.Columns is [{ Name: Scanner.PointName }, { Name: Bisection.ConditionName, Kind: ColumnKind.Flag }, ..]
        && table.RowCount >= 2
        && table[Bisection.ConditionName, 0] != table[Bisection.ConditionName, 1];

    /// <summary>The change is the gap between the intervals in which two searches have ended.</summary>
    public static ColumnVerdict Of(string file, Table reference, IReadOnlyDictionary<Variation, Table> varied)
    {
        var (low, high) = LastInterval(reference);
        var trials = reference[Scanner.PointName];

        // A threshold in a range about zero may well be zero itself.
        var isAboutZero = trials[0] < 0 && trials[1] > 0;
        var scale = isAboutZero ? Math.Max(-trials[0], trials[1]) : Math.Abs(low + high) / 2;
        double Change(Table table)
        {
            var other = LastInterval(table);
            return Math.Max(0, Math.Max(other.Low - high, low - other.High)) / scale;
        }

        var changes = varied.ToDictionary(run => run.Key, run => Change(run.Value));
        var remark = $"{(isAboutZero ? "against its range; " : "")}searched to {Format.Percent((high - low) / scale)}";
        return new ColumnVerdict(file, Name, changes, remark) { Scale = scale, Unit = reference.Columns[0].Unit };
    }

    private static (double Low, double High) LastInterval(Table trials)
    {
        var holdsAtLow = trials[Bisection.ConditionName, 0];
        var likeLow = trials.Where(Bisection.ConditionName, holdsAtLow)[Scanner.PointName];
        var likeHigh = trials.Where(Bisection.ConditionName, 1 - holdsAtLow)[Scanner.PointName];
        return (likeLow.Max(), likeHigh.Min());
    }
}
