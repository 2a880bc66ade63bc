namespace Blond;

/// <summary>The field <c>converge</c> of a manifest: which setting the run has varied, and which settings it had.</summary>
internal sealed record StoredVariation(Variation Variation, SettingsUsed SettingsUsed)
{
    /// <summary>Completes "The study ran …".</summary>
    public static string Phrase(Variation variation) => variation switch
    {
        Variation.FinerBins => "with bins half as wide",
        Variation.MoreParticles => "with four times the particles, or a finer mesh",
        Variation.OtherSeed => "with another seed",
        _ => "as it is",
    };
}
