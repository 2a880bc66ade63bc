namespace Blond;

/// <summary>Longitudinal space charge: the reactance Im Z/n = −gZ0/(2βγ²), which follows the ramp.</summary>
public sealed record SpaceCharge : IInductive, IValidated
{
    private const string Name = "space charge";

    /// <summary>Makes the source from the geometry factor g.</summary>
    public SpaceCharge(Curve geometryFactor)
    {
        GeometryFactor = geometryFactor;
        ((IValidated)this).Validate();
    }

    /// <summary>g, a pure number: 1 + 2 ln(b/a) on the axis of a uniform beam of radius a in a pipe of radius b.</summary>
    public Curve GeometryFactor { get; init; }

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    IEnumerable<Curve> IVarying.Curves => [GeometryFactor];

    /// <summary>Always refuses, since Z depends on the energy: call <c>Impedance(frequency, ring.At(turn))</c>.</summary>
    public Complex Impedance(double frequency) => throw Inductive.NeedsState(Name);

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign, in the state that <c>ring.At(turn)</c> gives.</summary>
    public Complex Impedance(double frequency, RingState ring) => new(0, Math.Tau * frequency * ((IInductive)this).Inductance(Inductive.Known(ring, Name)));

    /// <inheritdoc/>
    public override string ToString() => $"Space charge: g = {GeometryFactor}";

    double IInductive.Inductance(in RingState ring) =>
        -FactorAt(ring.Instant) * Constants.VacuumImpedance / (2 * ring.Beta * ring.Gamma * ring.Gamma) * ring.RevolutionPeriod / Math.Tau;

    void IValidated.Validate()
    {
        if (GeometryFactor.IsConstant)
        {
            FactorAt(default);
        }
    }

    private double FactorAt(in Instant instant)
    {
        var factor = GeometryFactor.At(instant);
        Require.NotNegative(factor, $"The geometry factor g of {Name}");
        return factor;
    }
}
