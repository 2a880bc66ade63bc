namespace Blond;

// What a checkpoint holds of a station's bins and wakes.
internal sealed partial class CollectiveStation
{
    /// <summary>Saves or restores the bins and what lies on them: the wakes' history, and the latest passage.</summary>
    /// <returns>False if the checkpoint has none that suit this ring.</returns>
    public bool KeepBins(StateArchive archive) =>
        KeepBins(archive, Model, state => KeepBins(state, WakePart.Wakes)) || (archive.IsRestoring && RestoreFormerBins(archive));

    private bool KeepBins(StateArchive archive, WakeModel model, Action<StateStream> keep) => archive.Part(
        Invariant($"station {Index} with {model.Signature}"),
        keep,
        [.. Grids.PathsOfBins(Cycle.Ring), Invariant($"Ring.Stations[{Index}].Impedances")]);

    /// <summary>Restores from a checkpoint of release 1.0, which chose other solvers. The name of its part shows which.</summary>
    private bool RestoreFormerBins(StateArchive archive)
    {
        var sources = Cycle.Ring.Stations[Index].Impedances;
        var passage = SteadyPassage(Grid.Bins);
        var noBeam = new ConvolutionTrial(passage, charge: [], core: []);
        foreach (var rule in SolverRule.OfFirstRelease(sources))
        {
            var model = new WakeModel(sources, passage, noBeam, sharpens: false, rule);
            if (KeepBins(archive, model, state => RestoreBinsOf(model, state)))
            {
                return true;
            }
        }

        return false;
    }

    private void RestoreBinsOf(WakeModel formerModel, StateStream state)
    {
        var former = new StationWakes(formerModel);
        KeepBins(state, former);
        WakePart.Wakes.TakeOver(former, SteadyPassage(Grid.Bins));
    }

    private void KeepBins(StateStream state, StationWakes wakes)
    {
        Grid.Keep(state);
        wakes.Keep(state);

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
