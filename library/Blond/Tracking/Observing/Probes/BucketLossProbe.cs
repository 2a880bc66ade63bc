namespace Blond;

/// <remarks>
/// A particle that has been removed has no present bucket. So the parts of a bunch share its losses in proportion to their
/// survivors, and the rows add up to those of <see cref="LossProbe"/>.
/// </remarks>
internal sealed class BucketLossProbe(int harmonic)
    : Probe(Invariant($"The real particles in each RF period of harmonic {harmonic}, those in no bucket, and its share of its bunches' losses."))
{
    private static readonly LossCause[] Causes = Enum.GetValues<LossCause>();

    private readonly int harmonic = harmonic;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var beam = view.Beam;
        var numbers = Column.WholeNumbers("bucket");
        var intensities = Column.Numbers("intensity");
        var columns = new LossColumns(view.Cycle.Ring.Species);
        var atStart = new Lazy<BucketScale>(() => BucketScale.Of(new FrozenTurn(new Cycle(view.Cycle.Ring))));
        void Append()
        {
            var buckets = new PresentBuckets(view, harmonic);
            var contents = buckets.Contents();
            var shares = SharesOfLosses(contents, beam.Bunches.Count, bunch => PlaceOfLost(bunch, buckets)).ToLookup(share => share.Bucket);
            var outside = view.CountOutsideBuckets(buckets).ToLookup(part => part.Bucket);
            var alive = contents.ToDictionary(content => content.Bucket, content => content.Intensity);
            foreach (var bucket in alive.Keys.Union(shares.Select(ofBucket => ofBucket.Key)).Order())
            {
                var (byCause, decayed) = LostBy(shares[bucket], beam);
                var uncaptured = outside[bucket].Sum(part => part.Count * beam.WeightOf(part.Bunch));
                numbers.Add(bucket);
                intensities.Add(alive.GetValueOrDefault(bucket));
                columns.Add(byCause.Sum() + decayed, byCause, decayed, uncaptured);
            }
        }

        // A bunch without survivors counts at the same share of the turn as its Bucket had at turn 0.
        long PlaceOfLost(int bunch, PresentBuckets buckets)
        {
            var scale = atStart.Value;
            var shareOfTurn = (scale.Start / scale.Period + beam.Bunches[bunch].Bucket + 0.5) / scale.Harmonic;
            return buckets.Locate(shareOfTurn * view.Cycle.State.RevolutionPeriod).Bucket;
        }

        return ([numbers, intensities, .. columns.Columns], Append);
    }

    /// <summary>The buckets that answer for each bunch's losses. One that holds only strays of the bunch answers for none.</summary>
    /// <param name="contents">The buckets with live particles.</param>
    /// <param name="bunches">The number of bunches.</param>
    /// <param name="placeOfLost">The bucket for a bunch that has no survivors.</param>
    private static IEnumerable<LossShare> SharesOfLosses(BucketContent[] contents, int bunches, Func<int, long> placeOfLost)
    {
        var fullest = BucketContent.FullestOfEachBunch(contents, bunches);
        var parts = from content in contents
                    from part in content.Parts
                    where part.Count >= BucketContent.LeastShareOfPart * fullest[part.Bunch]
                    select (content.Bucket, part.Bunch, part.Count);
        var partsOfBunch = parts.ToLookup(part => part.Bunch);
        for (var bunch = 0; bunch < bunches; bunch++)
        {
            var survivors = partsOfBunch[bunch].Sum(part => part.Count);
            if (survivors == 0)
            {
                yield return new LossShare(placeOfLost(bunch), bunch, Share: 1);
            }

            foreach (var part in partsOfBunch[bunch])
            {
                yield return new LossShare(part.Bucket, bunch, part.Count / survivors);
            }
        }
    }

    /// <summary>The real particles that a bucket answers for: for each <see cref="LossCause"/>, and by decay.</summary>
    private static (double[] ByCause, double Decayed) LostBy(IEnumerable<LossShare> shares, Beam beam)
    {
        var byCause = new double[Causes.Length];
        var decayed = 0.0;
        foreach (var (_, bunch, share) in shares)
        {
            var injected = beam.CountOf(bunch);
            var weight = share * beam.Bunches[bunch].Intensity / injected;
            foreach (var cause in Causes)
            {
                byCause[(int)cause] += beam.Decay.LostBy(bunch, cause) * weight;
            }

            decayed += beam.Decay.Decayed(bunch, injected) * weight;
        }

        return (byCause, decayed);
    }

    private readonly record struct LossShare(long Bucket, int Bunch, double Share);
}
