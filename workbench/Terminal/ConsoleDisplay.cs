using System.Diagnostics;

namespace Blond.Workbench.Terminal;

/// <summary>Progress, notes, warnings and errors, on standard error: a bar on a terminal, and ever rarer lines in a log.</summary>
internal sealed class ConsoleDisplay(bool quiet) : ProgressDisplay, IDisposable
{
    private static readonly TimeSpan FirstBar = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan BarInterval = TimeSpan.FromSeconds(0.15);
    private static readonly TimeSpan ShortestLogInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestLogInterval = TimeSpan.FromMinutes(10);

    private readonly StatusLine? bar = quiet ? null : StatusLine.OnTerminal();

    // Taken before a notebook diverts the console, since progress is no output of a cell.
    private readonly TextWriter progressLog = Console.Error;
    private long? firstStart;

    // Counted from firstStart; null until progress has been drawn once.
    private TimeSpan? nextProgress;

    protected override int? Columns => bar is null ? null : StatusLine.Columns;

    public override void Note(string text)
    {
        if (!quiet)
        {
            Console.Error.WriteLine(text);
        }
    }

    public override void Warn(Warning warning) => Console.Error.WriteLine($"warning {warning}");

    public override void AddToError(string text) => Console.Error.WriteLine(text);

    /// <summary>Removes the bar, and says how the script ended unless it completed.</summary>
    public void End(StudyOutcome outcome)
    {
        Dispose();
        if (outcome.Error is { } error)
        {
            Console.Error.WriteLine(error);
        }

        if (outcome.Status == StudyStatus.Interrupted)
        {
            Console.Error.WriteLine("Interrupted.");
        }
    }

    public void Dispose() => bar?.Dispose();

    protected override bool IsDue(long start)
    {
        if (quiet)
        {
            return false;
        }

        firstStart ??= start;
        var firstProgress = bar is null ? ShortestLogInterval : FirstBar;
        return Stopwatch.GetElapsedTime(firstStart.Value) >= (nextProgress ?? firstProgress);
    }

    protected override void Draw(string line)
    {
        var elapsed = Stopwatch.GetElapsedTime(firstStart!.Value);
        if (bar is null)
        {
            progressLog.WriteLine(line);
            var interval = elapsed < LongestLogInterval ? elapsed : LongestLogInterval;
            nextProgress = elapsed + interval;
        }
        else
        {
            bar.Draw(line);
            nextProgress = elapsed + BarInterval;
        }
    }
}
