using System.Text;

namespace Blond.Workbench.Terminal;

/// <summary>A line at the foot of the terminal that is drawn over and over, and makes way for all else that is printed.</summary>
internal sealed class StatusLine : IDisposable
{
    private readonly Lock gate = new();
    private readonly TextWriter terminal = TerminalStream.Writer(Console.OpenStandardError());
    private int drawnLength;
    private bool isInsideLine;
    private bool isEnded;

    private StatusLine()
    {
        Console.SetError(new Yielding(this, terminal));
        if (!Console.IsOutputRedirected)
        {
            Console.SetOut(new Yielding(this, TerminalStream.Writer(Console.OpenStandardOutput())));
        }
    }

    /// <summary>The last column stays free, since some terminals wrap as soon as it is written.</summary>
    public static int Columns
    {
        get
        {
            var width = Console.WindowWidth;
            return (width > 1 ? width : 80) - 1;
        }
    }

    /// <summary>Null if standard error is not a terminal that can draw over a line.</summary>
    public static StatusLine? OnTerminal() =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : new StatusLine();

    public void Draw(string text) => Locked(() =>
    {
        // Drawing now would wipe out what the script has begun with Console.Write.
        if (!isInsideLine && !isEnded)
        {
            terminal.Write($"\r{text.PadRight(drawnLength)}\r");
            drawnLength = text.Length;
        }
    });

    public void Dispose() => Locked(() =>
    {
        Clear();
        isEnded = true;
    });

    private void Clear()
    {
        if (drawnLength > 0)
        {
            terminal.Write($"\r{new string(' ', drawnLength)}\r");
            drawnLength = 0;
        }
    }

    // On Unix every write to the console locks Console.Out, so a script's write arrives here holding that lock. Every other
    // caller must take the two locks in the same order, or they could deadlock.
    private void Locked(Action action)
    {
        lock (Console.Out)
        {
            lock (gate)
            {
                action();
            }
        }
    }

    /// <summary>Stands in for the console, and clears the status line before it writes.</summary>
    private sealed class Yielding(StatusLine status, TextWriter target) : TextWriter
    {
        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(string? value) => status.Locked(() =>
        {
            if (!string.IsNullOrEmpty(value))
            {
                status.Clear();
                target.Write(value);
                status.isInsideLine = value[^1] != '\n';
            }
        });
    }
}
