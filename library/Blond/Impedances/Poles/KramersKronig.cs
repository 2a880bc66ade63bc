using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The imaginary part that makes a real part causal: Im Z(f) = −(1/π) P∫ Re Z(y)/(f − y) dy, over y of both signs.</summary>
/// <remarks>
/// Re Z is linear between its nodes. Segments are halved into a tree, and a branch that lies far from f acts through its moments,
/// so one value costs log(nodes), however uneven they are.
/// </remarks>
internal sealed class KramersKronig
{
    private const int Moments = 10;

    /// <summary>A branch is far beyond this many of its half-widths. The first moment left out is then under 2e-5.</summary>
    private const double FarFrom = 3;

    private readonly double[] frequencies;
    private readonly double[] real;

    // For each branch, in the order of a descent, ∫ Re Z u^k du with u from −1 to 1 across it.
    private readonly double[] moments;

    /// <param name="frequencies">The nodes in Hz, rising from 0.</param>
    /// <param name="real">Re Z in Ω. The last value must be zero, as it is beyond.</param>
    public KramersKronig(double[] frequencies, double[] real)
    {
        this.frequencies = frequencies;
        this.real = real;
        var segments = frequencies.Length - 1;
        moments = new double[(2 * segments - 1) * Moments];
        Build(branch: 0, first: 0, last: segments);
    }

    /// <summary>The table with the Im Z that its Re Z implies. Beyond the last row Re Z is taken to stay as it is.</summary>
    public static ImpedanceTable Complete(ImpedanceTable table)
    {
        // A constant resistance has no imaginary part, so taking one off changes nothing and leaves no step at the end.
        double[] nodes = table.Frequencies[0] > 0 ? [0, .. table.Frequencies] : [.. table.Frequencies];
        var lastResistance = table.Real[^1];
        var relation = new KramersKronig(nodes, Array.ConvertAll(nodes, node => table.Impedance(node).Real - lastResistance));
        return new ImpedanceTable(table.Frequencies, table.Real, table.Frequencies.Select(relation.Imaginary));
    }

    /// <summary>Im Z in Ω at a frequency in Hz.</summary>
    public double Imaginary(double frequency)
    {
        var last = frequencies.Length - 1;
        return (Integral(-frequency, 0, 0, last) - Integral(frequency, 0, 0, last)) / Math.PI;
    }

    /// <summary>The logarithm of a distance. At a node the infinite terms of its two segments cancel, so both are left out.</summary>
    private static double LogOf(double distance) => distance == 0 ? 0 : Math.Log(Math.Abs(distance));

    private Span<double> MomentsOf(int branch) => moments.AsSpan(branch * Moments, Moments);

    /// <summary>Fills in the moments of the branch between two nodes, and of all below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Build(int branch, int first, int last)
    {
        var own = MomentsOf(branch);
        if (last == first + 1)
        {
            for (var k = 0; k < Moments; k++)
            {
                own[k] = k % 2 == 0 ? (real[last] + real[first]) / (k + 1) : (real[last] - real[first]) / (k + 2);
            }

            return;
        }

        var middle = (first + last) / 2;
        var upperBranch = branch + 2 * (middle - first);
        Build(branch + 1, first, middle);
        Build(upperBranch, middle, last);

        var lowerShare = (frequencies[middle] - frequencies[first]) / (frequencies[last] - frequencies[first]);
        AddMoved(MomentsOf(branch + 1), scale: lowerShare, shift: lowerShare - 1, own);
        AddMoved(MomentsOf(upperBranch), scale: 1 - lowerShare, shift: lowerShare, own);
    }

    /// <summary>Adds the moments of a part, whose own coordinate v lies at u = shift + scale · v in the whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMoved(ReadOnlySpan<double> part, double scale, double shift, Span<double> whole)
    {
        // After k rounds, entry i is the integral of u^k v^i.
        Span<double> mixed = stackalloc double[Moments];
        part.CopyTo(mixed);
        for (var k = 0; k < Moments; k++)
        {
            whole[k] += scale * mixed[0];
            for (var i = 0; i < Moments - 1 - k; i++)
            {
                mixed[i] = shift * mixed[i] + scale * mixed[i + 1];
            }
        }
    }

    /// <summary>P∫ Re Z(y)/(f − y) dy over one branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Integral(double frequency, int branch, int first, int last)
    {
        var (from, to) = (frequencies[first], frequencies[last]);
        var halfWidth = (to - from) / 2;
        var distance = frequency - from - halfWidth;
        if (Math.Abs(distance) > FarFrom * halfWidth)
        {
            var ratio = halfWidth / distance;
            var own = MomentsOf(branch);
            var sum = 0.0;
            for (var k = Moments - 1; k >= 0; k--)
            {
                sum = (sum + own[k]) * ratio;
            }

            return sum;
        }

        if (last == first + 1)
        {
            var rise = real[last] - real[first];
            var onLine = real[first] + rise * (frequency - from) / (to - from);
            return onLine * (LogOf(frequency - from) - LogOf(frequency - to)) - rise;
        }

        var middle = (first + last) / 2;
        return Integral(frequency, branch + 1, first, middle) + Integral(frequency, branch + 2 * (middle - first), middle, last);
    }
}
