using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <remarks>It counts the particles in narrow cells of the logarithm of their emittance, so that a beam of any size needs no sorting.</remarks>
internal sealed class EmittanceProbe : Probe
{
    /// <summary>A cell is 0.14% wide.</summary>
    private const int CellsPerOctave = 512;

    /// <summary>The cell of the particles that are in no bucket.</summary>
    private const int Outside = int.MaxValue;

    private readonly ValueList<double> shares;

    /// <summary>That of the buckets by which the particles are grouped; null to group them by bunch.</summary>
    private readonly int? harmonic;

    public EmittanceProbe(ValueList<double> shares, int? harmonic)
        : base("The area of the orbit that holds each share of the live particles; NaN if no bucket holds so many.")
    {
        foreach (var share in shares.Where(share => share is not (> 0 and <= 1)))
        {
            throw new InputException($"A share of Probe.Emittance is {Format.Plain(share)}, but must be above 0 and at most 1. " +
                "Write 95% as 0.95.");
        }

        this.shares = shares.Count > 0 ? shares : new(Enumerable.Range(1, 100).Select(percent => percent / 100.0));
        this.harmonic = harmonic;
    }

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers(harmonic is null ? "bunch" : "bucket");
        var intensities = Column.Numbers("intensity");
        var sharesHeld = Column.Numbers("share");
        var emittances = Column.Numbers("emittance", "eV s");
        void Append()
        {
            foreach (var (number, group) in CountBeam(view))
            {
                var (cells, reached) = group.Cumulative();
                foreach (var share in shares)
                {
                    numbers.Add(number);
                    intensities.Add(group.Intensity);
                    sharesHeld.Add(share);
                    emittances.Add(Quantile(cells, reached, share));
                }
            }
        }

        return ([numbers, intensities, sharesHeld, emittances], Append);
    }

    private protected override Probe? InBuckets(int harmonic) => this.harmonic is null ? new EmittanceProbe(shares, harmonic) : null;

    /// <summary>The emittance in eV s below which a share of the particles lies.</summary>
    /// <param name="cells">The filled cells, rising.</param>
    /// <param name="reached">The share of the particles up to the end of each.</param>
    /// <param name="share">Above 0 and at most 1.</param>
    private static double Quantile(int[] cells, double[] reached, double share)
    {
        // Rounding must not carry a share of exactly so many particles on to the next filled cell.
        var found = Array.BinarySearch(reached, share * (1 - 1e-12));
        var index = found < 0 ? ~found : found;
        if (index == cells.Length || cells[index] == Outside)
        {
            return double.NaN;
        }

        var before = index == 0 ? 0 : reached[index - 1];
        return double.Exp2((cells[index] + (share - before) / (reached[index] - before)) / CellsPerOctave);
    }

    /// <summary>The number of live particles by bucket and cell. Without <paramref name="periods"/>, all are in bucket 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static KeyValuePair<(long Bucket, int Cell), int>[] CountPortion(
        ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE, BucketMap buckets, PresentBuckets? periods)
    {
        Dictionary<(long Bucket, int Cell), int> counts = [];
        for (var i = 0; i < deltaT.Length; i++)
        {
            if (!double.IsNaN(deltaT[i]))
            {
                var area = buckets.OrbitOf(deltaT[i], deltaE[i]).Area;
                var cell = double.IsNaN(area) ? Outside : (int)Math.Floor(CellsPerOctave * Math.Log2(area));
                CollectionsMarshal.GetValueRefOrAddDefault(counts, (periods?.Locate(deltaT[i]).Bucket ?? 0, cell), out _)++;
            }
        }

        return [.. counts];
    }

    private SortedDictionary<long, Group> CountBeam(IBeamView view)
    {
        var beam = view.Beam;
        var periods = harmonic is { } number ? new PresentBuckets(view, number) : null;
        var buckets = new BucketMap();
        buckets.Set(view.Freeze(), view.Voltages());

        // A bunch has its rows even if it is lost.
        SortedDictionary<long, Group> groups = [];
        for (var bunch = 0; periods is null && bunch < beam.Bunches.Count; bunch++)
        {
            groups[bunch] = new Group();
        }

        var allBunches = Enumerable.Range(0, beam.Bunches.Count);
        foreach (var (bunch, counts) in Portions.Of(beam, allBunches, (deltaT, deltaE) => CountPortion(deltaT, deltaE, buckets, periods)))
        {
            var weight = beam.ParticleWeightOf(bunch);
            foreach (var ((bucket, cell), count) in counts)
            {
                var key = periods is null ? bunch : bucket;
                if (!groups.TryGetValue(key, out var group))
                {
                    group = groups[key] = new Group();
                }

                group.Add(cell, count, weight);
            }
        }

        return groups;
    }

    /// <summary>The particles of a bunch or a bucket. They are weighted by charge, unless none of them has any.</summary>
    private sealed class Group
    {
        private readonly Dictionary<int, (double Particles, double Macroparticles)> cells = [];

        public double Intensity { get; private set; }

        public void Add(int cell, int count, double weight)
        {
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, cell, out _);
            sums.Particles += count * weight;
            sums.Macroparticles += count;
            Intensity += count * weight;
        }

        /// <summary>The filled cells, rising, and the share of the particles up to the end of each.</summary>
        public (int[] Cells, double[] Reached) Cumulative()
        {
            int[] filled = [.. cells.Keys];
            Array.Sort(filled);
            var reached = new double[filled.Length];
            var sum = 0.0;
            for (var i = 0; i < filled.Length; i++)
            {
                sum += Intensity > 0 ? cells[filled[i]].Particles : cells[filled[i]].Macroparticles;
                reached[i] = sum;
            }

            return (filled, Array.ConvertAll(reached, part => part / sum));
        }
    }
}
