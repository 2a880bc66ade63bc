using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>The linearised Vlasov equation on a mesh: (D + C)x = Ω²x, with D = (mω)² and C = −2κ D F′ K a. Unknown (m − 1)·orbits + i is harmonic m of orbit i.</summary>
internal sealed class VlasovMatrix
{
    private readonly double strength;

    /// <summary>K: harmonic m, on orbit i, of the potential that harmonic m′ of orbit i′ makes.</summary>
    private readonly double[][] kernel;

    public VlasovMatrix(VlasovProblem problem, StationaryBunch bunch, OrbitMesh mesh, int azimuthal)
    {
        (Mesh, strength, Size) = (mesh, bunch.Strength, azimuthal * mesh.Orbits.Length);
        var lines = problem.Lines.Within(mesh.Length);
        var spectra = new double[Size][];
        for (var i = 0; i < mesh.Orbits.Length; i++)
        {
            foreach (var (m, spectrum) in Spectra(mesh.Orbits[i], azimuthal, lines).Index())
            {
                spectra[m * mesh.Orbits.Length + i] = spectrum;
            }
        }

        kernel = Array.ConvertAll(spectra, spectrum =>
        {
            var weighted = new double[spectrum.Length];
            for (var k = 1; k < lines.Weights.Length; k++)
            {
                var value = lines.Weights[k] * new Complex(spectrum[2 * k], spectrum[2 * k + 1]);
                (weighted[2 * k], weighted[2 * k + 1]) = (value.Real, value.Imaginary);
            }

            return Array.ConvertAll(spectra, other => Spans.Dot(weighted, other));
        });
    }

    public OrbitMesh Mesh { get; }

    public int Size { get; }

    /// <summary>The number of unknowns from which the dipole mode is found: those of m = 1 alone if the bands overlap.</summary>
    public int DipoleSize => Mesh.BandsOverlap ? Mesh.Orbits.Length : Size;

    public MeshOrbit Orbit(int unknown) => Mesh.Orbits[unknown % Mesh.Orbits.Length];

    public int Azimuthal(int unknown) => 1 + unknown / Mesh.Orbits.Length;

    public double Slope(int unknown) => Mesh.Slopes[unknown % Mesh.Orbits.Length];

    /// <summary>D + C for the first unknowns, in units of the square of the band's upper edge.</summary>
    public Matrix<double> Dense(int size) =>
        CreateMatrix.Dense(size, size, (i, j) => Diagonal(i) * ((i == j ? 1 : 0) - 2 * strength * Slope(i) * kernel[i][j] * Orbit(j).Area) / (Mesh.Max * Mesh.Max));

    /// <summary>The largest real eigenvalue of (Ω² − D)⁻¹C at either edge of the band. It is 1 when a mode sits on that edge.</summary>
    public double Gain() => Mesh.EdgeIsInside ? double.NaN : Math.Max(GainAt(Mesh.Max), GainAt(Mesh.Min));

    /// <summary>For each m, the mean of exp(2πjf x) cos mψ at every line, as real and imaginary parts in turn.</summary>
    private static double[][] Spectra(MeshOrbit orbit, int azimuthal, ImpedanceLines lines)
    {
        var wave = new double[2 * lines.Weights.Length];
        double[][] spectra = [.. Enumerable.Range(0, azimuthal).Select(_ => new double[wave.Length])];
        foreach (var point in orbit.Points)
        {
            var (step, value) = (Complex.FromPolarCoordinates(1, Math.Tau * point.X / lines.Period), Complex.One);
            for (var k = 0; k < wave.Length; k += 2, value *= step)
            {
                // A constant has no harmonics, but the quadrature would leave it a small one, which the strong lowest lines multiply.
                (wave[k], wave[k + 1]) = (value.Real - 1, value.Imaginary);
            }

            for (var m = 1; m <= azimuthal; m++)
            {
                Krylov.AddTo(spectra[m - 1], point.Share * Math.Cos(m * point.Angle), wave);
            }
        }

        return spectra;
    }

    private double Diagonal(int unknown) => Math.Pow(Azimuthal(unknown) * Orbit(unknown).Frequency, 2);

    private double GainAt(double edge)
    {
        // The matrix is a diagonal times K. Sharing that diagonal between both sides keeps the eigenvalues and makes it nearly symmetric.
        double[] factors = [.. Enumerable.Range(0, DipoleSize).Select(i => -2 * strength * Diagonal(i) * Slope(i) * Orbit(i).Area / (edge * edge - Diagonal(i)))];
        var roots = Array.ConvertAll(factors, factor => Math.Sqrt(Math.Abs(factor)));
        return Krylov.LargestRealEigenvalue(DipoleSize, vector =>
        {
            double[] scaled = [.. vector.Zip(roots, (value, root) => value * root)];
            return [.. roots.Select((root, i) => double.CopySign(root, factors[i]) * Spans.Dot(scaled, kernel[i]))];
        });
    }
}
