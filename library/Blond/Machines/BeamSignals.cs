namespace Blond;

/// <summary>What can be measured on the beam before a turn. Each value is worked out only when it is asked for.</summary>
public abstract class BeamSignals
{
    private protected BeamSignals()
    {
    }

    /// <summary>The design particle.</summary>
    public abstract RingState Design { get; }

    /// <summary>The number of turns made.</summary>
    public long Turn => Design.Turn;

    /// <summary>The time on the ring's clock, in s.</summary>
    public double Time => Design.Time;

    /// <summary>The line density, with the columns <c>dt</c> in s and <c>density</c> in 1/s.</summary>
    public abstract Table Profile { get; }

    /// <summary>The mean Δt of the live particles, weighted by charge, in s.</summary>
    public abstract double MeanDeltaT { get; }

    /// <summary>The mean ΔE of the live particles, weighted by charge, in eV.</summary>
    public abstract double MeanDeltaE { get; }

    /// <summary>
    /// The phase of the beam's RF component against the synchronous phase, at the harmonic that holds the beam or that the loop
    /// names. It is in rad of the main RF system, and positive is late.
    /// </summary>
    public abstract double Phase { get; }

    /// <summary>ΔR/R, as a pick-up gives it: α0 times the mean Δp/p.</summary>
    public double RadialOffset => RadialOffsetOf(Design, MeanDeltaE);

    /// <summary>What the beam loops add to the frequency of the main RF system in this turn, in Hz.</summary>
    public abstract double FrequencyOffset { get; }

    /// <summary>What the beam loops have added to its phase so far, in rad. It is never reduced by whole periods.</summary>
    public abstract double PhaseOffset { get; }

    internal static double RadialOffsetOf(in RingState design, double meanDeltaE) =>
        design.Alpha0 * meanDeltaE / (design.Beta * design.Momentum);
}
