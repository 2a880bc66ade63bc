using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>One start of a batch job. It runs the tool as a process, stops that ahead of the time limit, and has itself queued again.</summary>
/// <param name="submission">What to run.</param>
/// <param name="share">Its number among the shares; null for the last job.</param>
/// <param name="jobsFolder">The folder of jobs, inside the results.</param>
/// <param name="log">The job's log.</param>
internal sealed class Job(Submission submission, int? share, string jobsFolder, TextWriter log)
{
    /// <summary>Tells the tool that it runs in a job, and in which: <c>3/8</c> or <see cref="Submission.LastJob"/>.</summary>
    public const string Variable = "BLOND_JOB";

    private const int Failed = 1, Interrupted = 130, Terminate = 15;
    private const PosixSignal LimitIsNear = (PosixSignal)10;

    private readonly TaskCompletionSource mustStop = new();
    private volatile bool isTerminated;

    /// <summary>The time that is kept for writing checkpoints, or a tenth of a shorter limit.</summary>
    public static TimeSpan LongestMargin { get; } = TimeSpan.FromMinutes(5);

    /// <summary>Gives the exit code.</summary>
    public int Run()
    {
        // SIGTERM is an eviction or a cancellation, and the scheduler knows which.
        using var interruptions = new Interruptions(signal => Stop(signal, forTime: false));
        using var onLimit = PosixSignalRegistration.Create(LimitIsNear, signal => Stop(signal, forTime: true));
        var started = Stopwatch.GetTimestamp();
        var before = StoredWork.Of(Path.GetDirectoryName(jobsFolder)!, share, submission.Shares);
        Say("starts");
        using var tool = Process.Start(Command())!;
        var ended = tool.WaitForExitAsync();
        while (Task.WaitAny([ended, mustStop.Task], TimeSpan.FromMilliseconds(200)) < 0)
        {
            if (Stopwatch.GetElapsedTime(started).TotalSeconds > submission.Seconds - Math.Min(LongestMargin.TotalSeconds, 0.1 * submission.Seconds ?? 0))
            {
                mustStop.TrySetResult();
            }
        }

        var wasStopped = !ended.IsCompleted && SendSignal(tool.Id, Terminate) == 0;
        ended.Wait();

        // A tool that is still starting has no handler yet, and dies of the signal.
        return !wasStopped || tool.ExitCode is not (Interrupted or 128 + Terminate) ? End(tool.ExitCode)
            : isTerminated ? Stopped()
            : StoredWork.Of(Path.GetDirectoryName(jobsFolder)!, share, submission.Shares).IsSubsetOf(before) ? GiveUp()
            : Requeue();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private void Stop(PosixSignalContext signal, bool forTime)
    {
        signal.Cancel = true;
        isTerminated |= !forTime;
        mustStop.TrySetResult();
    }

    private ProcessStartInfo Command()
    {
        var command = new ProcessStartInfo(submission.Tool[0], [.. submission.Tool.Skip(1), .. submission.Arguments]) { WorkingDirectory = submission.WorkingDirectory };
        foreach (var (name, value) in submission.Variables)
        {
            command.Environment.TryAdd(name, value);
        }

        command.Environment[Variable] = share is null ? Submission.LastJob : Invariant($"{share}/{submission.Shares}");
        if (submission.MemoryBytes is { } bytes)
        {
            command.Environment[MemoryGate.LimitVariable] = (bytes - Environment.WorkingSet).ToString(CultureInfo.InvariantCulture);
        }

        return command;
    }

    private int Stopped()
    {
        Say("was stopped by a signal");
        return Interrupted;
    }

    private int Requeue()
    {
        Say("met its time limit, and is queued again");
        return Scheduler.Named(submission.Scheduler).Requeue();
    }

    private int GiveUp()
    {
        Say("made no progress within its time limit: it stored no point and no new checkpoint, so another start would fare no better. " +
            "Submit again with a longer --time and --resume, and look above for a simulation that cannot be resumed");
        return End(Failed);
    }

    private int End(int exitCode)
    {
        Say(Invariant($"ends with exit code {exitCode}"));
        if (share is null && exitCode != Interrupted)
        {
            (Submission.Read(jobsFolder) ?? submission).Retire(jobsFolder);
        }

        return exitCode;
    }

    private void Say(string predicate) => log.WriteLine(Invariant($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC: {(share is null ? "The last job" : $"Share {share}")} {predicate}."));
}
