using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One solution of a <see cref="VlasovMatrix"/>.</summary>
/// <param name="Frequency">Ω in rad/s.</param>
/// <param name="Residual">Its share of the centroid's motion after a rigid offset.</param>
/// <param name="Azimuthal">The m that holds most of it.</param>
internal readonly record struct Eigenmode(Complex Frequency, Complex Residual, int Azimuthal)
{
    /// <summary>All modes of the first <paramref name="size"/> unknowns, by rising frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Eigenmode[] Of(VlasovMatrix matrix, int size, Potential potential)
    {
        var system = new Eigensystem(matrix.Dense(size));
        var (offset, centroid) = RigidOffset(matrix, size, potential);
        var excited = system.Expand(offset);
        var modes = new Eigenmode[size];
        for (var n = 0; n < size; n++)
        {
            // A conjugate pair has the real part of its vector in one row, and the imaginary part in the next.
            var side = Math.Sign(system.Values[n].Imaginary);
            var (realRow, imaginaryRow) = (Math.Min(n, n + side), Math.Max(n, n + side));
            var real = system.Vectors.Row(realRow);
            var imaginary = system.Vectors.Row(imaginaryRow);
            var seen = new Complex(Spans.Dot(real, centroid), side * Spans.Dot(imaginary, centroid));
            var residual = side == 0 ? seen * excited[n] : seen * new Complex(excited[realRow], -side * excited[imaginaryRow]) / 2;
            modes[n] = new(matrix.Mesh.Max * Complex.Sqrt(system.Values[n]), residual, StrongestAzimuthal(matrix.Mesh, real, imaginary));
        }

        return [.. modes.OrderBy(mode => mode.Frequency.Real)];
    }

    /// <summary>Whether it is real and lies outside the bands of m = 1 to <paramref name="highest"/>, by more than rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsDiscrete(OrbitMesh mesh, int highest)
    {
        var isOutside = Frequency.Imaginary == 0;
        for (var m = 1; m <= highest && isOutside; m++)
        {
            isOutside = Frequency.Real < (1 - 1e-12) * m * mesh.Min || Frequency.Real > (1 + 1e-12) * m * mesh.Max;
        }

        return isOutside;
    }

    /// <summary>The unknowns after a rigid offset in time, and what each of them adds to the centroid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Offset, double[] Centroid) RigidOffset(VlasovMatrix matrix, int size, Potential potential)
    {
        var (offset, centroid) = (new double[size], new double[size]);
        var orbits = matrix.Mesh.Orbits;
        for (var i = 0; i < orbits.Length; i++)
        {
            foreach (var (x, share, angle) in orbits[i].Points)
            {
                var force = -2 * matrix.Slope(i) * potential.Slope(x);
                for (var unknown = i; unknown < size; unknown += orbits.Length)
                {
                    var weight = share * Math.Cos(matrix.Azimuthal(unknown) * angle);
                    offset[unknown] += weight * force;
                    centroid[unknown] += weight * orbits[i].Area * x;
                }
            }
        }

        return (offset, centroid);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int StrongestAzimuthal(OrbitMesh mesh, ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary)
    {
        var orbits = mesh.Orbits;
        var (strongest, most) = (1, 0.0);
        for (var start = 0; start < real.Length; start += orbits.Length)
        {
            var held = 0.0;
            for (var i = 0; i < orbits.Length; i++)
            {
                held += orbits[i].Area * Math.Sqrt(real[start + i] * real[start + i] + imaginary[start + i] * imaginary[start + i]);
            }

            if (held > most)
            {
                (strongest, most) = (1 + start / orbits.Length, held);
            }
        }

        return strongest;
    }
}
