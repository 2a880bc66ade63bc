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

    /// <summary>Calls <paramref name="add"/> with times and shares that sum to 1, placed so that their deposit on the grid is that of the smooth density.</summary>
    public void Spread(BinGrid grid, Action<double, double> add)
    {
        // In θ, where x = middle + half · sin θ, the ends are smooth; and each stretch lies between two bin centres, where the deposit's weights are.
        var longestStretch = Math.PI / (16 * panels);
        var rule = Quadrature.Order4;
        List<(double X, double Mass)> points = [];
        foreach (var (from, to) in Pieces)
        {
            var (middle, half) = ((from + to) / 2, (to - from) / 2);
            var (bin, last) = grid.BinsBetween(Origin + from, Origin + to);
            for (var angle = -Math.PI / 2; angle < Math.PI / 2;)
            {
                bin = grid.Layout.LastBeforeWindow(bin);
                var atCentre = bin > last ? Math.PI / 2 : Math.Asin(Math.Clamp((grid.Centre(bin + 1) - Origin - middle) / half, -1, 1));
                var next = Math.Max(angle, Math.Min(atCentre, (Math.Floor(angle / longestStretch + 1e-9) + 1) * longestStretch));
                for (var i = 0; i < rule.Nodes.Length; i++)
                {
                    var (sin, cos) = Math.SinCos(double.Lerp(angle, next, (1 + rule.Nodes[i]) / 2));
                    points.Add((middle + half * sin, rule.Weights[i] * (next - angle) * half * cos * density(middle + half * sin)));
                }

                (angle, bin) = (next, atCentre <= next ? bin + 1 : bin);
            }
        }

        var sum = points.Sum(point => point.Mass);
        points.ForEach(point => add(Origin + point.X, point.Mass / sum));
    }

    private IEnumerable<(double X, double Weight)> Nodes() =>
        Pieces.SelectMany(piece => Enumerable.Range(0, panels * Quadrature.Order64.Nodes.Length).Select(i => Well.Node(piece, i, panels)));
}
