namespace Blond;

/// <summary>Returns the RF phase to its program: Δω = −g_s (χ − set point), where χ is the phase that the loops have added.</summary>
public sealed record SynchroLoop : BeamLoop
{
    /// <summary>Makes the loop from its gain g_s in 1/s.</summary>
    public SynchroLoop(Curve gain) => Gain = gain;

    /// <summary>g_s in 1/s.</summary>
    public Curve Gain { get; init; }

    /// <summary>The χ that it aims at, in rad of the main system.</summary>
    public Curve SetPoint { get; init; }

    /// <summary>A lead filter on its error; none by default.</summary>
    public SynchroFilter? Filter { get; init; }

    /// <inheritdoc/>
    public override int StateSize => 1;

    internal override string Word => "synchro";

    internal override string ErrorUnit => "rad";

    internal override LoopSight Sight => LoopSight.Nothing;

    private protected override IEnumerable<Curve> OwnCurves => [Gain, SetPoint, .. Filter?.Curves ?? []];

    /// <inheritdoc/>
    public override double Update(BeamSignals beam, Span<double> state)
    {
        var (signals, now) = (LoopSignals.Of(beam), beam.Design.Instant);
        var error = signals.Error = beam.PhaseOffset - SetPoint.FiniteAt(now, "The set point of the synchro loop");
        var gain = Gain.FiniteAt(now, "The gain of the synchro loop");
        var (ratio, corner) = Filter?.At(signals, gain) ?? (1, 0);
        var output = -gain * (state[0] + ratio * error);
        state[0] = (1 - corner) * state[0] + (1 - ratio) * corner * error;
        return output / Math.Tau;
    }

    /// <inheritdoc/>
    public override string ToString() => Describe("Synchro loop", $"gain {Gain.Describe("/s")}", SetPoint == default ? null : $"set point {SetPoint.Describe("rad")}", Filter?.ToString());
}

/// <summary>The lead filter of a synchro loop. Its gain is 1 for slow changes and a for fast ones.</summary>
public abstract record SynchroFilter
{
    private protected SynchroFilter()
    {
    }

    /// <summary>The LHC's, which follows the synchrotron frequency: a = 5.25 − f_s0/20 Hz and r = 2πQ_s √(a/(1 + g/(g_s √a))). It needs f_s0 below 105 Hz.</summary>
    public static SynchroFilter Lhc { get; } = new LhcFilter();

    internal virtual IEnumerable<Curve> Curves => [];

    /// <summary>A filter of your own settings.</summary>
    /// <param name="ratio">a, a pure number.</param>
    /// <param name="corner">r, in rad per update.</param>
    public static SynchroFilter Lead(Curve ratio, Curve corner) => new LeadFilter(ratio, corner);

    /// <summary>a and r in this turn, for the synchro gain in 1/s.</summary>
    internal abstract (double Ratio, double Corner) At(LoopSignals signals, double gain);

    private sealed record LeadFilter(Curve Ratio, Curve Corner) : SynchroFilter
    {
        internal override IEnumerable<Curve> Curves => [Ratio, Corner];

        public override string ToString() => $"lead filter of ratio {Ratio} and corner {Corner.Describe("rad")}";

        internal override (double Ratio, double Corner) At(LoopSignals signals, double gain) =>
            (Ratio.FiniteAt(signals.Design.Instant, "The ratio of the synchro filter"), Corner.FiniteAt(signals.Design.Instant, "The corner of the synchro filter"));
    }

    private sealed record LhcFilter : SynchroFilter
    {
        private const double HighestFrequency = 105, FrequencyPerRatio = 20;

        public override string ToString() => "LHC filter";

        internal override (double Ratio, double Corner) At(LoopSignals signals, double gain)
        {
            var tune = signals.Tune;
            var frequency = tune / signals.Design.RevolutionPeriod;
            if (frequency >= HighestFrequency)
            {
                throw new InputException($"SynchroFilter.Lhc needs a synchrotron frequency below {Format.Quantity(HighestFrequency, "Hz")}, but that is {Format.Quantity(frequency, "Hz", 4)} " +
                    $"at {signals.Design.Instant}. Use SynchroFilter.Lead(ratio, corner), or no filter.");
            }

            // Gains of opposite signs are unstable, and warned of; the corner must stay a number for that.
            var ratio = (HighestFrequency - frequency) / FrequencyPerRatio;
            return (ratio, gain == 0 ? 0 : Math.Tau * tune * Math.Sqrt(ratio / (1 + Math.Abs(signals.PhaseGain / gain) / Math.Sqrt(ratio))));
        }
    }
}
