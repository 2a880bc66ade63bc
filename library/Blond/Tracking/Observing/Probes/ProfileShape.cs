namespace Blond;

/// <summary>
/// Positions, lengths and fits of the profile of one bunch, measured or simulated. Times are in s. A measure that is
/// undefined is NaN.
/// </summary>
public sealed class ProfileShape
{
    internal ProfileShape(double[] times, double[] density)
    {
        if (times.Length < 3)
        {
            return;
        }

        var peak = density.Max();
        if (!(peak > 0))
        {
            return;
        }

        (Mean, Rms, EffectiveLength) = Integrate(times, density);

        var half = peak / 2;
        var firstAboveHalf = Array.FindIndex(density, value => value >= half);
        var lastAboveHalf = Array.FindLastIndex(density, value => value >= half);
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
        var x = Array.ConvertAll(times, time => (time - Mean) / Rms);
        var y = Array.ConvertAll(density, value => value / peak);
        if (ProfileFits.Gaussian(x, y) is not { } gaussian)
        {
            return;
        }

        GaussianPeak = gaussian.Height * peak;
        GaussianPosition = Mean + gaussian.Centre * Rms;
        GaussianSigma = Math.Abs(gaussian.Sigma) * Rms;
        if (ProfileFits.Binomial(x, y, gaussian) is { InversePower: > 0 } binomial)
        {
            BinomialPeak = binomial.Height * peak;
            BinomialPosition = Mean + binomial.Centre * Rms;
            FullLength = 2 * Math.Abs(binomial.Width) * Rms / Math.Sqrt(binomial.InversePower);
            Exponent = 1 / binomial.InversePower - 0.5;
        }
    }

    /// <summary>The centre of charge.</summary>
    public double Mean { get; } = double.NaN;

    /// <summary>The standard deviation about <see cref="Mean"/>.</summary>
    public double Rms { get; } = double.NaN;

    /// <summary>
    /// 1/(2√π ∫λ² dt) for a λ of unit area, which is σ for a Gaussian. The Touschek lifetime is proportional to it.
    /// </summary>
    public double EffectiveLength { get; } = double.NaN;

    /// <summary>The middle between the outermost points at half the maximum.</summary>
    public double Position { get; } = double.NaN;

    /// <summary>
    /// The distance between the outermost points at half the maximum, each interpolated linearly. It is undefined if
    /// the profile ends above half its maximum.
    /// </summary>
    public double Fwhm { get; } = double.NaN;

    /// <summary>FWHM · √(2/ln 2), which is 4σ for a Gaussian.</summary>
    public double ScaledFwhm => Fwhm * Math.Sqrt(2 / Math.Log(2));

    /// <summary>y₀ of the least-squares fit of y₀ exp(−(t − t₀)²/2σ²), in the profile's unit.</summary>
    public double GaussianPeak { get; } = double.NaN;

    /// <summary>t₀ of the Gaussian fit.</summary>
    public double GaussianPosition { get; } = double.NaN;

    /// <summary>σ of the Gaussian fit.</summary>
    public double GaussianSigma { get; } = double.NaN;

    /// <summary>
    /// y₀ of the least-squares fit of y₀ [1 − 4(t − t₀)²/τ²]^(μ + ½), in the profile's unit. There is none if the tails
    /// are Gaussian or heavier.
    /// </summary>
    public double BinomialPeak { get; } = double.NaN;

    /// <summary>t₀ of the binomial fit.</summary>
    public double BinomialPosition { get; } = double.NaN;

    /// <summary>τ of the binomial fit.</summary>
    public double FullLength { get; } = double.NaN;

    /// <summary>μ of the binomial fit, as in <see cref="Distribution.Binomial"/>.</summary>
    public double Exponent { get; } = double.NaN;

    /// <summary>
    /// Measures a table with the columns <c>dt</c> and <c>density</c>, such as <c>simulation.Profile</c> or one from
    /// <c>Read.Profile</c>.
    /// </summary>
    public static ProfileShape Of(Table profile)
    {
        Require.Given(profile, "The profile");
        var turns = profile.Has("turn") ? profile["turn"].Distinct().Count() : 1;
        if (turns > 1)
        {
            throw new InputException(
                Invariant($"The table holds the profiles of {turns} turns, but a shape is that of one. ") +
                "Choose it with Where(\"turn\", …).");
        }

        return Of(profile["dt"], profile["density"]);
    }

    /// <summary>Measures samples of a line density, in any unit, at rising times in s.</summary>
    public static ProfileShape Of(IEnumerable<double> times, IEnumerable<double> density)
    {
        double[] sampleTimes = [.. Require.Given(times, "The list of times")];
        double[] samples = [.. Require.Given(density, "The list of densities")];
        Require.SameCount(sampleTimes.Length, "times", samples.Length, "densities", "The profile");
        Require.Rising(sampleTimes, "The times of a profile", "s");
        Require.AllFinite(samples, "The densities of a profile");
        return new ProfileShape(sampleTimes, samples);
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        static string Time(double seconds) => Format.Quantity(seconds, "s");

        var width = double.IsNaN(Fwhm) ? "No FWHM" : $"FWHM {Time(Fwhm)} about {Time(Position)}";
        var gaussian = double.IsNaN(GaussianSigma)
            ? "No Gaussian fit"
            : $"Gaussian fit: σ = {Time(GaussianSigma)} about {Time(GaussianPosition)}";
        var binomial = double.IsNaN(FullLength)
            ? "No binomial fit"
            : $"Binomial fit: full length {Time(FullLength)} about {Time(BinomialPosition)}, exponent {Format.Plain(Exponent)}";
        return Format.Tree("Shape of a profile", $"Mean {Time(Mean)}, rms {Time(Rms)}", width, gaussian, binomial);
    }

    /// <summary>The measures that are integrals over the profile.</summary>
    private static (double Mean, double Rms, double EffectiveLength) Integrate(double[] times, double[] density)
    {
        var areas = density.Select((value, i) => value * WidthOfSample(times, i)).ToArray();
        var total = areas.Sum();

        var firstMoment = areas.Select((area, i) => area * (times[i] - times[0])).Sum();
        var mean = total > 0 ? times[0] + firstMoment / total : double.NaN;

        var secondMoment = areas.Select((area, i) => area * (times[i] - mean) * (times[i] - mean)).Sum();
        var rms = Math.Sqrt(secondMoment / total);

        var integralOfSquare = areas.Zip(density, (area, value) => area * value).Sum();
        var effectiveLength = total * total / (2 * Math.Sqrt(Math.PI) * integralOfSquare);
        return (mean, rms, effectiveLength);
    }

    /// <summary>The time that a sample stands for: half way to each neighbour, and at an end as far out as in.</summary>
    private static double WidthOfSample(double[] times, int i)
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
    private static double Crossing(double[] times, double[] density, double level, int inner, int outer)
    {
        if (outer < 0 || outer == times.Length)
        {
            return double.NaN;
        }

        var share = (density[inner] - level) / (density[inner] - density[outer]);
        return double.Lerp(times[inner], times[outer], share);
    }
}
