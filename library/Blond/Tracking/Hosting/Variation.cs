namespace Blond;

/// <summary>Which numerical setting a run of <c>blond-ws converge</c> changes in every simulation.</summary>
internal enum Variation
{
    /// <summary>Nothing is changed. This is the run with which the others are compared.</summary>
    AsItIs,

    /// <summary>Bins of half the width, on the default grid and on the user's.</summary>
    FinerBins,

    /// <summary>Four times the macroparticles, or a finer mesh on an engine that has one.</summary>
    MoreParticles,

    /// <summary>Another seed, also where the script names its own.</summary>
    OtherSeed,
}
