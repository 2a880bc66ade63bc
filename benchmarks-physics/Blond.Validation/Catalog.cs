namespace Blond.Validation;

/// <summary>Every case, in the order in which it is run and reported.</summary>
internal static class Catalog
{
    public static IReadOnlyList<Case> All { get; } =
    [
        .. Robinson.Cases,
        FccEe.Case,
        LandauDamping.Threshold, LandauDamping.At4GHz, LandauDamping.At8GHz,
        SynchrotronFrequency.Case,
        AdiabaticDamping.Case,
        PotentialWell.Case,
        Haissinski.Case,
        NoiseDiffusion.Case,
        NegativeMass.Case,
        MicrowaveThreshold.Case,
        BunchThresholds.Resonator, BunchThresholds.Csr, CsrEquilibrium.Case,
        BunchRotation.Case,
        LoopDamping.Case,
        CavityPower.Case,
        DamperRate.Case,
        TwoBeamGrowth.Case,
        FlatPotential.Case,
        .. Stability.Cases,
        ScatteringEquilibrium.Case,
    ];
}
