namespace Blond;

/// <summary>L = L_x + L_y + L_z at one place: the inverse of the covariance of x′, y′ and δ/γ among particles that meet there.</summary>
internal readonly struct ScatteringMatrix
{
    private readonly PlaneMatrix x, y;
    private readonly double longitudinal;

    /// <param name="node">The optics.</param>
    /// <param name="emittances">In m.</param>
    /// <param name="spread">σ_δ.</param>
    /// <param name="gamma">γ.</param>
    public ScatteringMatrix(in OpticsNode node, Emittances emittances, double spread, double gamma)
    {
        x = PlaneMatrix.Of(node.X, emittances.X, gamma);
        y = PlaneMatrix.Of(node.Y, emittances.Y, gamma);
        longitudinal = gamma * gamma / (spread * spread);
    }

    /// <summary>L_33.</summary>
    public double Corner => x.Corner + y.Corner + longitudinal;

    /// <summary>The eigenvalues of the 2 × 2 matrix L_ij − L_i3 L_3j/L_33.</summary>
    public (double Smaller, double Larger) TransverseEigenvalues()
    {
        var first = x.Diagonal - x.Mixed * x.Mixed / Corner;
        var second = y.Diagonal - y.Mixed * y.Mixed / Corner;
        var mixed = x.Mixed * y.Mixed / Corner;
        var larger = (first + second) / 2 + double.Hypot((first - second) / 2, mixed);
        return ((first * second - mixed * mixed) / larger, larger);
    }

    /// <summary>√(u₁u₂u₃) Σ_i (g₁ + g₂ + g₃ − 3g_i) e_iᵀ L_a e_i for each plane a, with g_i = u_i R_D(u_j, u_k, u_i).</summary>
    /// <remarks>The eigenvalues of L are 1/u_i, and e_i are its eigenvectors. This is Nagaitsev's form of the integral.</remarks>
    public Planes Heating()
    {
        Span<double> matrix = [x.Diagonal, 0, x.Mixed, 0, y.Diagonal, y.Mixed, x.Mixed, y.Mixed, Corner];
        Span<double> vectors = stackalloc double[9];
        Symmetric3.Diagonalise(matrix, vectors);

        var (u1, u2, u3) = (1 / matrix[0], 1 / matrix[4], 1 / matrix[8]);
        var (r1, r2, r3) = Carlson.AllRD(u1, u2, u3);
        ReadOnlySpan<double> g = [u1 * r1, u2 * r2, u3 * r3];
        Planes sum = default;
        for (var i = 0; i < 3; i++)
        {
            var (alongX, alongY, alongZ) = (vectors[i], vectors[3 + i], vectors[6 + i]);
            var forms = new Planes(x.Form(alongX, alongZ), y.Form(alongY, alongZ), longitudinal * alongZ * alongZ);
            sum += (g[0] + g[1] + g[2] - 3 * g[i]) * forms;
        }

        return Math.Sqrt(u1 * u2 * u3) * sum;
    }

    /// <summary>The elements (1,1), (1,3) and (3,3) of L_x, or the like of L_y.</summary>
    private readonly record struct PlaneMatrix(double Diagonal, double Mixed, double Corner)
    {
        public static PlaneMatrix Of(in PlaneOptics optics, double emittance, double gamma)
        {
            var (beta, dispersion, phi) = (optics.Beta, optics.Dispersion, optics.Phi);
            var invariant = dispersion * dispersion / beta + beta * phi * phi;
            return new PlaneMatrix(beta / emittance, -gamma * beta * phi / emittance, gamma * gamma * invariant / emittance);
        }

        /// <summary>eᵀ L e, from the two components of e that count.</summary>
        public double Form(double own, double longitudinal) =>
            Diagonal * own * own + 2 * Mixed * own * longitudinal + Corner * longitudinal * longitudinal;
    }
}
