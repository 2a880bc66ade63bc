namespace Blond;

/// <summary>A stationary bunch in its well, before any particle is drawn.</summary>
/// <param name="well">The well, distorted or not.</param>
/// <param name="density">F(H).</param>
/// <param name="scale">H0 in eV.</param>
internal sealed class MatchedBunch(Well well, LevelDensity density, double scale)
{
    public Well Well => well;

    public LevelDensity Density => density;

    /// <summary>H0 in eV.</summary>
    public double Scale => scale;

    public SmoothLine Line => field ??= new(well.Center, [.. well.Pieces(density.Occupied)], LineAt, density.Panels);

    /// <summary>The mean ΔE from the stable point, in eV. Only a lopsided kinetic term makes it differ from 0.</summary>
    public double MeanEnergy => well.Turn.Kinetic.IsParabola ? 0 : Line.Average(x => density.Energies(well.Potential.At(x)));

    /// <summary>σ_E in eV.</summary>
    public double EnergySpread => Math.Sqrt(Line.Average(x => density.EnergySquares(well.Potential.At(x))) - Math.Pow(MeanEnergy, 2));

    /// <summary>The distance in s between the outermost points at half the highest line density.</summary>
    public double Fwhm
    {
        get
        {
            // λ falls as U rises unless the bunch is hollow; a coarse scan finds the peak and the outermost crossing in both cases.
            var steps = 32 * density.Panels;
            double[] levels = [.. Enumerable.Range(0, steps + 1).Select(i => density.Occupied * Math.Pow((double)i / steps, 2))];
            double[] lines = [.. levels.Select(density.Line)];
            var half = lines.Max() / 2;
            var inside = Math.Min(Array.FindLastIndex(lines, line => line >= half), steps - 1);

            // A line density that is still above half at the last level has no crossing, and ends in the last step.
            return well.Length(Roots.Nearest(level => density.Line(level) - half, levels[inside], levels[inside + 1]));
        }
    }

    /// <summary>λ at x from the centre, in any unit.</summary>
    public double LineAt(double x) => density.Line(well.Potential.At(x));

    /// <summary>Its size by one of the definitions, in that definition's unit.</summary>
    public double Size(SizeKind kind) => kind switch
    {
        SizeKind.FullLength => well.Length(scale),
        SizeKind.Rms => Line.Sigma,
        SizeKind.Fwhm => Fwhm,
        SizeKind.Emittance => well.Area(scale),
        _ => EnergySpread,
    };
}
