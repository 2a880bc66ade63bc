using System.Runtime.CompilerServices;

namespace Blond;

internal sealed class LossProbe()
    : Probe("The real particles that each bunch has lost so far, by cause, and those alive but in no bucket.")
{
    private static readonly string[] Names =
        ["lost", "lost_time", "lost_energy", "lost_separatrix", "lost_element", "outside_bucket"];

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        var losses = beam.Losses;
        var numbers = Column.WholeNumbers("bunch");
        var columns = Array.ConvertAll(Names, name => Column.Numbers(name));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Append()
        {
            var outside = view.CountOutsideBuckets();
            for (var bunch = 0; bunch < outside.Length; bunch++)
            {
                var description = beam.Bunches[bunch];
                ReadOnlySpan<long> counts =
                [
                    losses[bunch], losses[bunch, LossCause.Time], losses[bunch, LossCause.Energy], losses[bunch, LossCause.Separatrix],
                    losses[bunch, LossCause.Element], outside[bunch],
                ];
                numbers.Add(bunch);
                for (var i = 0; i < counts.Length; i++)
                {
                    columns[i].Add((double)counts[i] / beam.CountOf(bunch) * description.Intensity);
                }
            }
        }

        return ([numbers, .. columns], Append);
    }
}
