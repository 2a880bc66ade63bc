using System.Diagnostics;

namespace Blond;

/// <summary>Logs a script's calls on one simulation, and writes the checkpoints from which <see cref="Replay"/> resumes it.</summary>
internal sealed class Checkpointer
{
    private const int MostCalls = 1_000_000;
    private const int MostMilestones = 8;

    /// <summary>Less work than this share of the interval is not worth a checkpoint at the end of a run, or a warning.</summary>
    private const double NotableShare = 0.1;

    private readonly ISimulationFolder folder;
    private readonly TrackedBeams beams;
    private readonly Recorders recorders;
    private readonly StoredDescription description;
    private readonly Dependencies dependencies;
    private readonly double interval;
    private readonly bool hasRandomDefault;
    private readonly List<Call> calls = [];
    private readonly List<Milestone> milestones = [];
    private readonly HashSet<WarningCode> warnedCodes = [];

    /// <summary>The indices of the calls after which the script has changed a value, since it last read the beam.</summary>
    private readonly List<int> callsBeforeChanges = [];

    /// <summary>The present facts of each call that the script has made on its way back to a checkpoint.</summary>
    private readonly List<Fingerprint?> factsOnTheWay = [];

    private int callsMade;
    private int callsAtLastRead;

    /// <summary>The check of the checkpoint from which this run has resumed; null if it has not resumed.</summary>
    private ResumeCheck? resumed;

    private LatestCheckpoint latest = new(Number: 0, Calls: 0, Turn: -1, Unfinished: false);

    /// <summary>The highest number of a checkpoint in the folder, even if that file is damaged.</summary>
    private int highestNumber;

    /// <summary>Why the simulation gets no more checkpoints; null while it gets them.</summary>
    private string? obstacle;

    // Seconds of tracking: in all, since the latest checkpoint, and since the script last read the beam.
    private double secondsTracked;
    private double secondsUnsaved;
    private double secondsUnread;

    // A resumed script must track again up to each turn at which it reads the beam without a milestone.
    private double secondsToRepeat;
    private long lastTurnToRepeat;

    /// <summary>How long the latest checkpoint took to write.</summary>
    private double secondsWriting;

    /// <param name="folder">Where the checkpoints go.</param>
    /// <param name="found">The checkpoint to resume from, if any.</param>
    /// <param name="beams">The state.</param>
    /// <param name="recorders">The recorded tables.</param>
    /// <param name="description">The ring, the bunches and the options.</param>
    /// <param name="dependencies">What the simulation depends on.</param>
    /// <param name="interval">The seconds of tracking between two checkpoints.</param>
    public Checkpointer(
        ISimulationFolder folder,
        FoundCheckpoint? found,
        TrackedBeams beams,
        Recorders recorders,
        StoredDescription description,
        Dependencies dependencies,
        double interval)
    {
        this.folder = folder;
        this.beams = beams;
        this.recorders = recorders;
        this.description = description;
        this.dependencies = dependencies;
        this.interval = interval;
        hasRandomDefault = found is { Point.HasRandomDefault: true };

        // The user's code may have changed values while the bunches were matched. A resumed script matches them too,
        // and so makes the same changes. They are therefore no obstacle, and the result is dropped.
        dependencies.FindHiddenState();

        var numbers = folder.Checkpoints();
        highestNumber = numbers.Count > 0 ? numbers[0] : 0;
        Replay = found is null ? null : Replay.To(found, folder, beams, recorders, description, dependencies);
        recorders.Expected = Replay?.Point.Recordings;
    }

    public Dependencies Dependencies => dependencies;

    /// <summary>Null unless the script is on its way back to a checkpoint.</summary>
    public Replay? Replay { get; private set; }

    public bool IsDue => Replay is null && secondsUnsaved >= interval;

    /// <summary>Whether the run that has just ended needs a checkpoint.</summary>
    /// <remarks>
    /// Any run may be the script's last. So its end is kept if the unsaved turns took notable time,
    /// or if the latest checkpoint lies within this run.
    /// </remarks>
    public bool IsDueAtEnd
    {
        get
        {
            if (Replay is not null || obstacle is not null)
            {
                return false;
            }

            var isPartlySaved = latest.Calls == calls.Count && (secondsUnsaved > 0 || latest.Unfinished);
            var isWorthSaving = secondsUnsaved > Math.Max(NotableShare * interval, 10 * secondsWriting);
            return isPartlySaved || isWorthSaving;
        }
    }

    /// <summary>Gives a call of the script's the facts that are new with it.</summary>
    public Call BeforeCall(Call call, DescribedValues? argument)
    {
        var epochBefore = dependencies.Epoch;
        var facts = dependencies.BeforeCall(call, argument);
        var hasChangedValues = dependencies.Epoch != epochBefore;
        if (hasChangedValues && callsMade > 0 && obstacle is null)
        {
            callsBeforeChanges.Add(callsMade - 1);
        }

        if (Replay is not null)
        {
            factsOnTheWay.Add(facts);
        }

        callsMade++;
        return call with { Facts = facts };
    }

    /// <summary>Looks for state that the user's code has changed, and that a checkpoint would not hold. Every rank must call it.</summary>
    public void LookForHiddenState()
    {
        if (!dependencies.HasCode)
        {
            return;
        }

        var hidden = dependencies.FindHiddenState();

        // Format 1 wrote checkpoints without this test, so the state that is found now was lost when the run resumed.
        var resumedUnchecked = resumed is { IsOfFormat1: true, Vouched: null } && !folder.Reuses;
        if (resumedUnchecked && OnAnyRank(hidden) is { } lost)
        {
            var difference = $"{folder.Title} has gone on from a checkpoint that lacks some of its state: {lost}.";
            throw folder.Refusal(difference, canBeVouchedFor: true);
        }

        var reasonHere = hidden ?? dependencies.GiveUpIfCostly(secondsTracked);
        if (OnAnyRank(reasonHere) is { } reason)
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
            Obstruct(
                Invariant($"the script has made over {MostCalls:N0} calls on it. ") +
                "Do what it does between its runs in Every(turns, action, stateless: true)");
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
        if (calls.Count == 0)
        {
            return;
        }

        var state = beams.Cycle.State;
        calls[^1] = calls[^1] with
        {
            Turn = state.Turn,
            Time = state.Time,
            Bunches = beams.First.Beam.Bunches.Count,
            BunchesOfSecond = beams.Second?.Beam.Bunches.Count ?? 0,
            Unfinished = unfinished,
            Stopped = stopped,
        };
    }

    public void Tracked(double seconds)
    {
        secondsUnsaved += seconds;
        secondsUnread += seconds;
        secondsTracked += seconds;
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

        // Later checkpoints must hold the present facts. The stored ones may differ, after --reuse or in an older format.
        for (var index = 0; index < calls.Count; index++)
        {
            calls[index] = calls[index] with { Facts = factsOnTheWay[index] };
        }

        factsOnTheWay.Clear();
        resumed = replay.Check;
        latest = new LatestCheckpoint(replay.Number, calls.Count, stored.Turn, stored.Unfinished);
        secondsUnsaved = 0;
        Replay = null;
        recorders.Expected = null;
        return stored;
    }

    /// <summary>Notes that the script looks at the simulation between two calls, as it will do again when resumed.</summary>
    public void Read()
    {
        if (Replay is not null)
        {
            dependencies.Copies.NoteChanges();
            Replay.CatchUp();
            dependencies.Copies.PassOverChanges();
        }

        AddMilestoneOrRepeat();
        MarkUrgentCalls();
    }

    /// <summary>Writes a checkpoint, or says once why there can be none. Every rank must call it.</summary>
    public void Write(bool unfinished, bool stopped)
    {
        var turn = beams.Cycle.State.Turn;
        if (Replay is not null || (unfinished && secondsUnsaved == 0))
        {
            return;
        }

        LookForHiddenState();
        if (dependencies.HasCode && OnAnyRank(dependencies.Copies.FindUnsaved()) is { } unsavedMember)
        {
            Obstruct(unsavedMember);
        }

        if (obstacle is not null)
        {
            if (unfinished)
            {
                secondsUnsaved = 0;
                WarnOfObstacle();
            }

            return;
        }

        secondsUnsaved = 0;
        WarnOfHardResume();

        var start = Stopwatch.GetTimestamp();
        Update(unfinished, stopped);
        WriteFile(highestNumber + 1);
        highestNumber++;
        latest = new LatestCheckpoint(highestNumber, calls.Count, turn, unfinished);
        secondsWriting = Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Writes a checkpoint for a run that a signal is about to end.</summary>
    public void Interrupt()
    {
        Write(unfinished: true, stopped: false);
        if (latest.Turn == beams.Cycle.State.Turn)
        {
            folder.Note(Invariant($"{folder.Title} has a checkpoint at turn {latest.Turn:N0}. Go on with --resume."));
        }
    }

    private void WriteFile(int number)
    {
        var point = new ResumePoint
        {
            Calls = calls,
            Milestones = milestones,
            Recordings = recorders.StoreAll(),
            Origin = folder.Origin,
            AtStart = dependencies.AtStart,
            Inputs = dependencies.Inputs,
            Vouched = resumed?.Vouched ?? "",
            HasRandomDefault = hasRandomDefault,
        };
        int[] numbersToKeep = [latest.Number, .. milestones.Select(milestone => milestone.Number)];
        folder.WriteCheckpoint(number, stream => Checkpoint.Write(stream, beams, description, point), numbersToKeep);
    }

    /// <summary>The reason of the first rank that has one; null if none has. Every rank must call it.</summary>
    private string? OnAnyRank(string? reason) => beams.Ranks is { } ranks ? ranks.FirstText(reason) : reason;

    /// <summary>Provides for a resumed script's look at the present turn.</summary>
    /// <remarks>A checkpoint of this turn is kept as a milestone. Without one, the turns up to here will be tracked again.</remarks>
    private void AddMilestoneOrRepeat()
    {
        var turn = beams.Cycle.State.Turn;
        var hasCheckpointHere = latest.Turn == turn;
        var hasMilestoneHere = hasCheckpointHere && milestones.Count > 0 && milestones[^1].Number == latest.Number;
        if (turn == lastTurnToRepeat || hasMilestoneHere)
        {
            return;
        }

        if (Replay is null && hasCheckpointHere && !latest.Unfinished && milestones.Count < MostMilestones)
        {
            milestones.Add(new Milestone(latest.Number, latest.Calls));
        }
        else
        {
            secondsToRepeat += secondsUnread;
            lastTurnToRepeat = turn;
        }

        secondsUnread = 0;
    }

    /// <summary>Marks the calls that a resumed script must make at once, in place of putting them off.</summary>
    /// <remarks>
    /// A resumed script makes the calls since the last milestone only when it reads the beam.
    /// That is too late for a call after which the script changes a value, since the call would then see the new value.
    /// </remarks>
    private void MarkUrgentCalls()
    {
        if (callsAtLastRead < callsMade && Replay is null && obstacle is null)
        {
            if (dependencies.ChangedSinceCall() is not null)
            {
                callsBeforeChanges.Add(callsMade - 1);
            }

            var callsInMilestone = milestones.Count > 0 ? milestones[^1].Calls : 0;
            var firstPutOff = Math.Max(callsInMilestone, callsAtLastRead);
            foreach (var index in callsBeforeChanges.Where(index => index >= firstPutOff))
            {
                calls[index] = calls[index] with { IsUrgent = true };
            }
        }

        callsBeforeChanges.Clear();
        callsAtLastRead = callsMade;
    }

    private void WarnOfObstacle()
    {
        var hasCheckpoint = latest.Number > 0;
        var lacking = hasCheckpoint ? "more checkpoints" : "checkpoints";
        var restart = hasCheckpoint ? Invariant($"turn {latest.Turn:N0}") : "its start";
        WarnOnce(WarningCode.NotResumable, $"{folder.Title} gets no {lacking}, and --resume would track it again from {restart}, since {obstacle}.");
    }

    /// <summary>Warns if resuming will need <c>--reuse</c>, or will have to track many turns again.</summary>
    private void WarnOfHardResume()
    {
        if (Fingerprint.Join(dependencies.Present.Unknowns) is { } unknown)
        {
            WarnOnce(
                WarningCode.ResumeNeedsReuse,
                $"{folder.Title} will go on from its checkpoints only if --reuse vouches for them, since {unknown}.");
        }

        if (secondsToRepeat >= NotableShare * interval)
        {
            WarnOnce(
                WarningCode.ResumeRepeatsTurns,
                Invariant($"{folder.Title} is read between its runs, as late as turn {lastTurnToRepeat:N0}, ") +
                "so --resume must track those turns again. Record what the script needs, and look at it after the last run.");
        }
    }

    private void WarnOnce(WarningCode code, string message)
    {
        if (warnedCodes.Add(code))
        {
            folder.Warn(new Warning(code, message, beams.Cycle.State.Turn));
        }
    }

    /// <summary>The checkpoint that was last written or resumed from.</summary>
    /// <param name="Number">Its number in the folder; 0 while there is none.</param>
    /// <param name="Calls">How many calls it holds.</param>
    /// <param name="Turn">The turn that it holds.</param>
    /// <param name="Unfinished">Whether its last run was still under way.</param>
    private readonly record struct LatestCheckpoint(int Number, int Calls, long Turn, bool Unfinished);
}
