using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The response of a Gaussian in H under radiation, from the Fokker–Planck equation in any well.</summary>
/// <remarks>
/// The change of the density is expanded in Hermite functions of ΔE, and in the polynomials P_i(x) that are orthonormal under λ.
/// The Hermite orders then form a continued fraction: C_n = n Bᵀ(s + 2αn + C_{n+1})⁻¹B, and χ = Oᵀ[s(s + C_1)⁻¹ − 1]O.
/// </remarks>
internal sealed class MomentResponse : IBunchResponse
{
    private readonly BunchBasis basis;
    private readonly int degree;
    private readonly double dampingRate;

    /// <summary>B_ik = 2Aσ_E ∫λ P_i P_k′ dx, in 1/s.</summary>
    private readonly ComplexMatrix streaming;

    /// <summary>O_ik = ∫λ P_i φ_k dx/√(2Aσ_E²).</summary>
    private readonly ComplexMatrix overlaps;

    /// <summary>OᵀO.</summary>
    private readonly ComplexMatrix settled;

    /// <param name="basis">The bunch and its functions.</param>
    /// <param name="degree">The highest degree in x, and the highest Hermite order.</param>
    /// <param name="dampingRate">α in 1/s.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MomentResponse(BunchBasis basis, int degree, double dampingRate)
    {
        (this.basis, this.degree, this.dampingRate) = (basis, degree, dampingRate);
        var bunch = basis.Bunch;
        var temperature = bunch.Matched.Scale / 2;
        var speed = Math.Sqrt(2 * bunch.Matched.Well.Turn.Kinetic.Coefficient * temperature);

        var nodes = 64 + 4 * degree + 8 * basis.Size;
        var (places, masses) = (new double[nodes], new double[nodes]);
        for (var node = 0; node < nodes; node++)
        {
            var (sin, cos) = double.SinCosPi((node + 0.5) / nodes);
            places[node] = bunch.From + bunch.Length * (1 - cos) / 2;
            masses[node] = sin * Math.Exp(-bunch.Matched.Well.Potential.At(places[node]) / temperature);
        }

        Spans.Scale(masses, 1 / Spans.Sum(masses), 0, masses);
        var (values, slopes) = Polynomials(places, masses, degree);
        streaming = new ComplexMatrix(degree + 1, degree + 1);
        overlaps = new ComplexMatrix(degree + 1, basis.Size);
        var functions = new RowMatrix(1, basis.Size);
        for (var node = 0; node < nodes; node++)
        {
            basis.Evaluate(places[node], functions);
            for (var i = 0; i <= degree; i++)
            {
                var weight = masses[node] * values[i][node];
                for (var k = i + 1; k <= degree; k++)
                {
                    streaming[i, k] += speed * weight * slopes[k][node];
                }

                for (var k = 0; k < basis.Size; k++)
                {
                    overlaps[i, k] += weight * functions[0, k] / Math.Sqrt(temperature);
                }
            }
        }

        settled = new ComplexMatrix(basis.Size, basis.Size);
        for (var i = 0; i <= degree; i++)
        {
            settled.AddOuter(1, overlaps.Row(i), overlaps.Row(i));
        }
    }

    public IEnumerable<(double Frequency, double Width)> Features
    {
        get
        {
            // The harmonic m of the synchrotron frequency is damped at mα or faster.
            var mean = basis.Bunch.MeanFrequency;
            for (var frequency = 0.0; frequency < 2 * (basis.Size + 2) * mean;)
            {
                var width = dampingRate * (2 + frequency / mean);
                yield return (frequency, width);
                frequency += width;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix At(Complex rate)
    {
        var count = degree + 1;
        var (fraction, next, sides) = (new ComplexMatrix(count, count), new ComplexMatrix(count, count), new ComplexMatrix(count, count));

        // C_{n+1} is scale · fraction, which saves multiplying each matrix by n.
        var scale = 1.0;
        for (var order = degree; order > 0; order--)
        {
            fraction.AddToDiagonal((rate + 2 * dampingRate * order) / scale);
            streaming.CopyTo(sides);
            fraction.InverseBetween(sides, isTriangular: true, next);
            (fraction, next) = (next, fraction);
            scale = order / scale;
        }

        var response = new ComplexMatrix(basis.Size, basis.Size);
        fraction.AddToDiagonal(rate / scale);
        fraction.InverseBetween(overlaps.Copy(), isTriangular: false, response);
        for (var k = 0; k < basis.Size; k++)
        {
            for (var l = 0; l <= k; l++)
            {
                response[k, l] = response[l, k] = rate / scale * response[k, l] - settled[k, l];
            }
        }

        return response;
    }

    /// <summary>The orthonormal polynomials and their derivatives at the nodes, by Stieltjes's recurrence of three terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[][] Values, double[][] Slopes) Polynomials(double[] places, double[] masses, int degree)
    {
        var (values, slopes) = (new double[degree + 1][], new double[degree + 1][]);
        (values[0], slopes[0]) = (Array.ConvertAll(places, _ => 1.0), new double[places.Length]);
        var norm = 0.0;
        for (var i = 0; i < degree; i++)
        {
            var (mean, square, before) = (0.0, 0.0, Math.Max(i - 1, 0));
            for (var node = 0; node < places.Length; node++)
            {
                mean += masses[node] * places[node] * values[i][node] * values[i][node];
            }

            var (value, slope) = (new double[places.Length], new double[places.Length]);
            for (var node = 0; node < places.Length; node++)
            {
                value[node] = (places[node] - mean) * values[i][node] - norm * values[before][node];
                slope[node] = (places[node] - mean) * slopes[i][node] - norm * slopes[before][node] + values[i][node];
                square += masses[node] * value[node] * value[node];
            }

            norm = Math.Sqrt(square);
            Spans.Scale(value, 1 / norm, 0, value);
            Spans.Scale(slope, 1 / norm, 0, slope);
            (values[i + 1], slopes[i + 1]) = (value, slope);
        }

        return (values, slopes);
    }
}
