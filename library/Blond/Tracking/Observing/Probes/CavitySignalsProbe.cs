namespace Blond;

internal sealed class CavitySignalsProbe(int system, int group) : Probe("One cavity along the turn just tracked, cell by cell.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (station, index) = view.Cycle.Ring.FindControlled(system, group);
        var controller = view.Controller(station, index)!;
        var cavity = controller.Groups[group];
        (Column<double> Column, Func<int, double> ValueAt)[] signals =
        [
            (Column.Numbers("dt", "s"), controller.CellStart),
            (Column.Numbers("voltage", "V"), cell => cavity.Voltages[cell].Magnitude),
            (Column.Numbers("phase", "rad"), cell => (cavity.Voltages[cell] / controller.Direction).Phase),
            (Column.Numbers("power", "W"), cell => cavity.Power(cavity.Currents[cell])),
            (Column.Numbers("generator_i", "A"), cell => cavity.Currents[cell].Real),
            (Column.Numbers("generator_q", "A"), cell => cavity.Currents[cell].Imaginary),
            (Column.Numbers("beam_i", "A"), cell => controller.BeamCurrent[cell].Real),
            (Column.Numbers("beam_q", "A"), cell => controller.BeamCurrent[cell].Imaginary),
        ];
        void Append()
        {
            foreach (var (column, valueAt) in signals)
            {
                for (var cell = 0; cell < cavity.Currents.Length; cell++)
                {
                    column.Add(valueAt(cell));
                }
            }
        }

        return ([.. signals.Select(signal => signal.Column)], Append);
    }
}
