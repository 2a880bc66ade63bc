namespace Blond;

internal sealed class LoopPartsProbe() : Probe("The error and the output of each beam loop at its latest update.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var control = view.Loops;
        if (control is null)
        {
            throw new InputException(
                "Probe.LoopParts has nothing to show, since the ring has no beam loops. Give it some with Loops = […].");
        }

        List<(Column<double> Column, Func<double> Value)> signals = [];
        foreach (var (i, loop) in control.Parts.Select(part => part.Loop).Index())
        {
            // A second loop of one kind gets a number, as in phase_2_error.
            var earlierOfKind = control.Parts.Take(i).Count(part => part.Loop.Word == loop.Word);
            var name = earlierOfKind == 0 ? loop.Word : Invariant($"{loop.Word}_{earlierOfKind + 1}");
            if (loop.ErrorUnit is { } unit)
            {
                signals.Add((Column.Numbers($"{name}_error", unit), () => control.Parts[i].Error));
            }

            signals.Add((Column.Numbers($"{name}_correction", "Hz"), () => control.Parts[i].Output));
        }

        if (control.Length is { } length)
        {
            signals.Add((Column.Numbers("bunch_length", "s"), () => length.Latest));
        }

        void Append()
        {
            foreach (var (column, value) in signals)
            {
                column.Add(value());
            }
        }

        return ([.. signals.Select(signal => signal.Column)], Append);
    }
}
