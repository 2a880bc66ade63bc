namespace Blond;

internal sealed class LossProbe() : Probe("The real particles that each bunch has lost so far, by cause, and those alive but in no bucket.")
{
    private static readonly string[] Names = ["lost", "lost_time", "lost_energy", "lost_separatrix", "lost_element", "outside_bucket"];

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (index, beam, losses) = (Column.WholeNumbers("bunch"), view.Beam, view.Beam.Losses);
        Column<double>[] columns = [.. Names.Select(name => Column.Numbers(name))];
        void Append()
        {
            foreach (var (bunch, outside) in view.CountOutsideBuckets().Index())
            {
                index.Add(bunch);
                long[] counts = [losses[bunch], .. Enum.GetValues<LossCause>().Select(cause => losses[bunch, cause]), outside];
                foreach (var (column, count) in columns.Zip(counts))
                {
                    column.Add((double)count / beam.Bunches[bunch].Macroparticles * beam.Bunches[bunch].Intensity);
                }
            }
        }

        return ([index, .. columns], Append);
    }
}
