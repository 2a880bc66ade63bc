namespace Blond;

/// <summary>What the single values of a MAD-X or elegant file say of a ring, in the library's units. Null is what they leave open.</summary>
internal sealed record LatticeHeader
{
    private const double GeV = 1e9;

    /// <summary>That of a plain table.</summary>
    public static LatticeHeader None { get; } = new();

    public Species? Species { get; private init; }

    /// <summary>p in eV/c.</summary>
    public double? Momentum { get; private init; }

    /// <summary>βγ, for a file that gives it in place of the momentum.</summary>
    public double? MomentumPerMass { get; private init; }

    /// <summary>The file's own v/c.</summary>
    public double? Beta { get; private init; }

    /// <summary>In m.</summary>
    public double? Length { get; private init; }

    public double? Alpha0 { get; private init; }

    /// <summary>I2 to I5, with zero for one that is not there.</summary>
    public double[] Integrals { get; private init; } = new double[4];

    public bool HasDispersionPerPt { get; private init; }

    public static LatticeHeader OfMadX(Table values)
    {
        var species = SpeciesOf(values);
        var (energy, momentum) = (Positive(values, "ENERGY") * GeV, Positive(values, "PC") * GeV);
        if (species is { Mass: var mass })
        {
            momentum ??= energy > mass ? Math.Sqrt(energy.Value * energy.Value - mass * mass) : null;
            energy ??= momentum is { } known ? double.Hypot(known, mass) : null;
        }

        return new LatticeHeader
        {
            Species = species,
            Momentum = momentum,
            Beta = momentum / energy,
            Length = Positive(values, "LENGTH"),
            Alpha0 = Number(values, "ALFA"),
            Integrals = IntegralsOf(values, "SYNCH_"),
            HasDispersionPerPt = true,
        };
    }

    /// <remarks>An SDDS file without <c>pCentral</c> is not elegant's, and says nothing of the species.</remarks>
    public static LatticeHeader OfElegant(Table values)
    {
        var betaGamma = Positive(values, "pCentral");
        return new LatticeHeader
        {
            Species = betaGamma is null ? null : Species.Electron,
            MomentumPerMass = betaGamma,
            Alpha0 = Number(values, "alphac"),
            Integrals = IntegralsOf(values, "I"),
        };
    }

    /// <summary>The file's mass and charge count, since the name may be any. The name stands in only where they are absent.</summary>
    private static Species? SpeciesOf(Table values)
    {
        var named = Find(values, "PARTICLE")?.TextAt(0).ToUpperInvariant() switch
        {
            "PROTON" => Species.Proton,
            "ANTIPROTON" => Species.Antiproton,
            "ELECTRON" => Species.Electron,
            "POSITRON" => Species.Positron,
            "NEGMUON" => Species.Muon,
            "POSMUON" => Species.Antimuon,
            _ => null,
        };
        var mass = Positive(values, "MASS") * GeV ?? named?.Mass;
        var charge = Number(values, "CHARGE") ?? named?.Charge;
        if (mass is null || charge is null or 0)
        {
            return null;
        }

        return named is null ? new Species("particle", mass.Value, charge.Value) : named with { Mass = mass.Value, Charge = charge.Value };
    }

    private static double[] IntegralsOf(Table values, string prefix) =>
        [.. Enumerable.Range(2, 4).Select(order => Number(values, Invariant($"{prefix}{order}")) ?? 0)];

    private static Column? Find(Table values, string name) =>
        values.Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static double? Number(Table values, string name) =>
        Find(values, name) is { Kind: not ColumnKind.Text } column ? column.NumberAt(0) : null;

    private static double? Positive(Table values, string name) => Number(values, name) is > 0 and var value ? value : null;
}
