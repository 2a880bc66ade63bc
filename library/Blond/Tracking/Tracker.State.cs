namespace Blond;

/// <summary>What a checkpoint holds of the physics. Each thing with memory has its line here.</summary>
internal sealed partial class Tracker
{
    private bool isHalfRestored;

    /// <summary>As <see cref="Keep"/>; if that fails part of the way, the simulation cannot run until another restoring has succeeded.</summary>
    public void Restore(StateArchive archive)
    {
        isHalfRestored = true;
        Keep(archive);
        isHalfRestored = false;
    }

    /// <summary>Saves or restores everything that later turns depend on. What another ring cannot take over starts afresh from the restored beam.</summary>
    public void Keep(StateArchive archive)
    {
        archive.Part("knobs", Knobs.Keep);
        var energyShift = Cycle.Keep(archive);
        StoredBeam.Keep(archive, Beam, energyShift, Cycle.State);
        archive.Part("rest points", RestPoints.Keep);
        Copies.Keep(archive);
        archive.Part("warnings", Warnings.Keep, "Ring", "Bunches", "Options");
        archive.Part("checks", checks.Keep);

        // Bins are counted in buckets, and follow the slip of one system.
        string[] bins = ["Options.Grid", "Options.Periodic", .. Cycle.Ring.Stations.SelectMany((station, k) => station.Rf.Select((_, i) => Invariant($"Ring.Stations[{k}].Rf[{i}].Harmonic")))];
        foreach (var (name, grid) in new[] { ("probe grid", probeGrid), ("recorder grid", recorderGrid) })
        {
            if (!archive.Part(name, grid.Keep, [.. bins, "Bunches"]))
            {
                grid.Discard();
            }
        }

        Loops?.Keep(archive, bins, grid => probeGrid.Cover(grid));
        var fresh = Stations.Where(station => !archive.Part(
            Invariant($"station {station.Index} with {station.Wakes.Model.Signature}"), station.Keep, [.. bins, Invariant($"Ring.Stations[{station.Index}].Impedances")])).ToArray();
        Array.ForEach(Stations, station => station.KeepHeldWakes(archive));
        Array.ForEach(Stations, station => station.Feedbacks?.Keep(archive, bins));
        if (archive.Changed.Count > 0)
        {
            Adapt(fresh);
        }

        Array.ForEach(Stations, station => station.KeepCavities(archive));
    }

    /// <summary>Fits the stations to a beam that comes from another description.</summary>
    private void Adapt(CollectiveStation[] fresh)
    {
        foreach (var station in Stations)
        {
            station.Grid.Forget();
        }

        probeGrid.Cover([.. fresh.Select(station => station.Grid)]);
        checks.Forget();
        checks.Examine(Cycle, Stations, Beam, Beam.Measure(Cycle.State.Turn));
        foreach (var station in fresh)
        {
            station.StartSteady(Cycle);
        }
    }
}
