namespace Blond;

internal sealed class CavitiesProbe() : Probe("One cavity of each group, over the turn just tracked.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        // This refuses a ring that has no controller.
        var ring = view.Cycle.Ring;
        ring.FindControlled(system: 0, group: 0);

        var controllers = ring.ControlledSystems().Select(system => view.Controller(system.Station, system.Index)!).ToArray();
        var systems = Column.WholeNumbers("system");
        var groups = Column.WholeNumbers("group");
        var meanPowers = Column.Numbers("power_mean", "W");
        var peakPowers = Column.Numbers("power_peak", "W");
        var voltages = Column.Numbers("voltage", "V");
        var phases = Column.Numbers("phase", "rad");
        var detunings = Column.Numbers("detuning", "Hz");
        var reflectedPowers = Column.Numbers("power_reflected", "W");
        var wallPowers = Column.Numbers("power_wall", "W");
        void AppendRow(RegulatedSystem controller, int groupNumber)
        {
            var group = controller.Groups[groupNumber];
            var cavity = group.Description.Cavity;
            var cells = group.Currents.Length;
            var powerSum = 0.0;
            var peakPower = 0.0;
            var reflectedSum = 0.0;
            var wallSum = 0.0;
            var voltageSum = Complex.Zero;
            for (var cell = 0; cell < cells; cell++)
            {
                var power = group.Power(group.Currents[cell]);
                powerSum += power;
                peakPower = Math.Max(peakPower, power);
                voltageSum += group.Voltages[cell];

                var midVoltage = (group.Voltages[cell] + group.Voltages[cell + 1]) / 2;
                reflectedSum += cavity.ReflectedPower(midVoltage, group.Currents[cell], controller.BeamCurrent[cell]);
                wallSum += cavity.WallPower(midVoltage.Magnitude);
            }

            systems.Add(controller.Number);
            groups.Add(groupNumber);
            meanPowers.Add(powerSum / cells);
            peakPowers.Add(peakPower);
            voltages.Add(voltageSum.Magnitude / cells);
            phases.Add((voltageSum / controller.Direction).Phase);
            detunings.Add(group.Detuning / Math.Tau);
            reflectedPowers.Add(reflectedSum / cells);
            wallPowers.Add(wallSum / cells);
        }

        void Append()
        {
            foreach (var controller in controllers)
            {
                for (var group = 0; group < controller.Groups.Length; group++)
                {
                    AppendRow(controller, group);
                }
            }
        }

        return ([systems, groups, meanPowers, peakPowers, voltages, phases, detunings, reflectedPowers, wallPowers], Append);
    }
}
