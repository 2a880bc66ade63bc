using MathNet.Numerics;

namespace Blond;

/// <summary>Piwinski's rate of loss by single scatterings beyond the momentum acceptance.</summary>
internal static class Touschek
{
    /// <summary>The integral ends where its exponential has fallen by e to this power.</summary>
    private const double Folds = 25;

    /// <summary>N/|dN/dt| in s.</summary>
    /// <param name="rates">Has the ring's optics.</param>
    /// <param name="state">The design particle.</param>
    /// <param name="bunch">What scatters.</param>
    /// <param name="acceptances">For each node of the optics, the largest |δ| that survives above and below.</param>
    public static double Lifetime(ScatteringRates rates, in RingState state, in ScatteredBunch bunch, (double Above, double Below)[] acceptances)
    {
        var (beta, betaGamma) = (state.Beta, state.Beta * state.Gamma);
        var average = 0.0;
        foreach (var (node, (above, below)) in rates.Nodes.All.Zip(acceptances))
        {
            var matrix = new ScatteringMatrix(node, bunch.Emittances, bunch.SpreadIn(state), state.Gamma);
            var (smaller, larger) = matrix.TransverseEigenvalues();
            double Beyond(double acceptance) =>
                Integral(Math.Pow(beta * acceptance, 2), smaller / (betaGamma * betaGamma), larger / (betaGamma * betaGamma));

            var integral = above == below ? Beyond(above) : (Beyond(above) + Beyond(below)) / 2;
            average += node.Weight * integral / Math.Sqrt(matrix.Corner);
        }

        return 8 * Math.Sqrt(Math.PI) * Math.Pow(betaGamma, 3) / (rates.Density(state, bunch) * average);
    }

    /// <summary>J = ∫ F exp(−(b₁ + b₂)t/2) I₀((b₁ − b₂)t/2) √(t/(1 + t)) dt from t_m on, by quadrature in ln t.</summary>
    private static double Integral(double least, double smaller, double larger)
    {
        double Integrand(double logarithm)
        {
            var t = least * Math.Exp(logarithm);
            var x = t / (least * (1 + t));
            var crossSection = (2 + 1 / t) * (2 + 1 / t) * (x - 1) + 1 - 1 / Math.Sqrt(x) - (4 + 1 / t) * Math.Log(x) / (2 * t);
            return t * crossSection * Math.Exp(-smaller * t) * ScaledBessel((larger - smaller) * t / 2) * Math.Sqrt(t / (1 + t));
        }

        return Quadrature.Order32.Integrate(Integrand, 0, Math.Log(1 + Folds / (smaller * least)));
    }

    /// <summary>exp(−x) I₀(x), to seven digits, and without overflow.</summary>
    private static double ScaledBessel(double x)
    {
        if (x < 30)
        {
            return Math.Exp(-x) * SpecialFunctions.BesselI0(x);
        }

        var small = 1 / (8 * x);
        return (1 + small * (1 + small * (4.5 + small * 37.5))) / Math.Sqrt(Math.Tau * x);
    }
}
