namespace Blond;

/// <summary>The field of a flat Gaussian bunch, averaged over the particles that cross it.</summary>
internal static class CollisionField
{
    // The trapezoid rule in asinh X resolves the bunch near X = 0, and reaches X = 10⁸ in few steps.
    private const double Step = 0.2;
    private const int Steps = 96;

    /// <summary>Beyond so many rms widths, a normal distribution has nothing that matters.</summary>
    private const double Reach = 6;

    private static readonly double[] Offsets = [.. Enumerable.Range(0, Steps).Select(step => Math.Sinh(step * Step))];
    private static readonly double[] SquareWeights = Weights(power: 2);
    private static readonly double[] CubeWeights = Weights(power: 3);

    /// <summary>M_n(w), the mean of [u² exp(−X²) + (4/π) Daw²(X/√2)]^(n/2), for n = 2 or 3.</summary>
    /// <remarks>X, the horizontal offset in σ_x, is normal with the rms w. u is uniform from 0 to 1.</remarks>
    public static double Mean(int power, double width)
    {
        var weights = power == 2 ? SquareWeights : CubeWeights;
        var sum = 0.0;
        for (var step = 0; step < Steps && Offsets[step] < Reach * width; step++)
        {
            var offset = Offsets[step] / width;
            sum += weights[step] * Math.Exp(-offset * offset / 2);
        }

        return sum / (Math.Sqrt(Math.Tau) * width);
    }

    /// <summary>For each offset, the mean over u times its weight in an integral over both signs of X.</summary>
    private static double[] Weights(int power) => Array.ConvertAll(Offsets, offset =>
    {
        var vertical = Math.Exp(-offset * offset);
        var horizontal = 4 / Math.PI * Math.Pow(Dawson(offset / Math.Sqrt(2)), 2);
        var mean = Quadrature.Order64.Integrate(u => Math.Pow(u * u * vertical + horizontal, power / 2.0), 0, 1);
        return (offset == 0 ? 1 : 2) * Step * double.Hypot(1, offset) * mean;
    });

    /// <summary>exp(−x²) ∫ exp(t²) dt from 0 to x, with t counted back from x, and ended where nothing is left.</summary>
    private static double Dawson(double x) => Quadrature.Order64.Integrate(t => Math.Exp(-t * (2 * x - t)), 0, Math.Min(x, 36 / x));
}
