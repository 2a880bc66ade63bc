namespace Blond;

/// <summary>The mesh of the mode solver, and the turn at which it holds the ring still.</summary>
/// <remarks><c>Modes.Stability</c> and <c>Modes.InstabilityThreshold</c> start from this mesh, and refine it.</remarks>
public sealed record ModeOptions
{
    private const int FewestOrbits = 8, MostUnknowns = 4096;

    /// <summary>The number of orbits that stand for the bunch; 48 by default.</summary>
    public int Orbits { get; init; } = 48;

    /// <summary>The highest azimuthal number, where 1 is the dipole and 2 the quadrupole; 6 by default.</summary>
    public int Azimuthal { get; init; } = 6;

    /// <summary>The frequency in Hz above which the impedance is ignored.</summary>
    /// <remarks>
    /// <c>Solve</c> and <c>LandauThreshold</c> need it for any source but resonators and impedance tables.
    /// <c>Stability</c> reads the impedance as far as its mesh resolves, and matches the beam with all of it.
    /// </remarks>
    public double? MaxFrequency { get; init; }

    /// <summary>The slowest growth in 1/s that <c>Stability</c> and <c>InstabilityThreshold</c> count.</summary>
    /// <remarks>By default it is 1e-4 of the bunch's mean angular synchrotron frequency. Without radiation, thresholds depend on it.</remarks>
    public double? MinGrowthRate { get; init; }

    /// <summary>The turn whose energy, optics and RF are taken.</summary>
    public long Turn { get; init; }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{Orbits} orbits, azimuthal numbers 1 to {Azimuthal}")
        + (MaxFrequency is { } highest ? $", impedance up to {Format.Quantity(highest, "Hz", 4)}" : "")
        + (MinGrowthRate is { } slowest ? $", growth from {Format.Plain(slowest, "/s", 4)}" : "")
        + Invariant($", at turn {Turn}");

    internal void Validate()
    {
        Require.Positive(Azimuthal, "The highest azimuthal number of the mode solver");
        Require.Positive(MaxFrequency ?? 1, "The highest frequency of the mode solver", "Hz");
        Require.Positive(MinGrowthRate ?? 1, "The slowest growth rate that counts", "/s");
        if (Orbits < FewestOrbits || (long)Orbits * Azimuthal > MostUnknowns)
        {
            throw new InputException(Invariant($"The mode solver was given {Orbits} orbits and {Azimuthal} azimuthal numbers, but it needs at least {FewestOrbits} orbits, ") +
                Invariant($"and a product of at most {MostUnknowns}. Start from the default of 48 and 6, and double them to test a result."));
        }
    }
}
