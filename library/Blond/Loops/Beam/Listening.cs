namespace Blond;

/// <summary>Which harmonic a loop listens to for the beam's phase, and what it read there last. The default has read nothing.</summary>
/// <remarks>Phases are in rad of the main system, so that a gain or a set point means the same at every harmonic.</remarks>
/// <param name="Harmonic">That of the latest reading; 0 before the first.</param>
/// <param name="Turn">That of the latest reading.</param>
/// <param name="Bridge">What is added to the measured phase, so that a hand-over makes no jump. It fades in a synchrotron period.</param>
/// <param name="SteeredBy">The latest reading, if it acted on the RF.</param>
internal readonly record struct Listening(int Harmonic, long Turn, double Bridge, double? SteeredBy)
{
    /// <summary>Finding the harmonic that holds the beam costs a phase measurement or more, so it is done once in so many turns.</summary>
    private const long TurnsBetweenChoices = 16;

    /// <summary>The harmonic to listen to in a turn.</summary>
    /// <param name="main">The RF.</param>
    /// <param name="loop">The loop that listens; null for a probe in a ring without a phase loop.</param>
    /// <param name="grid">The bins.</param>
    /// <param name="weights">The profile on them.</param>
    /// <param name="turn">The present turn.</param>
    public HarmonicRf Choose(MainRf main, BeamLoop? loop, BinGrid grid, ReadOnlySpan<double> weights, long turn)
    {
        if (main.NamedBy(loop) is { } named)
        {
            return named;
        }

        var latest = main.Find(Harmonic);
        var isDue = latest is null || turn / TurnsBetweenChoices != Turn / TurnsBetweenChoices || latest.Amplitude == 0;
        return isDue ? main.Holding(latest ?? main.Own, grid, weights, (loop as PhaseLoop)?.Window) : latest!;
    }

    /// <summary>The beam's phase, and the state after that reading.</summary>
    /// <param name="main">The RF.</param>
    /// <param name="rf">As from <see cref="Choose"/>.</param>
    /// <param name="signal">The beam's component at that harmonic.</param>
    /// <param name="turn">The present turn.</param>
    public PhaseReading Read(MainRf main, HarmonicRf rf, in BeamPhasor signal, long turn)
    {
        var (synchronous, tune) = rf.Synchronous();
        var inOwnRad = signal.PhaseFrom(synchronous);
        var measured = inOwnRad * ((double)main.Harmonic / rf.Harmonic);
        var bridge = rf.Harmonic == Harmonic ? Bridge * Math.Exp(-tune * (turn - Turn)) : SteeredBy - measured ?? 0;
        return new PhaseReading(measured + bridge, inOwnRad, new Listening(rf.Harmonic, turn, bridge, SteeredBy: null));
    }

    public Listening Kept(StateStream state) => new(state.Kept(Harmonic), state.Kept(Turn), state.Kept(Bridge), state.Kept(SteeredBy));
}

/// <summary>One reading of the beam's phase against the synchronous one.</summary>
/// <param name="Phase">What the loop gets, in rad of the main system.</param>
/// <param name="InOwnRad">What was measured, in rad of the harmonic listened to, from −π to π.</param>
/// <param name="After">The state after it.</param>
internal readonly record struct PhaseReading(double Phase, double InOwnRad, Listening After);
