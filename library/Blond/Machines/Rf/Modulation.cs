namespace Blond;

/// <summary>
/// A modulation A sin θ + o of an RF phase, where θ gains 2πfT at each turn. Its slope also shifts the frequency along the turn.
/// </summary>
public sealed record Modulation
{
    /// <summary>Makes a modulation from its amplitude in rad, its frequency in Hz and its offset in rad.</summary>
    public Modulation(Curve amplitude, Curve frequency, Curve offset = default)
    {
        Amplitude = amplitude;
        Frequency = frequency;
        Offset = offset;
    }

    /// <summary>A in rad.</summary>
    public Curve Amplitude { get; init; }

    /// <summary>f in Hz.</summary>
    public Curve Frequency { get; init; }

    /// <summary>o in rad.</summary>
    public Curve Offset { get; init; }

    internal IEnumerable<Curve> Curves => [Amplitude, Frequency, Offset];

    /// <inheritdoc/>
    public override string ToString()
    {
        var offset = Offset == default ? "" : $" about {Offset.Describe("rad")}";
        return $"modulated by {Amplitude.Describe("rad")} at {Frequency.Describe("Hz")}{offset}";
    }

    /// <summary>θ and the modulation in rad in a state, from θ of the turn before.</summary>
    internal (double Angle, double Value) At(in RingState state, double angleBefore)
    {
        var step = 0.0;
        if (state.Turn != 0)
        {
            step = Math.Tau * Frequency.FiniteAt(state.Instant, "The frequency of a modulation") * state.RevolutionPeriod;
        }

        var angle = Math.IEEERemainder(angleBefore + step, Math.Tau);
        var amplitude = Amplitude.FiniteAt(state.Instant, "The amplitude of a modulation");
        var offset = Offset.FiniteAt(state.Instant, "The offset of a modulation");
        return (angle, amplitude * Math.Sin(angle) + offset);
    }
}
