namespace Blond.Workbench.Converging;

/// <summary>Compares the best points of <see cref="Study.Minimize{TPoint}"/>, whose trials differ from run to run.</summary>
internal static class MinimumChange
{
    public static bool IsSearch(Table table) => table.Description == Minimizer.Description && BestRow(table) >= 0;

    /// <summary>A verdict for each value that the search has varied.</summary>
    public static IEnumerable<ColumnVerdict> Of(string file, Table reference, IReadOnlyDictionary<Variation, Table> varied)
    {
        var ofPoint = reference.Columns.TakeWhile(column => column.Name != Minimizer.CostName);
        foreach (var column in ofPoint.Where(column => column.Kind != ColumnKind.Text))
        {
            var tried = reference[column.Name];
            var (low, high) = (tried.Min(), tried.Max());
            if (low == high)
            {
                continue;
            }

            // The best value in a range about zero may well be zero itself.
            var best = tried[BestRow(reference)];
            var isAboutZero = Math.Abs(best) < 0.1 * (high - low) || (low < 0 && high > 0);
            var scale = isAboutZero ? Math.Max(-low, high) : Math.Abs(best);
            double Change(Table table) =>
                table.Has(column.Name) ? Math.Abs(table[column.Name, BestRow(table)] - best) / scale : double.PositiveInfinity;

            var changes = varied.ToDictionary(run => run.Key, run => Change(run.Value));
            var remark = isAboutZero ? "at the least cost; against its range" : "at the least cost";
            yield return new ColumnVerdict(file, column.Name, changes, remark) { Scale = scale, Unit = column.Unit };
        }
    }

    /// <summary>Negative if no trial has a cost.</summary>
    private static int BestRow(Table trials)
    {
        var costs = trials[Minimizer.CostName];
        return Array.IndexOf(costs, costs.Where(double.IsFinite).DefaultIfEmpty(double.MinValue).Min());
    }
}
