namespace Blond;

/// <summary>How far from the centre of its bare bucket each bunch was matched. It is zero for one that was not matched to this ring.</summary>
internal sealed class RestPoints
{
    private (double DeltaT, double DeltaE)[] offsets = [];

    public (double DeltaT, double DeltaE) this[int bunch] => offsets[bunch];

    /// <summary>Δt in s and ΔE in eV at which a particle stays, before the first station.</summary>
    public static (double DeltaT, double DeltaE) CentreOf(Well bare) => (bare.Center + Shear.DelayOf(bare), bare.CentreEnergy + new Shear(bare, []).At(0));

    public void Add(FrozenTurn turn, IEnumerable<BunchStart> starts) => offsets =
    [
        .. offsets,
        .. starts.Select(start => start.Turn == turn && start.RestPoint is var (time, energy) && CentreOf(start.Bare!) is var centre ? (time - centre.DeltaT, energy - centre.DeltaE) : default),
    ];

    public void Keep(StateStream state) => offsets = state.KeptList(offsets, offset => (state.Kept(offset.DeltaT), state.Kept(offset.DeltaE)));
}
