namespace Blond;

internal sealed class PowerProbe(int station) : StationProbe("The power that each impedance takes from the beam.")
{
    public override StationProbe At(int station) => new PowerProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var ring = view.Cycle.Ring;
        ring.RequireStation(station);
        if (ring.Stations[station].Impedances.Count == 0)
        {
            throw new InputException(
                Invariant($"Station {station} has no impedance that could take power. ") +
                "Use Probe.Power.At(station) with one that has.");
        }

        var sources = Column.WholeNumbers("source");
        var powers = Column.Numbers("power", "W");
        void Append()
        {
            var taken = view.Powers(station);
            for (var source = 0; source < taken.Length; source++)
            {
                sources.Add(source);
                powers.Add(taken[source]);
            }
        }

        return ([sources, powers], Append);
    }
}
