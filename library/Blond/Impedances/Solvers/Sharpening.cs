using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Undoes most of the blur of the bins, by a second difference of the charges.</summary>
/// <remarks>
/// The deposit and the kick each weaken a wave by sinc², and the averaging of the wake by sinc³, which is (7/24)d²V″ in all.
/// Taking that much curvature from the charges leaves an error of fourth order.
/// </remarks>
internal static class Sharpening
{
    public const double Factor = 7.0 / 24;

    /// <summary>The share of Z that sharpened bins pass, at so many cycles in a bin: sinc⁷ · (1 + (7/6) sin²).</summary>
    public static double Filter(double cyclesPerBin)
    {
        if (cyclesPerBin >= 0.5)
        {
            return 0;
        }

        var sin = double.SinPi(cyclesPerBin);
        return Math.Pow(Sinc(cyclesPerBin), 7) * (1 + 4 * Factor * sin * sin);
    }

    /// <summary>The share of Z that is left by averaging its wake over the quadratic spline: sinc³.</summary>
    public static double SplineFilter(double cyclesPerBin)
    {
        var sinc = Sinc(cyclesPerBin);
        return sinc * sinc * sinc;
    }

    /// <summary>Writes the sharpened charges. Their sum stays, since nothing crosses the open end of a window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(BinTeam team, ReadOnlySpan<double> charge, Span<double> sharpened)
    {
        team.Run(Factor, charge, sharpened, ApplyInShare);
        if (team.Layout.Closed)
        {
            var moved = Factor * (charge[0] - charge[^1]);
            sharpened[0] += moved;
            sharpened[^1] -= moved;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyInShare(double factor, BinShare share, ReadOnlySpan<double> allCharges, Span<double> allSharpened)
    {
        foreach (var (_, window, from, to) in share)
        {
            var charge = allCharges.Slice(window.Offset, window.Bins);
            var sharpened = allSharpened.Slice(window.Offset, window.Bins);
            var last = charge.Length - 1;
            var endOfVectors = Math.Min(to, last);
            var bin = from;
            while (bin < to)
            {
                if (bin > 0 && bin + Vector<double>.Count <= endOfVectors)
                {
                    var own = Vector.Create(charge[bin..]);
                    var neighbours = Vector.Create(charge[(bin - 1)..]) + Vector.Create(charge[(bin + 1)..]);
                    var result = own + factor * (own + own - neighbours);
                    result.CopyTo(sharpened[bin..]);
                    bin += Vector<double>.Count;
                }
                else
                {
                    var neighbours = charge[Math.Max(bin - 1, 0)] + charge[Math.Min(bin + 1, last)];
                    sharpened[bin] = charge[bin] + factor * (charge[bin] + charge[bin] - neighbours);
                    bin++;
                }
            }
        }
    }

    private static double Sinc(double cycles) => cycles == 0 ? 1 : double.SinPi(cycles) / (Math.PI * cycles);
}
