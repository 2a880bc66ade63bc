using System.Diagnostics;
using System.Runtime.InteropServices;
using Blond.Workbench.Mpi;

namespace Blond.Workbench.Scripts;

/// <summary>Runs a script on a thread of its own, so that the study can be wound up however the script ends, and if it never does.</summary>
internal sealed class ScriptRunner : IDisposable
{
    // After a signal, what a script has outside Run to end by itself.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    // One Ctrl+C can arrive twice: from the terminal, and again from a launcher such as timeout.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly IStudyCode script;
    private readonly int? threads;
    private readonly CancellationTokenSource interruption = new();
    private readonly TaskCompletionSource<StudyOutcome> ended = new();
    private readonly TaskCompletionSource woundUp = new();
    private readonly Interruptions signals;
    private long firstSignal;

    public ScriptRunner(IStudyCode script, int? threads)
    {
        (this.script, this.threads) = (script, threads);
        signals = new Interruptions(Interrupt);
    }

    /// <summary>The exit code of a command that has more to do after the run. A script that ends the process waits for it.</summary>
    public static Task<int>? Sequel { get; set; }

    /// <summary>Calls <paramref name="windUp"/> once, before the process can end, and returns what it was given: under mpirun, how the whole job ended.</summary>
    public StudyOutcome Run(StudySession session, Action<StudyOutcome> windUp)
    {
        AppDomain.CurrentDomain.UnhandledException += ThrownOnAnotherThread;
        AppDomain.CurrentDomain.ProcessExit += ExitedByScript;
        StudyThread.Start("script", () => ended.TrySetResult(Execute(session)));
        try
        {
            return MpiJob.End(session.Judge(WaitForEnd(session)), windUp);
        }
        finally
        {
            woundUp.SetResult();
        }
    }

    /// <summary>Ends the script where it stands, as completed. It blocks rather than throws, so no catch or finally of the script goes on.</summary>
    public void Halt() => EndAndBlock(new(StudyStatus.Completed));

    public void Dispose()
    {
        signals.Dispose();
        interruption.Dispose();
    }

    private StudyOutcome Execute(StudySession session)
    {
        using var context = new RunContext
        {
            Observer = session,
            Threads = threads ?? MpiJob.Current?.Threads,
            Ranks = MpiJob.Current?.Ranks,
            Cancellation = interruption.Token,
            Interrupt = interruption.Cancel,
            Engine = RunContext.Current.Engine,
            BaseDirectory = Path.GetDirectoryName(script.Path),
            FileRead = session.FileRead,
            Packages = Digest.Of(script.Sources.Where(file => file.Package is not null).Select(file => file.Sha256)),
            Store = session.Checkpoints,
            StoredCopy = RunContext.Current.StoredCopy,
            Diverted = RunContext.Current.Diverted,
        }.Enter();
        try
        {
            foreach (var warning in script.Warnings)
            {
                session.Warned(new("compiler", warning));
            }

            script.Run();
            if (!interruption.IsCancellationRequested)
            {
                session.ScriptEnded();
            }

            // A script that caught the cancellation and went on has still not done all that it was written to do.
            return new(interruption.IsCancellationRequested ? StudyStatus.Interrupted : StudyStatus.Completed);
        }
        catch (Exception error)
        {
            return Failure(error);
        }
    }

    private StudyOutcome Failure(Exception error) =>
        !interruption.IsCancellationRequested ? script.Describe(error)
        : error.GetBaseException() is OperationCanceledException ? new(StudyStatus.Interrupted)
        : script.Describe(error) with { Status = StudyStatus.Interrupted };

    // A turn is waited for however long it takes; the script's own code, which may never look at the signal, is not.
    private StudyOutcome WaitForEnd(StudySession session)
    {
        WaitHandle.WaitAny([((IAsyncResult)ended.Task).AsyncWaitHandle, interruption.Token.WaitHandle]);
        var outsideRun = Stopwatch.StartNew();
        while (!ended.Task.Wait(TimeSpan.FromMilliseconds(100)))
        {
            if (session.IsTracking)
            {
                outsideRun.Restart();
            }
            else if (outsideRun.Elapsed > Grace)
            {
                ended.TrySetResult(new(StudyStatus.Interrupted));
            }
        }

        return ended.Task.Result;
    }

    private void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (Interlocked.CompareExchange(ref firstSignal, Stopwatch.GetTimestamp(), 0) == 0)
        {
            interruption.Cancel();
        }
        else if (Stopwatch.GetElapsedTime(firstSignal) > Echo)
        {
            ended.TrySetResult(new(StudyStatus.Interrupted));
        }
    }

    // The runtime would abort with a stack trace as soon as this returned.
    private void ThrownOnAnotherThread(object sender, UnhandledExceptionEventArgs thrown)
    {
        if (!woundUp.Task.IsCompleted)
        {
            EndAndBlock(Failure((Exception)thrown.ExceptionObject));
        }
    }

    private void ExitedByScript(object? sender, EventArgs exit)
    {
        var code = Environment.ExitCode;
        if (ended.TrySetResult(code == 0 ? new(StudyStatus.Completed) : new(StudyStatus.Failed, Invariant($"error: The script called Environment.Exit({code})."))))
        {
            // The process ends as soon as this returns. Other codes than 1 have a meaning of their own in this tool.
            woundUp.Task.Wait();
            Environment.ExitCode = Sequel?.Result ?? (code == 0 ? 0 : 1);
        }
    }

    private void EndAndBlock(StudyOutcome outcome)
    {
        ended.TrySetResult(outcome);
        Thread.Sleep(Timeout.Infinite);
    }
}
