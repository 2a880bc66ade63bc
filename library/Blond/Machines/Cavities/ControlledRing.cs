namespace Blond;

/// <summary>Finds a ring's RF systems that have a controller.</summary>
internal static class ControlledRing
{
    /// <summary>Where the systems with a controller stand, in the order by which scripts count them.</summary>
    public static (int Station, int Index)[] ControlledSystems(this Ring ring)
    {
        List<(int Station, int Index)> found = [];
        for (var station = 0; station < ring.Stations.Count; station++)
        {
            var systems = ring.Stations[station].Rf;
            for (var index = 0; index < systems.Count; index++)
            {
                if (systems[index].Controller is not null)
                {
                    found.Add((station, index));
                }
            }
        }

        return [.. found];
    }

    /// <summary>
    /// Where entry <paramref name="system"/> of <see cref="ControlledSystems"/> stands.
    /// It refuses a system or a group that is not there.
    /// </summary>
    public static (int Station, int Index) FindControlled(this Ring ring, int system, int group)
    {
        var all = ring.ControlledSystems();
        if (system < 0 || system >= all.Length)
        {
            var remedy = all.Length == 0 ? "Add one with ring.WithController(…)." : "Count those from 0.";
            throw new InputException(
                Invariant($"There is no controlled system {system}: ") +
                $"the ring has {Format.Count(all.Length, "RF system")} with a Controller. {remedy}");
        }

        var (station, index) = all[system];
        var groups = ring.Stations[station].Rf[index].Controller!.Groups.Count;
        if (group < 0 || group >= groups)
        {
            throw new InputException(
                Invariant($"There is no group {group}: the controller has {Format.Count(groups, "group")}. Count them from 0."));
        }

        return (station, index);
    }
}
