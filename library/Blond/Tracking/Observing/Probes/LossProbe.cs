namespace Blond;

internal sealed class LossProbe()
    : Probe("The real particles that each bunch has lost so far, by cause, and those alive but in no bucket.")
{
    /// <summary>The total, then the causes in the order of <see cref="LossCause"/>, then the particles in no bucket.</summary>
    private static readonly string[] Names =
        ["lost", "lost_time", "lost_energy", "lost_separatrix", "lost_element", "outside_bucket"];

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        var losses = beam.Losses;
        var numbers = Column.WholeNumbers("bunch");
        var columns = Array.ConvertAll(Names, name => Column.Numbers(name));
        void Append()
        {
            foreach (var (bunch, outside) in view.CountOutsideBuckets().Index())
            {
                var description = beam.Bunches[bunch];
                var byCause = Enum.GetValues<LossCause>().Select(cause => losses[bunch, cause]);
                long[] counts = [losses[bunch], .. byCause, outside];
                numbers.Add(bunch);
                foreach (var (column, count) in columns.Zip(counts))
                {
                    column.Add((double)count / description.Macroparticles * description.Intensity);
                }
            }
        }

        return ([numbers, .. columns], Append);
    }
}
