using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Sums over live macroparticles, taken about an origin near them: far down the ring Δt is a million times its spread.</summary>
internal readonly record struct Moments(double Count, double OriginT, double OriginE, double SumT, double SumE, double SumTT, double SumEE, double SumTE)
{
    /// <summary>In s; NaN without particles, like all that follow.</summary>
    public double MeanT => OriginT + SumT / Count;

    /// <summary>In eV.</summary>
    public double MeanE => OriginE + SumE / Count;

    /// <summary>In s, with the divisor N.</summary>
    public double SigmaT => Math.Sqrt(Math.Max(0, VarianceT));

    /// <summary>In eV, with the divisor N.</summary>
    public double SigmaE => Math.Sqrt(Math.Max(0, VarianceE));

    /// <summary>In eV s.</summary>
    public double Covariance => (SumTE - SumT * SumE / Count) / Count;

    /// <summary>π√(σ_t²σ_E² − cov²) in eV s.</summary>
    public double Emittance => Math.PI * Math.Sqrt(Math.Max(0, VarianceT * VarianceE - Covariance * Covariance));

    private double VarianceT => (SumTT - SumT * SumT / Count) / Count;

    private double VarianceE => (SumEE - SumE * SumE / Count) / Count;

    /// <summary>One particle that counts <paramref name="weight"/> times.</summary>
    public static Moments Of(double deltaT, double deltaE, double weight = 1) => new(weight, deltaT, deltaE, 0, 0, 0, 0, 0);

    /// <summary>Both sets together, about this one's origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Moments Plus(in Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        var (t, e, n) = (other.OriginT - OriginT, other.OriginE - OriginE, other.Count);
        return new(
            Count + n,
            OriginT,
            OriginE,
            SumT + (other.SumT + n * t),
            SumE + (other.SumE + n * e),
            SumTT + (other.SumTT + t * (2 * other.SumT + n * t)),
            SumEE + (other.SumEE + e * (2 * other.SumE + n * e)),
            SumTE + (other.SumTE + t * other.SumE + e * other.SumT + n * t * e));
    }
}
