namespace Blond;

/// <summary>The optics at s in m, and the share of the circumference that they stand for.</summary>
internal readonly record struct OpticsNode(double Position, double Weight, PlaneOptics X, PlaneOptics Y);

/// <summary>The places over which a ring average is taken: four Gauss–Legendre nodes between each two rows.</summary>
internal sealed class OpticsNodes
{
    /// <summary>As a share of the circumference: what a file's rounding can make of a length.</summary>
    private const double Rounding = 1e-5;

    /// <summary>
    /// An interval below this share of the circumference is left out. It has no weight, and the rounding of its ends would spoil its slopes.
    /// </summary>
    private const double NoLength = 1e-9;

    /// <exception cref="InputException">The optics lack a column, or do not describe a ring of this circumference in m.</exception>
    public OpticsNodes(Twiss twiss, double circumference)
    {
        if (twiss.Missing is { } missing)
        {
            throw new InputException($"Scattering needs the column {missing}, which the ring's optics lack. Write them again with it.");
        }

        var positions = twiss.Positions;
        var gap = Gap(positions, circumference);
        List<OpticsNode> nodes = [];
        for (var row = 0; row < positions.Count; row++)
        {
            // The first row closes the ring.
            var next = (row + 1) % positions.Count;
            var length = next > 0 ? positions[next] - positions[row] : gap;
            if (length > NoLength * circumference)
            {
                nodes.AddRange(Between(twiss.At(row), twiss.At(next), positions[row], length, circumference));
            }
        }

        All = [.. nodes];
        MeanX = Mean(node => node.X);
        MeanY = Mean(node => node.Y);
    }

    public OpticsNode[] All { get; }

    /// <summary>⟨β⟩ and ⟨D⟩ in m.</summary>
    public (double Beta, double Dispersion) MeanX { get; }

    /// <inheritdoc cref="MeanX"/>
    public (double Beta, double Dispersion) MeanY { get; }

    /// <summary>The length in m from the last row to the first.</summary>
    private static double Gap(ValueList<double> positions, double circumference)
    {
        var span = positions[^1] - positions[0];
        var gap = circumference - span;
        var longest = positions.Skip(1).Zip(positions, (after, before) => after - before).DefaultIfEmpty(circumference).Max();
        if (gap < -Rounding * circumference || gap > Math.Max(2 * longest, 0.1 * circumference))
        {
            throw new InputException(
                $"The rows of the optics span {Format.Quantity(span, "m")}, but the ring is {Format.Quantity(circumference, "m")} long. " +
                "Give the optics of the whole ring, and check that their file is complete.");
        }

        return gap > Rounding * circumference ? gap : 0;
    }

    private static IEnumerable<OpticsNode> Between(
        (PlaneOptics X, PlaneOptics Y) first, (PlaneOptics X, PlaneOptics Y) last, double start, double length, double circumference)
    {
        foreach (var (abscissa, weight) in Quadrature.Order4.Nodes.Zip(Quadrature.Order4.Weights))
        {
            var share = (1 + abscissa) / 2;
            var x = first.X.Towards(last.X, length, share);
            var y = first.Y.Towards(last.Y, length, share);
            if (!(x.Beta > 0 && y.Beta > 0))
            {
                throw new InputException(
                    $"Between the rows at s = {Format.Plain(start, "m")} and {Format.Plain(start + length, "m")}, " +
                    $"β and its slopes −2α give β = {Format.Plain(Math.Min(x.Beta, y.Beta), "m", digits: 3)}, but it must be positive. " +
                    "Write a row for every element, and check the sign of α.");
            }

            yield return new OpticsNode(start + share * length, weight * length / (2 * circumference), x, y);
        }
    }

    private (double Beta, double Dispersion) Mean(Func<OpticsNode, PlaneOptics> plane) =>
        (All.Sum(node => node.Weight * plane(node).Beta), All.Sum(node => node.Weight * plane(node).Dispersion));
}
