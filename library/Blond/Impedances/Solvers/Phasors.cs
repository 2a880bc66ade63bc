using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A complex number for each mode, in groups of four. The last group is padded with zeros.</summary>
internal sealed class Phasors(int count)
{
    public const int InGroup = 4;

    public Vector256<double>[] Real { get; } = new Vector256<double>[(count + InGroup - 1) / InGroup];

    public Vector256<double>[] Imaginary { get; } = new Vector256<double>[(count + InGroup - 1) / InGroup];

    public Complex this[int mode]
    {
        get => new(Lanes(Real)[mode], Lanes(Imaginary)[mode]);
        set
        {
            Lanes(Real)[mode] = value.Real;
            Lanes(Imaginary)[mode] = value.Imaginary;
        }
    }

    /// <summary>The real or the imaginary parts, one for each mode.</summary>
    public static Span<double> Lanes(Vector256<double>[] groups) => MemoryMarshal.Cast<Vector256<double>, double>(groups.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetProduct(Phasors left, Phasors right)
    {
        for (var group = 0; group < Real.Length; group++)
        {
            var real = left.Real[group] * right.Real[group] - left.Imaginary[group] * right.Imaginary[group];
            Imaginary[group] = left.Real[group] * right.Imaginary[group] + left.Imaginary[group] * right.Real[group];
            Real[group] = real;
        }
    }
}
