using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A line density given as a function, on ranges of x = Δt − origin inside each of which it is smooth.</summary>
/// <remarks>It has no particles: grids and solvers are chosen for such lines, and matching iterates on them.</remarks>
internal sealed class SmoothLine
{
    private readonly Func<double, double> density;
    private readonly double total;
    private readonly int panels;

    /// <param name="origin">In s.</param>
    /// <param name="pieces">In order.</param>
    /// <param name="density">Of x, in any unit.</param>
    /// <param name="panels">Into how many parts each piece is cut for quadrature.</param>
    public SmoothLine(double origin, (double From, double To)[] pieces, Func<double, double> density, int panels = 1)
    {
        (Origin, Pieces, this.density, this.panels) = (origin, pieces, density, panels);
        var (first, second) = (0.0, 0.0);
        foreach (var (x, weight) in Nodes())
        {
            var mass = weight * density(x);
            (total, first, second) = (total + mass, first + mass * x, second + mass * x * x);
        }

        (Mean, Sigma) = (origin + first / total, Math.Sqrt(Math.Max(0, second / total - first / total * first / total)));
    }

    public double Origin { get; }

    public (double From, double To)[] Pieces { get; }

    /// <summary>The mean Δt in s.</summary>
    public double Mean { get; }

    /// <summary>The rms length in s.</summary>
    public double Sigma { get; }

    /// <summary>1/(2√π ∫λ² dΔt) in s, which is the rms length of a Gaussian.</summary>
    public double EffectiveLength => total / (2 * Math.Sqrt(Math.PI) * Average(x => Math.Pow(density(x), 2)));

    /// <summary>The first and last Δt in s.</summary>
    public (double From, double To) Support => (Origin + Pieces[0].From, Origin + Pieces[^1].To);

    /// <summary>A Gaussian, cut at five σ. Without a width, a point.</summary>
    public static SmoothLine Gaussian(double mean, double sigma)
    {
        var width = Math.Max(sigma, 1e-20);
        return new(mean, [(-5 * width, 5 * width)], x => Math.Exp(-x * x / (2 * width * width)));
    }

    /// <summary>λ in 1/s at Δt in s.</summary>
    public double At(double deltaT) => deltaT - Origin is var x && Array.Exists(Pieces, piece => x >= piece.From && x <= piece.To) ? density(x) / total : 0;

    /// <summary>The mean of a function of x, given already multiplied by the density.</summary>
    public double Average(Func<double, double> weighted) => Nodes().Sum(node => node.Weight * weighted(node.X)) / total;

    /// <summary>The mean of a function of x.</summary>
    public double MeanOf(Func<double, double> function) => Average(x => density(x) * function(x));

    /// <summary>The deposit of the smooth density on a grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinShares Spread(BinGrid grid)
    {
        // In θ, where x = middle + half · sin θ, the ends are smooth; and each stretch lies between two bin centres, where the deposit's weights are.
        var longestStretch = Math.PI / (16 * panels);
        var nodes = (Vector256.Create(Quadrature.Order4.Nodes) + Vector256<double>.One) / 2;
        var weights = Vector256.Create(Quadrature.Order4.Weights);
        var shares = new BinShares(grid);
        foreach (var (from, to) in Pieces)
        {
            var (middle, half) = ((from + to) / 2, (to - from) / 2);
            var (bin, last) = grid.BinsBetween(Origin + from, Origin + to);
            for (var angle = -Math.PI / 2; angle < Math.PI / 2;)
            {
                bin = grid.Layout.LastBeforeWindow(bin);
                var atCentre = bin > last ? Math.PI / 2 : Math.Asin(Math.Clamp((grid.Centre(bin + 1) - Origin - middle) / half, -1, 1));
                var next = Math.Max(angle, Math.Min(atCentre, (Math.Floor(angle / longestStretch + 1e-9) + 1) * longestStretch));
                var (sin, cos) = Vector256.SinCos(Vector256.Create(angle) + (next - angle) * nodes);
                var x = Vector256.Create(middle) + half * sin;
                var densities = Vector256.Create(density(x[0]), density(x[1]), density(x[2]), density(x[3]));
                AddStretch(shares, grid, bin, x, (next - angle) * half * weights * cos * densities);
                (angle, bin) = (next, atCentre <= next ? bin + 1 : bin);
            }
        }

        return shares;
    }

    /// <summary>Adds masses at four values of x, which lie after the centre of a bin and before the next, or in a gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStretch(BinShares shares, BinGrid grid, long bin, Vector256<double> x, Vector256<double> masses)
    {
        var (early, late) = grid.Layout.IndicesOf(bin);
        var fractions = (x - Vector256.Create(grid.Centre(bin) - Origin)) / grid.Width;

        // Many turns away from a closed grid, the bins are no longer counted, and only the time says where a mass belongs.
        const double rounding = 1e-3;
        if (early >= 0 && late >= 0 && fractions[0] > -rounding && fractions[3] < 1 + rounding)
        {
            fractions = Vector256.Clamp(fractions, Vector256<double>.Zero, Vector256<double>.One);
            shares.Hold(early, late, Vector256.Dot(masses, Vector256<double>.One - fractions), Vector256.Dot(masses, fractions));
            return;
        }

        for (var i = 0; i < Vector256<double>.Count; i++)
        {
            shares.AddStray(Origin + x[i], masses[i]);
        }
    }

    private IEnumerable<(double X, double Weight)> Nodes() =>
        Pieces.SelectMany(piece => Enumerable.Range(0, panels * Quadrature.Order64.Nodes.Length).Select(i => Well.Node(piece, i, panels)));
}
