using System.Diagnostics;

namespace Blond;

/// <summary>How far a scan has come.</summary>
internal sealed class ScanProgress(string name)
{
    private readonly Lock gate = new();
    private readonly HashSet<PointRun> running = [];
    private long turnsOfComputed;

    public string Name => name;

    /// <summary>When it began, as a <see cref="Stopwatch"/> timestamp.</summary>
    public long Start { get; } = Stopwatch.GetTimestamp();

    /// <summary>The points that fall to this process.</summary>
    public int Points { get; set; }

    /// <summary>The points that an earlier run or another process had stored.</summary>
    public int Found { get; private set; }

    public int Computed { get; private set; }

    /// <summary>How many of the points that were found or computed have failed.</summary>
    public int Failed { get; private set; }

    /// <summary>The points computed, with the running ones as fractions.</summary>
    public double Work
    {
        get
        {
            lock (gate)
            {
                // A running point may yet ask for more turns, so it is taken to need at least as many as the computed points did.
                // It counts for at most 0.99 until it has ended.
                var usualTurns = Math.Max(1, turnsOfComputed / Math.Max(1, Computed));
                var turnsOfRunning = running.Select(point => point.Turns);
                var fractions = turnsOfRunning.Select(turns => 0.99 * turns.Done / Math.Max(turns.Asked, usualTurns));
                return Computed + fractions.Sum();
            }
        }
    }

    /// <summary>Notes that a point which was counted as found has been computed just now, by another rank.</summary>
    public void CountFoundAsComputed()
    {
        Found--;
        Computed++;
    }

    public void Begin(PointRun point)
    {
        lock (gate)
        {
            running.Add(point);
        }
    }

    public void Abandon(PointRun point)
    {
        lock (gate)
        {
            running.Remove(point);
        }
    }

    /// <param name="result">How a point ended.</param>
    /// <param name="point">Null if it was found stored.</param>
    public void End(PointResult result, PointRun? point)
    {
        lock (gate)
        {
            if (result.Error is not null)
            {
                Failed++;
            }

            if (point is null)
            {
                Found++;
                return;
            }

            running.Remove(point);
            turnsOfComputed += point.Turns.Done;
            Computed++;
        }
    }
}
