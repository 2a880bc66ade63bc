namespace Blond;

/// <summary>A script on its way back to a checkpoint. Its calls are checked against the stored ones and put off, until the last of them restores the state.</summary>
/// <remarks>If the script looks at the beam on the way, the calls that were put off are made after all, from the latest checkpoint that was kept for that purpose.</remarks>
internal sealed class Replay
{
    private readonly ISimulationFolder folder;
    private readonly Tracker tracker;
    private readonly Recorders recorders;
    private readonly Dependencies dependencies;
    private readonly Queue<(Action Make, Action? Prepare, int Epoch)> waiting = [];
    private int position;

    private Replay(ISimulationFolder folder, Tracker tracker, Recorders recorders, Dependencies dependencies)
    {
        this.folder = folder;
        this.tracker = tracker;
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

    /// <summary>The way back to the latest checkpoint that is whole; null if there is none.</summary>
    /// <exception cref="InputException">It is that of another simulation.</exception>
    public static Replay? Find(ISimulationFolder folder, Tracker tracker, Recorders recorders, StoredDescription description, Dependencies dependencies)
    {
        foreach (var number in folder.Checkpoints())
        {
            using var checkpoint = TryOpen(folder, number, out var point);
            if (checkpoint is null)
            {
                continue;
            }

            var check = new ResumeCheck(folder, dependencies, tracker.Beam.Engine.Ranks, description, checkpoint, point);
            if (checkpoint.VersionWarning() is { } warning)
            {
                folder.Warn(warning);
            }

            return new Replay(folder, tracker, recorders, dependencies) { Name = checkpoint.Name, Number = number, Point = point, Check = check };
        }

        return null;
    }

    /// <summary>Puts a call off. <paramref name="prepare"/> is what must be done in its place before a later state can be restored.</summary>
    /// <returns>Whether it must be made up for at once.</returns>
    public bool Skip(Call call, DescribedValues? argument, Action make, Action? prepare)
    {
        var stored = Point.Calls[position];
        Require(call, call.Repeats(stored));
        Check.Compare(call, stored, argument);
        waiting.Enqueue((make, prepare, dependencies.Epoch));
        position++;
        return stored.IsUrgent;
    }

    /// <summary>Restores the state for the last call, which may ask for more than it did.</summary>
    public void Finish(Call call, long firstTurn)
    {
        var stored = Point.Calls[^1];
        Require(call, call.Kind == stored.Kind && (call.Arguments.Number >= stored.Arguments.Number || call.Arguments.Number >= (call.Kind == CallKind.Run ? stored.Turn - firstTurn : stored.Time)));
        Check.Compare(call, stored, argument: null);
        Check.Finish();
        if (!TryRestore(Number, position + 1))
        {
            throw new InputException($"{Name} has changed since this run began. Resume again.");
        }

        folder.Note(Invariant($"{folder.Title} resumes at turn {stored.Turn:N0}."));
    }

    /// <summary>Gives the simulation the state that the script expects.</summary>
    public void CatchUp()
    {
        foreach (var (number, calls) in Point.Milestones.Reverse())
        {
            if (calls <= position && calls > position - waiting.Count && TryRestore(number, calls))
            {
                break;
            }
        }

        if (waiting.TryPeek(out var first) && (first.Epoch != dependencies.Epoch || dependencies.ChangedSinceCall() is not null))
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

    private static Checkpoint? TryOpen(ISimulationFolder folder, int number, out ResumePoint point)
    {
        point = new();
        var (stream, name) = folder.OpenCheckpoint(number);
        Checkpoint? checkpoint = null;
        try
        {
            point.Keep((checkpoint = new(stream, name)).Archive);
            var missing = point.Recordings.Index().Any(recording => recording.Item.Parts.Index().Any(part => !folder.HasRows(recording.Index, part.Index, part.Item.Checksum)));
            return point.Calls is not [.., { IsRun: true }] ? throw new InvalidDataException("it comes from SaveCheckpoint, and is for LoadCheckpoint")
                : missing ? throw new InvalidDataException("recorded rows that it refers to are missing or altered") : checkpoint;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            checkpoint?.Dispose();
            folder.Warn(new("checkpoint-damaged", $"{name} is not used, since {error.Message.TrimEnd('.')}. The run goes on from the checkpoint before it, or else from the start."));
            return null;
        }
    }

    private void Require(Call call, bool fits)
    {
        if (!fits)
        {
            var stored = Point.Calls[position];
            var difference = call.ToString() == stored.ToString() ? $"{call} with other arguments" : $"{call} where it called {stored}";
            throw folder.Refusal(
                Invariant($"The script now calls {difference} before {Name} was written, at turn {Point.Calls[^1].Turn:N0}. Only the last of those runs may grow."),
                canBeVouchedFor: false);
        }
    }

    private bool TryRestore(int number, int calls)
    {
        using var checkpoint = TryOpen(folder, number, out var point);
        checkpoint?.Read(archive =>
        {
            // A run's callbacks may have injected bunches, and a recorder that came later must find them there.
            for (var call = position - waiting.Count; call < Math.Min(calls, position); call++)
            {
                waiting.Dequeue().Prepare?.Invoke();
                if (Point.Calls[call].Bunches > tracker.Beam.Bunches.Count)
                {
                    StoredBeam.KeepBunches(archive, tracker.Beam, Point.Calls[call].Bunches);
                }
            }

            archive.Changed = Check.ChangedPaths;
            tracker.Restore(archive);
            recorders.Restore(point.Recordings);
        });
        return checkpoint is not null;
    }
}
