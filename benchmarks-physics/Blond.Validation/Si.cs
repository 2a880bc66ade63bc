namespace Blond.Validation;

/// <summary>Stated apart from the library's constants, so that an error in those cannot cancel.</summary>
internal static class Si
{
    /// <summary>In C.</summary>
    public const double ElementaryCharge = 1.602176634e-19;
}
