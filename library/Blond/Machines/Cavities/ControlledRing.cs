namespace Blond;

/// <summary>Finds a ring's RF systems that have a controller.</summary>
internal static class ControlledRing
{
    /// <summary>Where the systems with a controller stand, in the order by which scripts count them.</summary>
    public static (int Station, int Index)[] ControlledSystems(this Ring ring) =>
        [.. ring.Stations.SelectMany((station, k) => station.Rf.Index().Where(system => system.Item.Controller is not null).Select(system => (k, system.Index)))];

    /// <summary>Where one of those systems stands, if it exists and has that group.</summary>
    public static (int Station, int Index) FindControlled(this Ring ring, int system, int group)
    {
        var all = ring.ControlledSystems();
        if (system < 0 || system >= all.Length)
        {
            throw new InputException(Invariant($"There is no controlled system {system}: the ring has {Format.Count(all.Length, "RF system")} with a Controller. ") +
                (all.Length == 0 ? "Add one with ring.WithController(…)." : "Count those from 0."));
        }

        var groups = ring.Stations[all[system].Station].Rf[all[system].Index].Controller!.Groups.Count;
        return group >= 0 && group < groups ? all[system]
            : throw new InputException(Invariant($"There is no group {group}: the controller has {Format.Count(groups, "group")}. Count them from 0."));
    }
}
