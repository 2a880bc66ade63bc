using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One closed orbit.</summary>
/// <param name="Area">The area inside it, in eV s.</param>
/// <param name="Frequency">Its synchrotron frequency, in Hz.</param>
internal readonly record struct Orbit(double Area, double Frequency)
{
    /// <summary>For a particle that has none.</summary>
    public static Orbit None => new(double.NaN, double.NaN);
}

/// <summary>The orbits of a well, interpolated between a few that are worked out when first needed. Several threads may ask at once.</summary>
/// <remarks>
/// The orbits between two maxima form a band of levels. Its highest inner maximum, if it has one, parts it into two lower bands.
/// </remarks>
internal sealed class OrbitTable
{
    private const int NodesPerUnit = 3;

    /// <summary>The nodes reach to exp(−Reach) of the band's depth from each of its ends. Beyond that, rounding would show.</summary>
    private const int Reach = 16;

    private const int Nodes = 2 * Reach * NodesPerUnit + 1;

    private readonly Well well;
    private readonly Range inner;

    /// <summary>The highest extremum inside, from which the band starts: a maximum, or the only minimum.</summary>
    private readonly Extremum floor;

    private readonly int floorIndex;
    private readonly double top;

    /// <summary>For each node, the logarithms of its area and its frequency; NaN until they are needed.</summary>
    private readonly double[] logarithms = new double[2 * Nodes];

    private OrbitTable? earlyBand;
    private OrbitTable? lateBand;

    public OrbitTable(Well well) : this(well, 0..well.InnerExtrema.Length, well.Depth)
    {
    }

    /// <param name="well">The well.</param>
    /// <param name="inner">Which of its inner extrema the band's orbits go round.</param>
    /// <param name="top">H in eV at which the band ends.</param>
    private OrbitTable(Well well, Range inner, double top)
    {
        this.well = well;
        this.inner = inner;
        this.top = top;
        floorIndex = inner.Start.Value;
        for (var i = floorIndex; i < inner.End.Value; i++)
        {
            var (point, highest) = (well.InnerExtrema[i], well.InnerExtrema[floorIndex]);
            if (point.IsMaximum && (!highest.IsMaximum || point.Level > highest.Level))
            {
                floorIndex = i;
            }
        }

        floor = well.InnerExtrema[floorIndex];
        Array.Fill(logarithms, double.NaN);
    }

    /// <summary>The orbit that passes x in s with an H in eV below the top of the band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Orbit Through(double x, double level)
    {
        if (floor.IsMaximum && level < floor.Level)
        {
            var band = x < floor.X
                ? earlyBand ??= new OrbitTable(well, inner.Start..floorIndex, floor.Level)
                : lateBand ??= new OrbitTable(well, (floorIndex + 1)..inner.End, floor.Level);
            return band.Through(x, level);
        }

        // The nodes are even in the logit of the level. That straightens the power laws at a bottom and the logarithm at a rim.
        const double mostLogit = 100;
        var logit = Math.Log(Math.Max(level - floor.Level, 0) / (top - level));
        var position = NodesPerUnit * (Reach + Math.Clamp(logit, -mostLogit, mostLogit));
        return new Orbit(Math.Exp(Interpolate(position, quantity: 0)), Math.Exp(Interpolate(position, quantity: 1)));
    }

    /// <summary>Lagrange's cubic between the nodes, and a straight line beyond them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Interpolate(double position, int quantity)
    {
        if (position < 1 || position >= Nodes - 2)
        {
            var (end, inside) = position < 1 ? (1, 1 + NodesPerUnit) : (Nodes - 2, Nodes - 2 - NodesPerUnit);
            return double.Lerp(At(end, quantity), At(inside, quantity), (position - end) / (inside - end));
        }

        var node = (int)position;
        var t = position - node;
        var ofNear = (t + 1) * (t - 2) / 2 * ((t - 1) * At(node, quantity) - t * At(node + 1, quantity));
        var ofFar = t * (t - 1) / 6 * ((t + 1) * At(node + 2, quantity) - (t - 2) * At(node - 1, quantity));
        return ofNear + ofFar;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double At(int node, int quantity)
    {
        if (double.IsNaN(logarithms[2 * node + quantity]))
        {
            WorkOut(node);
        }

        return logarithms[2 * node + quantity];
    }

    private void WorkOut(int node)
    {
        var share = 1 / (1 + Math.Exp(Reach - (double)node / NodesPerUnit));

        // In a band as thin as rounding, the share may leave the level on the floor, where no orbit goes round it.
        var level = Math.Max(double.Lerp(floor.Level, top, share), Math.BitIncrement(floor.Level));
        var orbit = well.Orbits(level).MinBy(ends => Math.Max(ends.From - floor.X, floor.X - ends.To));
        logarithms[2 * node] = Math.Log(well.AreaOf(orbit, level));
        logarithms[2 * node + 1] = -Math.Log(well.PeriodOf(orbit, level));
    }
}
