using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Arithmetic on long lists of numbers, such as the bins of a full ring.</summary>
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
        // Each lane sums every fourth value, and its moment in steps of four places.
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var sums = Vector256<double>.Zero;
        var moments = Vector256<double>.Zero;
        foreach (var vector in vectors)
        {
            sums += vector;
            moments -= sums;
        }

        moments = 4 * moments + Vector256<double>.Indices * sums;
        var sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        var moment = moments[0] + moments[1] + (moments[2] + moments[3]);
        foreach (var value in values[(4 * vectors.Length)..])
        {
            sum += value;
            moment -= sum;
        }

        return (sum, moment);
    }

    /// <summary>Adds first + i · step to the value at place i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddLine(Span<double> values, double first, double step)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var line = Vector256.CreateSequence(first, step);
        foreach (ref var vector in vectors)
        {
            vector += line;
            line += Vector256.Create(4 * step);
        }

        for (var i = 4 * vectors.Length; i < values.Length; i++)
        {
            values[i] += first + i * step;
        }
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

    /// <summary>Adds each value to the sum at its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> values, Span<double> sums)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var targets = MemoryMarshal.Cast<double, Vector256<double>>(sums);
        for (var i = 0; i < vectors.Length; i++)
        {
            targets[i] += vectors[i];
        }

        for (var i = 4 * vectors.Length; i < values.Length; i++)
        {
            sums[i] += values[i];
        }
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
