namespace Blond;

/// <summary>
/// A resonator whose frequency follows the ring, such as a passive harmonic cavity: f_r = harmonic · f_rev + detuning. Its
/// field rings on while it is tuned.
/// </summary>
public sealed record TunedResonator : IVarying, IValidated
{
    private const string Name = "a tuned resonator";

    /// <summary>Makes one from R in Ω, the multiple of the revolution frequency that it follows, Q, and a detuning in Hz.</summary>
    public TunedResonator(double shuntImpedance, double harmonic, double quality, Curve detuning = default)
    {
        (ShuntImpedance, Harmonic, Quality, Detuning) = (shuntImpedance, harmonic, quality, detuning);
        ((IValidated)this).Validate();
    }

    /// <summary>The shunt impedance R in Ω, by the circuit definition (half the linac value).</summary>
    public double ShuntImpedance { get; init; }

    /// <summary>The multiple of the revolution frequency, which need not be whole. With 0, <see cref="Detuning"/> is the whole frequency.</summary>
    public double Harmonic { get; init; }

    /// <summary>The loaded Q, above ½.</summary>
    public double Quality { get; init; }

    /// <summary>What is added to the frequency, in Hz.</summary>
    public Curve Detuning { get; init; }

    /// <inheritdoc cref="Resonator.Parity"/>
    public double? Parity { get; init; }

    IEnumerable<Curve> IVarying.Curves => [Detuning];

    /// <summary>
    /// Z in Ω at <paramref name="frequency"/> in Hz. It refuses unless the resonance is fixed: call <c>Impedance(frequency,
    /// ring.At(turn))</c>.
    /// </summary>
    public Complex Impedance(double frequency) =>
        Harmonic == 0 && Detuning.IsConstant ? new Resonator(ShuntImpedance, Detuning.At(0), Quality).Impedance(frequency) : throw Inductive.NeedsState(Name);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign, in the state that <c>ring.At(turn)</c> gives.</summary>
    public Complex Impedance(double frequency, RingState ring) => ((IVarying)this).At(Inductive.Known(ring, Name)).Impedance(frequency);

    /// <inheritdoc/>
    public override string ToString() => $"Tuned resonator: R = {Format.Quantity(ShuntImpedance, "Ω")}, " +
        $"f_r = {(Harmonic == 0 ? "" : $"{Format.Plain(Harmonic, digits: 9)} f_rev + ")}{Detuning.Describe("Hz")}, Q = {Format.Plain(Quality)}" +
        Resonator.DescribeParity(Parity);

    IImpedance IVarying.At(in RingState ring) => new Resonator(ShuntImpedance, FrequencyAt(ring), Quality);

    void IValidated.Validate()
    {
        Require.Finite(ShuntImpedance, $"The shunt impedance of {Name}", "Ω");
        Require.NotNegative(Harmonic, $"The harmonic of {Name}");
        Resonator.ValidateParity(Parity);
        if (!(Quality > 0.5 && double.IsFinite(Quality)))
        {
            throw new InputException($"The quality factor Q of {Name} is {Format.Plain(Quality)}, but only a mode that rings can be tuned. Give more than 0.5, or use a Resonator.");
        }
    }

    internal ResonantMode ModeAt(in RingState ring) => ResonantMode.Ringing(ShuntImpedance, FrequencyAt(ring), Quality);

    private double FrequencyAt(in RingState ring) => Harmonic / ring.RevolutionPeriod + Detuning.FiniteAt(ring.Instant, "The detuning of a tuned resonator") is var frequency && frequency > 0 ? frequency
        : throw new InputException($"The frequency of {Name} is {Format.Quantity(frequency, "Hz")} at {ring.Instant}, but it must be positive. Check its harmonic, and that its detuning is in Hz.");
}
