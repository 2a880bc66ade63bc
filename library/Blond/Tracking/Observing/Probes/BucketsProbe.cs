using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

internal sealed class BucketsProbe : Probe
{
    private readonly int harmonic;

    public BucketsProbe(int harmonic) : base(Invariant($"Moments of the live particles in each bucket of harmonic {harmonic}, weighted by charge."))
    {
        Require.Positive(harmonic, "The harmonic number of Probe.Buckets");
        this.harmonic = harmonic;
    }

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var (index, moments, beam) = (Column.WholeNumbers("bucket"), new MomentColumns(), view.Beam);
        void Append()
        {
            var (scale, turn) = (Scale(view), view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : (double?)null);

            // Bunches without intensity beside charged ones have no weight, but still show where they are alone.
            SortedDictionary<long, (Moments Charged, Moments Weightless)> buckets = [];
            foreach (var (bunch, parts) in Portions.Of(beam, Enumerable.Range(0, beam.Bunches.Count), (deltaT, deltaE) => Sort(deltaT, deltaE, scale, turn).ToArray()))
            {
                foreach (var (bucket, part) in parts)
                {
                    var (charged, weightless) = buckets.GetValueOrDefault(bucket);
                    buckets[bucket] = beam.WeightOf(bunch) > 0 ? (charged.Plus(Weighted(part, beam.WeightOf(bunch))), weightless) : (charged, weightless.Plus(part));
                }
            }

            foreach (var (bucket, (charged, weightless)) in buckets)
            {
                index.Add(bucket);
                moments.Add(charged.Count, charged.Count > 0 ? charged : weightless);
            }
        }

        return ([index, .. moments.Columns], Append);
    }

    private static Moments Weighted(in Moments sums, double weight) =>
        new(weight * sums.Count, sums.OriginT, sums.OriginE, weight * sums.SumT, weight * sums.SumE, weight * sums.SumTT, weight * sums.SumEE, weight * sums.SumTE);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<long, Moments> Sort(ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE, BucketScale scale, double? turn)
    {
        Dictionary<long, Moments> buckets = [];
        for (var i = 0; i < deltaT.Length;)
        {
            var place = Math.Floor((deltaT[i] - scale.Start) / scale.Period);
            if (!double.IsFinite(place))
            {
                i++;
                continue;
            }

            // Neighbours mostly share a bucket, so a run of them is summed before it is looked up.
            var (first, time, energy, from) = (i, deltaT[i], deltaE[i], scale.Start + place * scale.Period);
            double sumT = 0, sumE = 0, sumTT = 0, sumEE = 0, sumTE = 0;
            for (i++; i < deltaT.Length && deltaT[i] > from && deltaT[i] < from + scale.Period; i++)
            {
                var (t, e) = (deltaT[i] - time, deltaE[i] - energy);
                (sumT, sumE, sumTT, sumEE, sumTE) = (sumT + t, sumE + e, sumTT + t * t, sumEE + e * e, sumTE + t * e);
            }

            var wraps = turn is null ? 0 : Math.Floor(place / scale.Harmonic);
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(buckets, (long)(place - wraps * scale.Harmonic), out _);
            sums = sums.Plus(new(i - first, time - wraps * (turn ?? 0), energy, sumT, sumE, sumTT, sumEE, sumTE));
        }

        return buckets;
    }

    private BucketScale Scale(IBeamView view)
    {
        var (ring, state) = (view.Cycle.Ring, view.Cycle.State);
        RfTerm[] systems = [.. ring.Stations.SelectMany((station, k) => view.Cycle.Rf(k).Where((_, i) => station.Rf[i].Harmonic == harmonic))];
        var first = systems.FirstOrDefault(term => term.Amplitude != 0, systems.FirstOrDefault(new RfTerm(0, Math.Tau * harmonic / state.RevolutionPeriod, 0)));

        // Systems that slip against the first make buckets of their own.
        var sum = systems.Where(term => Math.Abs(term.AngularFrequency - first.AngularFrequency) * state.RevolutionPeriod < 1e-7)
            .Aggregate(Complex.Zero, (total, term) => total + Complex.FromPolarCoordinates(term.Amplitude, term.Phase));
        var phase = (sum == 0 ? Complex.FromPolarCoordinates(ring.Species.Charge, first.Phase) : sum).Phase;

        // In periods. An accelerating bucket lies wholly within the stationary one, so the energy gain matters only for the numbering.
        var above = state.SlipFactor > 0;
        var stationary = (above ? 0.5 : 0) - phase / Math.Tau;
        var share = view.Freeze().EnergyNeeded / sum.Magnitude;
        var stable = stationary + (Math.Abs(share) < 1 ? (above ? -1 : 1) * Math.Asin(share) / Math.Tau : 0);
        var period = Math.Tau / first.AngularFrequency;
        return new(harmonic, (stationary - Math.Floor(stable + 0.25 + 1e-9) - 0.5) * period, period);
    }
}
