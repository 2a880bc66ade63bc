using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The exact Fourier transform of a function that is linear between nodes, and zero outside them.</summary>
/// <remarks>
/// A piece of length L about the time t, with the mean m and the rise d, gives L exp(−iωt) (m j₀(θ) − i j₁(θ) d/2).
/// There θ = ωL/2, and the spherical Bessel functions are j₀ = sin θ/θ and j₁ = (j₀ − cos θ)/θ.
/// </remarks>
internal static class StraightPieces
{
    private const int Lanes = 4;

    /// <summary>Up to this angle the series reach the last digit, and beyond it the closed forms lose hardly any.</summary>
    private const double SeriesReach = 0.4;

    /// <summary>∫ w(t) exp(−2πift) dt, for times in s and a frequency in Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Transform(ReadOnlySpan<double> times, ReadOnlySpan<double> values, double frequency)
    {
        // The last node is repeated to fill a vector. Pieces without length add nothing.
        var inWholeVectors = (times.Length - 1) / Lanes * Lanes;
        Span<double> lastTimes = stackalloc double[Lanes + 1];
        Span<double> lastValues = stackalloc double[Lanes + 1];
        lastTimes.Fill(times[^1]);
        lastValues.Fill(values[^1]);
        times[inWholeVectors..].CopyTo(lastTimes);
        values[inWholeVectors..].CopyTo(lastValues);
        return SumOfWholeVectors(times, values, frequency) + SumOfWholeVectors(lastTimes, lastValues, frequency);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex SumOfWholeVectors(ReadOnlySpan<double> times, ReadOnlySpan<double> values, double frequency)
    {
        Vector256<double> real = default, imaginary = default;
        for (var i = 0; i + Lanes < times.Length; i += Lanes)
        {
            var (start, end) = (Vector256.Create(times[i..]), Vector256.Create(times[(i + 1)..]));
            var (startValue, endValue) = (Vector256.Create(values[i..]), Vector256.Create(values[(i + 1)..]));
            var halfLength = 0.5 * (end - start);
            var (j0, j1) = Bessel(frequency * halfLength);
            var even = halfLength * (startValue + endValue) * j0;
            var odd = halfLength * (endValue - startValue) * j1;
            var (sin, cos) = SinCos(frequency * (start + halfLength));
            real += even * cos - odd * sin;
            imaginary -= even * sin + odd * cos;
        }

        return new(Vector256.Sum(real), Vector256.Sum(imaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double> J0, Vector256<double> J1) Bessel(Vector256<double> cycles)
    {
        var angle = Math.Tau * cycles;
        var (j0, j1) = BesselSeries(angle);
        var isLarge = Vector256.GreaterThan(Vector256.Abs(angle), Vector256.Create(SeriesReach));
        if (isLarge.ExtractMostSignificantBits() == 0)
        {
            return (j0, j1);
        }

        var (sin, cos) = SinCos(cycles);
        j0 = Vector256.ConditionalSelect(isLarge, sin / angle, j0);
        return (j0, Vector256.ConditionalSelect(isLarge, (j0 - cos) / angle, j1));
    }

    // Whole cycles are taken off first, since the library has no vector form for large angles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double> Sin, Vector256<double> Cos) SinCos(Vector256<double> cycles) =>
        Vector256.SinCos(Math.Tau * (cycles - Vector256.Round(cycles)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double> J0, Vector256<double> J1) BesselSeries(Vector256<double> angle)
    {
        var square = angle * angle;
        var j0 = Polynomial(square, 1, -1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362_880.0, -1 / 39_916_800.0, 1 / 6_227_020_800.0);
        var j1 = Polynomial(square, 1 / 3.0, -1 / 30.0, 1 / 840.0, -1 / 45_360.0, 1 / 3_991_680.0, -1 / 518_918_400.0, 1 / 93_405_312_000.0);
        return (j0, angle * j1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Polynomial(
        Vector256<double> x, double c0, double c1, double c2, double c3, double c4, double c5, double c6)
    {
        var sum = Vector256.MultiplyAddEstimate(Vector256.Create(c6), x, Vector256.Create(c5));
        sum = Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(c4));
        sum = Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(c3));
        sum = Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(c2));
        sum = Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(c1));
        return Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(c0));
    }
}
