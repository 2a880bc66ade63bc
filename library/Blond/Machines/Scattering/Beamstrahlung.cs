namespace Blond;

/// <summary>The radiation of a bunch in the field of a flat Gaussian bunch like itself, which it meets at the collision points.</summary>
/// <remarks>It adds to that bunch's I2 and I3, by its present rms length and intensity. The ring needs <see cref="Ring.Radiation"/>.</remarks>
public sealed record Beamstrahlung
{
    /// <summary>Makes one from the number of collision points, the beam's horizontal rms size there in m, and the full crossing angle in rad.</summary>
    public Beamstrahlung(int points, double sigmaX, double crossingAngle)
    {
        Points = points;
        SigmaX = sigmaX;
        CrossingAngle = crossingAngle;
        Validate();
    }

    /// <summary>The collisions of a bunch in one turn.</summary>
    public int Points { get; init; }

    /// <summary>σ_x at a collision point, in m.</summary>
    public double SigmaX { get; init; }

    /// <summary>θ in rad: the full angle between the two beams, and 0 for collisions head on.</summary>
    public double CrossingAngle { get; init; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"Beamstrahlung at {Format.Count(Points, "point")}: σ_x = {Format.Quantity(SigmaX, "m")}, θ = {Format.Quantity(CrossingAngle, "rad")}";

    internal void Validate()
    {
        Require.Positive(Points, "The number of collision points");
        Require.Positive(SigmaX, "The horizontal size at a collision point", "m");
        Require.NotNegative(CrossingAngle, "The crossing angle", "rad");
        if (CrossingAngle >= 1)
        {
            throw new InputException($"The crossing angle is {Format.Plain(CrossingAngle, "rad")}, but the theory is that of small angles. " +
                "Give it in rad, as 0.03 for 30 mrad.");
        }
    }

    /// <summary>ΔI_n = P (2Nr/(γσ_xσ_z))ⁿ σ_z √(π/2n) M_n(w), for a bunch of so many particles and an rms length in s.</summary>
    internal AddedIntegrals Integrals(Species species, double gamma, double intensity, double sigmaT)
    {
        if (intensity == 0)
        {
            return default;
        }

        var sigmaZ = Constants.SpeedOfLight * sigmaT;
        var curvature = 2 * intensity * species.ClassicalRadius / (gamma * SigmaX * sigmaZ);
        var piwinski = CrossingAngle * sigmaZ / (2 * SigmaX);
        double Shape(int n) => Math.Sqrt(Math.PI / (2 * n)) * CollisionField.Mean(n, Math.Sqrt(1 + piwinski * piwinski * (n + 1) / n));

        var common = Points * curvature * curvature * sigmaZ;
        return new AddedIntegrals(common * Shape(2), common * curvature * Shape(3));
    }
}

/// <summary>What one bunch adds to the ring's I2, in 1/m, and to its I3, in 1/m².</summary>
internal readonly record struct AddedIntegrals(double I2, double I3);
