using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One orbit of the mesh, with points along the half of it that has ΔE &gt; 0.</summary>
/// <param name="Level">H in eV.</param>
/// <param name="Frequency">The angular synchrotron frequency in rad/s.</param>
/// <param name="Area">The area in eV s of the ring of phase space that it stands for.</param>
/// <param name="Points">x in s, the share of the period spent there, and the angle ψ from the late turning point.</param>
/// <param name="Family">Orbits with the same number go round the same minima of the well.</param>
internal sealed record MeshOrbit(double Level, double Frequency, double Area, (double X, double Share, double Angle)[] Points, int Family);

/// <summary>A stationary bunch as a set of orbits, evenly spaced in √H (Oide and Yokoya), and its band of synchrotron frequencies.</summary>
/// <remarks>The maxima inside a well split its orbits into families, each with a mesh of its own. A double well has three.</remarks>
internal sealed class OrbitMesh
{
    private const double GaussianCut = 1e-5;
    private const int FewestInFamily = 3;

    /// <param name="bunch">The bunch in its well.</param>
    /// <param name="top">The highest level in eV, from <see cref="TopOf"/>.</param>
    /// <param name="count">The number of orbits. The families share them by the root of their range of H.</param>
    /// <param name="points">The number of points on an orbit.</param>
    public OrbitMesh(MatchedBunch bunch, double top, int count, int points)
    {
        var (well, density) = (bunch.Well, bunch.Density);
        var families = well.Orbits(top).SelectMany(range => Families(well, range, top)).ToArray();
        var rootsOfRanges = families.Sum(family => Math.Sqrt(family.Range));
        double DensityAtEdge(double level) => level < top * (1 - 1e-12) ? density.At(level) : 0;

        List<MeshOrbit> orbits = [];
        List<double> slopes = [];
        foreach (var (index, family) in families.Index())
        {
            var own = Math.Max(FewestInFamily, (int)Math.Round(count * Math.Sqrt(family.Range) / rootsOfRanges));
            double LevelAt(double place) => family.Lowest + family.Range * (place / own) * (place / own);

            // An orbit lingers where it passes just above a maximum, and that takes more points.
            var ownPoints = family.PassesMaximum ? 3 * points : points;
            for (var i = 0; i < own; i++)
            {
                var thickness = LevelAt(i + 1) - LevelAt(i);
                orbits.Add(Trace(well, LevelAt(i + 0.5), thickness, ownPoints, family.Inside, index));
                slopes.Add((DensityAtEdge(LevelAt(i + 1)) - DensityAtEdge(LevelAt(i))) / thickness);
            }
        }

        var total = orbits.Sum(orbit => orbit.Area * density.At(orbit.Level));
        Orbits = [.. orbits];
        Slopes = [.. slopes.Select(slope => slope / total)];
        Length = well.Length(top);

        double MeanOf(Func<double, double> function) =>
            orbits.Sum(orbit => orbit.Area * density.At(orbit.Level) * function(orbit.Frequency)) / total;
        var mean = MeanOf(frequency => frequency);
        Spread = Math.Sqrt(MeanOf(frequency => Math.Pow(frequency / mean - 1, 2)));

        var (centre, rim) = (Math.Tau * well.SynchrotronFrequency, Trace(well, top, 0, points, families[0].Inside, 0).Frequency);
        var (slowest, fastest) = (Orbits.Min(orbit => orbit.Frequency), Orbits.Max(orbit => orbit.Frequency));
        (Min, Max) = (Math.Min(slowest, Math.Min(centre, rim)), Math.Max(fastest, Math.Max(centre, rim)));
        EdgeIsInside = Min == slowest || Max == fastest;
    }

    /// <summary>Family by family, and within each by rising level.</summary>
    public MeshOrbit[] Orbits { get; }

    /// <summary>dF/dH on each orbit, for an F whose integral over phase space is 1.</summary>
    public double[] Slopes { get; }

    /// <summary>The length in s of the outermost orbit.</summary>
    public double Length { get; }

    /// <summary>The rms spread of the particles' synchrotron frequencies, as a share of their mean.</summary>
    public double Spread { get; }

    /// <summary>The lower edge of the band in rad/s.</summary>
    public double Min { get; }

    /// <summary>The upper edge of the band in rad/s.</summary>
    public double Max { get; }

    /// <summary>Whether an edge of the band belongs to neither the centre nor the rim of the bunch. The gain diverges there.</summary>
    public bool EdgeIsInside { get; }

    /// <summary>Whether the band of the quadrupole reaches into that of the dipole.</summary>
    public bool BandsOverlap => 2 * Min < Max;

    /// <summary>The highest level of a mesh in eV. It stays clear of the separatrix, where the period is infinite.</summary>
    /// <remarks>A Gaussian that has not fallen to <see cref="GaussianCut"/> by then ends there.</remarks>
    public static double TopOf(MatchedBunch bunch, Distribution family)
    {
        var (density, depth) = (bunch.Density, bunch.Well.Depth);
        return family is GaussianFamily or RadiationEquilibrium
            ? Roots.Nearest(level => Math.Log(density.At(level) / density.At(0) / GaussianCut), 0, Math.Min(density.Top, 0.98 * depth))
            : Math.Min(density.Occupied, 0.999 * depth);
    }

    /// <summary>The families below a level in a range of x, the outermost first.</summary>
    private static OrbitFamily[] Families(Well well, (double From, double To) range, double level)
    {
        var inside = well.InnerExtrema.ToArray().Where(point => point.X > range.From && point.X < range.To).ToArray();
        var hump = inside.Where(point => point.IsMaximum).DefaultIfEmpty(inside.MinBy(point => point.Level)).MaxBy(point => point.Level);

        // A family far thinner than its level holds no particles to speak of, and rounding would garble its orbits.
        var family = new OrbitFamily(hump.Level, level - hump.Level, hump.X, hump.IsMaximum);
        OrbitFamily[] own = family.Range > 1e-9 * well.Depth || hump.X == 0 ? [family] : [];
        return !hump.IsMaximum ? own
            : [.. own, .. Families(well, (range.From, hump.X), hump.Level), .. Families(well, (hump.X, range.To), hump.Level)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MeshOrbit Trace(Well well, double level, double thickness, int count, double inside, int family)
    {
        var (from, to) = well.Orbits(level).MinBy(range => Math.Max(range.From - inside, inside - range.To));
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

        return new(level, count / sum, Math.Tau * thickness * sum / count, points, family);
    }

    /// <summary>The orbits with H from Lowest to Lowest + Range, in eV, that pass x = Inside.</summary>
    private readonly record struct OrbitFamily(double Lowest, double Range, double Inside, bool PassesMaximum);
}
