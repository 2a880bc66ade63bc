namespace Blond;

/// <summary>How far from the centre of its bare bucket each bunch was matched.</summary>
/// <remarks>The offset is zero for a bunch that was not matched to this ring.</remarks>
internal sealed class RestPoints
{
    private (double DeltaT, double DeltaE)[] offsets = [];

    public (double DeltaT, double DeltaE) this[int bunch] => offsets[bunch];

    /// <summary>Δt in s and ΔE in eV at which a particle stays, before the first station.</summary>
    public static (double DeltaT, double DeltaE) CentreOf(Well bare) =>
        (bare.Center + Shear.DelayOf(bare), bare.CentreEnergy + new Shear(bare, []).At(0));

    public void Add(FrozenTurn turn, IEnumerable<BunchStart> starts) =>
        offsets = [.. offsets, .. starts.Select(start => OffsetOf(start, turn))];

    public void Keep(StateStream state) =>
        offsets = state.KeptList(offsets, offset => (state.Kept(offset.DeltaT), state.Kept(offset.DeltaE)));

    private static (double DeltaT, double DeltaE) OffsetOf(BunchStart start, FrozenTurn turn)
    {
        if (start.Turn != turn || start.RestPoint is not { } rest)
        {
            return (0, 0);
        }

        var centre = CentreOf(start.Bare!);
        return (rest.DeltaT - centre.DeltaT, rest.DeltaE - centre.DeltaE);
    }
}
