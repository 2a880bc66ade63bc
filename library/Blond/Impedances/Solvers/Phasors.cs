using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A run of groups of modes.</summary>
/// <param name="First">The first group.</param>
/// <param name="FirstReal">From this group on no mode oscillates, as most of a wall's do not, so half the work is spared.</param>
/// <param name="End">The group after the last.</param>
internal readonly record struct ModeGroups(int First, int FirstReal, int End)
{
    public int Count => End - First;

    /// <summary>The groups of one member of a team.</summary>
    public ModeGroups RunOf(TeamPlace place)
    {
        var (from, to) = place.RunOf(Count);
        return new ModeGroups(First + from, Math.Clamp(FirstReal, First + from, First + to), First + to);
    }
}

/// <summary>A complex number for each mode, in groups of four. The last group is padded with zeros.</summary>
internal sealed class Phasors(int count)
{
    public const int InGroup = 4;

    /// <summary>Unused groups at the end of each array, which keep the phasors of two threads off one cache line.</summary>
    private const int Spacing = 4;

    public Vector256<double>[] Real { get; } = new Vector256<double>[(count + InGroup - 1) / InGroup + Spacing];

    public Vector256<double>[] Imaginary { get; } = new Vector256<double>[(count + InGroup - 1) / InGroup + Spacing];

    public Complex this[int mode]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Lanes(Real)[mode], Lanes(Imaginary)[mode]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Lanes(Real)[mode] = value.Real;
            Lanes(Imaginary)[mode] = value.Imaginary;
        }
    }

    /// <summary>The real or the imaginary parts, one for each mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Lanes(Vector256<double>[] groups) => MemoryMarshal.Cast<Vector256<double>, double>(groups.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (var group = 0; group < Real.Length - Spacing; group++)
        {
            Real[group] = default;
            Imaginary[group] = default;
        }
    }

    /// <summary>Takes some groups from other phasors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(Phasors other, ModeGroups groups)
    {
        for (var group = groups.First; group < groups.End; group++)
        {
            Real[group] = other.Real[group];
            Imaginary[group] = other.Imaginary[group];
        }
    }

    /// <summary>Adds some groups of other phasors, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddScaled(Phasors other, double factor, ModeGroups groups)
    {
        for (var group = groups.First; group < groups.End; group++)
        {
            Real[group] += factor * other.Real[group];
            Imaginary[group] += factor * other.Imaginary[group];
        }
    }

    /// <summary>Sets some groups to a product. Those that do not oscillate get no imaginary part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetProduct(Phasors left, Phasors right, ModeGroups groups)
    {
        for (var group = groups.First; group < groups.End; group++)
        {
            var real = left.Real[group] * right.Real[group] - left.Imaginary[group] * right.Imaginary[group];
            var imaginary = left.Real[group] * right.Imaginary[group] + left.Imaginary[group] * right.Real[group];
            Real[group] = real;
            Imaginary[group] = group < groups.FirstReal ? imaginary : Vector256<double>.Zero;
        }
    }
}
