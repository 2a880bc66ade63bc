namespace Blond;

/// <summary>The numbers are stored.</summary>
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

    /// <summary>Whether it was a run that <see cref="Simulation.Stop"/> ended.</summary>
    public bool Stopped { get; init; }

    /// <summary>Whether it was a run that was still under way.</summary>
    public bool Unfinished { get; init; }

    /// <summary>The facts that were new with it; null if there were none.</summary>
    public Fingerprint? Facts { get; init; }

    /// <summary>Whether a resumed script must not put it off, since it changes what the call reads before it looks at the beam.</summary>
    public bool IsUrgent { get; init; }

    public bool IsRun => Kind is CallKind.Run or CallKind.RunUntil;

    /// <summary>Whether it hands over a probe, bunches or coordinates. Their values are among its <see cref="Facts"/>.</summary>
    public bool HasDescription => Kind is CallKind.Record or CallKind.Inject or CallKind.SetCoordinates;

    public bool Repeats(Call other) =>
        Kind == other.Kind && (HasDescription ? Arguments.Text == other.Arguments.Text : Arguments.MatchesWithinRounding(other.Arguments));

    /// <summary>All but <see cref="Facts"/> and <see cref="IsUrgent"/>, which format 1 did not have and which stand in a part of their own.</summary>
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

    public override string ToString() => Kind switch
    {
        CallKind.Run or CallKind.RunUntil => Invariant($"{Kind}({Arguments.Number})"),
        CallKind.Set => Invariant($"Set(\"{Arguments.Text}\", {Arguments.Number})"),
        _ => $"{(Kind == CallKind.Load ? "LoadCheckpoint" : Kind)}({Arguments.Text})",
    };
}
