using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

internal sealed class BucketsProbe : Probe
{
    private readonly int harmonic;

    public BucketsProbe(int harmonic)
        : base(Invariant($"Moments of the live particles in each bucket of harmonic {harmonic}, weighted by charge."))
    {
        Require.Positive(harmonic, "The harmonic number of Probe.Buckets");
        this.harmonic = harmonic;
    }

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers("bucket");
        var moments = new MomentColumns();
        void Append()
        {
            foreach (var (bucket, (charged, weightless)) in SumBeam(view))
            {
                // Bunches without intensity beside charged ones have no weight, but still show where they are alone.
                numbers.Add(bucket);
                moments.Add(charged.Count, charged.Count > 0 ? charged : weightless);
            }
        }

        return ([numbers, .. moments.Columns], Append);
    }

    /// <summary>For each bucket, the moments of the particles that have a weight, and of those that have none.</summary>
    private SortedDictionary<long, (Moments Charged, Moments Weightless)> SumBeam(IBeamView view)
    {
        var beam = view.Beam;
        var scale = Scale(view);
        double? wrapPeriod = view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : null;
        var allBunches = Enumerable.Range(0, beam.Bunches.Count);
        var portions = beam.Meshes is { } meshes
            ? allBunches.Select(bunch => (Bunch: bunch, Result: SumColumns(meshes[bunch], scale)))
            : Portions.Of(beam, allBunches, (deltaT, deltaE) => SumPortion(deltaT, deltaE, scale, wrapPeriod).ToArray());

        SortedDictionary<long, (Moments Charged, Moments Weightless)> buckets = [];
        foreach (var (bunch, portion) in portions)
        {
            var weight = beam.WeightOf(bunch);
            foreach (var (bucket, sums) in portion)
            {
                var total = buckets.GetValueOrDefault(bucket);
                if (weight > 0)
                {
                    total.Charged = total.Charged.Plus(Weighted(sums, weight));
                }
                else
                {
                    total.Weightless = total.Weightless.Plus(sums);
                }

                buckets[bucket] = total;
            }
        }

        return buckets;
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

    /// <summary>The moments of a mesh, by bucket. A bucket that only its far tails and ripples reach is left out.</summary>
    private static KeyValuePair<long, Moments>[] SumColumns(Mesh mesh, BucketScale scale)
    {
        const double leastShare = 1e-6;
        var columns = Enumerable.Range(0, mesh.Time.Lines).Select(mesh.MeasureColumn);
        var buckets = columns.AggregateBy(column => scale.PlaceOf(column.OriginT), default(Moments), (sums, column) => sums.Plus(column));
        return [.. buckets.Where(bucket => bucket.Value.Count > (leastShare + mesh.MostNegative) * Mesh.Grains)];
    }

    /// <summary>The moments of some particles, by bucket.</summary>
    /// <remarks><paramref name="wrapPeriod"/> is the revolution period in s in a periodic ring, and null in any other.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<long, Moments> SumPortion(
        ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE, BucketScale scale, double? wrapPeriod)
    {
        Dictionary<long, Moments> buckets = [];
        var i = 0;
        while (i < deltaT.Length)
        {
            var first = i;
            i++;
            var place = Math.Floor((deltaT[first] - scale.Start) / scale.Period);
            if (!double.IsFinite(place))
            {
                continue;
            }

            // Neighbouring particles mostly share a bucket, so a run of them is summed before the bucket is looked up.
            var (originT, originE) = (deltaT[first], deltaE[first]);
            var bucketStart = scale.Start + place * scale.Period;
            var bucketEnd = bucketStart + scale.Period;
            double sumT = 0, sumE = 0, sumTT = 0, sumEE = 0, sumTE = 0;
            while (i < deltaT.Length && deltaT[i] > bucketStart && deltaT[i] < bucketEnd)
            {
                var (t, e) = (deltaT[i] - originT, deltaE[i] - originE);
                sumT += t;
                sumE += e;
                sumTT += t * t;
                sumEE += e * e;
                sumTE += t * e;
                i++;
            }

            var wholeTurns = wrapPeriod is null ? 0 : Math.Floor(place / scale.Harmonic);
            var bucket = (long)(place - wholeTurns * scale.Harmonic);
            var wrappedOrigin = originT - wholeTurns * (wrapPeriod ?? 0);
            var run = new Moments(i - first, wrappedOrigin, originE, sumT, sumE, sumTT, sumEE, sumTE);
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(buckets, bucket, out _);
            sums = sums.Plus(run);
        }

        return buckets;
    }

    /// <summary>Where the buckets of this harmonic lie in the present turn.</summary>
    private BucketScale Scale(IBeamView view)
    {
        var state = view.Cycle.State;
        var systems = SystemsOfHarmonic(view.Cycle);
        var withoutSystem = new RfTerm(0, Math.Tau * harmonic / state.RevolutionPeriod, 0);
        var leading = systems.FirstOrDefault(term => term.Amplitude != 0, systems.FirstOrDefault(withoutSystem));

        // Systems that do not keep pace with the leading one make buckets of their own, so they are left out.
        var total = Complex.Zero;
        foreach (var term in systems)
        {
            if (Math.Abs(term.AngularFrequency - leading.AngularFrequency) * state.RevolutionPeriod < 1e-7)
            {
                total += Complex.FromPolarCoordinates(term.Amplitude, term.Phase);
            }
        }

        // Without voltage, the phase is that of a positive one.
        var direction = total == 0 ? Complex.FromPolarCoordinates(view.Cycle.Ring.Species.Charge, leading.Phase) : total;

        // The two centres are in RF periods. An accelerating bucket lies wholly within the stationary one,
        // so the energy gain matters only for the numbering.
        var isAboveTransition = state.SlipFactor > 0;
        var stationaryCentre = (isAboveTransition ? 0.5 : 0) - direction.Phase / Math.Tau;
        var shareOfVoltage = view.Freeze().EnergyNeeded / total.Magnitude;
        var shift = Math.Abs(shareOfVoltage) < 1 ? Math.Asin(shareOfVoltage) / Math.Tau : 0;
        var stableCentre = isAboveTransition ? stationaryCentre - shift : stationaryCentre + shift;

        // Bucket 0 has its stable point between −1/4 and 3/4 of a period.
        var wholePeriods = Math.Floor(stableCentre + 0.25 + 1e-9);
        var period = Math.Tau / leading.AngularFrequency;
        return new BucketScale(harmonic, (stationaryCentre - wholePeriods - 0.5) * period, period);
    }

    private List<RfTerm> SystemsOfHarmonic(Cycle cycle)
    {
        List<RfTerm> systems = [];
        foreach (var (index, station) in cycle.Ring.Stations.Index())
        {
            systems.AddRange(cycle.Rf(index).Where((_, system) => station.Rf[system].Harmonic == harmonic));
        }

        return systems;
    }
}
