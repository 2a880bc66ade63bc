namespace Blond;

/// <summary>Collects what a study shows, and lays out its report: the ending and the warnings first, where nobody can miss them.</summary>
internal sealed class StudyReport
{
    private const int MostTexts = 10_000;
    private const int MostFiguresAndTables = 500;
    private const int MostSimulations = 10;

    private readonly List<Action<Report>> shown = [];
    private int texts;

    public static Warning Full { get; } = new("report-full", Invariant(
        $"The report holds the first {MostTexts:N0} texts and the first {MostFiguresAndTables} figures and tables that were shown, and no more. Put long series into a table and Save it."));

    /// <summary>Takes what <see cref="ShownValue.Of"/> gives. Returns false if the report has no room for the value.</summary>
    public bool Add(object value)
    {
        var rows = (value as Table)?.RowCount ?? 0;
        return Add(isText: value is not (Figure or Table), report => report.AddShown(value is Table table ? FirstRows(table, rows) : value));
    }

    /// <summary>The code of a notebook's cell. It is left out if the report has no room for it.</summary>
    public void AddCode(string code) => Add(isText: true, report => report.AddCode(code));

    public void Write(string path, StudyRun run)
    {
        var report = new Report(run.Name);
        if (run.Outcome.Status != StudyStatus.Completed)
        {
            report.AddError($"This study {(run.Outcome.Status == StudyStatus.Interrupted ? "was interrupted" : "failed")}. Below is what it had shown by then.\n{run.Shareable.Of(run.Outcome).Error}".TrimEnd());
        }

        foreach (var warning in run.Warnings.Listed.Keys.Concat(run.Warnings.Remainders))
        {
            report.AddWarning(run.Shareable.Of(warning));
        }

        shown.ForEach(add => add(report));
        string? Text(object? value) => run.Shareable.Setting(ParameterText.Write(value));
        AddFacts(report, "Parameters", run.Parameters.Read.Select(parameter =>
            (parameter.Name, Text(parameter.Value) + (parameter.IsSet ? $" (set; the default is {Text(parameter.Default)})" : ""))));
        AddFacts(report, "Saved tables", run.Tables.Take(MostFiguresAndTables).Select(table => (table.File, Format.Count(table.Rows, "row"))));
        AddFacts(report, "Run", RunFacts(run));
        AddFacts(report, "Inputs", run.Sources.Files.Where(file => file.Role == SourceArchive.InputRole).Select(file => (file.Path, $"SHA-256 {file.Sha256}")));
        AddFacts(report, "Packages", run.Code.Select(file => file.Package).OfType<Package>().Distinct().Select(package => (package.Name, package.Version)));
        SourceFile[] scripts = [.. run.Code.Where(file => !file.IsAssembly && !file.IsNotebook)];
        if (scripts.Length > 0)
        {
            report.AddHeading("Source");
        }

        foreach (var file in scripts)
        {
            report.AddSource(Path.GetFileName(file.Path), file.Text());
        }

        AtomicFile.Write(path, report.Write);
    }

    // A recording only ever grows, so its first rows are the table as it was shown, and no copy had to be kept.
    private static Table FirstRows(Table table, long rows) =>
        table.RowCount == rows ? table : new(table.Columns.Select(column => column.Take(Enumerable.Range(0, (int)rows)))) { Description = table.Description };

    private bool Add(bool isText, Action<Report> add)
    {
        if (isText ? texts == MostTexts : shown.Count - texts == MostFiguresAndTables)
        {
            return false;
        }

        texts += isText ? 1 : 0;
        shown.Add(add);
        return true;
    }

    private static void AddFacts(Report report, string heading, IEnumerable<(string, string)> facts)
    {
        if (facts.Any())
        {
            report.AddFacts(heading, facts);
        }
    }

    private static IEnumerable<(string, string)> RunFacts(StudyRun run)
    {
        yield return ("Status", run.Outcome.StatusName);
        yield return ("Started", Invariant($"{run.Started:yyyy-MM-dd HH:mm:ss} UTC"));
        yield return ("Time", $"{Durations.Write(run.Elapsed)}, of which tracking took {Durations.Write(run.Simulations.Elapsed)}");
        yield return ("Version", Manifest.ToolVersion);
        foreach (var simulation in run.Simulations.Listed.Take(MostSimulations))
        {
            var summary = simulation.Summary;
            var size = Invariant($"{Format.Count(summary.Macroparticles, "macroparticle")} in {Format.Count(summary.Bunches, "bunch", "bunches")}, {Format.Count(simulation.Turns, "turn")}, seed {summary.Seed}");
            yield return (Invariant($"Simulation {simulation.Number}"), string.Join('\n', [size, $"{summary.Engine}, {Format.Count(summary.Threads, "thread")}", .. summary.Numerics]));
        }

        if (run.Simulations.Count > MostSimulations)
        {
            yield return ("In all", $"{Format.Count(run.Simulations.Count, "simulation")}, {Format.Count(run.Simulations.Turns, "turn")}");
        }
    }
}
