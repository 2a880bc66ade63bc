using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The linearised Vlasov equation on a mesh: (D + C)x = Ω²x, with D = (mω)² and C = −2κ D F′ K a. Unknown (m − 1)·orbits + i is harmonic m of orbit i.</summary>
internal sealed class VlasovMatrix
{
    private readonly double strength;

    /// <summary>K: harmonic m, on orbit i, of the potential that harmonic m′ of orbit i′ makes.</summary>
    private readonly RowMatrix kernel;

    public VlasovMatrix(VlasovProblem problem, StationaryBunch bunch, OrbitMesh mesh, int azimuthal)
    {
        (Mesh, strength, Size) = (mesh, bunch.Strength, azimuthal * mesh.Orbits.Length);
        var lines = problem.Lines.Within(mesh.Length);
        var spectra = Spectra(mesh, azimuthal, lines);
        kernel = new RowMatrix(Size, Size);
        RowProducts.AddAll(Weighted(spectra, lines), spectra, kernel);
    }

    public OrbitMesh Mesh { get; }

    public int Size { get; }

    /// <summary>The number of unknowns from which the dipole mode is found: those of m = 1 alone if the bands overlap.</summary>
    public int DipoleSize => Mesh.BandsOverlap ? Mesh.Orbits.Length : Size;

    public MeshOrbit Orbit(int unknown) => Mesh.Orbits[unknown % Mesh.Orbits.Length];

    public int Azimuthal(int unknown) => 1 + unknown / Mesh.Orbits.Length;

    public double Slope(int unknown) => Mesh.Slopes[unknown % Mesh.Orbits.Length];

    /// <summary>D + C for the first unknowns, in units of the square of the band's upper edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowMatrix Dense(int size)
    {
        var areas = new double[size];
        for (var j = 0; j < size; j++)
        {
            areas[j] = Orbit(j).Area;
        }

        var dense = new RowMatrix(size, size);
        for (var i = 0; i < size; i++)
        {
            var diagonal = Diagonal(i) / (Mesh.Max * Mesh.Max);
            var factor = -2 * strength * diagonal * Slope(i);
            for (var j = 0; j < size; j++)
            {
                dense[i, j] = factor * kernel[i, j] * areas[j];
            }

            dense[i, i] += diagonal;
        }

        return dense;
    }

    /// <summary>The largest real eigenvalue of (Ω² − D)⁻¹C at either edge of the band. It is 1 when a mode sits on that edge.</summary>
    public double Gain() => Mesh.EdgeIsInside ? double.NaN : Math.Max(GainAt(Mesh.Max), GainAt(Mesh.Min));

    /// <summary>For each unknown, the mean of exp(2πjf x) cos mψ at every line, as real and imaginary parts in turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowMatrix Spectra(OrbitMesh mesh, int azimuthal, ImpedanceLines lines)
    {
        var orbits = mesh.Orbits;
        var spectra = new RowMatrix(azimuthal * orbits.Length, 2 * lines.Weights.Length);
        var wave = new RowMatrix(1, spectra.Columns);
        var waveAtLines = MemoryMarshal.Cast<double, Complex>(wave.Row(0));
        for (var i = 0; i < orbits.Length; i++)
        {
            foreach (var (x, share, angle) in orbits[i].Points)
            {
                var step = Complex.FromPolarCoordinates(1, Math.Tau * x / lines.Period);
                var value = Complex.One;
                for (var k = 0; k < waveAtLines.Length; k++)
                {
                    // A constant has no harmonics, but the quadrature would leave it a small one, which the strong lowest lines multiply.
                    waveAtLines[k] = value - 1;
                    value *= step;
                }

                for (var m = 1; m <= azimuthal; m++)
                {
                    RowProducts.AddMultiple(spectra.Vectors((m - 1) * orbits.Length + i), share * Math.Cos(m * angle), wave.Vectors(0));
                }
            }
        }

        return spectra;
    }

    /// <summary>The spectra times the weights of the lines, without the constant potential.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowMatrix Weighted(RowMatrix spectra, ImpedanceLines lines)
    {
        var weighted = new RowMatrix(spectra.Rows, spectra.Columns);
        for (var row = 0; row < spectra.Rows; row++)
        {
            var spectrum = MemoryMarshal.Cast<double, Complex>(spectra.Row(row));
            var products = MemoryMarshal.Cast<double, Complex>(weighted.Row(row));
            for (var k = 1; k < products.Length; k++)
            {
                products[k] = lines.Weights[k] * spectrum[k];
            }
        }

        return weighted;
    }

    private double Diagonal(int unknown) => Math.Pow(Azimuthal(unknown) * Orbit(unknown).Frequency, 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GainAt(double edge)
    {
        // The matrix is a diagonal times K. Sharing that diagonal between both sides keeps the eigenvalues and makes it nearly symmetric.
        var size = DipoleSize;
        var (signedRoots, roots) = (new double[size], new double[size]);
        for (var i = 0; i < size; i++)
        {
            var factor = -2 * strength * Diagonal(i) * Slope(i) * Orbit(i).Area / (edge * edge - Diagonal(i));
            roots[i] = Math.Sqrt(Math.Abs(factor));
            signedRoots[i] = double.CopySign(roots[i], factor);
        }

        return Krylov.LargestRealEigenvalue(signedRoots, kernel, roots);
    }
}
