namespace Blond;

/// <summary>Carlson's elliptic integral R_D(x, y, z) = (3/2) ∫ dt / √((t + x)(t + y)(t + z)³), from 0 to ∞.</summary>
internal static class Carlson
{
    /// <summary>Once the arguments differ by less than this share, the series errs by about its fourth power.</summary>
    private const double Near = 2e-3;

    /// <summary>R_D of three positive numbers, with the first, the second and the third in the last place.</summary>
    /// <remarks>The duplication theorem treats the three alike, so one run of it serves all.</remarks>
    public static (double First, double Second, double Third) AllRD(double x, double y, double z)
    {
        double sumX = 0, sumY = 0, sumZ = 0, scale = 1;
        while (Math.Abs(x - y) + Math.Abs(y - z) > Near * y)
        {
            var (rootX, rootY, rootZ) = (Math.Sqrt(x), Math.Sqrt(y), Math.Sqrt(z));
            var lambda = rootX * rootY + rootY * rootZ + rootZ * rootX;
            sumX += scale / (rootX * (x + lambda));
            sumY += scale / (rootY * (y + lambda));
            sumZ += scale / (rootZ * (z + lambda));
            (x, y, z) = ((x + lambda) / 4, (y + lambda) / 4, (z + lambda) / 4);
            scale /= 4;
        }

        return (3 * sumX + scale * Series(y, z, x), 3 * sumY + scale * Series(z, x, y), 3 * sumZ + scale * Series(x, y, z));
    }

    /// <summary>R_D of nearly equal arguments, to the third order in their differences.</summary>
    private static double Series(double x, double y, double z)
    {
        var mean = (x + y + 3 * z) / 5;
        var (dx, dy, dz) = (1 - x / mean, 1 - y / mean, 1 - z / mean);
        var second = dx * dy - 6 * dz * dz;
        var third = (3 * dx * dy - 8 * dz * dz) * dz;
        return (1 - 3 * second / 14 + third / 6) / (mean * Math.Sqrt(mean));
    }
}
