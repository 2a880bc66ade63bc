namespace Blond;

internal sealed class LoopHarmonicProbe() : Probe("The harmonic at which the beam's phase is measured.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        // A ring without RF is refused now, and not at the first row.
        _ = new MainRf(view.Cycle);

        var harmonics = Column.WholeNumbers("harmonic");
        return ([harmonics], () => harmonics.Add(view.BeamPhase(windowed: true).Harmonic));
    }
}
