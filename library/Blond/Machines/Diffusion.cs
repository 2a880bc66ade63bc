namespace Blond;

/// <summary>
/// Damping and diffusion of the energies at given rates, as by cooling or noise.
/// They add to the radiation's, and σ_E² tends to D/4α.
/// </summary>
public sealed record Diffusion
{
    /// <summary>Makes one from α in 1/s and D in eV²/s.</summary>
    public Diffusion(Curve dampingRate, Curve diffusionRate)
    {
        DampingRate = dampingRate;
        DiffusionRate = diffusionRate;
    }

    /// <summary>α in 1/s, of a bunch's amplitude.</summary>
    public Curve DampingRate { get; init; }

    /// <summary>D in eV²/s, the variance that the kicks add. A bunch's σ_E grows at the rate 1/T_p for D = 4σ_E²/T_p.</summary>
    public Curve DiffusionRate { get; init; }

    internal bool IsConstant => DampingRate.IsConstant && DiffusionRate.IsConstant;

    /// <inheritdoc/>
    public override string ToString()
    {
        var diffusionRate = DiffusionRate.IsConstant ? Format.Plain(DiffusionRate.At(0), "eV²/s") : DiffusionRate.ToString();
        return $"Diffusion: α = {DampingRate.Describe("/s")}, D = {diffusionRate}";
    }

    /// <summary>The damping time and the equilibrium together with the radiation's. Without any damping neither is finite.</summary>
    internal RadiatedTurn With(RadiatedTurn radiated, in RingState state)
    {
        var (damping, variance) = PerTurn(radiated, state);
        return radiated with { DampingTurns = 1 / damping, SigmaE = Math.Sqrt(variance / (4 * damping)) };
    }

    /// <summary>The exact solution of the diffusion and the radiation together, over a share of the turn.</summary>
    internal RadiationStep Over(double share, RadiatedTurn radiated, in RingState state)
    {
        var (damping, variance) = PerTurn(radiated, state);
        var step = new DampingStep(decrement: 2 * share * damping);
        return new RadiationStep(share * radiated.Loss, step.Factor, Math.Sqrt(share * variance * step.ShareOfVarianceLeft));
    }

    private static double Rate(Curve curve, in RingState state, string what)
    {
        var rate = curve.FiniteAt(state.Instant, what);
        if (rate < 0)
        {
            throw new InputException(
                $"{what} is {Format.Plain(rate)} at {state.Instant}, but it cannot be negative. Give zero or more.");
        }

        return rate;
    }

    /// <summary>αT, and DT in eV², of the diffusion and the radiation together.</summary>
    private (double Damping, double Variance) PerTurn(RadiatedTurn radiated, in RingState state)
    {
        var ownDamping = Rate(DampingRate, state, "The damping rate of the ring's diffusion") * state.RevolutionPeriod;
        var ownVariance = Rate(DiffusionRate, state, "The diffusion rate of the ring") * state.RevolutionPeriod;
        var radiatedDamping = 1 / radiated.DampingTurns;
        var radiatedVariance = 4 * radiated.SigmaE * radiated.SigmaE / radiated.DampingTurns;
        return (radiatedDamping + ownDamping, radiatedVariance + ownVariance);
    }
}
