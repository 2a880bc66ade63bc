using System.Globalization;
using Blond.Workbench.Scripts;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Commands;

/// <summary>The part that a run plays in a batch job.</summary>
/// <param name="Results">The full path of the results folder.</param>
/// <param name="Share">Null in the last job, which runs all of the study.</param>
internal sealed record JobPart(string Results, (int Index, int Count)? Share)
{
    /// <summary>Null unless a job has started this process.</summary>
    /// <remarks>It clears the job's environment variable, so that no program that a script starts takes itself for the job.</remarks>
    public static JobPart? Take(string? results)
    {
        var text = Environment.GetEnvironmentVariable(Job.Variable);
        Environment.SetEnvironmentVariable(Job.Variable, null);
        if (string.IsNullOrEmpty(text) || results is null)
        {
            return null;
        }

        return new JobPart(Path.GetFullPath(results), ParseShare(text));
    }

    /// <summary>Null unless the text is all digits.</summary>
    public static int? Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>Runs the script until its share of the first scan is stored, and gives the exit code.</summary>
    public int RunShare(StudyRequest request, ScanSettings scans)
    {
        var (index, count) = Share!.Value;
        using var folderLock = ResultsFolder.LockForShare(Results);
        using var display = new ConsoleDisplay(request.Quiet);
        using var runner = new ScriptRunner(request.Script, request.Threads);
        var session = new FollowerSession(request.Parameters, display, Submission.FolderOfShare(Results, index))
        {
            ScanSettings = scans with { Share = new PointShare(index, count, Results, runner.Halt) },
        };
        return ExitCode.Of(runner.Run(session, display.End).Status);
    }

    /// <summary>Reads "index/count". Any other text means the last job, which has no share.</summary>
    private static (int Index, int Count)? ParseShare(string text)
    {
        var parts = text.Split('/');
        if (parts.Length == 2 && Number(parts[0]) is { } index && Number(parts[1]) is { } count && index < count)
        {
            return (index, count);
        }

        return null;
    }
}
