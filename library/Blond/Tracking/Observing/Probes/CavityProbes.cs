namespace Blond;

internal sealed class CavitiesProbe() : Probe("One cavity of each group, over the turn just tracked.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        view.Cycle.Ring.FindControlled(system: 0, group: 0);
        RegulatedSystem[] runs = [.. view.Cycle.Ring.ControlledSystems().Select(system => view.Controller(system.Station, system.Index)!)];
        Column<long> systems = Column.WholeNumbers("system"), groups = Column.WholeNumbers("group");
        Column<double> means = Column.Numbers("power_mean", "W"), peaks = Column.Numbers("power_peak", "W");
        Column<double> voltages = Column.Numbers("voltage", "V"), phases = Column.Numbers("phase", "rad"), detunings = Column.Numbers("detuning", "Hz");
        void Append()
        {
            foreach (var run in runs)
            {
                for (var g = 0; g < run.Groups.Length; g++)
                {
                    var group = run.Groups[g];
                    var (sum, peak, voltage, cells) = (0.0, 0.0, Complex.Zero, group.Currents.Length);
                    for (var j = 0; j < cells; j++)
                    {
                        var power = group.Power(group.Currents[j]);
                        (sum, peak, voltage) = (sum + power, Math.Max(peak, power), voltage + group.Voltages[j]);
                    }

                    systems.Add(run.Number);
                    groups.Add(g);
                    means.Add(sum / cells);
                    peaks.Add(peak);
                    voltages.Add(voltage.Magnitude / cells);
                    phases.Add((voltage / run.Direction).Phase);
                    detunings.Add(group.Detuning / Math.Tau);
                }
            }
        }

        return ([systems, groups, means, peaks, voltages, phases, detunings], Append);
    }
}

internal sealed class CavitySignalsProbe(int system, int group) : Probe("One cavity along the turn just tracked, cell by cell.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (station, index) = view.Cycle.Ring.FindControlled(system, group);
        var run = view.Controller(station, index)!;
        var cavity = run.Groups[group];
        (Column<double> Column, Func<int, double> At)[] signals =
        [
            (Column.Numbers("dt", "s"), run.CellStart),
            (Column.Numbers("voltage", "V"), cell => cavity.Voltages[cell].Magnitude),
            (Column.Numbers("phase", "rad"), cell => (cavity.Voltages[cell] / run.Direction).Phase),
            (Column.Numbers("power", "W"), cell => cavity.Power(cavity.Currents[cell])),
            (Column.Numbers("generator_i", "A"), cell => cavity.Currents[cell].Real),
            (Column.Numbers("generator_q", "A"), cell => cavity.Currents[cell].Imaginary),
            (Column.Numbers("beam_i", "A"), cell => run.BeamCurrent[cell].Real),
            (Column.Numbers("beam_q", "A"), cell => run.BeamCurrent[cell].Imaginary),
        ];
        void Append()
        {
            foreach (var (column, at) in signals)
            {
                for (var cell = 0; cell < cavity.Currents.Length; cell++)
                {
                    column.Add(at(cell));
                }
            }
        }

        return ([.. signals.Select(signal => signal.Column)], Append);
    }
}
