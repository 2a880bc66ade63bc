namespace Blond;

internal sealed class TransverseProbe() : Probe("The rms geometric transverse emittances of each bunch.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers("bunch");
        var horizontal = Column.Numbers("emittance_x", "m");
        var vertical = Column.Numbers("emittance_y", "m");
        void Append()
        {
            for (var bunch = 0; bunch < view.Beam.Bunches.Count; bunch++)
            {
                var emittances = view.EmittancesOf(bunch);
                numbers.Add(bunch);
                horizontal.Add(emittances.X);
                vertical.Add(emittances.Y);
            }
        }

        return ([numbers, horizontal, vertical], Append);
    }
}
