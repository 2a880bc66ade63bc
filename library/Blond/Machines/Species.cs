namespace Blond;

/// <summary>
/// What circulates. For an ion, mass and charge are those of the whole ion, as are momenta and energies everywhere.
/// </summary>
public sealed record Species
{
    private const double ProtonMass = 938_272_089.43;
    private const double ElectronMass = 510_998.950_69;

    /// <summary>Makes a species from its mass in eV/c² and its signed charge in e.</summary>
    public Species(string name, double mass, double charge)
    {
        Name = name;
        Mass = mass;
        Charge = charge;
        Validate();
    }

    /// <summary>The proton, with its mass from CODATA 2022.</summary>
    public static Species Proton { get; } = new("proton", ProtonMass, 1);

    /// <summary>The antiproton.</summary>
    public static Species Antiproton { get; } = new("antiproton", ProtonMass, -1);

    /// <summary>The electron, with its mass from CODATA 2022.</summary>
    public static Species Electron { get; } = new("electron", ElectronMass, -1);

    /// <summary>The positron.</summary>
    public static Species Positron { get; } = new("positron", ElectronMass, 1);

    /// <summary>A label for reports.</summary>
    public string Name { get; init; }

    /// <summary>m in eV/c².</summary>
    public double Mass { get; init; }

    /// <summary>q in e, with its sign.</summary>
    public double Charge { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({Format.Quantity(Mass, "eV/c²")}, charge {Format.Plain(Charge, "e")})";

    internal void Validate()
    {
        Require.Positive(Mass, $"The mass of {Name}", "eV/c²");
        Require.Finite(Charge, $"The charge of {Name}", "e");
        if (Math.Abs(Charge) < 1e-3)
        {
            throw new InputException(
                $"The charge of {Name} is {Format.Plain(Charge, "e")}, so the RF cannot act on it. " +
                "Give it in elementary charges, not coulombs: 1 for a proton.");
        }
    }
}
