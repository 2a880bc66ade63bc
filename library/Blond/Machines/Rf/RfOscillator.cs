namespace Blond;

/// <summary>
/// One RF system as it runs. It keeps what earlier turns have left in its phase, and reads the present turn anew at each call,
/// so a knob acts at once.
/// </summary>
/// <param name="system">The description.</param>
/// <param name="charge">q in e.</param>
/// <param name="phaseNoise">Null if it has none.</param>
/// <param name="amplitudeNoise">Null if it has none.</param>
internal sealed class RfOscillator(RfSystem system, double charge, RunningNoise? phaseNoise, RunningNoise? amplitudeNoise)
{
    private readonly bool offDesign = system.Frequency is not null || system.FrequencyOffset != default;

    // Of the turn before: the phase slip ψ, the modulation's angle and its value, in rad.
    private double slip, angle, modulation;

    public RfSystem System => system;

    public RunningNoise? PhaseNoise => phaseNoise;

    public RunningNoise? AmplitudeNoise => amplitudeNoise;

    /// <summary>
    /// The phase slip up to the turn before, never reduced, in revolution periods. The buckets lie that much early.
    /// </summary>
    public double SlipInTurns { get; private set; }

    /// <summary>The beam loops' offset of its frequency in the present turn, divided by its harmonic, in rad/s.</summary>
    public double Steering { get; set; }

    /// <summary>(ω' − ω_d)/ω_d, for the design revolution frequency in rad/s.</summary>
    public double RelativeOffset(in Instant instant, double revolution)
    {
        if (!offDesign)
        {
            return Steering / revolution;
        }

        var design = system.Harmonic * revolution;
        var offset = Math.Tau * system.FrequencyOffset.FiniteAt(instant, "The frequency offset of an RF system");
        if (system.Frequency is { } frequency)
        {
            offset += Math.Tau * frequency.FiniteAt(instant, "The frequency of an RF system") - design;
        }

        if (!(Math.Abs(offset) < design / 2))
        {
            throw FarOff(design, offset, instant);
        }

        return offset / design + Steering / revolution;
    }

    /// <summary>The kick of the present turn.</summary>
    /// <param name="state">The present turn.</param>
    /// <param name="next">The state after it, where there is one and a modulation needs it.</param>
    /// <param name="revolution">The design revolution frequency in rad/s.</param>
    /// <param name="noiseFactor">What the phase noise is multiplied by. If it is null, no noise is added or even begun.</param>
    public RfTerm Term(in RingState state, in RingState? next, double revolution, double? noiseFactor)
    {
        var instant = state.Instant with { Period = state.RevolutionPeriod };
        var offset = RelativeOffset(instant, revolution);
        var frequency = system.Harmonic * revolution * (1 + offset);
        var phase = system.Phase.FiniteAt(instant, "The phase of an RF system") + SlipAt(state.Turn, offset);
        if (system.Modulation is { } modulated)
        {
            // The slope carries the modulation along the turn. It is no offset of the frequency, and must not enter the slip.
            var (value, slope) = ModulationAndSlope(modulated, state, next);
            frequency += slope;
            phase += value;
        }

        var amplitude = charge * system.Voltage.FiniteAt(instant, "The voltage of an RF system");
        if (noiseFactor is { } factor)
        {
            amplitude *= 1 + (amplitudeNoise?.At(instant, state.Turn, 1) ?? 0);
            phase += phaseNoise?.At(instant, state.Turn, factor) ?? 0;
        }

        return new RfTerm(amplitude, frequency, phase);
    }

    /// <summary>Adds the present turn to the past.</summary>
    public void Leave(in RingState state, double revolution)
    {
        var offset = RelativeOffset(state.Instant, revolution);
        slip = SlipAt(state.Turn, offset);
        if (state.Turn != 0)
        {
            SlipInTurns += offset;
        }

        (angle, modulation) = system.Modulation?.At(state, angle) ?? default;
    }

    /// <inheritdoc cref="NoiseStream.Reach"/>
    public void Reach(long turn)
    {
        phaseNoise?.Stream?.Reach(turn);
        amplitudeNoise?.Stream?.Reach(turn);
    }

    /// <inheritdoc cref="RunningNoise.Reread"/>
    public void Reread(long turn)
    {
        phaseNoise?.Reread(turn);
        amplitudeNoise?.Reread(turn);
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref slip);
        state.Keep(ref angle);
        state.Keep(ref modulation);
        SlipInTurns = state.Kept(SlipInTurns);
    }

    /// <summary>A copy that can run ahead.</summary>
    public RfOscillator WithoutNoise() =>
        new(system, charge, phaseNoise: null, amplitudeNoise: null) { slip = slip, angle = angle, modulation = modulation };

    /// <summary>ψ in rad in the present turn, from that of the turn before and the present <see cref="RelativeOffset"/>.</summary>
    private double SlipAt(long turn, double offset) =>
        turn == 0 || offset == 0 ? slip : Math.IEEERemainder(slip + Math.Tau * system.Harmonic * offset, Math.Tau);

    /// <summary>
    /// The modulation in rad, and its slope in rad/s: a central difference, which is one-sided at the ends of a run.
    /// </summary>
    private (double Value, double Slope) ModulationAndSlope(Modulation modulated, in RingState state, in RingState? next)
    {
        var (angleNow, now) = modulated.At(state, angle);
        var before = now;
        var after = now;
        var timeBetween = 0.0;
        if (state.Turn != 0)
        {
            before = modulation;
            timeBetween += state.RevolutionPeriod;
        }

        if (next is { } coming)
        {
            after = modulated.At(coming, angleNow).Value;
            timeBetween += coming.RevolutionPeriod;
        }

        return (now, after == before ? 0 : (after - before) / timeBetween);
    }

    private InputException FarOff(double design, double offset, in Instant instant) => new InputException(
        Invariant($"The RF system with h = {system.Harmonic} runs at {Format.Quantity((design + offset) / Math.Tau, "Hz")} ") +
        $"at {instant}, far from its design frequency of {Format.Quantity(design / Math.Tau, "Hz")}. " +
        "Give Frequency and FrequencyOffset in Hz, and check the harmonic.");
}
