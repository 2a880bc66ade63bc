using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The curve Height · (1 − k u²)^(1/k), with u = (x − Centre)/Width and k = InversePower.</summary>
/// <remarks>
/// Written so, a binomial profile passes smoothly through the Gaussian exp(−u²) at k = 0, where its full length and its exponent
/// would run away. Width can have either sign.
/// </remarks>
internal readonly record struct Bell(double Height, double Centre, double Width, double InversePower);

/// <summary>The least-squares fits of <see cref="ProfileShape"/>, by the method of Levenberg and Marquardt.</summary>
/// <remarks>
/// A probe fits every bunch in every turn. MathNet's minimiser allocates at each step and starts threads, so it cannot serve.
/// A step holds the four parameters of a <see cref="Bell"/> in the lanes of a vector, in their order.
/// </remarks>
/// <param name="positions">The samples' x, in units that make the width about one. NaN pads them to whole vectors.</param>
/// <param name="heights">The samples, in units that make the height about one, and zero in the padding.</param>
internal readonly ref struct ProfileFits(ReadOnlySpan<double> positions, ReadOnlySpan<double> heights)
{
    private const int Parameters = 4;
    private const int MostSteps = 200;

    /// <summary>A fit ends when a step is shorter than this share of the parameters.</summary>
    private const double LeastStep = 1e-9;

    /// <summary>A fit also ends when a step promises less than this share of the sum of squares: it is then far inside its noise.</summary>
    private const double LeastGain = 1e-12;

    private readonly ReadOnlySpan<double> positions = positions;
    private readonly ReadOnlySpan<double> heights = heights;

    /// <summary>The best bell with k = 0; null if the fit fails.</summary>
    public Bell? Gaussian() => Fit(Vector256.Create(1, 0, Math.Sqrt(2), 0), fitsPower: false);

    /// <summary>The best bell of any k, searched from the Gaussian fit; null if the fit fails.</summary>
    public Bell? Binomial(Bell gaussian) => Fit(Vector256.Create(gaussian.Height, gaussian.Centre, 1.2 * gaussian.Width, 0.3), fitsPower: true);

    /// <summary>Solves (JᵀJ + damping) step = Jᵀr by elimination. The matrix is positive definite, so it needs no pivoting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector256<double> Solve(in Sums sums, double damping)
    {
        var rows = sums.Curvature;
        var matrix = MemoryMarshal.Cast<Vector256<double>, double>((Span<Vector256<double>>)rows);
        Span<double> step = [sums.Gradient[0], sums.Gradient[1], sums.Gradient[2], sums.Gradient[3]];
        Span<double> inversePivots = [0, 0, 0, 0];
        for (var pivot = 0; pivot < Parameters; pivot++)
        {
            inversePivots[pivot] = 1 / (matrix[Parameters * pivot + pivot] + damping);
            for (var row = pivot + 1; row < Parameters; row++)
            {
                var factor = matrix[Parameters * pivot + row] * inversePivots[pivot];
                rows[row] -= factor * rows[pivot];
                step[row] -= factor * step[pivot];
            }
        }

        for (var row = Parameters - 1; row >= 0; row--)
        {
            for (var column = row + 1; column < Parameters; column++)
            {
                step[row] -= matrix[Parameters * row + column] * step[column];
            }

            step[row] *= inversePivots[row];
        }

        return Vector256.Create(step[0], step[1], step[2], step[3]);
    }

    /// <summary>ln(1 − k s)/k and its derivative by k, for k s below 1 and an inverse base of 1/(1 − k s).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double> Value, Vector256<double> ByPower) Logarithm(double k, Vector256<double> s, Vector256<double> inverseBase)
    {
        var product = k * s;
        var value = Vector256.Log(Vector256<double>.One - product) * (1 / k);
        var byPower = (value + s * inverseBase) * (-1 / k);

        // Near the Gaussian the closed forms cancel, and their series do not.
        var half = Vector256.Create(0.5);
        var isNear = Vector256.LessThan(Vector256.Abs(product), Vector256.Create(1e-4));
        var nearValue = -s * (Vector256<double>.One + product * (half + product * (1.0 / 3)));
        var nearByPower = -s * s * (half + product * (2.0 / 3));
        return (Vector256.ConditionalSelect(isNear, nearValue, value), Vector256.ConditionalSelect(isNear, nearByPower, byPower));
    }

    /// <summary>The sums over the lanes of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(in Rows rows) =>
        Vector256.Create(Vector256.Sum(rows[0]), Vector256.Sum(rows[1]), Vector256.Sum(rows[2]), Vector256.Sum(rows[3]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bell? Fit(Vector256<double> best, bool fitsPower)
    {
        var positiveSamples = 0;
        foreach (var value in heights)
        {
            positiveSamples += value > 0 ? 1 : 0;
        }

        if (positiveSamples < (fitsPower ? Parameters : Parameters - 1))
        {
            return null;
        }

        var sums = SumsAt(best, fitsPower);
        var damping = 1e-3 * Math.Max(sums.Curvature[0][0], sums.Curvature[1][1]);
        var growth = 2.0;
        for (var attempt = 0; attempt < MostSteps; attempt++)
        {
            var step = Solve(sums, damping);
            var promised = Vector256.Dot(step, damping * step + sums.Gradient);
            if (!double.IsFinite(promised))
            {
                return null;
            }

            var isShort = Vector256.Dot(step, step) <= LeastStep * LeastStep * Vector256.Dot(best, best);
            if (isShort || promised <= LeastGain * sums.Squares)
            {
                best += step;
                return new Bell(best[0], best[1], best[2], best[3]);
            }

            // Nielsen's rule: the closer a step comes to the gain that it promised, the less the next one is damped.
            var trial = SumsAt(best + step, fitsPower);
            var kept = (sums.Squares - trial.Squares) / promised;
            if (kept > 0)
            {
                best += step;
                sums = trial;
                var merit = 2 * kept - 1;
                damping *= Math.Max(1.0 / 3, 1 - merit * merit * merit);
                growth = 2;
            }
            else
            {
                damping *= growth;
                growth *= 2;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sums SumsAt(Vector256<double> parameters, bool fitsPower)
    {
        var (height, centre, k) = (parameters[0], parameters[1], parameters[3]);
        var inverseWidth = 1 / parameters[2];
        var xs = MemoryMarshal.Cast<double, Vector256<double>>(positions);
        var ys = MemoryMarshal.Cast<double, Vector256<double>>(heights);

        // Each lane sums every fourth sample. JᵀJ is symmetric, so only its upper triangle is summed.
        var squares = Vector256<double>.Zero;
        Rows gradient = default, withHeight = default, withCentre = default, withWidth = default, withPower = default;
        for (var i = 0; i < xs.Length; i++)
        {
            var u = (xs[i] - Vector256.Create(centre)) * inverseWidth;
            var isInside = Vector256.LessThan(k * u * u, Vector256<double>.One);
            if (isInside.ExtractMostSignificantBits() == 0)
            {
                squares += ys[i] * ys[i];
                continue;
            }

            u &= isInside;
            var uSquared = u * u;
            var inverseBase = Vector256<double>.One / (Vector256<double>.One - k * uSquared);
            var logarithm = fitsPower ? Logarithm(k, uSquared, inverseBase) : (Value: -uSquared, ByPower: Vector256<double>.Zero);

            // Far tails count as e⁻¹⁰⁰, since numbers near underflow are slow.
            var byHeight = Vector256.Exp(Vector256.MaxNative(logarithm.Value, Vector256.Create(-100.0))) & isInside;
            var value = height * byHeight;
            var byCentre = 2 * inverseWidth * value * u * inverseBase;
            var byWidth = byCentre * u;
            var byPower = value * logarithm.ByPower;
            var residual = ys[i] - value;
            squares += residual * residual;
            gradient[0] += residual * byHeight;
            gradient[1] += residual * byCentre;
            gradient[2] += residual * byWidth;
            gradient[3] += residual * byPower;
            withHeight[0] += byHeight * byHeight;
            withHeight[1] += byHeight * byCentre;
            withHeight[2] += byHeight * byWidth;
            withHeight[3] += byHeight * byPower;
            withCentre[1] += byCentre * byCentre;
            withCentre[2] += byCentre * byWidth;
            withCentre[3] += byCentre * byPower;
            withWidth[2] += byWidth * byWidth;
            withWidth[3] += byWidth * byPower;
            withPower[3] += byPower * byPower;
        }

        var sums = new Sums { Squares = Vector256.Sum(squares), Gradient = Totals(gradient) };
        sums.Curvature[0] = Totals(withHeight);
        sums.Curvature[1] = Totals(withCentre);
        sums.Curvature[2] = Totals(withWidth);
        sums.Curvature[3] = Totals(withPower);
        return sums;
    }

    /// <summary>With the residuals r and the curve's derivatives J by its parameters: rᵀr, Jᵀr and the upper triangle of JᵀJ.</summary>
    private struct Sums
    {
        public double Squares;
        public Vector256<double> Gradient;
        public Rows Curvature;
    }

    [InlineArray(Parameters)]
    private struct Rows
    {
        private Vector256<double> first;
    }
}
