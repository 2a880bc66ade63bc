namespace Blond;

/// <summary>Momentum compaction: an orbit of relative momentum δ is longer by ΔC/C = α0 δ + α1 δ² + α2 δ³.</summary>
public sealed record Optics
{
    /// <summary>Makes the optics from its three coefficients, which are pure numbers.</summary>
    public Optics(Curve alpha0, Curve alpha1 = default, Curve alpha2 = default)
    {
        Alpha0 = alpha0;
        Alpha1 = alpha1;
        Alpha2 = alpha2;
    }

    /// <summary>α0 = 1/γ_t², a pure number.</summary>
    public Curve Alpha0 { get; init; }

    /// <summary>α1, a pure number.</summary>
    public Curve Alpha1 { get; init; }

    /// <summary>α2, a pure number.</summary>
    public Curve Alpha2 { get; init; }

    /// <summary>The optics with the momentum compaction α0 = 1/γ_t², from the γ_t of the transition energy.</summary>
    public static Optics FromGammaTransition(Curve gamma)
    {
        if (gamma.IsConstant)
        {
            Require.Positive(gamma.At(0), "The transition gamma");
        }

        return new Optics(1 / (gamma * gamma));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        var hasTransition = Alpha0.IsConstant && Alpha0.At(0) > 0;
        var transition = hasTransition ? $" (γ_t = {Format.Plain(1 / Math.Sqrt(Alpha0.At(0)))})" : "";
        var alpha1 = Alpha1 == default ? "" : $", α1 = {Alpha1}";
        var alpha2 = Alpha2 == default ? "" : $", α2 = {Alpha2}";
        return $"α0 = {Alpha0}{transition}{alpha1}{alpha2}";
    }
}
