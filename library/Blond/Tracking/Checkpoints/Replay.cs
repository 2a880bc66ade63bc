namespace Blond;

/// <summary>The checkpoint from which a simulation will resume.</summary>
/// <param name="Number">Its number in the folder.</param>
/// <param name="Checkpoint">Its file is closed again, so only its head and description can be read.</param>
/// <param name="Point">The script's calls in it.</param>
internal sealed record FoundCheckpoint(int Number, Checkpoint Checkpoint, ResumePoint Point);

/// <summary>A script on its way back to a checkpoint.</summary>
/// <remarks>
/// Its calls are checked against the stored ones and put off, until the last of them restores the state.
/// If the script looks at the beam on the way, the calls that were put off are made after all, from the latest <see cref="Milestone"/>.
/// </remarks>
internal sealed class Replay
{
    private readonly ISimulationFolder folder;
    private readonly TrackedBeams beams;
    private readonly Recorders recorders;
    private readonly Dependencies dependencies;
    private readonly Queue<WaitingCall> waiting = [];

    /// <summary>The index of the stored call that the script must make next.</summary>
    private int position;

    private Replay(ISimulationFolder folder, TrackedBeams beams, Recorders recorders, Dependencies dependencies)
    {
        this.folder = folder;
        this.beams = beams;
        this.recorders = recorders;
        this.dependencies = dependencies;
    }

    /// <summary>The checkpoint's file, for messages.</summary>
    public required string Name { get; init; }

    public required int Number { get; init; }

    public required ResumePoint Point { get; init; }

    public required ResumeCheck Check { get; init; }

    /// <summary>How the simulation would stand if the calls that were put off had been made; null if there are none.</summary>
    public Call? Skipped => waiting.Count > 0 ? Point.Calls[position - 1] : null;

    /// <summary>Whether the next call is the run that restores the state.</summary>
    public bool IsAtEnd => position == Point.Calls.Count - 1;

    /// <summary>The index of the first call that is still put off.</summary>
    private int FirstWaiting => position - waiting.Count;

    /// <summary>The latest checkpoint that is whole; null if there is none.</summary>
    public static FoundCheckpoint? FindLatest(ISimulationFolder folder)
    {
        foreach (var number in folder.Checkpoints())
        {
            using var checkpoint = TryOpen(folder, number, out var point);
            if (checkpoint is not null)
            {
                return new FoundCheckpoint(number, checkpoint, point);
            }
        }

        return null;
    }

    /// <summary>The way back to a checkpoint.</summary>
    /// <exception cref="InputException">That checkpoint belongs to another simulation.</exception>
    public static Replay To(
        FoundCheckpoint found,
        ISimulationFolder folder,
        TrackedBeams beams,
        Recorders recorders,
        StoredDescription description,
        Dependencies dependencies)
    {
        var (number, checkpoint, point) = found;
        var check = new ResumeCheck(folder, dependencies, beams.Ranks, description, checkpoint, point);
        if (checkpoint.VersionWarning() is { } warning)
        {
            folder.Warn(warning);
        }

        return new Replay(folder, beams, recorders, dependencies)
        {
            Name = checkpoint.Name,
            Number = number,
            Point = point,
            Check = check,
        };
    }

    /// <summary>Puts a call off. The parameters are those of <see cref="Calls.Make"/>.</summary>
    /// <returns>Whether the call is urgent, so that <see cref="CatchUp"/> must follow at once.</returns>
    public bool Skip(Call call, DescribedValues? argument, Action make, Action? prepare)
    {
        var stored = Point.Calls[position];
        if (!call.Repeats(stored))
        {
            throw RefusalOf(call);
        }

        Check.Compare(call, stored, argument);
        waiting.Enqueue(new WaitingCall(make, prepare, dependencies.Epoch));
        position++;
        return stored.IsUrgent;
    }

    /// <summary>Restores the state for the last call, a run that may now be longer than the stored one.</summary>
    public void Finish(Call call, long firstTurn)
    {
        var stored = Point.Calls[^1];
        if (!ReachesCheckpoint(call, stored, firstTurn))
        {
            throw RefusalOf(call);
        }

        Check.Compare(call, stored, argument: null);
        Check.Finish();
        if (!TryRestore(Number, position + 1))
        {
            throw new InputException($"{Name} has changed since this run began. Resume again.");
        }

        folder.Note(Invariant($"{folder.Title} resumes at turn {stored.Turn:N0}."));
    }

    /// <summary>Gives the simulation the state that it would have if no call had been put off.</summary>
    public void CatchUp()
    {
        foreach (var milestone in Point.Milestones.Reverse())
        {
            var isAmongWaiting = milestone.Calls > FirstWaiting && milestone.Calls <= position;
            if (isAmongWaiting && TryRestore(milestone.Number, milestone.Calls))
            {
                break;
            }
        }

        if (waiting.TryPeek(out var first) && HasChangedValuesSince(first))
        {
            throw folder.Refusal(
                Invariant($"The script reads {folder.Title} at turn {Skipped!.Value.Turn:N0}, for which there is no checkpoint. ") +
                "Those turns cannot be tracked again, since it has changed values that they read.",
                canBeVouchedFor: false);
        }

        while (waiting.TryDequeue(out var call))
        {
            call.Make();
        }
    }

    /// <summary>Whether a run asks for as much as the stored one did, or at least for as much as that had tracked.</summary>
    private static bool ReachesCheckpoint(Call call, Call stored, long firstTurn)
    {
        if (call.Kind != stored.Kind)
        {
            return false;
        }

        // Run counts turns, and RunUntil names a time.
        var asked = call.Arguments.Number;
        var tracked = call.Kind == CallKind.Run ? stored.Turn - firstTurn : stored.Time;
        return asked >= stored.Arguments.Number || asked >= tracked;
    }

    /// <summary>Null, after a warning, if the checkpoint or its recorded rows are damaged.</summary>
    private static Checkpoint? TryOpen(ISimulationFolder folder, int number, out ResumePoint point)
    {
        point = new ResumePoint();
        var (stream, name) = folder.OpenCheckpoint(number);
        Checkpoint? checkpoint = null;
        try
        {
            checkpoint = new Checkpoint(stream, name);
            point.Keep(checkpoint.Archive);
            var hasAllRows = HasAllRows(folder, point.Recordings);
            if (point.Calls is not [.., { IsRun: true }])
            {
                throw new InvalidDataException("it comes from SaveCheckpoint, and is for LoadCheckpoint");
            }

            if (!hasAllRows)
            {
                throw new InvalidDataException("recorded rows that it refers to are missing or altered");
            }

            return checkpoint;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            checkpoint?.Dispose();
            var message = $"{name} is not used, since {error.Message.TrimEnd('.')}. " +
                "The run goes on from the checkpoint before it, or else from the start.";
            folder.Warn(new Warning(WarningCode.CheckpointDamaged, message));
            return null;
        }
    }

    private static bool HasAllRows(ISimulationFolder folder, IReadOnlyList<StoredRows> recordings)
    {
        for (var recording = 0; recording < recordings.Count; recording++)
        {
            var parts = recordings[recording].Parts;
            for (var part = 0; part < parts.Count; part++)
            {
                if (!folder.HasRows(recording, part, parts[part].Checksum))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private bool HasChangedValuesSince(WaitingCall call) => call.Epoch != dependencies.Epoch || dependencies.ChangedSinceCall() is not null;

    /// <summary>The error for a call that is not the stored one.</summary>
    private InputException RefusalOf(Call call)
    {
        var stored = Point.Calls[position];
        var difference = call.ToString() == stored.ToString() ? $"{call} with other arguments" : $"{call} where it called {stored}";
        return folder.Refusal(
            Invariant($"The script now calls {difference} before {Name} was written, at turn {Point.Calls[^1].Turn:N0}. ") +
            "Only the last of those runs may grow.",
            canBeVouchedFor: false);
    }

    /// <summary>Restores a checkpoint that holds the state after so many calls. False if it is damaged.</summary>
    private bool TryRestore(int number, int callCount)
    {
        using var checkpoint = TryOpen(folder, number, out var point);
        if (checkpoint is null)
        {
            return false;
        }

        checkpoint.Read(archive =>
        {
            PrepareWaitingCalls(archive, Math.Min(callCount, position));
            archive.Changed = Check.ChangedPaths;
            beams.Restore(archive);
            recorders.Restore(point.Recordings);
        });
        return true;
    }

    /// <summary>Takes the calls below an index off the queue, and does only what the restored state needs of each.</summary>
    private void PrepareWaitingCalls(StateArchive archive, int end)
    {
        for (var index = FirstWaiting; index < end; index++)
        {
            waiting.Dequeue().Prepare?.Invoke();

            // A run's callbacks may have injected bunches, and a recorder that a later call adds must find them there.
            beams.RestoreBunches(archive, Point.Calls[index]);
        }
    }

    /// <summary>A call that is put off, with the <see cref="Dependencies.Epoch"/> in which the script made it.</summary>
    private readonly record struct WaitingCall(Action Make, Action? Prepare, int Epoch);
}
