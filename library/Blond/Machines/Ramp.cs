using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// The momentum or energy program of the design (synchronous) particle, which sets the acceleration. The curve is evaluated
/// in its own quantity, and then converted.
/// </summary>
public sealed record Ramp
{
    private readonly Quantity quantity;
    private readonly double bendingRadius;

    private Ramp(Quantity quantity, Curve curve, double bendingRadius = 0)
    {
        this.quantity = quantity;
        this.bendingRadius = bendingRadius;
        Curve = curve;
    }

    private enum Quantity
    {
        Momentum,
        TotalEnergy,
        KineticEnergy,
        Field,
    }

    internal Curve Curve { get; }

    /// <summary>ρ in m; null unless the ramp is given by its field.</summary>
    internal double? BendingRadius => quantity == Quantity.Field ? bendingRadius : null;

    private (string Name, string Unit) Label => quantity switch
    {
        Quantity.Momentum => ("momentum", "eV/c"),
        Quantity.TotalEnergy => ("total energy", "eV"),
        Quantity.KineticEnergy => ("kinetic energy", "eV"),
        _ => ("field", "T"),
    };

    /// <summary>By the momentum in eV/c.</summary>
    public static Ramp Momentum(Curve momentum) => new(Quantity.Momentum, momentum);

    /// <summary>By the total energy in eV, which includes the mass.</summary>
    public static Ramp TotalEnergy(Curve energy) => new(Quantity.TotalEnergy, energy);

    /// <summary>By the kinetic energy in eV.</summary>
    public static Ramp KineticEnergy(Curve energy) => new(Quantity.KineticEnergy, energy);

    /// <summary>By the magnetic bending field in T and the bending radius in m: p = |q|cρB.</summary>
    public static Ramp Field(Curve field, double bendingRadius)
    {
        Require.Positive(bendingRadius, "The bending radius of a ramp", "m");
        return new Ramp(Quantity.Field, field, bendingRadius);
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Label.Name} {Curve.Describe(Label.Unit)}";

    /// <summary>p in eV/c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double MomentumAt(in Instant instant, Species species) => ToMomentum(Curve.At(instant), instant, species);

    /// <summary>
    /// The time in s of the first node after <paramref name="time"/> at which a table has left the physical range, if there is one.
    /// </summary>
    internal double? FirstImpossibleAfter(double time, Species species)
    {
        if (Curve.Node is not TableNode table)
        {
            return null;
        }

        foreach (var (nodeTime, value) in table.Times.Zip(table.Values))
        {
            if (nodeTime > time && value <= Least(species))
            {
                return nodeTime;
            }
        }

        return null;
    }

    /// <summary>The value of the curve for a particle at rest, which the ramp must stay above.</summary>
    private double Least(Species species) => quantity == Quantity.TotalEnergy ? species.Mass : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ToMomentum(double value, in Instant instant, Species species)
    {
        if (!(value > Least(species) && double.IsFinite(value)))
        {
            throw Refusal(value, instant, species);
        }

        return quantity switch
        {
            Quantity.Momentum => value,
            Quantity.TotalEnergy => Math.Sqrt((value - species.Mass) * (value + species.Mass)),
            Quantity.KineticEnergy => Math.Sqrt(value * (value + 2 * species.Mass)),
            _ => Math.Abs(species.Charge) * Constants.SpeedOfLight * bendingRadius * value,
        };
    }

    private InputException Refusal(double value, in Instant instant, Species species)
    {
        var what = $"The ramp's {Label.Name} is {Format.Quantity(value, Label.Unit)} at {instant}";
        if (!double.IsFinite(value))
        {
            return new InputException($"{what}, which is not a finite number. Check the curve or file that it comes from.");
        }

        if (quantity == Quantity.TotalEnergy)
        {
            return new InputException(
                $"{what}, which is not above the {species.Name}'s mass of {Format.Quantity(species.Mass, "eV")}. " +
                "Give it in eV, as in 450.GeV, or use Ramp.KineticEnergy.");
        }

        return new InputException($"{what}, but it must be positive. Mend the program, or start later with Ring.StartTime.");
    }
}
