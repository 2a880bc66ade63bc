using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>One start of a batch job, which runs the tool as a process.</summary>
/// <remarks>Ahead of the time limit it stops the tool, and has itself queued again.</remarks>
/// <param name="submission">What to run.</param>
/// <param name="share">Its number among the shares; null for the last job.</param>
/// <param name="jobsFolder">The folder of jobs, inside the results.</param>
/// <param name="log">The job's log.</param>
internal sealed class Job(Submission submission, int? share, string jobsFolder, TextWriter log)
{
    /// <summary>Tells the tool that it runs in a job, and in which: <c>3/8</c> or <see cref="Submission.LastJob"/>.</summary>
    public const string Variable = "BLOND_JOB";

    private const int ExitFailed = 1;
    private const int ExitInterrupted = 130;
    private const int Sigterm = 15;
    private const int ExitKilledBySigterm = 128 + Sigterm;

    /// <summary>SIGUSR1, which Slurm is asked to send ahead of a time limit that the job does not know.</summary>
    private const PosixSignal LimitIsNear = (PosixSignal)10;

    private readonly TaskCompletionSource mustStop = new();
    private volatile bool isTerminated;

    /// <summary>The time that is kept for writing checkpoints. A job keeps a tenth of its time limit if that is less.</summary>
    public static TimeSpan LongestMargin { get; } = TimeSpan.FromMinutes(5);

    /// <summary>Gives the exit code.</summary>
    public int Run()
    {
        // SIGTERM means an eviction or a cancellation. The scheduler knows which, and itself queues an evicted job again.
        using var interruptions = new Interruptions(signal => Stop(signal, forTime: false));
        using var onLimit = PosixSignalRegistration.Create(LimitIsNear, signal => Stop(signal, forTime: true));
        var started = Stopwatch.GetTimestamp();
        var workBefore = ListStoredWork();
        Say("starts");
        using var tool = Process.Start(Command())!;
        var ended = tool.WaitForExitAsync();
        while (Task.WaitAny([ended, mustStop.Task], TimeSpan.FromMilliseconds(200)) < 0)
        {
            if (IsNearTimeLimit(Stopwatch.GetElapsedTime(started)))
            {
                mustStop.TrySetResult();
            }
        }

        var wasSignalled = false;
        if (!ended.IsCompleted)
        {
            wasSignalled = SendSignal(tool.Id, Sigterm) == 0;
        }

        ended.Wait();

        // A tool that is still starting has no handler yet, and dies of the signal.
        var wasStopped = wasSignalled && (tool.ExitCode is ExitInterrupted or ExitKilledBySigterm);
        if (!wasStopped)
        {
            return End(tool.ExitCode);
        }

        if (isTerminated)
        {
            return Stopped();
        }

        var hasMadeProgress = !ListStoredWork().IsSubsetOf(workBefore);
        return hasMadeProgress ? Requeue() : GiveUp();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private HashSet<string> ListStoredWork() => StoredWork.Of(Path.GetDirectoryName(jobsFolder)!, share, submission.Shares);

    private bool IsNearTimeLimit(TimeSpan elapsed)
    {
        if (submission.Seconds is not { } limit)
        {
            return false;
        }

        var margin = Math.Min(LongestMargin.TotalSeconds, 0.1 * limit);
        return elapsed.TotalSeconds > limit - margin;
    }

    private void Stop(PosixSignalContext signal, bool forTime)
    {
        signal.Cancel = true;
        if (!forTime)
        {
            isTerminated = true;
        }

        mustStop.TrySetResult();
    }

    private ProcessStartInfo Command()
    {
        var arguments = submission.Tool.Skip(1).Concat(submission.Arguments);
        var command = new ProcessStartInfo(submission.Tool[0], arguments) { WorkingDirectory = submission.WorkingDirectory };
        foreach (var (name, value) in submission.Variables)
        {
            command.Environment.TryAdd(name, value);
        }

        // A job is one process, but Slurm gives it the variables of the shell that submitted it, which may be a launcher's.
        command.Environment["BLOND_MPI"] = "off";
        command.Environment[Variable] = share is null ? Submission.LastJob : Invariant($"{share}/{submission.Shares}");
        if (submission.MemoryBytes is { } bytes)
        {
            var bytesForTool = bytes - Environment.WorkingSet;
            command.Environment[MemoryGate.LimitVariable] = bytesForTool.ToString(CultureInfo.InvariantCulture);
        }

        return command;
    }

    private int Stopped()
    {
        Say("was stopped by a signal");
        return ExitInterrupted;
    }

    private int Requeue()
    {
        Say("met its time limit, and is queued again");
        return Scheduler.Named(submission.Scheduler).Requeue();
    }

    private int GiveUp()
    {
        Say("made no progress within its time limit: it stored no point and no new checkpoint, " +
            "so another start would fare no better. " +
            "Submit again with a longer --time and --resume, and look above for a simulation that cannot be resumed");
        return End(ExitFailed);
    }

    private int End(int exitCode)
    {
        Say(Invariant($"ends with exit code {exitCode}"));
        if (share is null && exitCode != ExitInterrupted)
        {
            // The stored submission may have gained the numbers of its jobs since this job read it.
            var latest = Submission.Read(jobsFolder) ?? submission;
            latest.Retire(jobsFolder);
        }

        return exitCode;
    }

    private void Say(string predicate)
    {
        var subject = share is null ? "The last job" : $"Share {share}";
        log.WriteLine(Invariant($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC: {subject} {predicate}."));
    }
}
