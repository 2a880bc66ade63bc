namespace Blond;

/// <summary>A source of longitudinal impedance. Implement <see cref="Impedance(double)"/> to make your own.</summary>
/// <remarks>Fields go as exp(+jωt), so an inductance has Im Z &gt; 0.</remarks>
public interface IImpedance
{
    /// <summary>The solver to use, or null to let the library choose.</summary>
    Solver? Solver => null;

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz. The library asks for frequencies of zero and above only.</summary>
    Complex Impedance(double frequency);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, for a source that depends on the state of the ring.</summary>
    Complex Impedance(double frequency, RingState ring) => Impedance(frequency);
}

/// <summary>
/// A source that also has a wake function. The library takes a user's wake to be zero before t = 0 and smooth after it.
/// </summary>
public interface IWake : IImpedance
{
    /// <summary>The voltage lost, in V/C, by a test charge that passes <paramref name="time"/> in s after a unit charge.</summary>
    /// <remarks>Where the wake jumps, this is the mean of both sides: a charge sees half of its own wake.</remarks>
    double Wake(double time);
}

/// <summary>A source of ours that may depend on time.</summary>
internal interface IVarying : IImpedance
{
    /// <summary>The curves that it reads, so that a simulation finds their knobs and checks their lengths.</summary>
    IEnumerable<Curve> Curves { get; }

    /// <summary>The source held still in one state of the ring, as a plain one where there is such.</summary>
    IImpedance At(in RingState ring) => this;

    /// <summary>Any source held still in a state of the ring; the source itself if it is fixed or there is no state.</summary>
    static IImpedance Frozen(IImpedance source, RingState? ring) =>
        source is IVarying varying && ring is { RevolutionPeriod: > 0 } state ? varying.At(state) : source;
}

/// <summary>
/// A description that can refuse its own values. <c>with</c> skips constructors, so whatever uses a description checks it.
/// </summary>
internal interface IValidated
{
    /// <exception cref="InputException">A value is impossible.</exception>
    void Validate();
}
