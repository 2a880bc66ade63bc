using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Works out the numbers that <see cref="ProfileShape"/> documents. For the profiles of a probe it allocates nothing.</summary>
internal readonly struct ShapeMeasures
{
    private const int MostSamplesOnStack = 512;

    /// <param name="times">Rising, in s.</param>
    /// <param name="density">The line density at those times, in any unit.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ShapeMeasures(ReadOnlySpan<double> times, ReadOnlySpan<double> density)
    {
        var peak = 0.0;
        foreach (var value in density)
        {
            peak = Math.Max(peak, value);
        }

        if (times.Length < 3 || !(peak > 0))
        {
            return;
        }

        (Mean, Rms, EffectiveLength) = Integrate(times, density);

        var half = peak / 2;
        var (firstAboveHalf, lastAboveHalf) = OutermostAtLeast(density, half);
        var early = Crossing(times, density, half, inner: firstAboveHalf, outer: firstAboveHalf - 1);
        var late = Crossing(times, density, half, inner: lastAboveHalf, outer: lastAboveHalf + 1);
        Position = (early + late) / 2;
        Fwhm = late - early;

        // A profile that never falls to half has no width to fit.
        var neverFalls = firstAboveHalf == 0 && lastAboveHalf == times.Length - 1;
        if (!(Rms > 0) || neverFalls)
        {
            return;
        }

        // The fits work in units that make every parameter about one.
        var padded = (times.Length + 3) / 4 * 4;
        var scaled = padded <= MostSamplesOnStack ? stackalloc double[2 * padded] : new double[2 * padded];
        for (var i = 0; i < padded; i++)
        {
            scaled[i] = i < times.Length ? (times[i] - Mean) / Rms : double.NaN;
            scaled[padded + i] = i < times.Length ? density[i] / peak : 0;
        }

        var fits = new ProfileFits(scaled[..padded], scaled[padded..]);
        if (fits.Gaussian() is not { } gaussian)
        {
            return;
        }

        GaussianPeak = gaussian.Height * peak;
        GaussianPosition = Mean + gaussian.Centre * Rms;
        GaussianSigma = Math.Abs(gaussian.Width) * Rms / Math.Sqrt(2);
        if (fits.Binomial(gaussian) is { InversePower: > 0 } binomial)
        {
            BinomialPeak = binomial.Height * peak;
            BinomialPosition = Mean + binomial.Centre * Rms;
            FullLength = 2 * Math.Abs(binomial.Width) * Rms / Math.Sqrt(binomial.InversePower);
            Exponent = 1 / binomial.InversePower - 0.5;
        }
    }

    public double Mean { get; } = double.NaN;

    public double Rms { get; } = double.NaN;

    public double EffectiveLength { get; } = double.NaN;

    public double Position { get; } = double.NaN;

    public double Fwhm { get; } = double.NaN;

    public double GaussianPeak { get; } = double.NaN;

    public double GaussianPosition { get; } = double.NaN;

    public double GaussianSigma { get; } = double.NaN;

    public double BinomialPeak { get; } = double.NaN;

    public double BinomialPosition { get; } = double.NaN;

    public double FullLength { get; } = double.NaN;

    public double Exponent { get; } = double.NaN;

    /// <summary>The measures that are integrals over the profile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Mean, double Rms, double EffectiveLength) Integrate(ReadOnlySpan<double> times, ReadOnlySpan<double> density)
    {
        var total = 0.0;
        var firstMoment = 0.0;
        var integralOfSquare = 0.0;
        for (var i = 0; i < times.Length; i++)
        {
            var area = density[i] * WidthOfSample(times, i);
            total += area;
            firstMoment += area * (times[i] - times[0]);
            integralOfSquare += area * density[i];
        }

        var mean = total > 0 ? times[0] + firstMoment / total : double.NaN;
        var secondMoment = 0.0;
        for (var i = 0; i < times.Length; i++)
        {
            secondMoment += density[i] * WidthOfSample(times, i) * (times[i] - mean) * (times[i] - mean);
        }

        var rms = Math.Sqrt(secondMoment / total);
        var effectiveLength = total * total / (2 * Math.Sqrt(Math.PI) * integralOfSquare);
        return (mean, rms, effectiveLength);
    }

    /// <summary>The first and the last sample that reach a level. At least one must.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int Last) OutermostAtLeast(ReadOnlySpan<double> density, double level)
    {
        var first = 0;
        while (density[first] < level)
        {
            first++;
        }

        var last = density.Length - 1;
        while (density[last] < level)
        {
            last--;
        }

        return (first, last);
    }

    /// <summary>The time that a sample stands for: half way to each neighbour, and at an end as far out as in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WidthOfSample(ReadOnlySpan<double> times, int i)
    {
        if (i == 0)
        {
            return times[1] - times[0];
        }

        if (i == times.Length - 1)
        {
            return times[i] - times[i - 1];
        }

        return (times[i + 1] - times[i - 1]) / 2;
    }

    /// <summary>When the density falls through a level between two samples; NaN if the profile ends before the outer one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Crossing(ReadOnlySpan<double> times, ReadOnlySpan<double> density, double level, int inner, int outer)
    {
        if (outer < 0 || outer == times.Length)
        {
            return double.NaN;
        }

        var share = (density[inner] - level) / (density[inner] - density[outer]);
        return double.Lerp(times[inner], times[outer], share);
    }
}
