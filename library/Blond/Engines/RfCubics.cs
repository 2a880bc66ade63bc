using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The RF kick as a cubic in each of a row of cells, whose cost for a particle does not grow with the number of systems.</summary>
/// <remarks>A cell holds four coefficients in eV, of the powers of the distance from its middle in cells.</remarks>
internal static class RfCubics
{
    /// <summary>The largest error, as a share of the sum of the amplitudes.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>The sine is rotated from cell to cell, and computed anew at every multiple of this.</summary>
    private const int ExactEvery = BinShare.Granule;

    /// <summary>Whether cells of a width in s are fine enough for <see cref="Tolerance"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Resolve(ReadOnlySpan<RfTerm> rf, double width)
    {
        var error = 0.0;
        var total = 0.0;
        foreach (var term in rf)
        {
            // The later terms matter for a system that is too weak to ask for fine cells.
            var h = Math.Abs(term.AngularFrequency * width);
            error += Math.Abs(term.Amplitude) * h * h * h * h * (1.0 / 3072 + h / 61440 + h * h / 46080);
            total += Math.Abs(term.Amplitude);
        }

        return error <= Tolerance * total;
    }

    /// <summary>
    /// Adds one system: its Taylor series about the middle of each cell, with the fourth and fifth powers folded in by Chebyshev's polynomials.
    /// </summary>
    /// <param name="term">The system.</param>
    /// <param name="origin">The middle of cell number 0, in s.</param>
    /// <param name="width">Of a cell, in s.</param>
    /// <param name="first">The number of the first of the cells.</param>
    /// <param name="cells">Consecutive ones.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(RfTerm term, double origin, double width, long first, Span<Vector256<double>> cells)
    {
        if (term.Amplitude == 0)
        {
            return;
        }

        var h = term.AngularFrequency * width;
        var (h2, h4) = (h * h, h * h * h * h);
        var weights = term.Amplitude * Vector256.Create(1 - h4 / 3072, h * (1 - h4 / 6144), h4 / 96 - h2 / 2, h * (h4 / 384 - h2 / 6));
        var (stepSin, stepCos) = Math.SinCos(h);
        for (var start = 0; start < cells.Length; start += ExactEvery)
        {
            var (sin, cos) = Math.SinCos(term.AngularFrequency * (origin + (first + start) * width) + term.Phase);
            AddRotating(weights, sin, cos, stepSin, stepCos, cells.Slice(start, Math.Min(ExactEvery, cells.Length - start)));
        }
    }

    // On its own, since vectors that live across the call of SinCos would stay on the stack in this loop too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddRotating(
        Vector256<double> weights, double sin, double cos, double stepSin, double stepCos, Span<Vector256<double>> cells)
    {
        var wave = Vector256.Create(sin, cos, sin, cos);
        var along = Vector256.Create(stepCos);
        var across = Vector256.Create(stepSin, -stepSin, stepSin, -stepSin);
        foreach (ref var cell in cells)
        {
            cell += weights * wave;
            wave = wave * along + Vector256.Shuffle(wave, Vector256.Create(1L, 0, 3, 2)) * across;
        }
    }
}
