using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Blond.Workbench.Tests;

public sealed record Finished(int ExitCode, string Output, string Errors)
{
    public string[] Lines => Output.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string[] ErrorLines => Errors.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Asserts the exit code, that standard error has each text, and that it has no stack trace.</summary>
    public Finished Expect(int exitCode, params string[] errorTexts)
    {
        Assert.True(ExitCode == exitCode, $"The exit code is {ExitCode}, not {exitCode}.\n{Errors}\n{Output}");
        Assert.All(errorTexts, text => Assert.True(Errors.Contains(text, StringComparison.Ordinal), $"\"{text}\" is missing from:\n{Errors}"));
        Assert.DoesNotMatch(@"(?m)^\s+at \S+\(", Errors);
        return this;
    }
}

/// <summary>A program started by a test. It is killed if the test leaves it running.</summary>
public sealed class ChildProcess : IDisposable
{
    public const int HangUp = 1, Interrupt = 2, Kill = 9, Terminate = 15;

    // Only there to turn a hang into a failure.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process process;
    private readonly Task<string> errors;

    // A shell starts background jobs with SIGINT ignored, and nohup with SIGHUP, which the tool would inherit and rightly respect.
    static ChildProcess()
    {
        if (!OperatingSystem.IsWindows())
        {
            SetSignalHandler(Interrupt, handler: 0);
            SetSignalHandler(HangUp, handler: 0);
        }
    }

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        process = Process.Start(start)!;
        errors = OnOwnThread(process.StandardError.ReadToEnd);
    }

    public static Finished Run(ProcessStartInfo start)
    {
        using var child = new ChildProcess(start);
        return child.Finish();
    }

    public void WaitForLine(string expected)
    {
        var line = OnOwnThread(process.StandardOutput.ReadLine).WaitAsync(Patience).Result;
        Assert.True(line == expected, line is null ? Finish().Errors : $"Expected \"{expected}\", but read \"{line}\".");
    }

    public void Type(string lines) => process.StandardInput.WriteLine(lines);

    public static void Send(int processId, int signal) => Assert.Equal(0, SendSignal(processId, signal));

    public void Send(int signal) => Send(process.Id, signal);

    /// <summary>Sends SIGKILL, unless it ends sooner.</summary>
    public Finished KillAfter(TimeSpan time)
    {
        if (!process.WaitForExit(time))
        {
            process.Kill();
        }

        return Finish();
    }

    /// <summary>Closes its input, which lets a script that waits in <c>Console.ReadLine</c> go on, unless told not to.</summary>
    public Finished Finish(bool closeInput = true)
    {
        if (closeInput)
        {
            process.StandardInput.Close();
        }

        var output = OnOwnThread(process.StandardOutput.ReadToEnd);
        Assert.True(process.WaitForExit(Patience), "The program did not end.");
        return new(process.ExitCode, output.Result, errors.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    // Tests block the thread pool, which grows only slowly.
    private static Task<T> OnOwnThread<T>(Func<T> read) => Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetSignalHandler(int signal, nint handler);
}
