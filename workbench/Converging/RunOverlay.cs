namespace Blond.Workbench.Converging;

/// <summary>Draws a column from all runs, and beside it each run's change.</summary>
/// <remarks>Of several bunches or recorded profiles, it draws the one with the largest change.</remarks>
internal sealed class RunOverlay(VariedTable table, Convergence verdict)
{
    private const string Run = "run";
    private const string Row = "row";
    private const int FewestPointsOfLine = 20;

    public Figure Of(ColumnVerdict judged)
    {
        var title = $"{judged.Column}: {ConvergenceText.Percent(judged.Largest)}, limited by the {verdict.LimitingSetting(judged)}";
        var runs = table.Varied.Prepend(KeyValuePair.Create(Variation.AsItIs, table.Reference));
        if (table.IsSearch)
        {
            var trials = runs.Select(run => new Points(run.Key, run.Value[Scanner.PointName], run.Value[Bisection.ConditionName]));
            return Draw(trials, table.Reference.Columns[0], table.Reference.Columns[1]).WithTitle(title);
        }

        var column = table.Reference.Find(judged.Column);
        if (table.IsMinimization)
        {
            var withValue = runs.Where(run => run.Value.Has(column.Name));
            var costs = withValue.Select(run => new Points(run.Key, run.Value[column.Name], run.Value[Minimizer.CostName]));
            return Draw(costs, column, table.Reference.Find(Minimizer.CostName)).WithTitle(title);
        }

        var across = Across(column.Name);
        var place = WorstPlace(judged, column, across.Name);
        Points Select(Variation run, Table rows, double[] values)
        {
            var chosen = Enumerable.Range(0, values.Length).Where(row => place.All(key => rows[key.Name, row] == key.Value)).ToArray();
            var places = rows.Has(across.Name) ? rows[across.Name] : null;
            return new Points(run, Array.ConvertAll(chosen, row => places?[row] ?? row), Array.ConvertAll(chosen, row => values[row]));
        }

        Points ChangeIn(Variation run)
        {
            var reference = table.Match(run).Reference;
            var values = table.ComparableValues(run, column);
            var changes = values.Zip(reference[column.Name], (now, before) => 100 * (now - before) / judged.Scale);
            return Select(run, reference, [.. changes]);
        }

        var withColumn = runs.Where(run => TableLayout.HasNumbers(run.Value, column.Name)).ToArray();
        var overlay = Draw(withColumn.Select(run => Select(run.Key, run.Value, run.Value[column.Name])), across, column);
        var change = Draw(withColumn.Skip(1).Select(run => ChangeIn(run.Key)), across, Column.Numbers("change", "%"))
            .WithHorizontalLine(100 * verdict.Tolerance)
            .WithHorizontalLine(-100 * verdict.Tolerance);
        var where = string.Concat(place.Select(key => Invariant($", {key.Name} {key.Value}")));
        return Plot.Panels([overlay, change], title + where, columns: 2);
    }

    /// <summary>The column for the horizontal axis, or a stand-in for the number of the row.</summary>
    private Column Across(string drawn)
    {
        var reference = table.Reference;
        bool Varies(string name) => name != drawn && TableLayout.HasNumbers(reference, name) && reference[name].Distinct().Count() > 1;

        // In a scan of one quantity, that is the first column, and each row has another value of it.
        var first = reference.Columns[0].Name;
        var isScanned = Varies(first) && reference[first].Distinct().Count() == reference.RowCount;
        string?[] candidates = [table.Layout.Axis, .. table.Layout.Keys, isScanned ? first : null, "time"];
        var chosen = candidates.OfType<string>().FirstOrDefault(Varies);
        return chosen is null ? Column.Numbers(Row) : reference.Find(chosen);
    }

    /// <summary>The keys of the row with the largest change, apart from the key that is drawn across.</summary>
    private (string Name, double Value)[] WorstPlace(ColumnVerdict judged, Column column, string across)
    {
        var worstRun = judged.Changes.MaxBy(change => change.Value).Key;
        var rows = table.Match(worstRun).Reference;
        if (rows.RowCount == 0)
        {
            return [];
        }

        var worstRow = table.Difference(worstRun, column)?.WorstRow ?? 0;
        var keys = table.Layout.Keys.Except([across, column.Name]).Where(key => table.Reference[key].Distinct().Count() > 1);
        return [.. keys.Select(key => (key, rows[key, worstRow]))];
    }

    private Figure Draw(IEnumerable<Points> series, Column x, Column y)
    {
        var all = series.ToArray();
        var yName = y.Name == x.Name || y.Name == Run ? "value" : y.Name;
        var rows = new Table(
            Column.Numbers(x.Name == Run ? Row : x.Name, x.Unit, all.SelectMany(points => points.X)),
            Column.Numbers(yName, y.Unit, all.SelectMany(points => points.Y)),
            Column.Texts(Run, all.SelectMany(points => points.X.Select(_ => LabelOf(points.Run)))));
        var xName = rows.Columns[0].Name;
        var hasManyPoints = all.All(points => points.X.Length >= FewestPointsOfLine);
        var isLine = !table.IsSearch && !table.IsMinimization && (table.Layout.Axis is not null || hasManyPoints);
        return isLine ? Plot.Line(rows, xName, yName, group: Run) : Plot.Scatter(rows, xName, yName, group: Run);
    }

    private string LabelOf(Variation run) => run switch
    {
        Variation.AsItIs => "as it is",
        Variation.MoreParticles when verdict.SettingOf(run) == "particles" => "more particles",
        Variation.OtherSeed => "other seed",
        _ => $"finer {verdict.SettingOf(run)}",
    };

    private sealed record Points(Variation Run, double[] X, double[] Y);
}
