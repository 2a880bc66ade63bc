namespace Blond;

/// <summary>Holds the orbit: Δf = sgn η · (gain · ε + integral gain · ∫ε dt), where ε is ΔR/R less its set point.</summary>
public sealed record RadialLoop : BeamLoop
{
    /// <summary>Makes the loop from its gain in Hz per unit of ΔR/R.</summary>
    public RadialLoop(Curve gain) => Gain = gain;

    /// <summary>In Hz of the main system per unit of ΔR/R. Positive is right on both sides of transition.</summary>
    public Curve Gain { get; init; }

    /// <summary>In Hz/s per unit of ΔR/R.</summary>
    public Curve IntegralGain { get; init; }

    /// <summary>The ΔR/R that it aims at.</summary>
    public Curve SetPoint { get; init; }

    /// <summary>Whether ΔR/R is worked out from the RF frequency, and not measured by a pick-up. That cannot cross transition.</summary>
    public bool FromFrequency { get; init; }

    /// <inheritdoc/>
    public override int StateSize => 1;

    internal override string Word => "radial";

    internal override string ErrorUnit => "";

    internal override LoopSight Sight => FromFrequency ? LoopSight.Nothing : LoopSight.Moments;

    private protected override IEnumerable<Curve> OwnCurves => [Gain, IntegralGain, SetPoint];

    /// <inheritdoc/>
    public override double Update(BeamSignals beam, Span<double> state)
    {
        var (signals, design) = (LoopSignals.Of(beam), beam.Design);
        var offset = !FromFrequency ? beam.RadialOffset : design.SlipFactor == 0 ? 0 : -design.Alpha0 * signals.RelativeOffset / design.SlipFactor;
        state[0] += signals.Error = offset - SetPoint.FiniteAt(design.Instant, "The set point of the radial loop");
        var (gain, integralGain) = GainsAt(design.Instant);
        return Math.Sign(design.SlipFactor) * (gain * signals.Error + integralGain * (SamplingPeriod ?? design.RevolutionPeriod) * state[0]);
    }

    /// <inheritdoc/>
    public override string ToString() => Describe(
        FromFrequency ? "Radial loop from the frequency" : "Radial loop",
        $"gain {Gain.Describe("Hz")}",
        IntegralGain == default ? null : $"integral gain {IntegralGain.Describe("Hz/s")}",
        SetPoint == default ? null : $"set point {SetPoint}");

    /// <summary>Refuses to steer by the frequency in a step in which the slip factor changes its sign.</summary>
    internal void RequirePickUp(in RingState before, in RingState after)
    {
        if (FromFrequency && before.SlipFactor > 0 != after.SlipFactor > 0 && before.Turn >= StartTurn && GainsAt(before.Instant) != (0, 0))
        {
            throw new InputException($"The ring crosses transition at {after.Instant}, where the RF frequency says nothing of the orbit, but the radial loop has FromFrequency = true. " +
                "Set it to false, or bring its gains to 0 before that.");
        }
    }

    private (double Gain, double Integral) GainsAt(in Instant instant) =>
        (Gain.FiniteAt(instant, "The gain of the radial loop"), IntegralGain.FiniteAt(instant, "The integral gain of the radial loop"));
}
