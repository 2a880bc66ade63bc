namespace Blond;

/// <summary>What the built-in parts read beyond the public signals. A tracked beam and the linear model both provide it, so the parts are written once.</summary>
internal abstract class LoopSignals : BeamSignals
{
    /// <summary>ε, which the part that is being updated reports here, in its own unit.</summary>
    public double Error { get; set; }

    /// <summary>Q_s of the harmonic that holds the beam, alone.</summary>
    public abstract double Tune { get; }

    /// <summary>(ω' − ω_d)/ω_d of the system that holds the beam.</summary>
    public abstract double RelativeOffset { get; }

    /// <summary>g of the ring's first phase loop in 1/s, or 0 without one.</summary>
    public abstract double PhaseGain { get; }

    public static LoopSignals Of(BeamSignals beam) => beam as LoopSignals
        ?? throw new InputException("A built-in loop was updated outside the beam control. Put it in Ring.Loops, where the simulation updates it.");

    /// <summary>φ in rad as a phase loop sees it through its window. A loop that <paramref name="steers"/> by it cannot do without the signal.</summary>
    public abstract double PhaseFor(PhaseLoop loop, bool steers);

    /// <summary>The noise and the modulation on a phase loop's set point, in rad.</summary>
    public abstract double ExcitationOf(PhaseLoop loop);
}
