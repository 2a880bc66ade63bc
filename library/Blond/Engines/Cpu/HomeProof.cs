namespace Blond;

/// <summary>Remembers that a deposit found every live particle well inside its bunch's home. The next kick on the same bins then need not test for that.</summary>
/// <remarks>Untested offsets point anywhere, so whatever else changes a particle must call <see cref="Forget"/>.</remarks>
internal sealed class HomeProof
{
    private BinGrid grid;
    private Home[] homes = [];
    private bool holds;

    public void Forget() => holds = false;

    public void Remember(BeamProfile profile)
    {
        // A profile's homes are changed in place.
        homes = homes.Length == profile.Homes.Length ? homes : new Home[profile.Homes.Length];
        profile.Homes.AsSpan().CopyTo(homes);
        (grid, holds) = (profile.Grid, true);
    }

    public bool Covers(KickTable table) => holds && table.Grid == grid && Home.AreSame(table.Homes, homes);
}
