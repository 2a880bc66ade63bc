using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The RF periods of one harmonic in the present turn, by which particles are grouped whichever bunch they came from.</summary>
internal sealed class PresentBuckets(IBeamView view, int harmonic)
{
    private readonly BucketScale scale = ScaleOf(view, harmonic);

    /// <summary>The revolution period in s in a periodic ring, and null in any other.</summary>
    private readonly double? wrapPeriod = view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : null;

    public BucketScale Scale => scale;

    /// <summary>The bucket that holds a finite Δt in s, and that Δt as it counts there: a periodic ring moves it by whole turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long Bucket, double DeltaT) Locate(double deltaT)
    {
        var place = Math.Floor((deltaT - scale.Start) / scale.Period);
        var wholeTurns = wrapPeriod is null ? 0 : Math.Floor(place / harmonic);
        return ((long)(place - wholeTurns * harmonic), deltaT - wholeTurns * (wrapPeriod ?? 0));
    }

    /// <summary>The buckets that hold live particles, in order.</summary>
    public BucketContent[] Contents()
    {
        var beam = view.Beam;
        var allBunches = Enumerable.Range(0, beam.Bunches.Count);
        var portions = beam.Meshes is { } meshes
            ? allBunches.Select(bunch => (Bunch: bunch, Result: SumColumns(meshes[bunch], scale)))
            : Portions.Of(beam, allBunches, (deltaT, deltaE) => SumPortion(deltaT, deltaE).ToArray());

        Dictionary<long, BucketContent> buckets = [];
        foreach (var (bunch, portion) in portions)
        {
            foreach (var (bucket, sums) in portion)
            {
                ref var content = ref CollectionsMarshal.GetValueRefOrAddDefault(buckets, bucket, out _);
                content ??= new BucketContent(bucket);
                content.Add(bunch, beam.WeightOf(bunch), sums);
            }
        }

        return [.. buckets.Values.OrderBy(content => content.Bucket)];
    }

    /// <summary>The moments of a mesh, by bucket. A bucket that only its far tails and ripples reach is left out.</summary>
    private static KeyValuePair<long, Moments>[] SumColumns(Mesh mesh, BucketScale scale)
    {
        const double leastShare = 1e-6;
        var columns = Enumerable.Range(0, mesh.Time.Lines).Select(mesh.MeasureColumn);
        var buckets = columns.AggregateBy(column => scale.PlaceOf(column.OriginT), default(Moments), (sums, column) => sums.Plus(column));
        return [.. buckets.Where(bucket => bucket.Value.Count > (leastShare + mesh.MostNegative) * Mesh.Grains)];
    }

    /// <summary>The moments of some particles, by bucket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<long, Moments> SumPortion(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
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

            var (bucket, wrappedOrigin) = Locate(originT);
            var run = new Moments(i - first, wrappedOrigin, originE, sumT, sumE, sumTT, sumEE, sumTE);
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(buckets, bucket, out _);
            sums = sums.Plus(run);
        }

        return buckets;
    }

    /// <summary>Where the buckets of a harmonic lie in the present turn.</summary>
    private static BucketScale ScaleOf(IBeamView view, int harmonic)
    {
        var state = view.Cycle.State;
        var systems = SystemsOfHarmonic(view.Cycle, harmonic);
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

    private static List<RfTerm> SystemsOfHarmonic(Cycle cycle, int harmonic)
    {
        List<RfTerm> systems = [];
        foreach (var (index, station) in cycle.Ring.Stations.Index())
        {
            systems.AddRange(cycle.Rf(index).Where((_, system) => station.Rf[system].Harmonic == harmonic));
        }

        return systems;
    }
}
