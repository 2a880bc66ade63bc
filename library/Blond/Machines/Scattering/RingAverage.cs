using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The average of <see cref="ScatteringMatrix.Heating"/> round a ring.</summary>
/// <remarks>
/// One average costs as much as a turn of 10⁵ particles. But it depends only on ε_x/σ_δ², ε_y/ε_x and γ. So it is worked out at the
/// points of a fixed lattice in their logarithms, as they are needed, and interpolated. All bunches and simulations share those points,
/// and no result depends on which of them are known already.
/// </remarks>
internal sealed class RingAverage
{
    /// <summary>The points in a factor of e of the two ratios. γ has twice as many. The interpolation errs by about 0.05%.</summary>
    private const double PointsPerFold = 32;

    private const int MostPointsKept = 100_000;

    private static readonly ConditionalWeakTable<Twiss, RingAverage> Known = [];

    private readonly ConcurrentDictionary<Point, Planes> points = [];
    private readonly double circumference;
    private int pointsKept;

    private RingAverage(Twiss twiss, double circumference)
    {
        this.circumference = circumference;
        Nodes = new OpticsNodes(twiss, circumference);
    }

    public OpticsNodes Nodes { get; }

    /// <exception cref="InputException">The ring's optics do not suffice.</exception>
    public static RingAverage Of(Ring ring)
    {
        var twiss = ring.Twiss ?? throw new InputException(
            "Scattering needs the optics round the ring, but its Twiss is null. Read the ring with Read.Ring, or set Twiss = new Twiss(table).");
        if (!Known.TryGetValue(twiss, out var average) || average.circumference != ring.Circumference)
        {
            average = new RingAverage(twiss, ring.Circumference);
            Known.AddOrUpdate(twiss, average);
        }

        return average;
    }

    /// <summary>For emittances in m, σ_δ and γ.</summary>
    public Planes Exact(Emittances emittances, double spread, double gamma)
    {
        Planes sum = default;
        foreach (ref readonly var node in Nodes.All.AsSpan())
        {
            sum += node.Weight * new ScatteringMatrix(node, emittances, spread, gamma).Heating();
        }

        return sum;
    }

    /// <summary>As <see cref="Exact"/>, but linear between the four points of the tetrahedron around the arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Planes Interpolated(Emittances emittances, double spread, double gamma)
    {
        Span<double> places =
        [
            PointsPerFold * Math.Log(emittances.X / (spread * spread)),
            PointsPerFold * Math.Log(emittances.Y / emittances.X),
            2 * PointsPerFold * Math.Log(gamma),
        ];
        Span<int> corner = [0, 0, 0];
        for (var axis = 0; axis < 3; axis++)
        {
            corner[axis] = (int)Math.Floor(places[axis]);
            places[axis] -= corner[axis];
        }

        // From the lowest corner of the cell to the highest, each time along the axis on which the place is furthest.
        Planes sum = default;
        var weightLeft = 1.0;
        for (var step = 0; step < 3; step++)
        {
            var axis = places[0] >= places[1] && places[0] >= places[2] ? 0 : places[1] >= places[2] ? 1 : 2;
            sum += (weightLeft - places[axis]) * At(new Point(corner[0], corner[1], corner[2]));
            weightLeft = places[axis];
            places[axis] = -1;
            corner[axis]++;
        }

        return sum + weightLeft * At(new Point(corner[0], corner[1], corner[2]));
    }

    private Planes At(Point point)
    {
        if (points.TryGetValue(point, out var known))
        {
            return known;
        }

        if (Interlocked.Increment(ref pointsKept) % MostPointsKept == 0)
        {
            points.Clear();
        }

        var horizontal = Math.Exp(point.Horizontal / PointsPerFold);
        var emittances = new Emittances(horizontal, horizontal * Math.Exp(point.Vertical / PointsPerFold));
        var average = Exact(emittances, spread: 1, gamma: Math.Exp(point.Gamma / (2 * PointsPerFold)));
        points[point] = average;
        return average;
    }

    private readonly record struct Point(int Horizontal, int Vertical, int Gamma);
}
