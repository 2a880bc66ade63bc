namespace Blond;

// What a checkpoint holds of the physics. Each thing with memory has its line here.
internal sealed partial class Tracker
{
    private bool isHalfRestored;

    /// <summary>Restores the state with <see cref="Keep"/>.</summary>
    /// <remarks>If that fails part of the way, the simulation cannot run until another restoring has succeeded.</remarks>
    public void Restore(StateArchive archive)
    {
        using var present = new PresentKnobs(Knobs.Values);
        isHalfRestored = true;
        unjudged.Clear();
        Keep(archive);
        state.Settle();
        isHalfRestored = false;
    }

    /// <summary>Saves or restores everything that later turns depend on.</summary>
    /// <remarks>What another ring cannot take over starts afresh from the restored beam.</remarks>
    public void Keep(StateArchive archive)
    {
        archive.Part("knobs", Knobs.Keep);
        var energyShift = Cycle.Keep(archive);
        StoredBeam.Keep(archive, Beam, energyShift, Cycle.State);
        archive.Part("rest points", state.RestPoints.Keep);
        state.Emittances.Keep(archive);
        Copies.Keep(archive);
        archive.Part("warnings", Warnings.Keep, "Ring", "Bunches", "Options");
        archive.Part("checks", state.Tuning.Keep);
        heating.Keep(archive);
        state.Grids.KeepThoseOfViews(archive);
        state.Loops?.Keep(archive, state.Grids);

        var withoutHistory = Array.FindAll(state.Stations, station => !station.KeepHistory(archive));
        if (archive.Changed.Count > 0)
        {
            AdaptToBeam(withoutHistory);
        }

        foreach (var station in state.Stations)
        {
            station.KeepParts(archive);
        }
    }

    /// <summary>Fits the stations to a beam that comes from another description.</summary>
    private void AdaptToBeam(CollectiveStation[] withoutHistory)
    {
        state.Grids.ForgetProfiles();
        state.Grids.CoverBeam([.. withoutHistory.Select(station => station.Grid)]);
        state.Tuning.Forget();
        TuneSolvers();
        foreach (var station in withoutHistory)
        {
            station.RestartWakes();
        }
    }
}
