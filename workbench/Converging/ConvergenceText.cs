namespace Blond.Workbench.Converging;

/// <summary>The verdict in words, for the terminal and the report.</summary>
internal static class ConvergenceText
{
    public static string Of(Convergence verdict)
    {
        var table = TableOf(verdict);
        IEnumerable<string> lines = table.RowCount > 0 ? [.. Aligned(table), ""] : [];
        return string.Join('\n', [.. lines, .. Notes(verdict), .. Conclusion(verdict)]);
    }

    /// <summary>The changes of the <see cref="Summary"/> as percentages, the largest first.</summary>
    public static Table TableOf(Convergence verdict)
    {
        var shown = Summary(verdict).Where(column => column.Largest > 0).OrderByDescending(column => column.Largest).ToArray();
        string Change(ColumnVerdict column, Variation variation) => column.Changes.TryGetValue(variation, out var change)
            ? Percent(change) + (change > verdict.Tolerance ? " !" : "")
            : "–";

        var changes = verdict.Runs.Varied.Keys
            .Select(variation => Column.Texts(verdict.SettingOf(variation), shown.Select(column => Change(column, variation))));
        return new Table(
        [
            Column.Texts("table", shown.Select(column => NameOf(column.File))),
            Column.Texts("column", shown.Select(column => column.Column)),
            .. changes,
            Column.Texts("limit", shown.Select(verdict.LimitingSetting)),
            Column.Texts("remark", shown.Select(column => column.Remark)),
        ]);
    }

    /// <summary>Each column once. Where the points of a scan have each saved it, the worst point stands for all.</summary>
    public static IEnumerable<ColumnVerdict> Summary(Convergence verdict) => verdict.Columns
        .GroupBy(column => (NameOf(column.File), column.Column))
        .Select(ofPoints => ofPoints.MaxBy(column => column.Largest)!);

    /// <summary>What did not change, was left out or was not run.</summary>
    public static IEnumerable<string> Notes(Convergence verdict)
    {
        var still = Summary(verdict).Where(column => column.Largest == 0);
        foreach (var alike in still.GroupBy(column => (Table: NameOf(column.File), Why: WhyNoChange(column))))
        {
            var columns = alike.Select(column => column.Column).Where(name => name is not (Convergence.WholeTable or ThresholdChange.Name));
            var which = columns.Any() ? $" ({string.Join(", ", columns)})" : "";
            yield return $"{alike.Key.Table}{which}: {alike.Key.Why}.";
        }

        var runs = verdict.Runs;
        if (!runs.Used.Simulations)
        {
            yield break;
        }

        if (!runs.HasEffect(Variation.FinerBins))
        {
            yield return "Not run with finer bins: the study uses no bins.";
        }

        if (!runs.HasEffect(Variation.MoreParticles))
        {
            yield return "Not run with more particles: the script gives every particle itself.";
        }
        else if (runs.Used.GivenParticles)
        {
            yield return "The particles that the script gives itself were the same in every run.";
        }

        foreach (var variation in runs.Varied.Keys)
        {
            if (verdict.Compared.Any() && verdict.Compared.All(column => column.Changes.GetValueOrDefault(variation) == 0))
            {
                yield return $"The run {StoredVariation.Phrase(variation)} changed no column at all.";
            }
        }
    }

    public static IEnumerable<string> Conclusion(Convergence verdict)
    {
        var tolerance = Format.Percent(verdict.Tolerance);
        var exceeding = Summary(verdict).Where(column => column.Largest > verdict.Tolerance).ToArray();
        foreach (var variation in verdict.Runs.Failed)
        {
            yield return $"Not judged: the run {StoredVariation.Phrase(variation)} failed. " +
                $"Its report in {SeriesFolder.NameOf(variation)}/ says why.";
        }

        if (exceeding.Length > 0)
        {
            yield return $"Not converged: {Format.Count(exceeding.Length, "column")} changed by more than {tolerance}.";
            foreach (var ofOneSetting in exceeding.OrderByDescending(column => column.Largest).GroupBy(verdict.LimitOf))
            {
                var limit = ofOneSetting.Key!.Value;
                yield return $"Limited by the {verdict.SettingOf(limit)}: {Describe(ofOneSetting.First())}. {Remedy(verdict, limit)}";
            }
        }
        else if (!verdict.Runs.Used.Simulations)
        {
            yield return "Nothing to vary: the study makes no simulation.";
        }
        else if (verdict.Passes)
        {
            var worst = verdict.Compared.MaxBy(column => column.Largest)!;
            var largest = $" The largest change is {Describe(worst)}, limited by the {verdict.LimitingSetting(worst)}.";
            yield return $"Converged to {tolerance}.{(worst.Largest > 0 ? largest : "")}";
        }
        else if (!verdict.Runs.Failed.Any())
        {
            yield return "Not judged: every table is left out. Save the beam's statistics too.";
        }
    }

    /// <summary>A table's file without its ending, and with a star for the hash of a scan's point.</summary>
    public static string NameOf(string file)
    {
        var withoutEnding = TableFiles.IsCsv(file) ? file : file[..file.LastIndexOf('.')];

        // The path leads through a scan's folder and a point's folder in turn.
        return string.Join('/', withoutEnding.Split('/').Select((part, depth) => depth % 2 == 1 ? "*" : part));
    }

    public static string Percent(double change) => change switch
    {
        0 => "0",
        double.PositiveInfinity => "∞",
        < 1e-5 => "<0.001%",
        _ => Format.Plain(100 * change, digits: change < 0.01 ? 2 : 3) + "%",
    };

    private static string WhyNoChange(ColumnVerdict column)
    {
        if (column.Changes.Count == 0)
        {
            return column.Remark;
        }

        // A coarse search hides changes, so its resolution is told.
        return column.Column == ThresholdChange.Name ? $"the threshold is unchanged; {column.Remark}" : "unchanged";
    }

    private static string Describe(ColumnVerdict column) => $"{Percent(column.Largest)} in {column.Column} of {NameOf(column.File)}";

    private static string Remedy(Convergence verdict, Variation limit) => verdict.SettingOf(limit) switch
    {
        "bins" => "Name a Grid with more bins.",
        "particles" => "Raise Macroparticles.",
        "mesh" => "Double CellsPerSigma.",
        _ => "Average the result over several seeds.",
    };

    private static IEnumerable<string> Aligned(Table table)
    {
        var columns = table.Columns.Select(column => table.Text(column.Name).Prepend(column.Name).ToArray()).ToArray();
        var widths = Array.ConvertAll(columns, cells => cells.Max(cell => cell.Length));
        for (var line = 0; line <= table.RowCount; line++)
        {
            yield return string.Join("  ", columns.Select((cells, column) => cells[line].PadRight(widths[column]))).TrimEnd();
        }
    }
}
