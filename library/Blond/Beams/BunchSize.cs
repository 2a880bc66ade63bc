namespace Blond;

/// <summary>
/// The bunch length, emittance or energy spread that a matched bunch is to have, with its definition. It holds in the well
/// as the bunch itself distorts it.
/// </summary>
public sealed record BunchSize
{
    private BunchSize(SizeKind kind, double value)
    {
        (Kind, Value) = (kind, value);
        Require.Positive(value, $"The {Name} of a bunch", Unit);
    }

    internal SizeKind Kind { get; }

    internal double Value { get; }

    internal string Name => Kind switch
    {
        SizeKind.FullLength => "full length",
        SizeKind.Rms => "rms length",
        SizeKind.Fwhm => "FWHM",
        SizeKind.Emittance => "emittance",
        _ => "rms energy spread",
    };

    private string Unit => Kind switch { SizeKind.Emittance => "eV s", SizeKind.EnergySpread => "eV", _ => "s" };

    /// <summary>The distance in s between the outermost particles. A Gaussian has none.</summary>
    public static BunchSize FullLength(double length) => new(SizeKind.FullLength, length);

    /// <summary>The rms length σ_t in s.</summary>
    public static BunchSize Rms(double length) => new(SizeKind.Rms, length);

    /// <summary>The full width at half maximum of the line density, in s.</summary>
    public static BunchSize Fwhm(double length) => new(SizeKind.Fwhm, length);

    /// <summary>The area in eV s that holds all of a binomial, or about 86% of a Gaussian (4πσ_tσ_E).</summary>
    public static BunchSize Emittance(double area) => new(SizeKind.Emittance, area);

    /// <summary>The rms energy spread σ_E in eV. With a Gaussian, matching then solves Haïssinski's equation.</summary>
    public static BunchSize EnergySpread(double spread) => new(SizeKind.EnergySpread, spread);

    /// <inheritdoc/>
    public override string ToString() => $"{Name} {Show(Value)}";

    internal string Show(double value) => Kind == SizeKind.Emittance ? Format.Plain(value, Unit, 4) : Format.Quantity(value, Unit, 4);
}

internal enum SizeKind
{
    FullLength,
    Rms,
    Fwhm,
    Emittance,
    EnergySpread,
}
