namespace Blond;

internal sealed class PowerProbe(int station) : StationProbe("The power that each impedance takes from the beam.")
{
    public override StationProbe At(int station) => new PowerProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (indices, powers) = (Column.WholeNumbers("source"), Column.Numbers("power", "W"));
        var stations = view.Cycle.Ring.Stations;
        view.Cycle.Ring.RequireStation(station);
        if (stations[station].Impedances.Count == 0)
        {
            throw new InputException(Invariant($"Station {station} has no impedance that could take power. Use Probe.Power.At(station) with one that has."));
        }

        void Append()
        {
            foreach (var (source, power) in view.Powers(station).Index())
            {
                indices.Add(source);
                powers.Add(power);
            }
        }

        return ([indices, powers], Append);
    }
}
