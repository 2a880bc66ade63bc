using System.Diagnostics;
using System.Runtime.InteropServices;
using Blond.Workbench.Mpi;

namespace Blond.Workbench.Scripts;

/// <summary>
/// Runs a script on a thread of its own, so that the study can be wound up however the script ends, and if it never does.
/// </summary>
internal sealed class ScriptRunner : IDisposable
{
    // After a signal, a script that is not tracking has this long to end by itself.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    // One Ctrl+C can arrive twice: from the terminal, and again from a launcher such as timeout.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    /// <summary>The exit code of the command of <see cref="RunWithSequel"/>. A process that is ending waits for it.</summary>
    private static Task<int>? sequel;

    private readonly IStudyCode script;
    private readonly int? threads;
    private readonly CancellationTokenSource interruption = new();
    private readonly TaskCompletionSource<StudyOutcome> ended = new();
    private readonly TaskCompletionSource woundUp = new();
    private readonly Interruptions signals;
    private long firstSignal;

    public ScriptRunner(IStudyCode script, int? threads)
    {
        this.script = script;
        this.threads = threads;
        signals = new Interruptions(Interrupt);
    }

    /// <summary>Whether a script has called <see cref="Environment.Exit"/>, after which no other can run in this process.</summary>
    public static bool HasScriptExited { get; private set; }

    /// <summary>Runs a command that has more to do after its script, even if that ends by <see cref="Environment.Exit"/>.</summary>
    public static int RunWithSequel(Func<int> command)
    {
        var exitCode = new TaskCompletionSource<int>();
        sequel = exitCode.Task;
        try
        {
            exitCode.SetResult(command());
            return exitCode.Task.Result;
        }
        finally
        {
            exitCode.TrySetResult(1);
        }
    }

    /// <summary>Runs the script, and calls <paramref name="windUp"/> once, before the process can end.</summary>
    /// <returns>The outcome that <paramref name="windUp"/> was given: under mpirun, how the whole job ended.</returns>
    public StudyOutcome Run(StudySession session, Action<StudyOutcome> windUp)
    {
        AppDomain.CurrentDomain.UnhandledException += ThrownOnAnotherThread;
        AppDomain.CurrentDomain.ProcessExit += ExitedByScript;
        StudyThread.Start("script", () => ended.TrySetResult(Execute(session)));
        try
        {
            var outcome = session.Judge(WaitForEnd(session));
            return MpiJob.End(outcome, windUp);
        }
        finally
        {
            woundUp.SetResult();
        }
    }

    /// <summary>Ends the script where it stands, as completed.</summary>
    /// <remarks>It blocks the script's thread rather than throws, so that no catch or finally of the script runs.</remarks>
    public void Halt() => EndAndBlock(new StudyOutcome(StudyStatus.Completed));

    public void Dispose()
    {
        signals.Dispose();
        interruption.Dispose();
    }

    private StudyOutcome Execute(StudySession session)
    {
        var packageFiles = script.Sources.Where(file => file.Package is not null);
        using var context = new RunContext
        {
            Observer = session,
            Threads = threads ?? MpiJob.Current?.Threads,
            Ranks = MpiJob.Current?.Ranks,
            Cancellation = interruption.Token,
            Interrupt = interruption.Cancel,
            Engine = RunContext.Current.Engine,
            Variation = RunContext.Current.Variation,
            BaseDirectory = Path.GetDirectoryName(script.Path),
            FileRead = session.FileRead,
            Packages = Digest.Of(packageFiles.Select(file => file.Sha256)),
            Store = session.Checkpoints,
            StoredCopy = RunContext.Current.StoredCopy,
            Diverted = RunContext.Current.Diverted,
        }.Enter();
        try
        {
            foreach (var warning in script.Warnings)
            {
                session.Warned(new Warning(WarningCode.Compiler, warning));
            }

            script.Run();
            if (!interruption.IsCancellationRequested)
            {
                session.ScriptEnded();
            }

            // A script that caught the cancellation and went on has still not done all that it was written to do.
            return new StudyOutcome(interruption.IsCancellationRequested ? StudyStatus.Interrupted : StudyStatus.Completed);
        }
        catch (Exception error)
        {
            return Failure(error);
        }
    }

    private StudyOutcome Failure(Exception error)
    {
        if (!interruption.IsCancellationRequested)
        {
            return script.Describe(error);
        }

        if (error.GetBaseException() is OperationCanceledException)
        {
            return new StudyOutcome(StudyStatus.Interrupted);
        }

        return script.Describe(error) with { Status = StudyStatus.Interrupted };
    }

    // After a signal, the end of a turn is waited for however long it takes. The script's own code may never look at the
    // signal, so it gets only the time of Grace.
    private StudyOutcome WaitForEnd(StudySession session)
    {
        var scriptEnded = ((IAsyncResult)ended.Task).AsyncWaitHandle;
        WaitHandle.WaitAny([scriptEnded, interruption.Token.WaitHandle]);
        var outsideRun = Stopwatch.StartNew();
        while (!ended.Task.Wait(TimeSpan.FromMilliseconds(100)))
        {
            if (session.IsTracking)
            {
                outsideRun.Restart();
            }
            else if (outsideRun.Elapsed > Grace)
            {
                ended.TrySetResult(new StudyOutcome(StudyStatus.Interrupted));
            }
        }

        return ended.Task.Result;
    }

    private void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        var isFirstSignal = Interlocked.CompareExchange(ref firstSignal, Stopwatch.GetTimestamp(), 0) == 0;
        if (isFirstSignal)
        {
            interruption.Cancel();
        }
        else if (Stopwatch.GetElapsedTime(firstSignal) > Echo)
        {
            ended.TrySetResult(new StudyOutcome(StudyStatus.Interrupted));
        }
    }

    // This handler blocks its thread, since the runtime would abort with a stack trace as soon as it returned.
    private void ThrownOnAnotherThread(object sender, UnhandledExceptionEventArgs thrown)
    {
        if (!woundUp.Task.IsCompleted)
        {
            EndAndBlock(Failure((Exception)thrown.ExceptionObject));
        }
    }

    private void ExitedByScript(object? sender, EventArgs exit)
    {
        HasScriptExited = true;
        var code = Environment.ExitCode;
        var outcome = code == 0
            ? new StudyOutcome(StudyStatus.Completed)
            : new StudyOutcome(StudyStatus.Failed, Invariant($"error: The script called Environment.Exit({code})."));
        if (ended.TrySetResult(outcome))
        {
            // The process ends as soon as this handler returns. The script's code for a failure is replaced by 1, since
            // other codes have a meaning of their own in this tool.
            woundUp.Task.Wait();
            Environment.ExitCode = sequel?.Result ?? (code == 0 ? 0 : 1);
        }
    }

    private void EndAndBlock(StudyOutcome outcome)
    {
        ended.TrySetResult(outcome);
        Thread.Sleep(Timeout.Infinite);
    }
}
