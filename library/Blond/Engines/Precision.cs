using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Conversions between doubles and the type in which an engine keeps its particles: double or float.</summary>
internal static class Precision<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Always inlined: a large kernel has no budget left for it otherwise, and would call it in its loop.</summary>
    public static bool IsSingle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(float);
    }

    /// <summary>What an engine adds to its name.</summary>
    public static string Label => IsSingle ? ", single precision" : "";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen(T value) => typeof(T) == typeof(float) ? (float)(object)value : (double)(object)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Round(double value) => typeof(T) == typeof(float) ? (T)(object)(float)value : (T)(object)value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<T> stored, Span<double> values)
    {
        if (!IsSingle)
        {
            MemoryMarshal.Cast<T, double>(stored[..values.Length]).CopyTo(values);
            return;
        }

        var singles = MemoryMarshal.Cast<T, Vector<float>>(stored[..values.Length]);
        var doubles = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < singles.Length; i++)
        {
            Vector.Widen(singles[i], out doubles[2 * i], out doubles[2 * i + 1]);
        }

        for (var i = singles.Length * Vector<float>.Count; i < values.Length; i++)
        {
            values[i] = Widen(stored[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Round(ReadOnlySpan<double> values, Span<T> stored)
    {
        for (var i = 0; i < values.Length; i++)
        {
            stored[i] = Round(values[i]);
        }
    }
}
