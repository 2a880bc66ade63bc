using MathNet.Numerics.Optimization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Blond;

/// <summary>Finds the least cost in the unit cube: a survey of the whole cube, and then Math.NET's Nelder–Mead simplex.</summary>
/// <param name="dimensions">Of the cube.</param>
/// <param name="tolerance">The distance along each axis to which the minimum is sought.</param>
/// <param name="cost">Positive infinity where there is none.</param>
internal sealed class SimplexSearch(int dimensions, double tolerance, Func<double[], double> cost)
{
    /// <summary>The size of a fresh simplex that tests whether a minimum is one, in tolerances.</summary>
    private const double RestartSize = 5;

    /// <summary>Ends a simplex that circles among points which it has tried, as it can on whole numbers.</summary>
    private const int MostSteps = 100_000;

    public double[] Best { get; private set; } = [];

    public double LeastCost { get; private set; } = double.PositiveInfinity;

    /// <summary>Tries the centre, and further points that fill the cube evenly.</summary>
    /// <remarks>The steps are the powers of 1/g, where g^(dimensions + 1) = g + 1: the golden ratio in one dimension.</remarks>
    public void Survey(int count)
    {
        var ratio = MathNet.Numerics.FindRoots.OfFunction(g => Math.Pow(g, dimensions + 1) - g - 1, 1, 2, accuracy: 1e-12);

        // Rounded, so that every machine tries the same points.
        double[] steps = [.. Enumerable.Range(1, dimensions).Select(power => Math.Round(Math.Pow(ratio, -power), 9))];
        for (var index = 0; index < count; index++)
        {
            Try(Array.ConvertAll(steps, step => (0.5 + index * step) % 1));
        }
    }

    /// <summary>Descends from the best point. Returns false if <paramref name="mustStop"/> ended the descent.</summary>
    public bool Descend(double firstSize, Func<bool> mustStop)
    {
        RunSimplex(firstSize, mustStop);

        // A simplex can collapse on a slope, in a narrow valley or against a bound. A fresh one then moves on.
        double[] before;
        do
        {
            before = Best;
            RunSimplex(Math.Min(RestartSize * tolerance, firstSize), mustStop);
        }
        while (!IsNearBest(before));

        return !mustStop();
    }

    // The simplex moves freely, and sees the cube mirrored in its faces.
    private static double Folded(double coordinate) => Math.Abs(Math.IEEERemainder(coordinate, 2));

    private bool IsNearBest(double[] point) => point.Zip(Best).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance);

    private double Try(double[] point)
    {
        var value = cost(point);
        if (value < LeastCost)
        {
            LeastCost = value;
            Best = point;
        }

        return value;
    }

    private void RunSimplex(double size, Func<bool> mustStop)
    {
        Queue<double[]> latest = [];
        var remembered = 2 * (dimensions + 1);
        double Objective(Vector coordinates)
        {
            if (mustStop() || (latest.Count == remembered && latest.All(IsNearBest)))
            {
                throw new SimplexEnded();
            }

            double[] point = [.. coordinates.Select(Folded)];
            latest.Enqueue(point);
            if (latest.Count > remembered)
            {
                latest.Dequeue();
            }

            return Try(point);
        }

        var start = Vector.Build.DenseOfArray(Best);
        var towardsCentre = start.Map(share => share < 0.5 ? size : -size);
        try
        {
            // Math.NET judges convergence by the costs alone, so it is left to end only a simplex whose costs are all equal.
            NelderMeadSimplex.Minimum(ObjectiveFunction.Value(Objective), start, towardsCentre, double.Epsilon, MostSteps);
        }
        catch (Exception end) when (end is SimplexEnded or MaximumIterationsException)
        {
            // Best holds the outcome.
        }
    }

    /// <summary>The only way to end Math.NET's loop from outside.</summary>
    private sealed class SimplexEnded : Exception;
}
