namespace Blond;

/// <summary>
/// Steady-state coherent synchrotron radiation (CSR) of a full turn of bends. In free space Z = Z0 Γ(⅔) (n/3)^(1/3)
/// e^(−jπ/6), with n = ωρ/c.
/// </summary>
/// <remarks>The head of a bunch gains energy. The incoherent loss of each particle is not included.</remarks>
public sealed record CoherentRadiation : IImpedance, IValidated
{
    /// <summary>Makes the source for bends of radius ρ in m.</summary>
    public CoherentRadiation(double bendingRadius)
    {
        BendingRadius = bendingRadius;
        Validate();
    }

    /// <summary>ρ in m.</summary>
    public double BendingRadius { get; init; }

    /// <summary>
    /// The full distance in m between two conducting plates above and below the beam, which shield the CSR, or null for
    /// free space.
    /// </summary>
    public double? Gap { get; init; }

    /// <summary>The beam's γ, or null for an infinite energy. Together with a gap the result is an approximation.</summary>
    public double? Gamma { get; init; }

    /// <inheritdoc/>
    public Solver? Solver { get; init; }

    /// <summary>Z in Ω at <paramref name="frequency"/> in Hz, of either sign.</summary>
    public Complex Impedance(double frequency)
    {
        Validate();
        if (frequency == 0)
        {
            return Complex.Zero;
        }

        var harmonic = Math.Tau * Math.Abs(frequency) * BendingRadius / Constants.SpeedOfLight;
        var root = Math.Cbrt(harmonic);
        var factor = RadiationFactors.FreeSpace;
        if (Gap is { } gap)
        {
            var shielding = Math.PI * BendingRadius / (gap * Math.Cbrt(2) * root * root);
            factor = RadiationFactors.Plates(shielding * shielding);
        }

        if (Gamma is { } gamma)
        {
            // The two effects are added, which could leave a resistance below zero under the plates' cut-off.
            factor = factor - RadiationFactors.FreeSpace + RadiationFactors.Energy(2 * harmonic / (3 * gamma * gamma * gamma));
        }

        return Constants.VacuumImpedance * root * new Complex(Math.Max(factor.Real, 0), frequency < 0 ? -factor.Imaginary : factor.Imaginary);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Coherent radiation: bending radius {Format.Quantity(BendingRadius, "m")}, " +
        (Gap is { } gap ? $"plates {Format.Quantity(gap, "m")} apart" : "free space") +
        (Gamma is { } gamma ? $", γ = {Format.Plain(gamma)}" : "");

    void IValidated.Validate() => Validate();

    private void Validate()
    {
        Require.Positive(BendingRadius, "The bending radius of coherent radiation", "m");
        Require.Positive(Gap ?? 1, "The gap between the plates of coherent radiation", "m");
        Require.Finite(Gamma ?? 1, "The γ of coherent radiation");
        if (Gamma is { } gamma && gamma <= 1)
        {
            throw new InputException($"The γ of coherent radiation is {Format.Plain(gamma)}, but it must be above 1. Give E/m, or leave it out for an infinite energy.");
        }
    }
}
