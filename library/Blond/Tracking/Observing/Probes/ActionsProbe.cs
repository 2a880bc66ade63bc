namespace Blond;

internal sealed class ActionsProbe(long? count)
    : Probe("Macroparticles with the area and the frequency of their orbits; NaN for those in no bucket.")
{
    private const int RowsAtOnce = 4096;

    private readonly ParticlesProbe particles = new(count);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (coordinates, appendCoordinates) = particles.Open(view);
        var times = (Column<double>)coordinates.Single(column => column.Name == "dt");
        var energies = (Column<double>)coordinates.Single(column => column.Name == "dE");
        var actions = Column.Numbers("action", "eV s");
        var emittances = Column.Numbers("emittance", "eV s");
        var frequencies = Column.Numbers("synchrotron_frequency", "Hz");
        void Append()
        {
            var first = times.Values.Count;
            appendCoordinates();
            var orbits = new Orbit[times.Values.Count - first];
            var buckets = new BucketMap();
            buckets.Set(view.Freeze(), view.Voltages());
            Team.For((orbits.Length + RowsAtOnce - 1) / RowsAtOnce, view.Beam.Threads, part =>
            {
                for (var row = part * RowsAtOnce; row < Math.Min((part + 1) * RowsAtOnce, orbits.Length); row++)
                {
                    orbits[row] = buckets.OrbitOf(times.Values[first + row], energies.Values[first + row]);
                }
            });

            foreach (var orbit in orbits)
            {
                actions.Add(orbit.Area / Math.Tau);
                emittances.Add(orbit.Area);
                frequencies.Add(orbit.Frequency);
            }
        }

        return ([.. coordinates, actions, emittances, frequencies], Append);
    }
}
