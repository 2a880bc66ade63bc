namespace Blond;

/// <summary>The tracker of a simulation, or the two of <see cref="TwoBeams"/>, for what happens to all beams at once.</summary>
internal sealed class TrackedBeams
{
    /// <summary>Begins the paths of the second beam's description, and the names of its parts of a checkpoint.</summary>
    public const string PathOfSecond = "Second.";

    /// <summary>Null for a single beam.</summary>
    private readonly Lockstep? lockstep;

    public TrackedBeams(Tracker[] trackers)
    {
        All = trackers;
        lockstep = Second is null ? null : new Lockstep(First, Second);
    }

    public Tracker[] All { get; }

    public Tracker First => All[0];

    public Tracker? Second => All.Length > 1 ? All[1] : null;

    /// <summary>The first beam's programs. Turns, times and periods are those of all beams.</summary>
    public Cycle Cycle => First.Cycle;

    public IRanks? Ranks => First.Beam.Ranks;

    /// <inheritdoc cref="Tracker.RequireWhole"/>
    public void RequireWhole() => Array.ForEach(All, tracker => tracker.RequireWhole());

    /// <inheritdoc cref="Tracker.RequireReach"/>
    public void RequireReach(long turns)
    {
        RequireWhole();
        First.RequireReach(turns);
        Second?.RequireReach(turns);
        lockstep?.RequireApart();
    }

    /// <summary>Tracks at most so many turns.</summary>
    public void Advance(long turns)
    {
        if (Second is not { } second)
        {
            First.Advance(turns);
            return;
        }

        using var present = new PresentKnobs(First.Knobs.Values);
        lockstep!.Advance(Math.Min(First.BeginSlice(turns), second.BeginSlice(turns)));
        First.EndSlice();
        second.EndSlice();
    }

    /// <inheritdoc cref="Tracker.Conclude"/>
    public void Conclude() => Array.ForEach(All, tracker => tracker.Conclude());

    /// <summary>Turns a knob of the ring, which is the same for all beams.</summary>
    public void Set(string knob, double value)
    {
        First.Set(knob, value);
        Second?.Set(knob, value);
    }

    public void Save(StateArchive archive)
    {
        First.Keep(archive);
        if (Second is not null)
        {
            archive.Part("two beams", _ => { });
            Second.Keep(ArchiveOfSecond(archive));
        }
    }

    /// <exception cref="InputException">There are two beams, and the checkpoint has one.</exception>
    public void Restore(StateArchive archive)
    {
        if (Second is not null && !archive.Part("two beams", _ => { }))
        {
            throw new InputException("The checkpoint holds one beam, but TwoBeams needs two. " +
                "Load it into a Simulation, and pass each bunch on with Distribution.From(simulation).");
        }

        First.Restore(archive);
        Second?.Restore(ArchiveOfSecond(archive));
    }

    /// <summary>Adds the stored bunches that a call has left in each beam, as places for their particles.</summary>
    public void RestoreBunches(StateArchive archive, Call call)
    {
        if (call.Bunches > First.Beam.Bunches.Count)
        {
            StoredBeam.KeepBunches(archive, First.Beam, call.Bunches);
        }

        if (call.BunchesOfSecond > Second?.Beam.Bunches.Count)
        {
            StoredBeam.KeepBunches(ArchiveOfSecond(archive), Second.Beam, call.BunchesOfSecond);
        }
    }

    private static StateArchive ArchiveOfSecond(StateArchive archive) => archive.Within(PathOfSecond, commonPath: "Options.");
}
