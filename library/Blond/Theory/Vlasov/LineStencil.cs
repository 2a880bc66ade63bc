using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Lagrange's weights, by which a sample of an impedance is shared among the evenly spaced lines around it.</summary>
internal static class LineStencil
{
    /// <summary>How many lines get a share.</summary>
    public const int Size = 16;

    private static readonly double[] Denominators = [.. Enumerable.Range(0, Size).Select(Denominator)];

    /// <summary>Writes the shares of a sample at a position, which counts lines. Returns the line that the first share is for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Share(double position, Span<double> shares)
    {
        var first = (int)Math.Floor(position) - Size / 2 + 1;
        var x = position - first;
        shares[0] = 1;
        for (var i = 1; i < Size; i++)
        {
            shares[i] = shares[i - 1] * (x - (i - 1));
        }

        var after = 1.0;
        for (var i = Size - 1; i >= 0; i--)
        {
            shares[i] = shares[i] * after * Denominators[i];
            after *= x - i;
        }

        return first;
    }

    private static double Denominator(int line) =>
        1 / Enumerable.Range(0, Size).Where(other => other != line).Aggregate(1.0, (product, other) => product * (line - other));
}
