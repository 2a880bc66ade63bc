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
    private readonly StoredDescription description;
    private readonly Dependencies dependencies;
    private readonly double interval;
    private readonly List<Call> calls = [];
    private readonly List<(int Number, int Calls)> milestones = [];

    // The indices of the calls after which the script has changed a value, since it last read the beam.
    private readonly List<int> beforeChanges = [];
    private readonly List<Fingerprint?> factsOnTheWay = [];
    private int callsMade, callsSeen;
    private ResumeCheck? resumed;
    private (int Number, int Calls, long Turn, bool Unfinished) latest = (0, 0, -1, false);
    private int lastNumber;
    private string? obstacle;
    private readonly HashSet<string> warned = [];

    // Seconds of tracking: since the latest checkpoint, since the script last read the beam, and what a resumed run would have to repeat.
    private double unsaved, unread, repeated;
    private double writingTime, trackingTime;
    private long repeatedUntil;

    /// <param name="folder">Where the checkpoints go.</param>
    /// <param name="tracker">The state.</param>
    /// <param name="recorders">The recorded tables.</param>
    /// <param name="description">The ring, the bunches and the options.</param>
    /// <param name="dependencies">What the simulation depends on.</param>
    /// <param name="interval">The seconds of tracking between two checkpoints.</param>
    public Checkpointer(ISimulationFolder folder, Tracker tracker, Recorders recorders, StoredDescription description, Dependencies dependencies, double interval)
    {
        this.folder = folder;
        this.tracker = tracker;
        this.recorders = recorders;
        this.description = description;
        this.dependencies = dependencies;
        this.interval = interval;

        // What the code has changed while the bunches were matched, a resumed script changes again.
        dependencies.FindHiddenState();
        lastNumber = folder.Checkpoints() is [var newest, ..] ? newest : 0;
        Replay = Replay.Find(folder, tracker, recorders, description, dependencies);
        recorders.Expected = Replay?.Point.Recordings;
    }

    public Dependencies Dependencies => dependencies;

    /// <summary>Null unless the script is on its way back to a checkpoint.</summary>
    public Replay? Replay { get; private set; }

    public bool IsDue => Replay is null && unsaved >= interval;

    /// <summary>Nobody knows whether a run is the last, so its end is kept if it cost something, or if an earlier part of it was.</summary>
    public bool IsDueAtEnd => Replay is null && obstacle is null
        && ((latest.Calls == calls.Count && (unsaved > 0 || latest.Unfinished)) || unsaved > Math.Max(NotableShare * interval, 10 * writingTime));

    /// <summary>Gives a call of the script's the facts that are new with it.</summary>
    public Call BeforeCall(Call call, DescribedValues? argument)
    {
        var epoch = dependencies.Epoch;
        var facts = dependencies.BeforeCall(call, argument);
        if (dependencies.Epoch != epoch && callsMade > 0 && obstacle is null)
        {
            beforeChanges.Add(callsMade - 1);
        }

        if (Replay is not null)
        {
            factsOnTheWay.Add(facts);
        }

        callsMade++;
        return call with { Facts = facts };
    }

    /// <summary>Looks for state that the code has changed, and that a checkpoint would not hold. Every rank must call it.</summary>
    public void LookForHiddenState()
    {
        if (!dependencies.HasCode)
        {
            return;
        }

        var hidden = dependencies.FindHiddenState();
        if (resumed is { IsOfFormat1: true, Vouched: null } && !folder.Reuses && OnAnyRank(hidden) is { } lost)
        {
            throw folder.Refusal($"{folder.Title} has gone on from a checkpoint that lacks some of its state: {lost}.", canBeVouchedFor: true);
        }

        if (OnAnyRank(hidden ?? dependencies.GiveUpIfCostly(trackingTime)) is { } reason)
        {
            Obstruct(reason);
        }
    }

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

    public void Tracked(double seconds)
    {
        unsaved += seconds;
        unread += seconds;
        trackingTime += seconds;
    }

    /// <summary>Restores the state for the run that the replay ends with, and returns that run as it was stored.</summary>
    public Call Resume(Call call, long firstTurn)
    {
        var replay = Replay!;
        replay.Finish(call, firstTurn);
        calls.AddRange(replay.Point.Calls);
        milestones.AddRange(replay.Point.Milestones);
        var stored = calls[^1];
        calls[^1] = stored with { Arguments = call.Arguments };

        // Later checkpoints hold what the calls depend on now, which --reuse or an older format may have let differ.
        for (var index = 0; index < calls.Count; index++)
        {
            calls[index] = calls[index] with { Facts = factsOnTheWay[index] };
        }

        factsOnTheWay.Clear();
        resumed = replay.Check;
        (latest, unsaved, Replay, recorders.Expected) = ((replay.Number, calls.Count, stored.Turn, stored.Unfinished), 0, null, null);
        return stored;
    }

    /// <summary>The script looks at the simulation between two calls, and will do so again when resumed.</summary>
    public void Read()
    {
        if (Replay is not null)
        {
            dependencies.Copies.NoteChanges();
            Replay.CatchUp();
            dependencies.Copies.PassOverChanges();
        }

        KeepOrRepeat();
        MarkUrgent();
    }

    /// <summary>Writes a checkpoint, or says once why there can be none. Every rank must call it.</summary>
    public void Write(bool unfinished, bool stopped)
    {
        var turn = tracker.Cycle.State.Turn;
        if (Replay is not null || (unfinished && unsaved == 0))
        {
            return;
        }

        LookForHiddenState();
        if (dependencies.HasCode && OnAnyRank(dependencies.Copies.FindUnsaved()) is { } unsavedMember)
        {
            Obstruct(unsavedMember);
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

        if (Fingerprint.Join(dependencies.Present.Unknowns) is { } unknown)
        {
            WarnOnce("resume-needs-reuse", $"{folder.Title} will go on from its checkpoints only if --reuse vouches for them, since {unknown}.");
        }

        if (repeated >= NotableShare * interval)
        {
            WarnOnce("resume-repeats-turns", Invariant($"{folder.Title} is read between its runs, as late as turn {repeatedUntil:N0}, so --resume must track those turns again. ") +
                "Record what the script needs, and look at it after the last run.");
        }

        var start = Stopwatch.GetTimestamp();
        Update(unfinished, stopped);
        var point = new ResumePoint
        {
            Calls = calls,
            Milestones = milestones,
            Recordings = recorders.StoreAll(),
            Origin = folder.Origin,
            AtStart = dependencies.AtStart,
            Inputs = dependencies.Inputs,
            Vouched = resumed?.Vouched ?? "",
        };
        folder.WriteCheckpoint(lastNumber + 1, stream => Checkpoint.Write(stream, tracker, description, point), [latest.Number, .. milestones.Select(milestone => milestone.Number)]);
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

    private string? OnAnyRank(string? reason) => tracker.Beam.Engine.Ranks is { } ranks ? ranks.FirstText(reason) : reason;

    private void KeepOrRepeat()
    {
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

    /// <summary>A resumed script makes up for the calls since the last milestone when it reads the beam. By then their values must not have changed.</summary>
    private void MarkUrgent()
    {
        if (callsSeen < callsMade && Replay is null && obstacle is null)
        {
            if (dependencies.ChangedSinceCall() is not null)
            {
                beforeChanges.Add(callsMade - 1);
            }

            var restored = milestones is [.., var last] ? last.Calls : 0;
            foreach (var index in beforeChanges.Where(index => index >= Math.Max(restored, callsSeen)))
            {
                calls[index] = calls[index] with { IsUrgent = true };
            }
        }

        beforeChanges.Clear();
        callsSeen = callsMade;
    }

    private void WarnOnce(string code, string message)
    {
        if (warned.Add(code))
        {
            folder.Warn(new(code, message, tracker.Cycle.State.Turn));
        }
    }
}
