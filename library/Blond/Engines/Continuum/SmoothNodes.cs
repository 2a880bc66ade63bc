using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace Blond;

/// <summary>Integrals of the smooth density that eight-point interpolation lays through a line of nodes.</summary>
/// <remarks>
/// One node stands for a small hill with negative skirts, four cells to each side. Its integral is a step, and its second
/// integral a ramp, as for a point charge, but for a correction within those four cells. Each correction is a polynomial in the
/// fraction of a cell.
/// </remarks>
internal static class SmoothNodes
{
    public const int Points = 8;

    /// <summary>How many of the nodes that reach a place come before the last one at or before it.</summary>
    public const int Before = 3;

    // By power, from the highest down, and then by node.
    private static readonly double[] StepCorrections;
    private static readonly double[] RampCorrections;

    static SmoothNodes()
    {
        const int terms = Points + 2;
        StepCorrections = new double[terms * Points];
        RampCorrections = new double[terms * Points];

        // The last node sees the first piece of its hill, and each earlier node the next piece.
        double stepSoFar = 0, rampSoFar = 0;
        for (var node = Points - 1; node >= 0; node--)
        {
            var step = Lagrange.EightPoint.PolynomialOf(node).Integrate() + stepSoFar;
            var ramp = step.Integrate() + rampSoFar;
            stepSoFar = step.Evaluate(1);
            rampSoFar = ramp.Evaluate(1);
            if (node <= Before)
            {
                step -= 1;
                ramp -= new Polynomial((double)(Before - node), 1.0);
            }

            for (var power = 0; power < terms; power++)
            {
                var index = (terms - 1 - power) * Points + node;
                StepCorrections[index] = step.Coefficients.ElementAtOrDefault(power);
                RampCorrections[index] = ramp.Coefficients.ElementAtOrDefault(power);
            }
        }
    }

    /// <summary>For the eight nodes around a place, what each adds to the second integral beyond its ramp, in cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<double> Early, Vector256<double> Late) RampCorrection(double fraction) => Evaluate(RampCorrections, fraction);

    /// <summary>Writes what a line of nodes holds between evenly spaced edges, and gives what it holds before the first.</summary>
    /// <param name="shares">The nodes.</param>
    /// <param name="firstEdge">In cells from the first node.</param>
    /// <param name="width">From one edge to the next, in cells.</param>
    /// <param name="between">Takes the integrals.</param>
    public static double Integrate(ReadOnlySpan<double> shares, double firstEdge, double width, Span<double> between)
    {
        var padded = new double[shares.Length + 2 * Points];
        shares.CopyTo(padded.AsSpan(Points));

        var passed = 0;
        var sumOfPassed = 0.0;
        double UpTo(double edge)
        {
            var place = Math.Clamp(edge + Points, Before, padded.Length - Points + Before);
            var whole = (int)place;
            for (; passed <= whole; passed++)
            {
                sumOfPassed += padded[passed];
            }

            var (early, late) = Evaluate(StepCorrections, place - whole);
            var near = early * Vector256.Create(padded, whole - Before) + late * Vector256.Create(padded, whole + 1);
            return sumOfPassed + Vector256.Sum(near);
        }

        var beforeAll = UpTo(firstEdge);
        var soFar = beforeAll;
        for (var i = 0; i < between.Length; i++)
        {
            var next = UpTo(firstEdge + (i + 1) * width);
            between[i] = next - soFar;
            soFar = next;
        }

        return beforeAll;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<double> Early, Vector256<double> Late) Evaluate(double[] polynomials, double fraction)
    {
        var x = Vector256.Create(fraction);
        var terms = MemoryMarshal.Cast<double, Vector256<double>>(polynomials.AsSpan());
        var (early, late) = (terms[0], terms[1]);
        for (var index = 2; index + 1 < terms.Length; index += 2)
        {
            early = Vector256.MultiplyAddEstimate(early, x, terms[index]);
            late = Vector256.MultiplyAddEstimate(late, x, terms[index + 1]);
        }

        return (early, late);
    }
}
