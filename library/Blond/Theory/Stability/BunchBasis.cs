using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>K functions φ_k(x), in which a bunch's small changes are expanded: δU = Σ u_k φ_k and δλ = ρ Σ a_k φ_k.</summary>
/// <remarks>
/// They are orthonormal under ρ(x) = ∫|dF/dH| dΔE, and orthogonal to 1, so the charge is kept. They are made from x, x², x³, x⁴,
/// cos πy, cos 2πy, …, where y is the cumulative of √ρ. Higher powers would spend their nodes on the tails, and invent growth.
/// </remarks>
internal sealed class BunchBasis
{
    private const int Powers = 4, CellsInEnergy = 24;

    private readonly double middle, half;

    /// <summary>x in s at the nodes, which are evenly spaced in the θ of x = middle − half · cos θ.</summary>
    private readonly double[] places;

    /// <summary>ρ dx at the nodes, in 1/eV.</summary>
    private readonly double[] masses;

    /// <summary>Row j holds all φ_k at node j.</summary>
    private readonly RowMatrix values;

    public BunchBasis(SteadyBunch bunch, int size)
    {
        (Bunch, Size) = (bunch, size);
        (middle, half) = ((bunch.From + bunch.To) / 2, bunch.Length / 2);
        var nodes = 64 + 16 * size;
        (places, masses) = (new double[nodes], new double[nodes]);
        values = new RowMatrix(nodes, size);
        var steps = WeighNodes();
        Orthonormalise(Cumulative(steps));
        Mass = Spans.Sum(masses);
        for (var node = 0; node < nodes; node++)
        {
            Centroid += masses[node] * values[node, 0] * places[node];
        }
    }

    public SteadyBunch Bunch { get; }

    /// <summary>K.</summary>
    public int Size { get; }

    /// <summary>∫ρ dx in 1/eV, which is 1/(2Aσ_E²) for a Gaussian.</summary>
    public double Mass { get; }

    /// <summary>∫ρ φ_1 x dx: the shift of the centroid for a_1 = 1. The other functions leave the centroid alone.</summary>
    public double Centroid { get; }

    /// <summary>The frequency in Hz above which the spectra of all ρφ_k have died.</summary>
    public double Bandwidth => (64 + 10 * Size) / (Math.Tau * Bunch.Length);

    /// <summary>Writes all φ_k at an x in s into the first row of a matrix, from a cubic through four nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double x, RowMatrix into)
    {
        var position = double.AcosPi(Math.Clamp((middle - x) / half, -1, 1)) * places.Length - 0.5;
        var first = Math.Clamp((int)position - 1, 0, places.Length - 4);
        var t = position - first;
        var sum = into.Vectors(0);
        sum.Clear();
        RowProducts.AddMultiple(sum, -(t - 1) * (t - 2) * (t - 3) / 6, values.Vectors(first));
        RowProducts.AddMultiple(sum, t * (t - 2) * (t - 3) / 2, values.Vectors(first + 1));
        RowProducts.AddMultiple(sum, -t * (t - 1) * (t - 3) / 2, values.Vectors(first + 2));
        RowProducts.AddMultiple(sum, t * (t - 1) * (t - 2) / 6, values.Vectors(first + 3));
    }

    /// <summary>∫ρ φ_k exp(px) dx for each k, for p in 1/s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Transform(Complex rate)
    {
        var sums = new Complex[Size];
        for (var node = 0; node < places.Length; node++)
        {
            // The 1 of the exponential adds nothing but rounding, which would drown a slow rate.
            var exponent = rate * places[node];
            var wave = masses[node] * exponent * Phi.First(exponent);
            for (var k = 0; k < sums.Length; k++)
            {
                sums[k] += values[node, k] * wave;
            }
        }

        return sums;
    }

    /// <summary>Row n holds Φ_k = ∫ρ φ_k exp(2πjnx/period) dx, for so many lines from n = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix Spectra(double period, int lines)
    {
        var (real, imaginary) = (new RowMatrix(lines, Size), new RowMatrix(lines, Size));
        for (var node = 0; node < places.Length; node++)
        {
            var step = Complex.FromPolarCoordinates(1, Math.Tau * places[node] / period);
            var wave = masses[node] * step;
            var functions = values.Vectors(node);
            for (var line = 1; line < lines; line++)
            {
                RowProducts.AddMultiple(real.Vectors(line), wave.Real, functions);
                RowProducts.AddMultiple(imaginary.Vectors(line), wave.Imaginary, functions);
                wave *= step;
            }
        }

        var spectra = new ComplexMatrix(lines, Size);
        for (var line = 0; line < lines; line++)
        {
            for (var k = 0; k < Size; k++)
            {
                spectra[line, k] = new Complex(real[line, k], imaginary[line, k]);
            }
        }

        return spectra;
    }

    /// <summary>Fills in the places and masses, and returns √ρ dx at the nodes, in any unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] WeighNodes()
    {
        var (potential, density) = (Bunch.Matched.Well.Potential, Bunch.Matched.Density);
        var steps = new double[places.Length];
        var charge = 0.0;
        for (var node = 0; node < places.Length; node++)
        {
            var (sin, cos) = double.SinCosPi((node + 0.5) / places.Length);
            places[node] = middle - half * cos;
            var floor = Math.Max(0, potential.At(places[node]));
            var room = Bunch.Top - floor;

            // In t = ΔE/ΔE_max, where H = floor + room · t². Differences of F also hold the step at a sharp edge.
            var (weight, inner) = (0.0, room > 0 ? density.At(floor) : 0);
            for (var cell = 1; cell <= CellsInEnergy && room > 0; cell++)
            {
                var edge = (double)cell / CellsInEnergy;
                var outer = cell < CellsInEnergy ? density.At(floor + room * edge * edge) : 0;
                weight += Math.Abs(inner - outer) * CellsInEnergy / ((cell - 0.5) * Math.Sqrt(room));
                charge += sin * (inner + outer) * Math.Sqrt(room) / CellsInEnergy;
                inner = outer;
            }

            (masses[node], steps[node]) = (sin * weight, sin * Math.Sqrt(weight));
        }

        Spans.Scale(masses, 1 / charge, 0, masses);
        return steps;
    }

    /// <summary>The share of the sum of all steps that lies before the middle of each.</summary>
    private static double[] Cumulative(double[] steps)
    {
        var (total, sum) = (Spans.Sum(steps), 0.0);
        var shares = new double[steps.Length];
        for (var node = 0; node < steps.Length; node++)
        {
            shares[node] = (sum + steps[node] / 2) / total;
            sum += steps[node];
        }

        return shares;
    }

    /// <summary>Gram and Schmidt's method, from the constant on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Orthonormalise(double[] cumulative)
    {
        List<(double[] Values, double[] Weighted)> done = [];
        for (var order = 0; order <= Size; order++)
        {
            var (function, weighted) = (new double[places.Length], new double[places.Length]);
            for (var node = 0; node < function.Length; node++)
            {
                function[node] = order <= Powers
                    ? Math.Pow((places[node] - middle) / half, order)
                    : double.CosPi((order - Powers) * cumulative[node]);
            }

            // The cosines nearly span the powers, so a second sweep must remove the rounding of the first.
            for (var sweep = 0; sweep < 2 * done.Count; sweep++)
            {
                var earlier = done[sweep % done.Count];
                var overlap = Spans.Dot(earlier.Weighted, function);
                for (var node = 0; node < function.Length; node++)
                {
                    function[node] -= overlap * earlier.Values[node];
                }
            }

            for (var node = 0; node < function.Length; node++)
            {
                weighted[node] = masses[node] * function[node];
            }

            var scale = 1 / Math.Sqrt(Spans.Dot(weighted, function));
            Spans.Scale(function, scale, 0, function);
            Spans.Scale(weighted, scale, 0, weighted);
            done.Add((function, weighted));
            for (var node = 0; order > 0 && node < function.Length; node++)
            {
                values[node, order - 1] = function[node];
            }
        }
    }
}
