using System.Globalization;
using Blond.Workbench.Scripts;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Commands;

/// <summary>The part that a run plays in a batch job.</summary>
/// <param name="Results">The full path of the results folder.</param>
/// <param name="Share">Null in the last job, which runs all of the study.</param>
internal sealed record JobPart(string Results, (int Index, int Count)? Share)
{
    /// <summary>Null unless a job has started this process. It answers only once, so that no program that a script starts takes itself for the job.</summary>
    public static JobPart? Take(string? results)
    {
        var text = Environment.GetEnvironmentVariable(Job.Variable);
        Environment.SetEnvironmentVariable(Job.Variable, null);
        static int? Number(string digits) => int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
        return string.IsNullOrEmpty(text) || results is null ? null : new(
            Path.GetFullPath(results),
            text.Split('/') is [var first, var second] && Number(first) is { } index && Number(second) is { } count && index < count ? (index, count) : null);
    }

    /// <summary>Runs the script until its share of the first scan is stored, and gives the exit code.</summary>
    public int RunShare(StudyRequest request, ScanSettings scans)
    {
        var (index, count) = Share!.Value;
        using var folderLock = ResultsFolder.LockForShare(Results);
        using var display = new ConsoleDisplay(request.Quiet);
        using var runner = new ScriptRunner(request.Script, request.Threads);
        var session = new FollowerSession(request.Parameters, display, Submission.FolderOfShare(Results, index))
        {
            ScanSettings = scans with { Share = new(index, count, Results, runner.Halt) },
        };
        return ExitCode.Of(runner.Run(session, display.End).Status);
    }
}
