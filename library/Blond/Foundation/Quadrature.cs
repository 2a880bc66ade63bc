using MathNet.Numerics.Integration;

namespace Blond;

/// <summary>Gauss–Legendre nodes and weights on [−1, 1].</summary>
internal sealed class Quadrature
{
    private Quadrature(int order)
    {
        var rule = new GaussLegendreRule(-1, 1, order);
        (Nodes, Weights) = (rule.Abscissas, rule.Weights);
    }

    public static Quadrature Order4 { get; } = new(4);

    public static Quadrature Order8 { get; } = new(8);

    public static Quadrature Order32 { get; } = new(32);

    public static Quadrature Order64 { get; } = new(64);

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public double Integrate(Func<double, double> function, double from, double to)
    {
        var (middle, half, sum) = ((from + to) / 2, (to - from) / 2, 0.0);
        for (var i = 0; i < Nodes.Length; i++)
        {
            sum += Weights[i] * function(middle + half * Nodes[i]);
        }

        return sum * half;
    }
}
