using System.Diagnostics;
using System.Runtime.InteropServices;
using Blond.Workbench.Commands;

namespace Blond.Workbench.Repl;

/// <summary>
/// What Ctrl+C does: it cancels the input that is running. Only a user who has been told what is lost can end the process by it.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    // One Ctrl+C can arrive twice, and an impatient user presses it several times in a row.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly PosixSignalRegistration registration;
    private CancellationTokenSource? running;
    private long lastPress;

    // Counted since the running input began, without echoes.
    private int presses;

    public Interrupts() => registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, Pressed);

    public CancellationToken Begin()
    {
        lock (gate)
        {
            running = new CancellationTokenSource();
            presses = 0;
            return running.Token;
        }
    }

    // The CancellationTokenSource is not disposed: a thread that the input started may still hold its token.
    public void End()
    {
        lock (gate)
        {
            running = null;
        }
    }

    public void Dispose() => registration.Dispose();

    private void Pressed(PosixSignalContext signal)
    {
        signal.Cancel = true;
        lock (gate)
        {
            var isEcho = presses > 0 && Stopwatch.GetElapsedTime(lastPress) < Echo;
            var isAtPrompt = running is null && !Console.IsInputRedirected;
            if (isEcho || isAtPrompt)
            {
                return;
            }

            lastPress = Stopwatch.GetTimestamp();
            presses++;
            if (running is null || presses > 2)
            {
                Environment.Exit(ExitCode.Interrupted);
            }

            running.Cancel();
            if (presses == 2)
            {
                Console.Error.WriteLine(
                    "\nThis code has not reached the end of a turn. " +
                    "Wait for it, or press Ctrl+C once more to leave, which loses every variable.");
            }
        }
    }
}
