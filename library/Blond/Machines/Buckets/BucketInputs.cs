using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Tells, without allocating, whether a <see cref="FrozenTurn"/> made now would have other buckets than at the last asking.</summary>
/// <remarks>It lists every number that the constructor of <see cref="FrozenTurn"/> reads from a cycle.</remarks>
internal sealed class BucketInputs
{
    private List<double> numbers = [];
    private List<double> earlierNumbers = [];
    private RingState state;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HaveChanged(Cycle cycle)
    {
        (numbers, earlierNumbers) = (earlierNumbers, numbers);
        numbers.Clear();
        numbers.Add(cycle.EnergyGain);
        for (var station = 0; station < cycle.Ring.Stations.Count; station++)
        {
            ListStation(cycle, station);
        }

        var earlierState = state;
        state = cycle.State with { Instant = default };
        return state != earlierState || !CollectionsMarshal.AsSpan(numbers).SequenceEqual(CollectionsMarshal.AsSpan(earlierNumbers));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListStation(Cycle cycle, int station)
    {
        var arc = cycle.LastArc(station);
        List(arc);
        numbers.Add(cycle.Radiation(station, arc)?.Loss ?? 0);
        if (cycle.HasNext)
        {
            List(cycle.Arc(station));
            numbers.Add(cycle.EnergyStep(station));
        }

        for (var system = 0; system < cycle.Ring.Stations[station].Rf.Count; system++)
        {
            var term = cycle.Term(station, system, withNoise: false);
            var coming = cycle.HasNext ? cycle.Coming(station, system) : default;
            numbers.AddRange(term.Amplitude, term.AngularFrequency, term.Phase);
            numbers.AddRange(cycle.RelativeOffset(station, system), coming.Offset, coming.FrequencyStep);
        }
    }

    private void List(in Arc arc) => numbers.AddRange(arc.Duration, arc.Energy, arc.Momentum, arc.Alpha0, arc.Alpha1, arc.Alpha2);
}
