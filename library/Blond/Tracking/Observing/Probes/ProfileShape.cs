namespace Blond;

/// <summary>
/// Positions, lengths and fits of the profile of one bunch, measured or simulated. Times are in s. A measure that is
/// undefined is NaN.
/// </summary>
public sealed class ProfileShape
{
    private readonly ShapeMeasures measures;

    private ProfileShape(ShapeMeasures measures) => this.measures = measures;

    /// <summary>The centre of charge.</summary>
    public double Mean => measures.Mean;

    /// <summary>The standard deviation about <see cref="Mean"/>.</summary>
    public double Rms => measures.Rms;

    /// <summary>
    /// 1/(2√π ∫λ² dt) for a λ of unit area, which is σ for a Gaussian. The Touschek lifetime is proportional to it.
    /// </summary>
    public double EffectiveLength => measures.EffectiveLength;

    /// <summary>The middle between the outermost points at half the maximum.</summary>
    public double Position => measures.Position;

    /// <summary>
    /// The distance between the outermost points at half the maximum, each interpolated linearly. It is undefined if
    /// the profile ends above half its maximum.
    /// </summary>
    public double Fwhm => measures.Fwhm;

    /// <summary>FWHM · √(2/ln 2), which is 4σ for a Gaussian.</summary>
    public double ScaledFwhm => Fwhm * Math.Sqrt(2 / Math.Log(2));

    /// <summary>y₀ of the least-squares fit of y₀ exp(−(t − t₀)²/2σ²), in the profile's unit.</summary>
    public double GaussianPeak => measures.GaussianPeak;

    /// <summary>t₀ of the Gaussian fit.</summary>
    public double GaussianPosition => measures.GaussianPosition;

    /// <summary>σ of the Gaussian fit.</summary>
    public double GaussianSigma => measures.GaussianSigma;

    /// <summary>
    /// y₀ of the least-squares fit of y₀ [1 − 4(t − t₀)²/τ²]^(μ + ½), in the profile's unit. There is none if the tails
    /// are Gaussian or heavier.
    /// </summary>
    public double BinomialPeak => measures.BinomialPeak;

    /// <summary>t₀ of the binomial fit.</summary>
    public double BinomialPosition => measures.BinomialPosition;

    /// <summary>τ of the binomial fit.</summary>
    public double FullLength => measures.FullLength;

    /// <summary>μ of the binomial fit, as in <see cref="Distribution.Binomial"/>.</summary>
    public double Exponent => measures.Exponent;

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
        return new ProfileShape(new ShapeMeasures(sampleTimes, samples));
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
}
