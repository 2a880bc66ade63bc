using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One orbit of the mesh, with points along the half of it that has ΔE &gt; 0.</summary>
/// <param name="Level">H in eV.</param>
/// <param name="Frequency">The angular synchrotron frequency in rad/s.</param>
/// <param name="Area">The area in eV s of the ring of phase space that it stands for.</param>
/// <param name="Points">x in s, the share of the period spent there, and the angle ψ from the late turning point.</param>
internal sealed record MeshOrbit(double Level, double Frequency, double Area, (double X, double Share, double Angle)[] Points);

/// <summary>A stationary bunch as a set of orbits, evenly spaced in √H (Oide and Yokoya), and its band of synchrotron frequencies.</summary>
internal sealed class OrbitMesh
{
    private const double GaussianCut = 1e-5;

    /// <param name="problem">The ring and the family.</param>
    /// <param name="bunch">The bunch in its well.</param>
    /// <param name="count">The number of orbits.</param>
    public OrbitMesh(VlasovProblem problem, StationaryBunch bunch, int count)
    {
        var (well, density) = (bunch.Matched.Well, Density(problem.Family, bunch.Matched));
        var top = Top(problem.Family, bunch.Matched, density);
        if (well.Pieces(top).Count() != 1)
        {
            throw new InputException($"At an intensity of {Format.Plain(bunch.Intensity, digits: 4)} the potential well has a second minimum within the bunch, " +
                "and the mode solver treats only one. Lower the voltage of the higher harmonic or the intensity, or track the bunch instead.");
        }

        Length = well.Length(top);
        var points = 32 + 2 * problem.Options.Azimuthal + (int)(Math.PI * problem.Options.MaxFrequency!.Value * Length / 2);
        Orbits = [.. Enumerable.Range(0, count).Select(i => (i + 0.5) / count).Select(s => Trace(well, top * s * s, 2 * top * s / count, points))];

        double Edge(int i) => i == count ? 0 : density(top * i * i / count / count);
        var total = Orbits.Sum(orbit => orbit.Area * density(orbit.Level));
        Slopes = [.. Enumerable.Range(0, count).Select(i => (Edge(i + 1) - Edge(i)) / (top * (2 * i + 1) / count / count) / total)];

        var (centre, rim) = (Math.Tau * well.SynchrotronFrequency, Trace(well, top, 0, points).Frequency);
        var (slowest, fastest) = (Orbits.Min(orbit => orbit.Frequency), Orbits.Max(orbit => orbit.Frequency));
        (Min, Max) = (Math.Min(slowest, Math.Min(centre, rim)), Math.Max(fastest, Math.Max(centre, rim)));
        EdgeIsInside = Min == slowest || Max == fastest;
    }

    public MeshOrbit[] Orbits { get; }

    /// <summary>dF/dH on each orbit, for an F whose integral over phase space is 1.</summary>
    public double[] Slopes { get; }

    /// <summary>The length in s of the outermost orbit.</summary>
    public double Length { get; }

    /// <summary>The lower edge of the band in rad/s.</summary>
    public double Min { get; }

    /// <summary>The upper edge of the band in rad/s.</summary>
    public double Max { get; }

    /// <summary>Whether an edge of the band belongs to neither the centre nor the rim of the bunch. The gain diverges there.</summary>
    public bool EdgeIsInside { get; }

    /// <summary>Whether the band of the quadrupole reaches into that of the dipole.</summary>
    public bool BandsOverlap => 2 * Min < Max;

    /// <summary>F(H) in any unit. Matching keeps only its integrals over ΔE.</summary>
    private static Func<double, double> Density(MatchedDistribution family, MatchedBunch bunch)
    {
        Func<double, double> shape = family switch
        {
            BinomialFamily binomial => ratio => Math.Pow(1 - ratio, binomial.Exponent),
            UserFamily user => user.Shape,
            GaussianFamily or RadiationEquilibrium => ratio => Math.Exp(-2 * ratio),
            _ => throw new NotSupportedException($"The mode solver has no density for: {family}."),
        };
        if (family is not Family { InAction: true })
        {
            return level => shape(level / bunch.Scale);
        }

        // A Gaussian's H0 may lie beyond the separatrix, where the area goes on in proportion.
        var (well, inside) = (bunch.Well, Math.Min(bunch.Scale, bunch.Well.Depth));
        var area = well.Area(inside) * bunch.Scale / inside;
        return level => shape(well.Area(level) / area);
    }

    /// <summary>The highest level of the mesh. It stays clear of the separatrix, where the period is infinite.</summary>
    /// <remarks>A Gaussian that has not fallen to <see cref="GaussianCut"/> by then ends there.</remarks>
    private static double Top(MatchedDistribution family, MatchedBunch bunch, Func<double, double> density) => family is GaussianFamily or RadiationEquilibrium
        ? Roots.Nearest(level => Math.Log(density(level) / density(0) / GaussianCut), 0, Math.Min(bunch.Density.Top, 0.98 * bunch.Well.Depth))
        : Math.Min(bunch.Density.Top, 0.999 * bunch.Well.Depth);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MeshOrbit Trace(Well well, double level, double thickness, int count)
    {
        var (from, to) = well.Orbits(level)[0];
        var (middle, half) = ((from + to) / 2, (to - from) / 2);
        var points = new (double X, double Share, double Angle)[count];
        var sum = 0.0;
        for (var l = 0; l < count; l++)
        {
            // In θ, where x = middle + half · cos θ, the time spent is smooth at the turning points too.
            var (sin, cos) = double.SinCosPi((l + 0.5) / count);
            var x = middle + half * cos;
            var time = half * sin * well.TimeSpent(level, x) / 2;
            points[l] = (x, time, sum + time / 2);
            sum += time;
        }

        foreach (ref var point in points.AsSpan())
        {
            point.Share /= sum;
            point.Angle = Math.PI * point.Angle / sum;
        }

        return new(level, count / sum, Math.Tau * thickness * sum / count, points);
    }
}
