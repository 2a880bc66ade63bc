namespace Blond;

/// <summary>Where a part of the beam needs bins.</summary>
/// <param name="Lump">Its smooth density.</param>
/// <param name="Bounded">Whether its particles really reach the ends of that density, so that the bins must too.</param>
/// <param name="Coasting">Whether it needs the whole turn.</param>
internal readonly record struct Footprint(Lump Lump, bool Bounded = false, bool Coasting = false);
