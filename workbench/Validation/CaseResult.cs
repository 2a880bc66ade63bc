using System.Diagnostics;
using Blond.Validation;

namespace Blond.Workbench.Validation;

/// <summary>A case that has been run.</summary>
internal sealed record CaseResult(Case Case, Findings Findings, IReadOnlyList<Warning> Warnings, TimeSpan Elapsed)
{
    public bool Passed => Findings.Checks.All(check => check.Passed);

    /// <summary>Null if it was interrupted. A case that throws has failed, and the others still run.</summary>
    public static CaseResult? Of(Case entry, Effort effort, StudyWarnings warnings)
    {
        var start = Stopwatch.GetTimestamp();
        var earlierWarnings = warnings.Listed.ToArray();
        Findings findings;
        try
        {
            findings = entry.Run(effort);
        }
        catch (Exception error) when (error.GetBaseException() is OperationCanceledException)
        {
            return null;
        }
        catch (Exception error)
        {
            var message = error.GetBaseException().Message;
            Console.Error.WriteLine($"error: {entry.Name}: {message}");
            findings = new Findings([new Check("runs without an error", Unit: "", Expected: 1, Measured: 0, Tolerance: 0)]);
            entry = entry with { Summary = $"{entry.Summary}\nerror: {message}" };
        }

        // Each warning is listed with its count, so one that this case has repeated counts as new.
        var newWarnings = warnings.Listed.Except(earlierWarnings).Select(counted => counted.Key);
        return new CaseResult(entry, findings, [.. newWarnings], Stopwatch.GetElapsedTime(start));
    }
}
