using System.Diagnostics;

namespace Blond.Workbench.Terminal;

/// <summary>A display that draws progress as one line, whenever that is due.</summary>
internal abstract class ProgressDisplay : IStudyDisplay
{
    /// <summary>The width of a line with a bar; null for a line in a log.</summary>
    protected abstract int? Columns { get; }

    public abstract void Note(string text);

    public abstract void Warn(Warning warning);

    public virtual void AddToError(string text) => Note(text);

    public void Advance(TrackedSimulation simulation, SimulationLog all)
    {
        var firstRunStart = all.FirstRunStart!.Value;
        if (IsDue(firstRunStart))
        {
            var inRun = Stopwatch.GetElapsedTime(simulation.RunStart);
            var sinceFirstRun = Stopwatch.GetElapsedTime(firstRunStart);
            Draw(ProgressText.Line(simulation, all, inRun, sinceFirstRun, Columns));
        }
    }

    public void Advance(ScanProgress scan)
    {
        if (IsDue(scan.Start))
        {
            Draw(ProgressText.Line(scan, Stopwatch.GetElapsedTime(scan.Start), Columns));
        }
    }

    /// <summary>Takes the start of the work as a <see cref="Stopwatch"/> timestamp.</summary>
    protected abstract bool IsDue(long start);

    protected abstract void Draw(string line);
}
