using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Blond;

/// <summary>Positions, lengths and fits of the profile of one bunch, measured or simulated. Times are in s. A measure that is undefined is NaN.</summary>
public sealed class ProfileShape
{
    private const int MostIterations = 200;

    internal ProfileShape(double[] times, double[] density)
    {
        if (times.Length < 3 || !(density.Max() > 0))
        {
            return;
        }

        double[] weights = [.. density.Select((value, i) => value * (i == 0 ? times[1] - times[0] : i == times.Length - 1 ? times[i] - times[i - 1] : (times[i + 1] - times[i - 1]) / 2))];
        var (total, peak) = (weights.Sum(), density.Max());
        var mean = total > 0 ? times[0] + weights.Select((weight, i) => weight * (times[i] - times[0])).Sum() / total : double.NaN;
        var rms = Math.Sqrt(weights.Select((weight, i) => weight * (times[i] - mean) * (times[i] - mean)).Sum() / total);
        (Mean, Rms, EffectiveLength) = (mean, rms, total * total / (2 * Math.Sqrt(Math.PI) * weights.Zip(density, (weight, value) => weight * value).Sum()));

        var (first, last) = (Array.FindIndex(density, value => value >= peak / 2), Array.FindLastIndex(density, value => value >= peak / 2));
        double Crossing(int inner, int outer) =>
            outer < 0 || outer == times.Length ? double.NaN : double.Lerp(times[inner], times[outer], (density[inner] - peak / 2) / (density[inner] - density[outer]));
        var (early, late) = (Crossing(first, first - 1), Crossing(last, last + 1));
        (Position, Fwhm) = ((early + late) / 2, late - early);

        // A profile that never falls to half has no width to fit. The fits work in units that make every parameter about one.
        if (!(rms > 0) || (first == 0 && last == times.Length - 1))
        {
            return;
        }

        double[] x = [.. times.Select(time => (time - mean) / rms)], y = [.. density.Select(value => value / peak)];
        if (Fit(x, y, (p, u) => p[0] * Math.Exp(-0.5 * Math.Pow((u - p[1]) / p[2], 2)), 1, 0, 1) is not [var height, var centre, var sigma])
        {
            return;
        }

        (GaussianPeak, GaussianPosition, GaussianSigma) = (height * peak, mean + centre * rms, Math.Abs(sigma) * rms);
        if (Fit(x, y, Binomial, height, centre, 1.7 * sigma, 0.3) is [var top, var middle, var width, > 0 and var inversePower])
        {
            (BinomialPeak, BinomialPosition, FullLength, Exponent) = (top * peak, mean + middle * rms, 2 * Math.Abs(width) * rms / Math.Sqrt(inversePower), 1 / inversePower - 0.5);
        }
    }

    /// <summary>The centre of charge.</summary>
    public double Mean { get; } = double.NaN;

    /// <summary>The standard deviation about <see cref="Mean"/>.</summary>
    public double Rms { get; } = double.NaN;

    /// <summary>1/(2√π ∫λ² dt) for a λ of unit area, which is σ for a Gaussian. The Touschek lifetime is proportional to it.</summary>
    public double EffectiveLength { get; } = double.NaN;

    /// <summary>The middle between the outermost points at half the maximum.</summary>
    public double Position { get; } = double.NaN;

    /// <summary>The distance between those points, each interpolated linearly. It is undefined if the profile ends above half its maximum.</summary>
    public double Fwhm { get; } = double.NaN;

    /// <summary>FWHM · √(2/ln 2), which is 4σ for a Gaussian.</summary>
    public double ScaledFwhm => Fwhm * Math.Sqrt(2 / Math.Log(2));

    /// <summary>y₀ of the least-squares fit of y₀ exp(−(t − t₀)²/2σ²), in the profile's unit.</summary>
    public double GaussianPeak { get; } = double.NaN;

    /// <summary>t₀ of that fit.</summary>
    public double GaussianPosition { get; } = double.NaN;

    /// <summary>σ of that fit.</summary>
    public double GaussianSigma { get; } = double.NaN;

    /// <summary>y₀ of the least-squares fit of y₀ [1 − 4(t − t₀)²/τ²]^(μ + ½), in the profile's unit. There is none if the tails are Gaussian or heavier.</summary>
    public double BinomialPeak { get; } = double.NaN;

    /// <summary>t₀ of that fit.</summary>
    public double BinomialPosition { get; } = double.NaN;

    /// <summary>τ of that fit.</summary>
    public double FullLength { get; } = double.NaN;

    /// <summary>μ of that fit, as in <see cref="Distribution.Binomial"/>.</summary>
    public double Exponent { get; } = double.NaN;

    /// <summary>Measures a table with the columns <c>dt</c> and <c>density</c>, such as <c>simulation.Profile</c> or one from <c>Read.Profile</c>.</summary>
    public static ProfileShape Of(Table profile) => Require.Given(profile, "The profile").Has("turn") && profile["turn"].Distinct().Count() is > 1 and var turns
        ? throw new InputException(Invariant($"The table holds the profiles of {turns} turns, but a shape is that of one. Choose it with Where(\"turn\", …)."))
        : Of(profile["dt"], profile["density"]);

    /// <summary>Measures samples of a line density, in any unit, at rising times in s.</summary>
    public static ProfileShape Of(IEnumerable<double> times, IEnumerable<double> density)
    {
        double[] x = [.. Require.Given(times, "The list of times")], y = [.. Require.Given(density, "The list of densities")];
        Require.SameCount(x.Length, "times", y.Length, "densities", "The profile");
        Require.Rising(x, "The times of a profile", "s");
        Require.AllFinite(y, "The densities of a profile");
        return new(x, y);
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        "Shape of a profile",
        $"Mean {Format.Quantity(Mean, "s")}, rms {Format.Quantity(Rms, "s")}",
        double.IsNaN(Fwhm) ? "No FWHM" : $"FWHM {Format.Quantity(Fwhm, "s")} about {Format.Quantity(Position, "s")}",
        double.IsNaN(GaussianSigma) ? "No Gaussian fit" : $"Gaussian fit: σ = {Format.Quantity(GaussianSigma, "s")} about {Format.Quantity(GaussianPosition, "s")}",
        double.IsNaN(FullLength) ? "No binomial fit" : $"Binomial fit: full length {Format.Quantity(FullLength, "s")} about {Format.Quantity(BinomialPosition, "s")}, exponent {Format.Plain(Exponent)}");

    // Written as (1 − k u²)^(1/k), it passes smoothly through the Gaussian at k = 0, where τ and μ would run away.
    private static double Binomial(MathNet.Numerics.LinearAlgebra.Vector<double> p, double x)
    {
        var square = Math.Pow((x - p[1]) / p[2], 2);
        return p[3] * square >= 1 ? 0 : p[0] * Math.Exp(Math.Abs(p[3] * square) < 1e-8 ? -square : Math.Log(1 - p[3] * square) / p[3]);
    }

    private static double[]? Fit(double[] x, double[] y, Func<MathNet.Numerics.LinearAlgebra.Vector<double>, double, double> model, params double[] start)
    {
        if (y.Count(value => value > 0) < start.Length)
        {
            return null;
        }

        var objective = ObjectiveFunction.NonlinearModel(model, CreateVector.Dense(x), CreateVector.Dense(y));
        try
        {
            var result = new LevenbergMarquardtMinimizer(gradientTolerance: 1e-11, stepTolerance: 1e-9, maximumIterations: MostIterations).FindMinimum(objective, CreateVector.Dense(start));
            double[] best = [.. result.MinimizingPoint];
            return result.ReasonForExit is not (ExitCondition.ExceedIterations or ExitCondition.InvalidValues) && Array.TrueForAll(best, double.IsFinite) ? best : null;
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            return null;
        }
    }
}
