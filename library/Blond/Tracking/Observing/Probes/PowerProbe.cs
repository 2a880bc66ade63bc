namespace Blond;

/// <summary>Sources share their solvers, so each is solved once more by itself, from a copy of its history.</summary>
internal sealed class PowerProbe(int station) : StationProbe("The power that each impedance takes from the beam.")
{
    public override StationProbe At(int station) => new PowerProbe(station);

    internal override (Column[] Columns, Action Append) Open(Tracker tracker)
    {
        var (indices, powers) = (Column.WholeNumbers("source"), Column.Numbers("power", "W"));
        var (collective, sources) = (tracker.Collective(station), tracker.Cycle.Ring.Stations[station].Impedances);
        var solvers = collective is not null && sources.Count > 0 ? new IWakeSolver?[sources.Count]
            : throw new InputException(Invariant($"Station {station} has no impedance that could take power. Use Probe.Power.At(station) with one that has."));
        void Append()
        {
            var (passage, charge) = collective.Coming(tracker.Cycle);
            var voltage = new double[charge.Length];
            for (var i = 0; i < solvers.Length; i++)
            {
                Array.Clear(voltage);
                (solvers[i] = collective.Wakes.Alone(sources[i], solvers[i])).AddVoltage(passage, charge, voltage);
                indices.Add(i);
                powers.Add(-charge.Zip(voltage, (coulombs, volts) => coulombs * volts).Sum() / passage.Ring.RevolutionPeriod);
            }
        }

        return ([indices, powers], Append);
    }
}
