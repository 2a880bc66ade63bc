using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The response of any bunch as a sum over its orbits and their harmonics m: χ = −2 Σ_m b_mᵀ(s² + 2sΓ_m + m²ω²)⁻¹b_m.</summary>
/// <remarks>
/// Orbit i has the weight w_i = −F′ · area, and b_mik = mω_i √w_i ⟨φ_k cos mψ⟩. The tridiagonal Γ_m is a diffusion between neighbouring
/// orbits. It is that of radiation, or else just enough to merge their lines into a continuum. That gives Landau damping without
/// the false growth of a discrete mesh, and fades as the mesh is refined.
/// </remarks>
internal sealed class OrbitResponse : IBunchResponse
{
    private const int Frequencies = 0, Diagonal = 1, Neighbour = 2, Sign = 3;

    private readonly int size, harmonics;
    private readonly double dampingRate;

    /// <summary>The orbits that have any weight, each with its dF/dH.</summary>
    private readonly (MeshOrbit Orbit, double Slope)[] orbits;

    /// <summary>The columns of one orbit in the two matrices. They count m, whose systems are solved side by side in a vector.</summary>
    private readonly int stride;

    /// <summary>Row k holds b_mik.</summary>
    private readonly RowMatrix drives;

    /// <summary>The rows hold m²ω², the diagonal of Γ, its entry towards the orbit before, and the sign of w.</summary>
    private readonly RowMatrix system;

    public OrbitResponse(BunchBasis basis, int count, double dampingRate)
    {
        (size, harmonics, this.dampingRate) = (basis.Size, basis.Size + 2, dampingRate);
        var mesh = new OrbitMesh(basis.Bunch.Matched, basis.Bunch.Top, count, points: 24 + 3 * size);
        orbits = [.. mesh.Orbits.Zip(mesh.Slopes).Where(pair => pair.Second != 0)];
        stride = RowMatrix.Padded(harmonics);
        drives = new RowMatrix(size, orbits.Length * stride);
        system = new RowMatrix(4, orbits.Length * stride);
        FillDrives(basis);
        FillSystem(basis.Bunch.Matched.Well.Potential);
    }

    public IEnumerable<(double Frequency, double Width)> Features
    {
        get
        {
            for (var i = 0; i < orbits.Length; i++)
            {
                var frequency = orbits[i].Orbit.Frequency;
                double DistanceTo(int other) => AreNeighbours(i, other) ? Math.Abs(orbits[other].Orbit.Frequency - frequency) : 0;
                var width = Math.Max(2 * dampingRate, Math.Max(DistanceTo(i - 1), DistanceTo(i + 1)));
                for (var m = 1; m <= harmonics; m++)
                {
                    yield return (m * frequency, m * width);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix At(Complex rate)
    {
        var length = drives.Columns / RowMatrix.Lanes;
        var rented = ArrayPool<double>.Shared.Rent(6 * drives.Columns);
        var room = MemoryMarshal.Cast<double, Vector256<double>>(rented.AsSpan());
        var inverses = new ComplexLanes(room[..(2 * length)]);
        var factors = new ComplexLanes(room.Slice(2 * length, 2 * length));
        var solution = new ComplexLanes(room.Slice(4 * length, 2 * length));
        Factor(rate, inverses, factors);

        var response = new ComplexMatrix(size, size);
        for (var k = 0; k < size; k++)
        {
            Solve(drives.Vectors(k), inverses, factors, solution);
            for (var l = 0; l <= k; l++)
            {
                var drive = drives.Vectors(l);
                var sum = new Complex(RowProducts.Dot(drive, solution.Real), RowProducts.Dot(drive, solution.Imaginary));
                response[k, l] = response[l, k] = -2 * sum;
            }
        }

        ArrayPool<double>.Shared.Return(rented);
        return response;
    }

    private double Weight(int orbit) => Math.Abs(orbits[orbit].Slope) * orbits[orbit].Orbit.Area;

    /// <summary>In a hollow bunch, the orbits on which F rises are kept apart from those on which it falls.</summary>
    private bool AreNeighbours(int orbit, int other) => other >= 0 && other < orbits.Length
        && orbits[orbit].Orbit.Family == orbits[other].Orbit.Family && orbits[orbit].Slope * orbits[other].Slope > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillDrives(BunchBasis basis)
    {
        var (functions, factors) = (new RowMatrix(1, size), new RowMatrix(1, stride));
        for (var i = 0; i < orbits.Length; i++)
        {
            var orbit = orbits[i].Orbit;
            var scale = orbit.Frequency * Math.Sqrt(Weight(i));
            foreach (var (x, share, angle) in orbit.Points)
            {
                // Chebyshev's recurrence gives cos mψ.
                var first = Math.Cos(angle);
                var (cosine, before) = (first, 1.0);
                for (var m = 1; m <= harmonics; m++)
                {
                    factors[0, m - 1] = m * scale * share * cosine;
                    (cosine, before) = (2 * first * cosine - before, cosine);
                }

                basis.Evaluate(x, functions);
                for (var k = 0; k < size; k++)
                {
                    var ofOrbit = drives.Vectors(k, from: i * stride)[..(stride / RowMatrix.Lanes)];
                    RowProducts.AddMultiple(ofOrbit, functions[0, k], factors.Vectors(0));
                }
            }
        }
    }

    private void FillSystem(Potential potential)
    {
        // αAσ_E², with the bunch's own spread. A dipole of any distribution is then damped at α.
        var diffusion = dampingRate / (2 * Enumerable.Range(0, orbits.Length).Sum(Weight));
        double ActionOf(MeshOrbit orbit) => 2 * orbit.Points.Sum(point => point.Share * (orbit.Level - potential.At(point.X))) / orbit.Frequency;
        var actions = Array.ConvertAll(orbits, pair => dampingRate > 0 ? ActionOf(pair.Orbit) : 1);
        for (var i = 0; i < orbits.Length; i++)
        {
            var (orbit, slope) = orbits[i];
            for (var m = 1; m <= stride; m++)
            {
                var column = i * stride + m - 1;
                system[Frequencies, column] = Math.Pow(m * orbit.Frequency, 2);
                system[Diagonal, column] = diffusion * m * m / (orbit.Frequency * actions[i]);
                system[Sign, column] = -Math.Sign(slope);
            }

            if (AreNeighbours(i, i - 1))
            {
                var (inner, innerSlope) = orbits[i - 1];
                var meanSlope = Math.Abs(slope + innerSlope) / 2;
                var meanAction = Math.Pow((Math.Sqrt(actions[i]) + Math.Sqrt(actions[i - 1])) / 2, 2);
                Connect(i, radiation: 8 * Math.PI * diffusion * meanSlope * meanAction / (orbit.Level - inner.Level));
            }
        }
    }

    /// <summary>Joins an orbit to the one before, by the conductance of radiation or that which merges their lines.</summary>
    private void Connect(int orbit, double radiation)
    {
        var (outer, inner) = (Weight(orbit), Weight(orbit - 1));
        var merging = Math.Abs(orbits[orbit].Orbit.Frequency - orbits[orbit - 1].Orbit.Frequency) * outer * inner / (outer + inner);
        for (var m = 1; m <= stride; m++)
        {
            var column = orbit * stride + m - 1;
            var conductance = Math.Max(radiation, m * merging);
            system[Diagonal, column] += conductance / outer;
            system[Diagonal, column - stride] += conductance / inner;
            system[Neighbour, column] = -conductance / Math.Sqrt(outer * inner);
        }
    }

    /// <summary>L D Lᵀ of the tridiagonal systems: the inverses of D, and the entries of L. They need no pivoting where Re s &gt; 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factor(Complex rate, ComplexLanes inverses, ComplexLanes factors)
    {
        var squares = system.Vectors(Frequencies);
        var diagonal = system.Vectors(Diagonal);
        var neighbours = system.Vectors(Neighbour);
        var (back, square) = (stride / RowMatrix.Lanes, rate * rate);
        for (var j = 0; j < squares.Length; j++)
        {
            // The first orbit has no neighbour, so it does not matter what it takes for the pivot before.
            var beside = new ComplexVector(2 * rate.Real * neighbours[j], 2 * rate.Imaginary * neighbours[j]);
            var factor = j < back ? default : beside * inverses[j - back];
            var own = new ComplexVector(
                Vector256.Create(square.Real) + squares[j] + 2 * rate.Real * diagonal[j],
                Vector256.Create(square.Imaginary) + 2 * rate.Imaginary * diagonal[j]);
            factors[j] = factor;
            inverses[j] = own.LessProduct(factor, beside).Inverse();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(ReadOnlySpan<Vector256<double>> drive, ComplexLanes inverses, ComplexLanes factors, ComplexLanes solution)
    {
        var signs = system.Vectors(Sign);
        var step = stride / RowMatrix.Lanes;
        for (var first = 0; first < step; first++)
        {
            // Outwards through the orbits, and back again.
            var (j, value) = (first, default(ComplexVector));
            for (; j < drive.Length; j += step)
            {
                value = new ComplexVector(signs[j] * drive[j], default).LessProduct(factors[j], value);
                solution[j] = value * inverses[j];
            }

            var factor = default(ComplexVector);
            for (j -= step; j >= 0; j -= step)
            {
                value = solution[j].LessProduct(factor, value);
                solution[j] = value;
                factor = factors[j];
            }
        }
    }

    /// <summary>Four complex numbers.</summary>
    private readonly record struct ComplexVector(Vector256<double> Real, Vector256<double> Imaginary)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static ComplexVector operator *(ComplexVector a, ComplexVector b) =>
            new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Real * b.Imaginary + a.Imaginary * b.Real);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector LessProduct(ComplexVector a, ComplexVector b) => new(
            Vector256.MultiplyAddEstimate(a.Imaginary, b.Imaginary, Vector256.MultiplyAddEstimate(-a.Real, b.Real, Real)),
            Vector256.MultiplyAddEstimate(-a.Imaginary, b.Real, Vector256.MultiplyAddEstimate(-a.Real, b.Imaginary, Imaginary)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector Inverse()
        {
            var scale = Vector256<double>.One / (Real * Real + Imaginary * Imaginary);
            return new(Real * scale, -Imaginary * scale);
        }
    }

    /// <summary>Complex vectors, with the real parts in the first half of some memory and the imaginary parts in the second.</summary>
    private readonly ref struct ComplexLanes(Span<Vector256<double>> room)
    {
        public Span<Vector256<double>> Real { get; } = room[..(room.Length / 2)];

        public Span<Vector256<double>> Imaginary { get; } = room[(room.Length / 2)..];

        public ComplexVector this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(Real[index], Imaginary[index]);

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set => (Real[index], Imaginary[index]) = (value.Real, value.Imaginary);
        }
    }
}
