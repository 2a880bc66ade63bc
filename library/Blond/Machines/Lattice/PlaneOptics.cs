namespace Blond;

/// <summary>The optics of one plane at one place: β and D in m, α = −β′/2, and the slope D′.</summary>
internal readonly record struct PlaneOptics(double Beta, double Alpha, double Dispersion, double Slope)
{
    /// <summary>φ = D′ + αD/β.</summary>
    public double Phi => Slope + Alpha * Dispersion / Beta;

    /// <summary>The optics at a share of the way to the next row, which is a length in m further on. They are exact in a drift.</summary>
    public PlaneOptics Towards(in PlaneOptics next, double length, double share)
    {
        var (beta, betaSlope) = Cubic(Beta, -2 * Alpha, next.Beta, -2 * next.Alpha, length, share);
        var (dispersion, slope) = Cubic(Dispersion, Slope, next.Dispersion, next.Slope, length, share);
        return new PlaneOptics(beta, -betaSlope / 2, dispersion, slope);
    }

    /// <summary>Hermite's cubic, and its derivative.</summary>
    private static (double Value, double Slope) Cubic(
        double first, double firstSlope, double last, double lastSlope, double length, double share)
    {
        var chord = (last - first) / length;
        var second = 3 * chord - 2 * firstSlope - lastSlope;
        var third = firstSlope + lastSlope - 2 * chord;
        var value = first + length * share * (firstSlope + share * (second + share * third));
        return (value, firstSlope + share * (2 * second + 3 * share * third));
    }
}
