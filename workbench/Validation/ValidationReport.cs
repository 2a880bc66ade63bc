using Blond.Validation;

namespace Blond.Workbench.Validation;

/// <summary>The report of <c>blond-ws validate</c>: the verdicts first, then each case with its figures.</summary>
internal static class ValidationReport
{
    public static Report Of(IReadOnlyList<CaseResult> results, Effort effort, StudyRun run)
    {
        var report = new Report("Tracking against theory");
        if (run.Outcome.Status == StudyStatus.Completed)
        {
            report.AddShown($"{Format.Count(results.Count, "case")} passed, at the {effort.Pick("quick", "full")} sizes.");
        }
        else
        {
            var interruption = run.Outcome.Status == StudyStatus.Interrupted ? "Interrupted: not every case was run." : "";
            report.AddError($"{interruption} {run.Outcome.Error}".Trim());
        }

        report.AddShown(
            "A check passes if the measured value is within the tolerance of the expected one. " +
            "That is the theory, or an independent calculation where one is more exact.");
        var overview = results.Select(result => new
        {
            @case = result.Case.Name,
            checks = result.Findings.Checks.Count,
            time = Durations.Write(result.Elapsed),
            verdict = result.Passed ? "passed" : "FAILED",
        });
        report.AddTable(Table.From(overview), "Cases");
        foreach (var result in results)
        {
            AddCase(report, result);
        }

        var engineFact = run.Simulations.Listed.Take(1)
            .Select(first => ("Engine", $"{first.Summary.Engine}, up to {Format.Count(first.Summary.Threads, "thread")}"));
        report.AddFacts("Run",
        [
            ("Started", Invariant($"{run.Started:yyyy-MM-dd HH:mm:ss} UTC")),
            ("Time", Durations.Write(run.Elapsed)),
            ("Version", Manifest.ToolVersion),
            .. engineFact,
        ]);
        return report;
    }

    private static void AddCase(Report report, CaseResult result)
    {
        report.AddHeading($"{result.Case.Name}: {(result.Passed ? "passed" : "FAILED")}");
        report.AddShown(result.Case.Summary);

        // The first column has only the case's name, which is in the heading.
        var columns = CheckText.Rounded([result]).Columns.Skip(1);
        report.AddTable(new Table(columns), "Checks");
        report.AddWarnings([.. result.Warnings]);

        foreach (var figure in result.Findings.Figures)
        {
            report.AddShown(figure);
        }
    }
}
