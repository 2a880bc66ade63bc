using System.Diagnostics;

namespace Blond;

/// <summary>Logs a script's calls on one simulation, and writes the checkpoints from which <see cref="Replay"/> resumes it.</summary>
internal sealed class Checkpointer
{
    private const int MostCalls = 1_000_000, MostMilestones = 8;

    /// <summary>Less work than this share of the interval is not worth a checkpoint at the end of a run, or a warning.</summary>
    private const double NotableShare = 0.1;

    private readonly ISimulationFolder folder;
    private readonly Tracker tracker;
    private readonly Recorders recorders;
    private readonly Fingerprint fingerprint;
    private readonly double interval;
    private readonly List<Call> calls = [];
    private readonly List<(int Number, int Calls)> milestones = [];
    private readonly List<(string Path, object Part, OrderedDictionary<string, Fact> Facts)> watched = [];
    private (int Number, int Calls, long Turn, bool Unfinished) latest = (0, 0, -1, false);
    private int lastNumber;
    private string? obstacle;
    private bool hasWarned;

    // Seconds of tracking: since the latest checkpoint, since the script last read the beam, and what a resumed run would have to repeat.
    private double unsaved, unread, repeated;
    private double writingTime;
    private long repeatedUntil;

    /// <param name="folder">Where the checkpoints go.</param>
    /// <param name="tracker">The state.</param>
    /// <param name="recorders">The recorded tables.</param>
    /// <param name="fingerprint">The description.</param>
    /// <param name="interval">The seconds of tracking between two checkpoints.</param>
    public Checkpointer(ISimulationFolder folder, Tracker tracker, Recorders recorders, Fingerprint fingerprint, double interval)
    {
        (this.folder, this.tracker, this.recorders, this.fingerprint, this.interval) = (folder, tracker, recorders, fingerprint, interval);
        Watch(fingerprint);
        lastNumber = folder.Checkpoints() is [var newest, ..] ? newest : 0;
        if ((Replay = Replay.Find(folder, tracker, recorders, fingerprint)) is not null)
        {
            recorders.Expected = Replay.Point.Recordings;
        }
    }

    /// <summary>Null unless the script is on its way back to a checkpoint.</summary>
    public Replay? Replay { get; private set; }

    public bool IsDue => Replay is null && unsaved >= interval;

    /// <summary>Nobody knows whether a run is the last, so its end is kept if it cost something, or if an earlier part of it was.</summary>
    public bool IsDueAtEnd => Replay is null && obstacle is null
        && ((latest.Calls == calls.Count && (unsaved > 0 || latest.Unfinished)) || unsaved > Math.Max(NotableShare * interval, 10 * writingTime));

    /// <summary>Looks out for state in the user's objects that would not be restored.</summary>
    public void Watch(Fingerprint description) => watched.AddRange(description.UsersParts.Where(entry => IsHandedItsState(entry.Part) || entry.Part is not (IStateful or IImpedance))
        .Select(entry => (entry.Path, entry.Part, FactsOf(entry.Part))));

    /// <summary>From here on the simulation cannot be resumed. The reason ends with its remedy.</summary>
    public void Obstruct(string reason)
    {
        obstacle ??= reason;
        calls.Clear();
    }

    public void Log(Call call)
    {
        if (calls.Count == MostCalls)
        {
            Obstruct(Invariant($"the script has made over {MostCalls:N0} calls on it. Do what it does between its runs in Every(turns, action, stateless: true)"));
        }

        if (obstacle is null)
        {
            calls.Add(call);
            Update(unfinished: false, stopped: false);
        }
    }

    /// <summary>Notes how the simulation stands in or after the latest call.</summary>
    public void Update(bool unfinished, bool stopped)
    {
        if (calls.Count > 0)
        {
            var state = tracker.Cycle.State;
            calls[^1] = calls[^1] with { Turn = state.Turn, Time = state.Time, Bunches = tracker.Beam.Bunches.Count, Unfinished = unfinished, Stopped = stopped };
        }
    }

    public void Tracked(double seconds) => (unsaved, unread) = (unsaved + seconds, unread + seconds);

    /// <summary>Restores the state for the run that the replay ends with, and returns that run as it was stored.</summary>
    public Call Resume(Call call, long firstTurn)
    {
        var replay = Replay!;
        replay.Finish(call, firstTurn);
        calls.AddRange(replay.Point.Calls);
        milestones.AddRange(replay.Point.Milestones);
        var stored = calls[^1];
        calls[^1] = stored with { Arguments = call.Arguments };
        (latest, unsaved, Replay, recorders.Expected) = ((replay.Number, calls.Count, stored.Turn, stored.Unfinished), 0, null, null);
        return stored;
    }

    /// <summary>The script looks at the simulation between two calls, and will do so again when resumed.</summary>
    public void Read()
    {
        Replay?.CatchUp();
        var turn = tracker.Cycle.State.Turn;
        if (turn == repeatedUntil || (milestones is [.., var last] && last.Number == latest.Number && latest.Turn == turn))
        {
            return;
        }

        if (Replay is null && latest.Turn == turn && !latest.Unfinished && milestones.Count < MostMilestones)
        {
            milestones.Add((latest.Number, latest.Calls));
        }
        else
        {
            (repeated, repeatedUntil) = (repeated + unread, turn);
        }

        unread = 0;
    }

    /// <summary>Writes a checkpoint, or says once why there can be none. Every rank must call it.</summary>
    public void Write(bool unfinished, bool stopped)
    {
        var turn = tracker.Cycle.State.Turn;
        if (Replay is not null || (unfinished && unsaved == 0))
        {
            return;
        }

        if (watched.Find(entry => Fingerprint.Differences(FactsOf(entry.Part), entry.Facts).Any()) is { Part: { } part } changed)
        {
            Obstruct($"{changed.Path}, a {part.GetType().Name}, has changed its own fields. " +
                (IsHandedItsState(part) ? "Keep what it remembers in the state that Update is given" : "Let it implement IStateful"));
        }

        if (obstacle is not null && !unfinished)
        {
            return;
        }

        unsaved = 0;
        if (obstacle is not null)
        {
            WarnOnce("not-resumable", $"{folder.Title} gets no {(latest.Number > 0 ? "more " : "")}checkpoints, and --resume would track it again from " +
                $"{(latest.Number > 0 ? Invariant($"turn {latest.Turn:N0}") : "its start")}, since {obstacle}.");
            return;
        }

        if (repeated >= NotableShare * interval)
        {
            WarnOnce("resume-repeats-turns", Invariant($"{folder.Title} is read between its runs, as late as turn {repeatedUntil:N0}, so --resume must track those turns again. ") +
                "Record what the script needs, and look at it after the last run.");
        }

        var start = Stopwatch.GetTimestamp();
        Update(unfinished, stopped);
        var point = new ResumePoint { Calls = calls, Milestones = milestones, Recordings = recorders.StoreAll() };
        folder.WriteCheckpoint(lastNumber + 1, stream => Checkpoint.Write(stream, tracker, fingerprint, point.Keep), [latest.Number, .. milestones.Select(milestone => milestone.Number)]);
        (latest, writingTime) = ((++lastNumber, calls.Count, turn, unfinished), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>Keeps what a signal would otherwise lose.</summary>
    public void Interrupt()
    {
        Write(unfinished: true, stopped: false);
        if (latest.Turn == tracker.Cycle.State.Turn)
        {
            folder.Note(Invariant($"{folder.Title} has a checkpoint at turn {latest.Turn:N0}. Go on with --resume."));
        }
    }

    /// <summary>These are never copied or saved, even if they are <see cref="IStateful"/>.</summary>
    private static bool IsHandedItsState(object part) => part is CavityLoop or BunchFeedback;

    private static OrderedDictionary<string, Fact> FactsOf(object part) => new Fingerprint(0, ("", part)).Until(0);

    private void WarnOnce(string code, string message)
    {
        if (!hasWarned)
        {
            hasWarned = true;
            folder.Warn(new(code, message, tracker.Cycle.State.Turn));
        }
    }
}
