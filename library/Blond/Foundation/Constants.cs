namespace Blond;

/// <summary>Physical constants, from CODATA 2022.</summary>
public static class Constants
{
    /// <summary>c in m/s.</summary>
    public const double SpeedOfLight = 299_792_458;

    /// <summary>e in C.</summary>
    public const double ElementaryCharge = 1.602176634e-19;

    /// <summary>Z0 in Ω.</summary>
    public const double VacuumImpedance = 376.730313412;

    /// <summary>e²/(4πε0) in eV m.</summary>
    internal const double Coulomb = 1.4399645468667816e-9;

    /// <summary>ħc in eV m.</summary>
    internal const double HbarC = 1.973269804593025e-7;
}
