using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Lagrange's interpolation on an even number of evenly spaced nodes, between the middle two.</summary>
internal sealed class Lagrange
{
    /// <summary>For each node, one over the product of its distances from the others.</summary>
    private readonly double[] scales;

    private Lagrange(int points)
    {
        Points = points;
        var nodes = Enumerable.Range(0, points);
        scales = [.. nodes.Select(node => 1 / nodes.Where(other => other != node).Aggregate(1.0, (product, other) => product * (node - other)))];
    }

    /// <summary>For the shifts of a pass, whose errors add up over all turns.</summary>
    public static Lagrange TenPoint { get; } = new(10);

    /// <summary>For everything else.</summary>
    public static Lagrange EightPoint { get; } = new(8);

    public int Points { get; }

    /// <summary>How many nodes come before the one from which a fraction counts.</summary>
    public int Before => Points / 2 - 1;

    /// <summary>Writes the weight of each node, for four fractions of a cell from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weights(Vector256<double> fractions, Span<Vector256<double>> weights)
    {
        // A weight is the product of the distances from the nodes before it, times that from the nodes after it.
        var position = fractions + Vector256.Create((double)Before);
        var product = Vector256<double>.One;
        for (var node = 0; node < scales.Length; node++)
        {
            weights[node] = product * scales[node];
            product *= position - Vector256.Create((double)node);
        }

        product = Vector256<double>.One;
        for (var node = scales.Length - 1; node >= 0; node--)
        {
            weights[node] *= product;
            product *= position - Vector256.Create((double)node);
        }
    }

    /// <summary>Writes the weight of each node, for one fraction.</summary>
    public void Weights(double fraction, Span<double> weights)
    {
        Span<Vector256<double>> vectors = stackalloc Vector256<double>[Points];
        Weights(Vector256.Create(fraction), vectors);
        for (var node = 0; node < Points; node++)
        {
            weights[node] = vectors[node].ToScalar();
        }
    }

    /// <summary>The weight of a node, as a polynomial in the fraction.</summary>
    public MathNet.Numerics.Polynomial PolynomialOf(int node)
    {
        var others = Enumerable.Range(0, Points).Where(other => other != node);
        var factors = others.Select(other => new MathNet.Numerics.Polynomial((double)(Before - other), 1.0));
        return factors.Aggregate((product, factor) => product * factor) * scales[node];
    }
}
