namespace Blond.Workbench.Benchmarks;

/// <summary>The particles that every workload starts from, by a recipe so simple that any other code can make them too.</summary>
internal static class StartingBeam
{
    /// <summary>Particles of a binomial with exponent 1.5 on an upright ellipse, in random order.</summary>
    /// <param name="first">The index of the first particle in the recipe's endless sequence.</param>
    /// <param name="count">How many.</param>
    /// <param name="centre">Δt of the ellipse's centre, in s.</param>
    /// <param name="halfLength">In s.</param>
    /// <param name="halfHeight">In eV.</param>
    public static Distribution Ellipse(long first, int count, double centre, double halfLength, double halfHeight)
    {
        var deltaT = new double[count];
        var deltaE = new double[count];
        Parallel.For(0, count, i =>
        {
            var (x, y) = UnitPoint(first + i);
            deltaT[i] = centre + halfLength * x;
            deltaE[i] = halfHeight * y;
        });

        return Distribution.Particles(deltaT, deltaE);
    }

    public static (double X, double Y) UnitPoint(long particle)
    {
        var radius = Math.Sqrt(1 - Math.Pow(1 - Uniform(2 * particle + 1), 0.4));
        var (sin, cos) = Math.SinCos(Math.Tau * Uniform(2 * particle + 2));
        return (radius * cos, radius * sin);
    }

    /// <summary>Output number k of SplitMix64 with seed 0.</summary>
    private static double Uniform(long k)
    {
        var z = (ulong)k * 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return Math.ScaleB((z ^ (z >> 31)) >> 11, -53);
    }
}
