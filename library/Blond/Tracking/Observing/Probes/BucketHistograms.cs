using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Counts the arrival times in many buckets at once, weighted by charge.</summary>
/// <remarks>The counts of a bucket sum to its <see cref="BucketContent.EffectiveCount"/>, so that they tell their own noise.</remarks>
/// <param name="beam">The particles.</param>
/// <param name="buckets">Where the buckets lie.</param>
/// <param name="contents">The groups that can be asked for.</param>
internal sealed class BucketHistograms(Beam beam, PresentBuckets buckets, BucketContent[] contents) : IHistograms
{
    private readonly List<Request> requests = [];
    private readonly Dictionary<long, int> requestOfBucket = [];

    public void Clear()
    {
        requests.Clear();
        requestOfBucket.Clear();
    }

    public int Add(int bunch, Histogram bins, double centre)
    {
        requestOfBucket.Add(contents[bunch].Bucket, requests.Count);
        requests.Add(new Request(contents[bunch], bins, new double[bins.Entries], new long[bins.Entries]));
        return requests.Count - 1;
    }

    public void Count(double period)
    {
        if (beam.Meshes is { } meshes)
        {
            requests.ForEach(request => AddMeshes(request, meshes));
        }
        else
        {
            AddParticles();
        }

        requests.ForEach(Round);
    }

    public Span<long> CountsOf(int request) => requests[request].Counts;

    /// <summary>Rounds the running sum, so that tails of light particles do not vanish.</summary>
    private static void Round(Request request)
    {
        var countPerWeight = request.Content.EffectiveCount / request.Content.Moments.Count;
        var sum = 0.0;
        var counted = 0L;
        for (var entry = 0; entry < request.Counts.Length; entry++)
        {
            sum += countPerWeight * request.Weights[entry];
            request.Counts[entry] = (long)Math.Round(sum) - counted;
            counted += request.Counts[entry];
        }
    }

    private void AddParticles()
    {
        var bunches = requests.SelectMany(request => request.Content.Parts).Select(part => part.Bunch).Distinct().Order();
        foreach (var (bunch, counts) in Portions.Of(beam, bunches, (deltaT, _) => CountPortion(deltaT)))
        {
            var particles = beam.WeightOf(bunch);
            foreach (var (request, entry, count) in counts)
            {
                requests[request].Weights[entry] += count * requests[request].Content.WeightOf(particles);
            }
        }
    }

    /// <summary>The entries that some particles fill, each with its request and its count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Request, int Entry, int Count)[] CountPortion(ReadOnlySpan<double> times)
    {
        // A bucket that is not asked for has no counts.
        Dictionary<long, (Histogram Bins, int[]? Counts)> met = [];
        foreach (var time in times)
        {
            if (double.IsNaN(time))
            {
                continue;
            }

            var (bucket, deltaT) = buckets.Locate(time);
            ref var own = ref CollectionsMarshal.GetValueRefOrAddDefault(met, bucket, out var isKnown);
            if (!isKnown && requestOfBucket.TryGetValue(bucket, out var request))
            {
                own = (requests[request].Bins, new int[requests[request].Bins.Entries]);
            }

            if (own.Counts is { } counts)
            {
                var bin = Math.Floor((deltaT - own.Bins.Start) / own.Bins.Width);
                counts[(int)Math.Clamp(bin + 1, 0, counts.Length - 1)]++;
            }
        }

        return
        [
            .. from bucket in met
               from entry in (bucket.Value.Counts ?? []).Index()
               where entry.Item > 0
               select (requestOfBucket[bucket.Key], entry.Index, entry.Item),
        ];
    }

    private void AddMeshes(Request request, MeshEngine meshes)
    {
        var bins = request.Bins;
        var shares = new double[bins.Bins + 1];
        foreach (var (bunch, _) in request.Content.Parts)
        {
            var time = meshes[bunch].Time;
            var inBucket = time.Shares.ToArray();
            for (var column = 0; column < inBucket.Length; column++)
            {
                if (buckets.Locate(time.At(column)).Bucket != request.Content.Bucket)
                {
                    inBucket[column] = 0;
                }
            }

            shares[0] = SmoothNodes.Integrate(inBucket, time.LineAt(bins.Start), bins.Width / time.Cell, shares.AsSpan(1));
            var weightOfBunch = Mesh.Grains * request.Content.WeightOf(beam.WeightOf(bunch));
            for (var entry = 0; entry < shares.Length; entry++)
            {
                request.Weights[entry] += weightOfBunch * shares[entry];
            }
        }
    }

    /// <summary>Weights holds the sums of <see cref="BucketContent.WeightOf"/>, from which the counts are rounded.</summary>
    private sealed record Request(BucketContent Content, Histogram Bins, double[] Weights, long[] Counts);
}
