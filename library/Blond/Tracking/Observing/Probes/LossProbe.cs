using System.Runtime.CompilerServices;

namespace Blond;

internal sealed class LossProbe()
    : Probe("The real particles that each bunch has lost so far, by cause, and those alive but in no bucket.")
{
    private static readonly LossCause[] Causes = Enum.GetValues<LossCause>();

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        var numbers = Column.WholeNumbers("bunch");
        var columns = new LossColumns(view.Cycle.Ring.Species);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Append()
        {
            var outside = view.CountOutsideBuckets();
            Span<double> byCause = stackalloc double[Causes.Length];
            for (var bunch = 0; bunch < outside.Length; bunch++)
            {
                // The division comes first, so that a bunch which is lost whole has lost exactly its intensity.
                var count = beam.CountOf(bunch);
                var intensity = beam.Bunches[bunch].Intensity;
                double Real(double macroparticles) => macroparticles / count * intensity;

                var decayed = beam.Decay.Decayed(bunch, count);
                var lost = decayed;
                foreach (var cause in Causes)
                {
                    var macroparticles = beam.Decay.LostBy(bunch, cause);
                    byCause[(int)cause] = Real(macroparticles);
                    lost += macroparticles;
                }

                numbers.Add(bunch);
                columns.Add(Real(lost), byCause, Real(decayed), Real(outside[bunch] * beam.Decay.SurvivalOf(bunch)));
            }
        }

        return ([numbers, .. columns.Columns], Append);
    }

    private protected override Probe InBuckets(int harmonic) => new BucketLossProbe(harmonic);
}

/// <summary>The columns that count lost particles. Only a species that decays has a column for that.</summary>
internal sealed class LossColumns(Species species)
{
    private readonly Column<double> lost = Column.Numbers("lost");
    private readonly Column<double>? decay = species.Decays ? Column.Numbers("lost_decay") : null;
    private readonly Column<double> outside = Column.Numbers("outside_bucket");

    /// <summary>In the order of <see cref="LossCause"/>.</summary>
    private readonly Column<double>[] causes =
        [Column.Numbers("lost_time"), Column.Numbers("lost_energy"), Column.Numbers("lost_separatrix"), Column.Numbers("lost_element")];

    public Column[] Columns => decay is null ? [lost, .. causes, outside] : [lost, .. causes, decay, outside];

    /// <summary>Adds a row, in real particles.</summary>
    public void Add(double all, ReadOnlySpan<double> byCause, double decayed, double outsideBucket)
    {
        lost.Add(all);
        for (var cause = 0; cause < causes.Length; cause++)
        {
            causes[cause].Add(byCause[cause]);
        }

        decay?.Add(decayed);
        outside.Add(outsideBucket);
    }
}
