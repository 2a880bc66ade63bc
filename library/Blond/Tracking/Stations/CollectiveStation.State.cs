namespace Blond;

// What a checkpoint holds of a station's bins and wakes.
internal sealed partial class CollectiveStation
{
    /// <summary>Saves or restores the bins and what lies on them: the wakes' history, and the latest passage.</summary>
    /// <returns>False if the checkpoint has none that suit this ring.</returns>
    public bool KeepBins(StateArchive archive) => archive.Part(
        Invariant($"station {Index} with {Model.Signature}"),
        KeepBins,
        [.. Grids.PathsOfBins(Cycle.Ring), Invariant($"Ring.Stations[{Index}].Impedances")]);

    private void KeepBins(StateStream state)
    {
        Grid.Keep(state);
        WakePart.Wakes.Keep(state);

        // A restored simulation warns again: a branch does not inherit the warnings, and the log drops a repeat.
        warnedOfOutside = state.Kept(warnedOfOutside) && !state.IsRestoring;
        latestProfile = state.Kept(HasPassed) ? Grid.Profile : null;
        if (HasPassed)
        {
            latestBins = latestBins.Kept(state);
            state.KeepResizing(ref charge);
            fields.Keep(state);
        }
    }
}
