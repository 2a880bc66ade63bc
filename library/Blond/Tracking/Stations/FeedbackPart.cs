using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The bunch-by-bunch feedbacks of a station.</summary>
/// <remarks>They see the buckets in the profile, not the numbers of the bunches.</remarks>
/// <param name="site">The station.</param>
/// <param name="scale">The buckets at turn 0.</param>
internal sealed class FeedbackPart(PartSite site, BucketScale scale) : IStationPart
{
    /// <summary>A bucket counts as filled from the first turn in which it holds this share of the fullest one.</summary>
    private const double LeastShare = 1e-3;

    private readonly IReadOnlyList<BunchFeedback> feedbacks = site.Cycle.Ring.Stations[site.Station].Feedbacks;
    private readonly double[][] states =
        [.. site.Cycle.Ring.Stations[site.Station].Feedbacks.Select(_ => Array.Empty<double>())];
    private readonly List<Segment> segments = [];

    /// <summary>The numbers of the filled buckets, rising. The arrays below have an entry for each.</summary>
    private long[] places = [];

    private double[] centroids = [];
    private double[] weights = [];
    private double[] moments = [];
    private double[] voltsOfOne = [];
    private double[] voltsOfAll = [];

    /// <summary>Feedbacks induce nothing, and no probe shows their voltage.</summary>
    public void Evaluate(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
    }

    /// <summary>A feedback gives its voltage and takes its reading in one step.</summary>
    /// <remarks>It reads the profile's weights and not the charges, so it works for a beam without intensity too.</remarks>
    public void Commit(in Passage passage, ReadOnlySpan<double> charge, BinFields fields)
    {
        var period = passage.Ring.RevolutionPeriod / scale.Harmonic;
        var start = (scale.Start / scale.Period - site.Grid.Slip * scale.Harmonic) * period;
        CutAtBuckets(site.Grid.Profile, start, period);
        ReadCentroids();
        UpdateFeedbacks(passage.Ring);

        var applied = fields.Applied;
        foreach (var segment in segments)
        {
            if (segment.Filled >= 0)
            {
                var bins = applied.Slice(segment.Offset, segment.Bins);
                Spans.Scale(bins, 1, voltsOfAll[segment.Filled], bins);
            }
        }
    }

    /// <summary>A feedback of another kind or size than the stored one starts afresh.</summary>
    public void Keep(StateArchive archive)
    {
        var binPaths = Grids.PathsOfBins(site.Cycle.Ring);
        if (!archive.Part(Invariant($"buckets of the feedbacks of station {site.Station}"), KeepBuckets, binPaths))
        {
            places = [];
            centroids = [];
        }

        FitToPlaces();
        foreach (var (index, feedback) in feedbacks.Index())
        {
            if (archive.IsRestoring)
            {
                states[index] = NewState(feedback);
            }

            var kind = feedback.GetType().Name;
            var name = Invariant($"feedback {index} of station {site.Station}, a {kind} of {states[index].Length} numbers");
            archive.Part(name, state => state.Keep<double>(states[index]), binPaths);
        }
    }

    private void KeepBuckets(StateStream state)
    {
        places = state.KeptList(places, state.Kept);
        centroids = state.KeptList(centroids, state.Kept);
    }

    private void UpdateFeedbacks(in RingState ring)
    {
        Array.Clear(voltsOfAll);
        for (var index = 0; index < feedbacks.Count && places.Length > 0; index++)
        {
            Array.Clear(voltsOfOne);
            feedbacks[index].Update(ring, centroids, states[index], voltsOfOne);
            for (var filled = 0; filled < voltsOfOne.Length; filled++)
            {
                if (!double.IsFinite(voltsOfOne[filled]))
                {
                    throw NotFinite(feedbacks[index], ring.Turn);
                }

                voltsOfAll[filled] += voltsOfOne[filled];
            }
        }
    }

    /// <summary>Cuts the windows at the ends of the buckets.</summary>
    /// <remarks>Bucket 0 starts at <paramref name="start"/>, and each lasts a <paramref name="period"/>, both in s.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CutAtBuckets(BeamProfile profile, double start, double period)
    {
        var grid = profile.Grid;
        segments.Clear();
        foreach (var window in grid.Layout.Windows)
        {
            var first = window.Start;
            while (first < window.End)
            {
                var place = (long)Math.Floor((grid.Centre(first) - start) / period);
                var firstOfNext = (long)Math.Ceiling((start + (place + 1) * period - grid.Origin) / grid.Width - 0.5);
                var end = Math.Clamp(firstOfNext, first + 1, window.End);
                var offset = window.Offset + (int)(first - window.Start);
                var bins = (int)(end - first);
                var (weight, momentInBins) = Spans.SumAndMoment(profile.Weights.AsSpan(offset, bins));
                var moment = momentInBins * grid.Width + weight * (grid.Centre(end) - start - place * period);
                var placeInTurn = grid.Layout.Closed ? (place % scale.Harmonic + scale.Harmonic) % scale.Harmonic : place;
                segments.Add(new Segment(placeInTurn, offset, bins, weight, moment));
                first = end;
            }
        }
    }

    private void ReadCentroids()
    {
        var fullest = 0.0;
        var fullestUnknown = 0.0;
        var expected = 0;
        Array.Clear(weights);
        Array.Clear(moments);
        foreach (ref var segment in CollectionsMarshal.AsSpan(segments))
        {
            // Segments mostly come in the order of the filled buckets, which spares the search.
            var isExpected = expected < places.Length && places[expected] == segment.Place;
            segment.Filled = isExpected ? expected : Array.BinarySearch(places, segment.Place);
            fullest = Math.Max(fullest, segment.Weight);
            if (segment.Filled < 0)
            {
                fullestUnknown = Math.Max(fullestUnknown, segment.Weight);
                continue;
            }

            weights[segment.Filled] += segment.Weight;
            moments[segment.Filled] += segment.Moment;
            expected = segment.Filled + 1;
        }

        if (fullestUnknown > LeastShare * fullest)
        {
            AddBuckets(LeastShare * fullest);
            ReadCentroids();
            return;
        }

        for (var filled = 0; filled < places.Length; filled++)
        {
            if (weights[filled] > 0)
            {
                centroids[filled] = scale.Start + places[filled] * scale.Period + moments[filled] / weights[filled];
            }
        }
    }

    /// <summary>Takes in the buckets that hold more than a weight.</summary>
    private void AddBuckets(double leastWeight)
    {
        var earlierPlaces = places;
        var earlierCentroids = centroids;
        var filledNow = segments.Where(segment => segment.Weight > leastWeight).Select(segment => segment.Place);
        places = [.. places.Union(filledNow).Order()];
        var newIndices = Array.ConvertAll(earlierPlaces, place => Array.BinarySearch(places, place));
        centroids = new double[places.Length];
        foreach (var (earlier, now) in newIndices.Index())
        {
            centroids[now] = earlierCentroids[earlier];
        }

        FitToPlaces();
        foreach (var (index, feedback) in feedbacks.Index())
        {
            var earlierState = states[index];
            states[index] = NewState(feedback);
            if (feedback is Damper)
            {
                // A damper's state is that of each bucket in turn, and so can be carried over.
                var sizeOfOne = feedback.StateSize(1);
                foreach (var (earlier, now) in newIndices.Index())
                {
                    Array.Copy(earlierState, earlier * sizeOfOne, states[index], now * sizeOfOne, sizeOfOne);
                }
            }
        }
    }

    private void FitToPlaces()
    {
        weights = new double[places.Length];
        moments = new double[places.Length];
        voltsOfOne = new double[places.Length];
        voltsOfAll = new double[places.Length];
    }

    private double[] NewState(BunchFeedback feedback)
    {
        var size = places.Length == 0 ? 0 : feedback.StateSize(places.Length);
        if (size < 0)
        {
            throw new InputException(Invariant($"{feedback.GetType().Name}.StateSize({places.Length}) is {size}, ") +
                "but it cannot be negative. Give zero or more.");
        }

        return new double[size];
    }

    private TrackingException NotFinite(BunchFeedback feedback, long turn) => new(
        Invariant($"At turn {turn} the voltage of the {feedback.GetType().Name} of station {site.Station} ") +
        "is no longer a finite number. Mend its Update, or lower its gain.");

    /// <summary>The bins of one window that lie in one bucket.</summary>
    /// <remarks>The moment is that of their weight about the bucket's start, in s.</remarks>
    private record struct Segment(long Place, int Offset, int Bins, double Weight, double Moment)
    {
        /// <summary>The index of its bucket among the filled ones; negative if it is none of them.</summary>
        public int Filled { get; set; }
    }
}
