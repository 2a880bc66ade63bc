namespace Blond;

/// <summary>The methods by which a script changes a simulation. Checkpoints store these numbers, so they must not change.</summary>
internal enum CallKind : byte
{
    Run = 0,
    RunUntil = 1,
    Set = 2,
    Inject = 3,
    Record = 4,
    Every = 5,
    Load = 6,
    SetCoordinates = 7,
}

/// <summary>A call by which a script changed a simulation, and how the simulation stood after it.</summary>
/// <param name="Kind">The method.</param>
/// <param name="Arguments">A text and a number, which a resumed script must repeat.</param>
internal readonly record struct Call(CallKind Kind, Fact Arguments)
{
    public long Turn { get; init; }

    /// <summary>In s.</summary>
    public double Time { get; init; }

    public int Bunches { get; init; }

    /// <summary>Those of the second of two beams; 0 without one.</summary>
    public int BunchesOfSecond { get; init; }

    /// <summary>Whether it was a run that <see cref="Simulation.Stop"/> ended.</summary>
    public bool Stopped { get; init; }

    /// <summary>Whether it was a run that was still under way.</summary>
    public bool Unfinished { get; init; }

    /// <summary>The facts that were new with it; null if there were none.</summary>
    public Fingerprint? Facts { get; init; }

    /// <summary>Whether a resumed script must make this call at once, and not put it off.</summary>
    /// <remarks>That is so if the script goes on to change a value that the call reads, and then looks at the beam.</remarks>
    public bool IsUrgent { get; init; }

    public bool IsRun => Kind is CallKind.Run or CallKind.RunUntil;

    /// <summary>Whether it hands over a probe, bunches or coordinates. Their values are among its <see cref="Facts"/>.</summary>
    public bool HasDescription => Kind is CallKind.Record or CallKind.Inject or CallKind.SetCoordinates;

    /// <summary>Whether it is the same method with the same arguments. Descriptions are compared later, by their facts.</summary>
    public bool Repeats(Call other)
    {
        if (Kind != other.Kind)
        {
            return false;
        }

        return HasDescription ? Arguments.Text == other.Arguments.Text : Arguments.MatchesWithinRounding(other.Arguments);
    }

    /// <summary>Saves or restores all that format 1 has of a call. <see cref="KeptFacts"/> does the rest.</summary>
    public Call Kept(StateStream state) => this with
    {
        Kind = (CallKind)state.Kept((byte)Kind),
        Arguments = Arguments.Kept(state),
        Turn = state.Kept(Turn),
        Time = state.Kept(Time),
        Bunches = state.Kept(Bunches),
        Stopped = state.Kept(Stopped),
        Unfinished = state.Kept(Unfinished),
    };

    /// <summary>Saves or restores <see cref="Facts"/> and <see cref="IsUrgent"/>, which stand in a part of their own.</summary>
    public Call KeptFacts(StateStream state)
    {
        var hasFacts = state.Kept(Facts is not null);
        var facts = hasFacts ? Fingerprint.Kept(state, Facts) : null;
        var isUrgent = state.Kept(IsUrgent);
        return this with { Facts = facts, IsUrgent = isUrgent };
    }

    public override string ToString() => Kind switch
    {
        CallKind.Run or CallKind.RunUntil => Invariant($"{Kind}({Arguments.Number})"),
        CallKind.Set => Invariant($"Set(\"{Arguments.Text}\", {Arguments.Number})"),
        CallKind.Load => $"LoadCheckpoint({Arguments.Text})",
        _ => $"{Kind}({Arguments.Text})",
    };
}
