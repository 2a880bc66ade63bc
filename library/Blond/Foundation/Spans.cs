using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Arithmetic on long lists of numbers, such as the bins of a full ring, which one thread has to itself.</summary>
/// <remarks>The vectors have a fixed width, so that the sums have the same bits on every processor.</remarks>
internal static class Spans
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var (lanes, rest) = (Vector256<double>.Zero, 0.0);
        foreach (var vector in vectors)
        {
            lanes += vector;
        }

        foreach (var value in values[(4 * vectors.Length)..])
        {
            rest += value;
        }

        return lanes[0] + lanes[1] + (lanes[2] + lanes[3]) + rest;
    }

    /// <summary>The sum of the values, and their moment about the place after the last, in places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Sum, double Moment) SumAndMoment(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        var moment = 0.0;
        foreach (var value in values)
        {
            sum += value;
            moment -= sum;
        }

        return (sum, moment);
    }

    /// <summary>The scalar product over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var lefts = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var rights = MemoryMarshal.Cast<double, Vector256<double>>(right)[..lefts.Length];
        var (lanes, rest) = (Vector256<double>.Zero, 0.0);
        for (var i = 0; i < lefts.Length; i++)
        {
            lanes += lefts[i] * rights[i];
        }

        for (var i = 4 * lefts.Length; i < left.Length; i++)
        {
            rest += left[i] * right[i];
        }

        return lanes[0] + lanes[1] + (lanes[2] + lanes[3]) + rest;
    }

    /// <summary>Writes factor · value + added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<double> values, double factor, double added, Span<double> results)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var targets = MemoryMarshal.Cast<double, Vector256<double>>(results);
        var shift = Vector256.Create(added);
        for (var i = 0; i < vectors.Length; i++)
        {
            targets[i] = factor * vectors[i] + shift;
        }

        for (var i = 4 * vectors.Length; i < values.Length; i++)
        {
            results[i] = factor * values[i] + added;
        }
    }
}
