namespace Blond;

/// <summary>An RF system in one turn, as its controller sees it. The carrier's phase is θ = ω Δt + ψ.</summary>
/// <param name="AngularFrequency">ω in rad/s.</param>
/// <param name="DesignFrequency">Its design value, in rad/s.</param>
/// <param name="Slip">ψ in rad, not reduced, so that the cells move with the buckets.</param>
/// <param name="Voltage">V in V, of either sign.</param>
/// <param name="Phase">Φ in rad, with slip, modulation and noise.</param>
/// <param name="Instant">Where the curves of this turn are read.</param>
internal readonly record struct Carrier(
    double AngularFrequency, double DesignFrequency, double Slip, double Voltage, double Phase, Instant Instant)
{
    /// <summary>The envelope of the ideal voltage, V exp(i(Φ − ψ)).</summary>
    public Complex SetPoint => Math.Abs(Voltage) * Direction;

    /// <summary>The set point's direction, which it keeps at zero voltage.</summary>
    public Complex Direction => Complex.FromPolarCoordinates(Voltage < 0 ? -1 : 1, Phase - Slip);

    /// <summary>A system in the present turn, without its noise.</summary>
    public static Carrier WithoutNoise(Cycle cycle, int station, int system) => Of(cycle, station, system, cycle.Rf(station)[system]);

    /// <summary>A system in the present turn, whose kick is <paramref name="term"/>.</summary>
    public static Carrier Of(Cycle cycle, int station, int system, in RfTerm term)
    {
        var oscillator = cycle.Oscillator(station, system);
        var arc = cycle.LastArc(station);
        var state = cycle.State;
        var phasePerTurn = Math.Tau * oscillator.System.Harmonic;

        // The oscillator holds the slip up to the turn before, so the present turn's is added.
        var slipInTurns = oscillator.SlipInTurns + (state.Turn == 0 ? 0 : cycle.RelativeOffset(station, system));
        return new Carrier(
            term.AngularFrequency,
            DesignFrequency: phasePerTurn * Constants.SpeedOfLight / cycle.Ring.Circumference * (arc.Momentum / arc.Energy),
            Slip: phasePerTurn * slipInTurns,
            Voltage: term.Amplitude / cycle.Ring.Species.Charge,
            term.Phase,
            state.Instant);
    }
}
