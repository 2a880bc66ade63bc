namespace Blond;

/// <remarks>
/// No engine keeps the place at which it lost a particle. So a bunch's losses can only be given to a bucket that holds all the rest.
/// </remarks>
internal sealed class BucketLossProbe(int harmonic)
    : Probe(Invariant($"The real particles in each RF period of harmonic {harmonic}, those in no bucket, and the losses of its bunch."))
{
    /// <summary>A bucket with this share of a bunch's survivors holds that bunch.</summary>
    private const double NearlyAll = 0.95;

    private static readonly LossCause[] Causes = Enum.GetValues<LossCause>();

    private readonly int harmonic = harmonic;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        var numbers = Column.WholeNumbers("bucket");
        var intensities = Column.Numbers("intensity");
        var columns = new LossColumns(view.Cycle.Ring.Species);
        void Append()
        {
            var buckets = new PresentBuckets(view, harmonic);
            var contents = buckets.Contents();
            var fullest = BucketContent.FullestOfEachBunch(contents, beam.Bunches.Count);
            var outside = view.CountOutsideBuckets(buckets).ToLookup(part => part.Bucket);
            foreach (var content in contents)
            {
                var (byCause, decayed) = LostBy(content, beam, fullest);
                var uncaptured = outside[content.Bucket].Sum(part => part.Count * beam.WeightOf(part.Bunch));
                numbers.Add(content.Bucket);
                intensities.Add(content.Intensity);
                columns.Add(byCause.Sum() + decayed, byCause, decayed, uncaptured);
            }
        }

        return ([numbers, intensities, .. columns.Columns], Append);
    }

    /// <summary>The real particles that the bunches in a bucket have lost: for each <see cref="LossCause"/>, and by decay.</summary>
    private static (double[] ByCause, double Decayed) LostBy(BucketContent content, Beam beam, double[] fullest)
    {
        var byCause = new double[Causes.Length];
        var decayed = 0.0;
        foreach (var (bunch, count) in content.Parts)
        {
            var injected = beam.CountOf(bunch);
            var alive = injected - beam.Losses[bunch];
            var weight = beam.Bunches[bunch].Intensity / injected;
            var share = ShareOfLosses(count, fullest[bunch], alive);
            foreach (var cause in Causes)
            {
                var particles = beam.Decay.LostBy(bunch, cause) * weight;
                byCause[(int)cause] += particles == 0 ? 0 : share * particles;
            }

            // All parts of a bunch decay alike.
            if (beam.Decay.SurvivalOf(bunch) < 1)
            {
                decayed += beam.Decay.Decayed(bunch, injected) * weight * count / alive;
            }
        }

        return (byCause, decayed);
    }

    /// <summary>1 for the bucket that holds a bunch, 0 for one that has only its strays, and NaN for a part of a split bunch.</summary>
    /// <param name="count">The bunch's macroparticles in the bucket.</param>
    /// <param name="fullest">The most that it has in any bucket.</param>
    /// <param name="alive">All that it has.</param>
    private static double ShareOfLosses(double count, double fullest, double alive)
    {
        if (fullest >= NearlyAll * alive)
        {
            return count == fullest ? 1 : 0;
        }

        return count < (1 - NearlyAll) * fullest ? 0 : double.NaN;
    }
}
