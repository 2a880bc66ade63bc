namespace Blond.Workbench.Converging;

/// <summary>The report of <c>converge</c>: the verdict, and the runs on top of each other for the columns that changed most.</summary>
internal static class ConvergenceReport
{
    private const int MostFigures = 40;

    public static void Write(string path, string study, Convergence verdict)
    {
        var report = new Report($"Convergence of {study}");
        var conclusion = string.Join('\n', ConvergenceText.Conclusion(verdict));
        if (verdict.Passes)
        {
            report.AddShown(conclusion);
        }
        else
        {
            report.AddError(conclusion);
        }

        var changes = ConvergenceText.TableOf(verdict);
        if (changes.RowCount > 0)
        {
            // The remarks would make the table wider than the page, and are listed below the figures.
            var narrow = new Table(changes.Columns.Where(column => column.Name != "remark"));
            report.AddTable(narrow, "The largest change of each column, as a share of its scale");
        }

        foreach (var note in ConvergenceText.Notes(verdict))
        {
            report.AddShown(note);
        }

        AddFigures(report, verdict);
        AddRemarks(report, verdict);
        var runs = verdict.Runs.Varied.Keys.Prepend(Variation.AsItIs);
        report.AddFacts("Runs", runs.Select(run => ($"{SeriesFolder.NameOf(run)}/", $"The study {StoredVariation.Phrase(run)}")));
        AtomicFile.Write(path, report.Write);
    }

    private static void AddRemarks(Report report, Convergence verdict)
    {
        var remarked = ConvergenceText.Summary(verdict).Where(column => column.Largest > 0 && column.Remark.Length > 0).ToArray();
        if (remarked.Length > 0)
        {
            var facts = remarked.Select(column => ($"{ConvergenceText.NameOf(column.File)}: {column.Column}", column.Remark));
            report.AddFacts("How columns were compared", facts);
        }
    }

    private static void AddFigures(Report report, Convergence verdict)
    {
        var changed = ConvergenceText.Summary(verdict).Where(column => column.Largest > 0 && column.Scale > 0);
        var worstFirst = changed.OrderByDescending(column => column.Largest).ToArray();
        foreach (var ofOneTable in worstFirst.Take(MostFigures).GroupBy(column => column.File))
        {
            report.AddHeading(ofOneTable.Key);
            var overlay = new RunOverlay(VariedTable.Read(ofOneTable.Key, verdict.Runs), verdict);
            foreach (var column in ofOneTable)
            {
                report.AddShown(overlay.Of(column));
            }
        }

        if (worstFirst.Length > MostFigures)
        {
            report.AddShown($"{Format.Count(worstFirst.Length - MostFigures, "column")} with smaller changes are not drawn.");
        }
    }
}
