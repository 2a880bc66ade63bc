using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>The poles and residues of a standing-wave cavity that is open or has a <see cref="PiFeedback"/>.</summary>
/// <remarks>
/// With s counted from the carrier and the half bandwidth σ, its impedance is Z = Rσ/[s + σ − jΔω + σ(G_p + k/s) exp(−sτ)].
/// Polynomials here are in x = s/σ, and list their coefficients from the constant on.
/// </remarks>
internal static class RationalLoop
{
    private const int PolishingSteps = 3;

    /// <summary>The wake of one cavity; null if it is of another kind or has other loops.</summary>
    public static ResonantMode[]? WakeModes(CavityResponse response)
    {
        CavityLoop[] loops = [.. response.Loops.Where(loop => loop is not Tuner)];
        if (response.Model is not StandingWaveModel model || loops is not ([] or [PiFeedback]))
        {
            return null;
        }

        var loop = (PiFeedback?)loops.FirstOrDefault() ?? new PiFeedback(0, 0);
        var halfBandwidth = -model.Rate.Real;
        var gain = response.Transmitter * loop.Gain;
        var rate = response.Transmitter * loop.IntegralRate / halfBandwidth;
        var delay = gain == 0 && rate == 0 ? 0 : loop.Lag(response.Grid) * response.Grid.Period * halfBandwidth;

        // The feedback (G_p + k/s) exp(−sτ) as a fraction.
        Complex[] above = rate == 0 ? [gain] : [rate, gain];
        Complex[] below = rate == 0 ? [1] : [0, 1];
        if (delay > 0)
        {
            above = Product(above, [1, -delay / 2, delay * delay / 12]);
            below = Product(below, [1, delay / 2, delay * delay / 12]);
        }

        // Z = R·below/denominator.
        var denominator = Product(below, [-model.Rate / halfBandwidth, 1]);
        for (var power = 0; power < above.Length; power++)
        {
            denominator[power] += above[power];
        }

        var poles = RootsOf(denominator);
        var carrier = new Complex(0, response.Grid.AngularFrequency);
        ResonantMode ModeOf(Complex pole, int index)
        {
            var slope = poles.Where((_, other) => other != index).Aggregate(denominator[^1], (product, other) => product * (pole - other));
            var residue = model.LossFactor * ValueOf(below, pole) / slope;
            return new ResonantMode(2 * residue, carrier + halfBandwidth * pole);
        }

        return [.. poles.Select(ModeOf)];
    }

    private static Complex[] Product(Complex[] first, Complex[] second)
    {
        var product = new Complex[first.Length + second.Length - 1];
        for (var i = 0; i < first.Length; i++)
        {
            for (var j = 0; j < second.Length; j++)
            {
                product[i + j] += first[i] * second[j];
            }
        }

        return product;
    }

    private static Complex ValueOf(Complex[] polynomial, Complex x) =>
        Enumerable.Reverse(polynomial).Aggregate(Complex.Zero, (sum, coefficient) => sum * x + coefficient);

    /// <summary>The eigenvalues of the companion matrix. Newton's method then mends the small ones, which large ones drown there.</summary>
    private static Complex[] RootsOf(Complex[] polynomial)
    {
        var degree = polynomial.Length - 1;
        var companion = CreateMatrix.Dense<Complex>(degree, degree);
        for (var row = 0; row < degree; row++)
        {
            companion[row, degree - 1] = -polynomial[row] / polynomial[degree];
            if (row > 0)
            {
                companion[row, row - 1] = 1;
            }
        }

        Complex[] derivative = [.. polynomial.Select((coefficient, power) => power * coefficient).Skip(1)];
        var roots = companion.Evd(Symmetricity.Asymmetric).EigenValues.ToArray();
        for (var step = 0; step < PolishingSteps; step++)
        {
            roots = Array.ConvertAll(roots, root => root - ValueOf(polynomial, root) / ValueOf(derivative, root));
        }

        return roots;
    }
}
