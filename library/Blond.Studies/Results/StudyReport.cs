namespace Blond;

/// <summary>Collects what a study shows, and lays out its report.</summary>
/// <remarks>A failure and the warnings come first, where nobody can miss them.</remarks>
internal sealed class StudyReport
{
    private const int MostTexts = 10_000;
    private const int MostFiguresAndTables = 500;
    private const int MostSimulations = 10;

    private readonly List<Action<Report>> shown = [];
    private int textCount;
    private int figureAndTableCount;

    public static Warning Full { get; } = new(
        WarningCode.ReportFull,
        Invariant($"The report holds the first {MostTexts:N0} texts and the first {MostFiguresAndTables} figures and tables ") +
        "that were shown, and no more. Put long series into a table and Save it.");

    /// <summary>Takes what <see cref="ShownValue.Of"/> gives. Returns false if the report has no room for the value.</summary>
    public bool Add(object value)
    {
        if (value is Table table)
        {
            var rowsWhenShown = table.RowCount;
            return AddFigureOrTable(report => report.AddShown(FirstRows(table, rowsWhenShown)));
        }

        if (value is Figure)
        {
            return AddFigureOrTable(report => report.AddShown(value));
        }

        return AddText(report => report.AddShown(value));
    }

    /// <summary>The code of a notebook's cell. It is left out if the report has no room for it.</summary>
    public void AddCode(string code) => AddText(report => report.AddCode(code));

    public void Write(string path, StudyRun run)
    {
        var title = run.ScanSettings.Variation is { } variation ? $"{run.Name}, {StoredVariation.Phrase(variation)}" : run.Name;
        var report = new Report(title);
        if (run.Outcome.Status != StudyStatus.Completed)
        {
            var ending = run.Outcome.Status == StudyStatus.Interrupted ? "was interrupted" : "failed";
            var error = run.Shareable.Of(run.Outcome).Error;
            report.AddError($"This study {ending}. Below is what it had shown by then.\n{error}".TrimEnd());
        }

        var warnings = run.Warnings.Listed.Keys.Concat(run.Warnings.Remainders);
        report.AddWarnings([.. warnings.Select(warning => run.Shareable.Of(warning))]);
        foreach (var addTo in shown)
        {
            addTo(report);
        }

        AddFacts(report, "Parameters", ParameterFacts(run));
        AddFacts(report, "Saved tables", TableFacts(run));
        AddFacts(report, "Run", RunFacts(run));
        AddFacts(report, "Inputs", InputFacts(run));
        AddFacts(report, "Packages", PackageFacts(run));
        AddScripts(report, run);
        AtomicFile.Write(path, report.Write);
    }

    // A recording only ever grows, so its first rows are the table as it was shown, and no copy had to be kept.
    private static Table FirstRows(Table table, long rows)
    {
        if (table.RowCount == rows)
        {
            return table;
        }

        var columns = table.Columns.Select(column => column.Take(Enumerable.Range(0, (int)rows)));
        return new Table(columns) { Description = table.Description };
    }

    private bool AddText(Action<Report> addTo)
    {
        if (textCount == MostTexts)
        {
            return false;
        }

        textCount++;
        shown.Add(addTo);
        return true;
    }

    private bool AddFigureOrTable(Action<Report> addTo)
    {
        if (figureAndTableCount == MostFiguresAndTables)
        {
            return false;
        }

        figureAndTableCount++;
        shown.Add(addTo);
        return true;
    }

    private static void AddScripts(Report report, StudyRun run)
    {
        var scripts = run.Code.Where(file => !file.IsAssembly && !file.IsNotebook).ToArray();
        if (scripts.Length > 0)
        {
            report.AddHeading("Source");
        }

        foreach (var file in scripts)
        {
            report.AddSource(Path.GetFileName(file.Path), file.Text());
        }
    }

    private static void AddFacts(Report report, string heading, IEnumerable<(string, string)> facts)
    {
        if (facts.Any())
        {
            report.AddFacts(heading, facts);
        }
    }

    private static IEnumerable<(string, string)> ParameterFacts(StudyRun run)
    {
        string? Text(object? value) => run.Shareable.Setting(ParameterText.Write(value));

        foreach (var parameter in run.Parameters.Read)
        {
            var remark = parameter.IsSet ? $" (set; the default is {Text(parameter.Default)})" : "";
            yield return (parameter.Name, Text(parameter.Value) + remark);
        }
    }

    private static IEnumerable<(string, string)> TableFacts(StudyRun run) =>
        run.Tables.Take(MostFiguresAndTables).Select(table => (table.File, Format.Count(table.Rows, "row")));

    private static IEnumerable<(string, string)> InputFacts(StudyRun run)
    {
        var inputs = run.Sources.Files.Where(file => file.Role == SourceArchive.InputRole);
        return inputs.Select(file => (file.Path, $"SHA-256 {file.Sha256}"));
    }

    private static IEnumerable<(string, string)> PackageFacts(StudyRun run)
    {
        var packages = run.Code.Select(file => file.Package).OfType<Package>().Distinct();
        return packages.Select(package => (package.Name, package.Version));
    }

    private static IEnumerable<(string, string)> RunFacts(StudyRun run)
    {
        var simulations = run.Simulations;
        yield return ("Status", run.Outcome.StatusName);
        yield return ("Started", Invariant($"{run.Started:yyyy-MM-dd HH:mm:ss} UTC"));
        yield return ("Time", $"{Durations.Write(run.Elapsed)}, of which tracking took {Durations.Write(simulations.Elapsed)}");
        yield return ("Version", Manifest.ToolVersion);
        foreach (var simulation in simulations.Listed.Take(MostSimulations))
        {
            yield return (Invariant($"Simulation {simulation.Number}"), Describe(simulation));
        }

        if (simulations.Count > MostSimulations)
        {
            yield return ("In all", $"{Format.Count(simulations.Count, "simulation")}, {Format.Count(simulations.Turns, "turn")}");
        }
    }

    private static string Describe(TrackedSimulation simulation)
    {
        var summary = simulation.Summary;
        var macroparticles = summary.Contents;
        var bunches = Format.Count(summary.Bunches, "bunch", "bunches");
        var turns = Format.Count(simulation.Turns, "turn");
        string[] lines =
        [
            Invariant($"{macroparticles} in {bunches}, {turns}, seed {summary.Seed}"),
            $"{summary.Engine}, {Format.Count(summary.Threads, "thread")}",
            .. summary.Numerics,
        ];
        return string.Join('\n', lines);
    }
}
