namespace Blond;

/// <summary>The rms geometric emittances of a bunch, in m.</summary>
internal readonly record struct Emittances(double X, double Y);

/// <summary>All that scattering needs to know of a bunch.</summary>
/// <param name="Intensity">Its real particles.</param>
/// <param name="Emittances">The transverse ones.</param>
/// <param name="SigmaE">Its rms energy spread in eV.</param>
/// <param name="Length">ℓ = 1/(2√π ∫λ² dΔt) in s.</param>
internal readonly record struct ScatteredBunch(double Intensity, Emittances Emittances, double SigmaE, double Length)
{
    /// <summary>A colder bunch counts as having this σ_δ. Its rate of growth has no limit, but the heat that it gains has.</summary>
    public const double LeastSpread = 1e-10;

    /// <summary>σ_δ = σ_E/(β²E).</summary>
    public double SpreadIn(in RingState state) => Math.Max(SigmaE / (state.Beta * state.Momentum), LeastSpread);
}

/// <summary>A number for the horizontal, the vertical and the longitudinal plane.</summary>
internal readonly record struct Planes(double X, double Y, double Z)
{
    public static Planes operator +(Planes left, Planes right) => new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    public static Planes operator *(double factor, Planes planes) => new(factor * planes.X, factor * planes.Y, factor * planes.Z);
}
