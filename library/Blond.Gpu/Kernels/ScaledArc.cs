namespace Blond.Gpu;

/// <summary>An <see cref="Arc"/> in numbers that floats can hold.</summary>
/// <param name="Duration">The design particle's time in it, in s.</param>
/// <param name="PerEnergy">1/E in 1/eV.</param>
/// <param name="KineticEnergy">E − m in eV.</param>
/// <param name="PerBetaSquared">1/β².</param>
/// <param name="PerGammaSquared">1/γ².</param>
/// <param name="Slip">η = α0 − 1/γ².</param>
/// <param name="Alpha1">α1.</param>
/// <param name="Alpha2">α2.</param>
internal readonly record struct ScaledArc<T>(
    T Duration, T PerEnergy, T KineticEnergy, T PerBetaSquared, T PerGammaSquared, T Slip, T Alpha1, T Alpha2)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static ScaledArc<T> Of(in Arc arc)
    {
        var perGammaSquared = arc.Mass * arc.Mass / (arc.Energy * arc.Energy);
        return new ScaledArc<T>(
            Precision<T>.Round(arc.Duration),
            Precision<T>.Round(1 / arc.Energy),
            Precision<T>.Round(arc.Energy - arc.Mass),
            Precision<T>.Round(arc.Energy * arc.Energy / (arc.Momentum * arc.Momentum)),
            Precision<T>.Round(perGammaSquared),
            Precision<T>.Round(arc.Alpha0 - perGammaSquared),
            Precision<T>.Round(arc.Alpha1),
            Precision<T>.Round(arc.Alpha2));
    }

    /// <summary>See <see cref="Arc.ExactDrift"/>.</summary>
    /// <remarks>
    /// The relative change of the path is δ(α0 + curvature), and that of 1/β is −δ(1 − excess)/γ². Near transition their first
    /// orders cancel, which floats cannot afford, so the sum starts from the host's η.
    /// </remarks>
    public T ExactDrift<TReal>(T deltaE) where TReal : struct, IReal<T>
    {
        if (deltaE <= -KineticEnergy)
        {
            return T.NaN;
        }

        var one = TReal.From(1);
        var two = TReal.From(2);
        var x = deltaE * PerEnergy;
        var u = x * (two + x) * PerBetaSquared;
        var delta = u / (one + T.Sqrt(one + u));
        var curvature = delta * (Alpha1 + delta * Alpha2);
        var sum = two + x + delta;
        var excess = (x + delta * sum) / (sum * (one + delta));
        var path = delta * (Slip + PerGammaSquared + curvature);
        var speed = delta * PerGammaSquared * (excess - one);
        return Duration * (delta * (Slip + curvature + excess * PerGammaSquared) + path * speed);
    }
}
