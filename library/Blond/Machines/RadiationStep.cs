namespace Blond;

/// <summary>Radiation over one turn.</summary>
/// <param name="Loss">U0 in eV.</param>
/// <param name="Partition">j = 2 + I4/I2.</param>
/// <param name="DampingTurns">τ of the amplitude.</param>
/// <param name="SigmaE">The equilibrium spread in eV.</param>
internal readonly record struct RadiatedTurn(double Loss, double Partition, double DampingTurns, double SigmaE)
{
    public static RadiatedTurn None { get; } = new(Loss: 0, Partition: double.NaN, DampingTurns: double.PositiveInfinity, SigmaE: 0);

    /// <summary>The exact solution over a share of the turn.</summary>
    public RadiationStep Over(double share, bool excited)
    {
        var step = new DampingStep(decrement: 2 * share / DampingTurns);
        var excitation = excited ? SigmaE * Math.Sqrt(step.ShareOfVarianceDamped) : 0;
        return new RadiationStep(share * Loss, step.Factor, excitation);
    }
}

/// <summary>
/// Radiation in one arc: ΔE ← Damping · (ΔE − Loss) + Excitation · g, with g a standard normal number and energies in eV.
/// </summary>
internal readonly record struct RadiationStep(double Loss, double Damping, double Excitation);

/// <summary>The exact solution of damping over one arc, so that the rate is right however long the arc.</summary>
/// <param name="decrement">x, the damping rate of ΔE times the time in the arc.</param>
internal readonly struct DampingStep(double decrement)
{
    // From here on r² is below the rounding of 1, and further on sinh(x) would overflow.
    private const double CompleteDecrement = 20;

    /// <summary>r = exp(−x), by which ΔE is multiplied.</summary>
    public double Factor { get; } = Math.Exp(-decrement);

    /// <summary>1 − r²: what the arc takes of a bunch's variance, and so what the excitation gives back in equilibrium.</summary>
    /// <remarks>It is computed as 2r sinh(x), which keeps its digits when the damping time is 10⁹ turns.</remarks>
    public double ShareOfVarianceDamped => decrement < CompleteDecrement ? 2 * Factor * Math.Sinh(decrement) : 1;

    /// <summary>(1 − r²)/2x: what is left at the end of the arc of a variance that is added evenly along it.</summary>
    public double ShareOfVarianceLeft => decrement == 0 ? 1 : ShareOfVarianceDamped / (2 * decrement);
}
