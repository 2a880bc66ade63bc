using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>Speeds up the iteration x ← f(x) by combining its last few steps so that the residual is least (Anderson, 1965).</summary>
/// <param name="damping">The share of the residual that a plain step takes.</param>
internal sealed class AndersonMixer(double damping)
{
    private const int Depth = 8;

    private readonly List<(double[] Point, double[] Residual)> changes = [];
    private (double[] Point, double[] Residual)? last;

    /// <summary>The next point, from this one and its residual f(x) − x.</summary>
    public double[] Next(double[] point, double[] residual)
    {
        if (last is var (lastPoint, lastResidual))
        {
            changes.Add((Combine(point, -1, lastPoint), Combine(residual, -1, lastResidual)));
            changes.RemoveRange(0, Math.Max(0, changes.Count - Depth));
        }

        last = (point, residual);
        var next = Combine(point, damping, residual);
        foreach (var (weight, change) in Weights(residual).Zip(changes))
        {
            for (var i = 0; i < next.Length; i++)
            {
                next[i] -= weight * (change.Point[i] + damping * change.Residual[i]);
            }
        }

        return next;
    }

    private static double[] Combine(double[] values, double factor, double[] added)
    {
        var sum = new double[values.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = values[i] + factor * added[i];
        }

        return sum;
    }

    /// <summary>Least squares by the normal equations, scaled to a unit diagonal and regularised, since late steps are nearly parallel.</summary>
    private double[] Weights(double[] residual)
    {
        double[] norms = [.. changes.Select(change => Math.Sqrt(Spans.Dot(change.Residual, change.Residual)) + double.Epsilon)];
        if (norms.Length == 0)
        {
            return [];
        }

        var gram = CreateMatrix.Dense(norms.Length, norms.Length, (i, j) => i == j ? 1 + 1e-10 : Spans.Dot(changes[i].Residual, changes[j].Residual) / norms[i] / norms[j]);
        var solution = gram.Solve(CreateVector.Dense(norms.Length, i => Spans.Dot(changes[i].Residual, residual) / norms[i]));
        return [.. solution.Select((weight, i) => weight / norms[i])];
    }
}
