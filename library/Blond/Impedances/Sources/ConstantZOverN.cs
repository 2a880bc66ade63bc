namespace Blond;

/// <summary>A pure reactance, such as an inductive wall: Z = jXf/f_rev, where X = Im Z/n may change with time.</summary>
public sealed record ConstantZOverN : IInductive, IValidated
{
    private const string Name = "a constant Z/n";

    /// <summary>Makes the source from X in Ω, positive if inductive.</summary>
    public ConstantZOverN(Curve reactance)
    {
        Reactance = reactance;
        ((IValidated)this).Validate();
    }

    /// <summary>X = Im Z/n in Ω, positive if inductive.</summary>
    public Curve Reactance { get; init; }

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    IEnumerable<Curve> IVarying.Curves => [Reactance];

    /// <summary>
    /// Always refuses, since Z depends on the revolution frequency: call <c>Impedance(frequency, ring.At(turn))</c>.
    /// </summary>
    public Complex Impedance(double frequency) => throw Inductive.NeedsState(Name);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign, in the state that <c>ring.At(turn)</c> gives.</summary>
    public Complex Impedance(double frequency, RingState ring) => new(0, Math.Tau * frequency * ((IInductive)this).Inductance(Inductive.Known(ring, Name)));

    /// <inheritdoc/>
    public override string ToString() => $"Constant Z/n: Im Z/n = {Reactance.Describe("Ω")}";

    double IInductive.Inductance(in RingState ring) => ReactanceAt(ring.Instant) * ring.RevolutionPeriod / Math.Tau;

    void IValidated.Validate()
    {
        if (Reactance.IsConstant)
        {
            ReactanceAt(default);
        }
    }

    private double ReactanceAt(in Instant instant)
    {
        var reactance = Reactance.At(instant);
        Require.Finite(reactance, $"The reactance of {Name}", "Ω");
        return reactance;
    }
}
