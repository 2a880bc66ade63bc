using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Parameters = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Blond;

/// <summary>The least-squares fits of <see cref="ProfileShape"/>, in units that make every parameter about one.</summary>
internal static class ProfileFits
{
    private const int MostIterations = 200;

    /// <summary>Fits Height · exp(−(x − Centre)²/2 Sigma²). Null if the fit fails; Sigma can have either sign.</summary>
    public static (double Height, double Centre, double Sigma)? Gaussian(double[] x, double[] y)
    {
        var best = Fit(x, y, GaussianModel, start: [1, 0, 1]);
        return best is null ? null : (best[0], best[1], best[2]);
    }

    /// <summary>Fits Height · (1 − k u²)^(1/k), with u = (x − Centre)/Width and k = InversePower. Null if the fit fails.</summary>
    /// <remarks>
    /// Written so, the curve passes smoothly through the Gaussian at k = 0, where the full length and the exponent
    /// would run away. The search starts from the Gaussian fit.
    /// </remarks>
    public static (double Height, double Centre, double Width, double InversePower)? Binomial(
        double[] x, double[] y, (double Height, double Centre, double Sigma) gaussian)
    {
        var best = Fit(x, y, BinomialModel, start: [gaussian.Height, gaussian.Centre, 1.7 * gaussian.Sigma, 0.3]);
        return best is null ? null : (best[0], best[1], best[2], best[3]);
    }

    private static double GaussianModel(Parameters parameters, double x)
    {
        var (height, centre, sigma) = (parameters[0], parameters[1], parameters[2]);
        return height * Math.Exp(-0.5 * Math.Pow((x - centre) / sigma, 2));
    }

    private static double BinomialModel(Parameters parameters, double x)
    {
        var (height, centre, width, k) = (parameters[0], parameters[1], parameters[2], parameters[3]);
        var uSquared = Math.Pow((x - centre) / width, 2);
        if (k * uSquared >= 1)
        {
            return 0;
        }

        var isGaussian = Math.Abs(k * uSquared) < 1e-8;
        var logarithm = isGaussian ? -uSquared : Math.Log(1 - k * uSquared) / k;
        return height * Math.Exp(logarithm);
    }

    private static double[]? Fit(double[] x, double[] y, Func<Parameters, double, double> model, double[] start)
    {
        if (y.Count(value => value > 0) < start.Length)
        {
            return null;
        }

        var objective = ObjectiveFunction.NonlinearModel(model, CreateVector.Dense(x), CreateVector.Dense(y));
        var minimizer = new LevenbergMarquardtMinimizer(
            gradientTolerance: 1e-11, stepTolerance: 1e-9, maximumIterations: MostIterations);
        try
        {
            var result = minimizer.FindMinimum(objective, CreateVector.Dense(start));
            if (result.ReasonForExit is ExitCondition.ExceedIterations or ExitCondition.InvalidValues)
            {
                return null;
            }

            double[] best = [.. result.MinimizingPoint];
            return Array.TrueForAll(best, double.IsFinite) ? best : null;
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            return null;
        }
    }
}
