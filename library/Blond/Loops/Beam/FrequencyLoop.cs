namespace Blond;

/// <summary>Weakens the pull of the other parts on the frequency, by a factor 1 + g_f: Δf = −g_f (the loops' present offset − set point).</summary>
public sealed record FrequencyLoop : BeamLoop
{
    /// <summary>Makes the loop from its gain g_f, a number below 1.</summary>
    public FrequencyLoop(Curve gain) => Gain = gain;

    /// <summary>g_f, a pure number.</summary>
    public Curve Gain { get; init; }

    /// <summary>The offset of the main RF frequency that it aims at, in Hz.</summary>
    public Curve SetPoint { get; init; }

    internal override string Word => "frequency";

    internal override string ErrorUnit => "Hz";

    internal override LoopSight Sight => LoopSight.Nothing;

    private protected override IEnumerable<Curve> OwnCurves => [Gain, SetPoint];

    /// <inheritdoc/>
    public override double Update(BeamSignals beam, Span<double> state)
    {
        var (signals, now) = (LoopSignals.Of(beam), beam.Design.Instant);
        signals.Error = beam.FrequencyOffset - SetPoint.FiniteAt(now, "The set point of the frequency loop");
        return -Gain.FiniteAt(now, "The gain of the frequency loop") * signals.Error;
    }

    /// <inheritdoc/>
    public override string ToString() => Describe("Frequency loop", $"gain {Gain}", SetPoint == default ? null : $"set point {SetPoint.Describe("Hz")}");
}
