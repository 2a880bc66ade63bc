namespace Blond.Workbench.Converging;

/// <summary>What the rows of a saved table stand for, as far as its columns tell.</summary>
/// <param name="Keys">The columns that say which turn and which thing a row is about.</param>
/// <param name="Axis">The column along which the rows sample a curve, as the bins of a profile do; null if they do not.</param>
internal sealed record TableLayout(string[] Keys, string? Axis)
{
    private const int FewestSamples = 8;

    /// <summary>The share of an axis' steps that equal the step before. The rest lead to the next window or turn.</summary>
    private const double EvenShare = 0.6;

    public static TableLayout Of(Table reference, IEnumerable<Table> varied)
    {
        Table[] all = [reference, .. varied];
        bool IsKey(string name) => all.All(table => HasNumbers(table, name) && table[name].All(double.IsInteger));
        string[] keys = [.. ((string[])["turn", "station", .. Grouping.Identities]).Where(IsKey)];

        // An evenly spaced column of any other name may be a result, unless the number of rows shows that it follows the bins.
        var rowsDiffer = all.Any(table => table.RowCount != reference.RowCount);
        var names = reference.Columns.Select(column => column.Name).Except([.. keys, "time"]);
        var candidates = names.Where(name => rowsDiffer || name is "dt" or "frequency");
        var axis = candidates.FirstOrDefault(name => all.All(table => HasNumbers(table, name) && RisesEvenly(table[name])));
        return axis is null ? new TableLayout(keys, Axis: null) : new TableLayout([.. keys.Intersect(["turn"])], axis);
    }

    public static bool HasNumbers(Table table, string name) => table.Has(name) && table.Find(name).Kind != ColumnKind.Text;

    /// <summary>Whether its rows are points in phase space: particles, or the outline of a bucket.</summary>
    public static bool HoldsPoints(Table table) => table.Has("dt") && table.Has("dE");

    private static bool RisesEvenly(double[] values)
    {
        var evenSteps = 0;
        for (var row = 2; row < values.Length; row++)
        {
            var step = values[row] - values[row - 1];
            var stepBefore = values[row - 1] - values[row - 2];
            evenSteps += step > 0 && Math.Abs(step - stepBefore) < 1e-3 * step ? 1 : 0;
        }

        return values.Length >= FewestSamples && evenSteps >= EvenShare * values.Length;
    }
}
