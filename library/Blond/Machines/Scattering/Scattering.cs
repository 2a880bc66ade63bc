namespace Blond;

/// <summary>Intra-beam scattering (IBS) after Bjorken and Mtingwa, and the Touschek lifetime after Piwinski.</summary>
/// <remarks>It needs the ring's <see cref="Ring.Twiss"/> and each bunch's <c>Transverse</c>. Bunches do not scatter on each other.</remarks>
public sealed partial record Scattering
{
    /// <summary>The Coulomb logarithm Λ, to which the rates are proportional. By default it follows each bunch, as in MAD-X.</summary>
    public double? CoulombLog
    {
        get;
        init
        {
            Require.Positive(value ?? 1, "The Coulomb logarithm");
            field = value;
        }
    }

    /// <inheritdoc/>
    public override string ToString() => "Intra-beam scattering" + (CoulombLog is { } given ? $", Λ = {Format.Plain(given)}" : "");
}
