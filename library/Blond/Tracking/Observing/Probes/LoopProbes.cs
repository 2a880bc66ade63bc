namespace Blond;

public abstract partial class Probe
{
    /// <summary>
    /// One row: <c>beam_phase</c> in rad (positive is late), the loops' <c>frequency_offset</c> in Hz and <c>phase_offset</c> in rad of the main RF system,
    /// <c>radial_offset</c> (ΔR/R at a pick-up) and <c>noise_factor</c>. It works without loops too.
    /// </summary>
    public static Probe Loops { get; } = new LoopsProbe();

    /// <summary>
    /// One row, with the latest update of each beam loop: its error, such as <c>phase_error</c>, and its output in Hz before any delay, such as <c>phase_correction</c>.
    /// A bunch-length loop gives its newest measurement, <c>bunch_length</c> in s. All are 0 until the first.
    /// </summary>
    public static Probe LoopParts { get; } = new LoopPartsProbe();
}

internal sealed class LoopsProbe() : Probe("The beam against the main RF system, and what the loops have done to that; 0 where there is no beam to measure.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        // A ring without RF is refused now, and not at the first row.
        _ = new MainRf(view.Cycle);
        Column<double> phase = Column.Numbers("beam_phase", "rad"), frequency = Column.Numbers("frequency_offset", "Hz"), slip = Column.Numbers("phase_offset", "rad");
        Column<double> radial = Column.Numbers("radial_offset"), factor = Column.Numbers("noise_factor");
        void Append()
        {
            var (loops, state) = (view.Loops, view.Cycle.State);
            var centroid = view.Beam.Centroid(state.Turn);
            phase.Add(view.BeamPhase(windowed: true));
            frequency.Add(loops?.FrequencyOffset ?? 0);
            slip.Add(loops?.PhaseOffset ?? 0);
            radial.Add(centroid.Count > 0 ? BeamSignals.RadialOffsetOf(state, centroid.MeanE) : 0);
            factor.Add(view.Cycle.NoiseFactor);
        }

        return ([phase, frequency, slip, radial, factor], Append);
    }
}

internal sealed class LoopPartsProbe() : Probe("The error and the output of each beam loop at its latest update.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var control = view.Loops ?? throw new InputException("Probe.LoopParts has nothing to show, since the ring has no beam loops. Give it some with Loops = […].");
        List<(Column<double> Column, Func<double> Value)> columns = [];
        foreach (var (i, loop) in control.Parts.Select(part => part.Loop).Index())
        {
            var repeat = control.Parts.Take(i).Count(part => part.Loop.Word == loop.Word);
            var name = repeat == 0 ? loop.Word : Invariant($"{loop.Word}_{repeat + 1}");
            if (loop.ErrorUnit is { } unit)
            {
                columns.Add((Column.Numbers($"{name}_error", unit), () => control.Parts[i].Error));
            }

            columns.Add((Column.Numbers($"{name}_correction", "Hz"), () => control.Parts[i].Output));
        }

        if (control.Length is { } length)
        {
            columns.Add((Column.Numbers("bunch_length", "s"), () => length.Latest));
        }

        return ([.. columns.Select(entry => entry.Column)], () => columns.ForEach(entry => entry.Column.Add(entry.Value())));
    }
}
