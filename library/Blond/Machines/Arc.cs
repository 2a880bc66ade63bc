namespace Blond;

/// <summary>How the arrival time follows from the energy.</summary>
public enum Drift
{
    /// <summary>The exact path length and velocity, with α0, α1 and α2.</summary>
    Exact,

    /// <summary>Δt += T η ΔE/(β²E), with α0 alone.</summary>
    Linear,
}

/// <summary>The design values of one arc in one turn, as plain numbers.</summary>
/// <param name="Duration">The design particle's time in it, in s.</param>
/// <param name="Energy">E in eV.</param>
/// <param name="Momentum">p in eV/c.</param>
/// <param name="Mass">m in eV/c².</param>
/// <param name="Alpha0">α0.</param>
/// <param name="Alpha1">α1.</param>
/// <param name="Alpha2">α2.</param>
internal readonly record struct Arc(
    double Duration, double Energy, double Momentum, double Mass, double Alpha0, double Alpha1, double Alpha2)
{
    /// <summary>dΔt/dΔE at ΔE = 0, in s/eV.</summary>
    public double DriftPerEnergy => Duration * (Alpha0 - Mass * Mass / (Energy * Energy)) * Energy / (Momentum * Momentum);

    /// <summary>The change of Δt in s, or NaN for a particle whose energy is not above its mass.</summary>
    /// <remarks>
    /// This is T[(1 + a)(1 + x)/(1 + δ) − 1], with a = ΔC/C, x = ΔE/E and δ = Δp/p. It is rearranged so that nothing cancels
    /// when ΔE is small: u is (1 + δ)² − 1, <c>path</c> is a, and <c>speed</c> is (1 + x)/(1 + δ) − 1.
    /// </remarks>
    public double ExactDrift(double deltaE)
    {
        if (!(Energy + deltaE > Mass))
        {
            return double.NaN;
        }

        var x = deltaE / Energy;
        var u = deltaE * (2 * Energy + deltaE) / (Momentum * Momentum);
        var delta = u / (1 + Math.Sqrt(1 + u));
        var path = delta * (Alpha0 + delta * (Alpha1 + delta * Alpha2));
        var speed = -u * (Mass * Mass) / (Energy * Energy * (2 + x + delta) * (1 + delta));
        return Duration * (path + speed + path * speed);
    }
}
