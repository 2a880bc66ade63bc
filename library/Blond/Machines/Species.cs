namespace Blond;

/// <summary>
/// What circulates. For an ion, mass and charge are those of the whole ion, as are momenta and energies everywhere.
/// </summary>
public sealed record Species
{
    private const double ProtonMass = 938_272_089.43;
    private const double ElectronMass = 510_998.950_69;
    private const double MuonMass = 105_658_375.5;
    private const double MuonLifetime = 2.196_981_1e-6;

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

    /// <summary>The negative muon, which decays. Its mass is from CODATA 2022, and its lifetime from the Particle Data Group.</summary>
    public static Species Muon { get; } = new("muon", MuonMass, -1) { Lifetime = MuonLifetime };

    /// <summary>The positive muon.</summary>
    public static Species Antimuon { get; } = new("antimuon", MuonMass, 1) { Lifetime = MuonLifetime };

    /// <summary>A label for reports.</summary>
    public string Name { get; init; }

    /// <summary>m in eV/c².</summary>
    public double Mass { get; init; }

    /// <summary>q in e, with its sign.</summary>
    public double Charge { get; init; }

    /// <summary>The mean lifetime τ at rest, in s. By default it is infinite, and nothing decays.</summary>
    /// <remarks>In an arc of length L the intensity falls by exp(−Lm/(pcτ)). The macroparticles get lighter, and none is lost.</remarks>
    public double Lifetime { get; init; } = double.PositiveInfinity;

    internal bool Decays => !double.IsPositiveInfinity(Lifetime);

    /// <summary>r = q²/(4πε0 mc²) in m.</summary>
    internal double ClassicalRadius => Charge * Charge * Constants.Coulomb / Mass;

    /// <inheritdoc/>
    public override string ToString()
    {
        var lifetime = Decays ? $", lifetime {Format.Quantity(Lifetime, "s")}" : "";
        return $"{Name} ({Format.Quantity(Mass, "eV/c²")}, charge {Format.Plain(Charge, "e")}{lifetime})";
    }

    /// <summary>The same mass and lifetime with the opposite charge.</summary>
    internal Species Antiparticle()
    {
        const string prefix = "anti";
        var name = Name switch
        {
            "electron" => "positron",
            "positron" => "electron",
            _ when Name?.StartsWith(prefix, StringComparison.Ordinal) == true => Name[prefix.Length..],
            _ => prefix + Name,
        };
        return this with { Name = name, Charge = -Charge };
    }

    internal void Validate()
    {
        Require.Positive(Mass, $"The mass of {Name}", "eV/c²");
        if (!(Lifetime > 0))
        {
            throw new InputException($"The lifetime of {Name} is {Format.Plain(Lifetime, "s")}, but must be above zero. " +
                "Give the mean lifetime at rest, or double.PositiveInfinity for a stable particle.");
        }

        Require.Finite(Charge, $"The charge of {Name}", "e");
        if (Math.Abs(Charge) < 1e-3)
        {
            throw new InputException(
                $"The charge of {Name} is {Format.Plain(Charge, "e")}, so the RF cannot act on it. " +
                "Give it in elementary charges, not coulombs: 1 for a proton.");
        }
    }
}
