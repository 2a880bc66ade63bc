namespace Blond;

/// <summary>The design particle after a number of turns, just before the first station.</summary>
public readonly record struct RingState
{
    /// <summary>The number of turns made.</summary>
    public long Turn => Instant.Turn ?? 0;

    /// <summary>The time on the ring's clock in s.</summary>
    public double Time => Instant.Time;

    /// <summary>p in eV/c.</summary>
    public double Momentum { get; internal init; }

    /// <summary>The total energy E in eV.</summary>
    public double Energy { get; internal init; }

    /// <summary>β = v/c.</summary>
    public double Beta => Momentum / Energy;

    /// <summary>γ = E/m.</summary>
    public double Gamma => Energy / Mass;

    /// <summary>T in s, which is 1 over the revolution frequency.</summary>
    public double RevolutionPeriod { get; internal init; }

    /// <summary>The phase slip factor η = α0 − 1/γ², positive above transition.</summary>
    public double SlipFactor => Alpha0 - 1 / (Gamma * Gamma);

    /// <summary>η1, of Δf_rev/f_rev = −δ(η + η1 δ + η2 δ²).</summary>
    public double SlipFactor1 => 1.5 * Beta * Beta / (Gamma * Gamma) + Alpha1 - Alpha0 * SlipFactor;

    /// <summary>η2, of Δf_rev/f_rev = −δ(η + η1 δ + η2 δ²).</summary>
    public double SlipFactor2 =>
        (Alpha1 - Beta * Beta * (5 * Beta * Beta - 1 + 3 * Alpha0) / 2) / (Gamma * Gamma)
        + Alpha2 - 2 * Alpha0 * Alpha1 + Alpha0 * Alpha0 * SlipFactor;

    /// <summary>Tη/(β²E) in s/eV: how much later a particle comes after one turn, for each eV of ΔE.</summary>
    internal double DriftPerEnergy => RevolutionPeriod * SlipFactor / (Beta * Momentum);

    /// <summary>Where this state reads its curves.</summary>
    internal Instant Instant { get; init; }

    internal double Mass { get; init; }

    internal double Alpha0 { get; init; }

    internal double Alpha1 { get; init; }

    internal double Alpha2 { get; init; }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"turn {Turn} at {Format.Quantity(Time, "s")}: ") +
        $"p = {Format.Quantity(Momentum, "eV/c")}, E = {Format.Quantity(Energy, "eV")}, " +
        $"β = {Format.Plain(Beta, digits: 8)}, γ = {Format.Plain(Gamma)}, " +
        $"T = {Format.Quantity(RevolutionPeriod, "s")}, η = {Format.Plain(SlipFactor)}";
}
