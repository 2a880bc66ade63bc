namespace Blond;

/// <summary>The live particles in one of the <see cref="PresentBuckets"/>.</summary>
/// <remarks>Bunches without intensity have no weight beside charged ones, but still show where they are alone.</remarks>
internal sealed class BucketContent(long bucket)
{
    /// <summary>With this share of what a bunch has in its fullest bucket, a bucket holds a part of that bunch. With less, it holds strays.</summary>
    public const double LeastShareOfPart = 0.05;

    private readonly List<(int Bunch, double Count)> parts = [];
    private Moments charged;
    private Moments weightless;
    private double squaredWeights;

    public long Bucket => bucket;

    /// <summary>The number of real particles.</summary>
    public double Intensity => charged.Count;

    /// <summary>The moments, with each macroparticle weighted by <see cref="WeightOf"/>.</summary>
    public Moments Moments => Intensity > 0 ? charged : weightless;

    /// <summary>So many equal macroparticles would have the same noise.</summary>
    public double EffectiveCount => Intensity > 0 ? Intensity * Intensity / squaredWeights : weightless.Count;

    /// <summary>The same moments, as if of <see cref="EffectiveCount"/> particles.</summary>
    public Moments EffectiveMoments => Weighted(Moments, EffectiveCount / Moments.Count);

    /// <summary>The bunches that have macroparticles here, in order, and how many.</summary>
    public IReadOnlyList<(int Bunch, double Count)> Parts => parts;

    /// <summary>For each of so many bunches, the most macroparticles that it has in any one bucket.</summary>
    public static double[] FullestOfEachBunch(BucketContent[] contents, int bunches)
    {
        var fullest = new double[bunches];
        foreach (var (bunch, count) in contents.SelectMany(content => content.Parts))
        {
            fullest[bunch] = Math.Max(fullest[bunch], count);
        }

        return fullest;
    }

    /// <summary>What a macroparticle counts here, given the real particles that it stands for.</summary>
    public double WeightOf(double particles) => Intensity > 0 ? particles : 1;

    /// <summary>Adds macroparticles that each stand for <paramref name="weight"/> real ones. Bunches must come in order.</summary>
    public void Add(int bunch, double weight, in Moments sums)
    {
        if (parts.Count > 0 && parts[^1].Bunch == bunch)
        {
            parts[^1] = (bunch, parts[^1].Count + sums.Count);
        }
        else
        {
            parts.Add((bunch, sums.Count));
        }

        if (weight > 0)
        {
            charged = charged.Plus(Weighted(sums, weight));
            squaredWeights += weight * weight * sums.Count;
        }
        else
        {
            weightless = weightless.Plus(sums);
        }
    }

    private static Moments Weighted(in Moments sums, double weight) => sums with
    {
        Count = weight * sums.Count,
        SumT = weight * sums.SumT,
        SumE = weight * sums.SumE,
        SumTT = weight * sums.SumTT,
        SumEE = weight * sums.SumEE,
        SumTE = weight * sums.SumTE,
    };
}
