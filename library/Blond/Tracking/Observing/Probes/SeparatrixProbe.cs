namespace Blond;

internal sealed class SeparatrixProbe() : Probe("The separatrices of the buckets that hold particles, as closed loops.")
{
    private const int StepsPerHalfLoop = 48;
    private const int SampledParticles = 4096;

    /// <summary>The most RF periods in which buckets are looked for. The fullest are taken.</summary>
    private const int MostPlaces = 128;

    /// <summary>Places this close can share a loop, so they are searched together.</summary>
    private const int MostPlacesApart = 3;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var groups = Column.WholeNumbers("group");
        var loops = Column.WholeNumbers("loop");
        var times = Column.Numbers("dt", "s");
        var energies = Column.Numbers("dE", "eV");
        var periods = Column.Numbers("period", "s");
        void Append()
        {
            var period = view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : double.NaN;
            foreach (var (number, lobe) in OccupiedLobes(view).Index())
            {
                var points = lobe.Times.Length;
                groups.Values.AddRange(Enumerable.Repeat<long>(lobe.Group, points));
                loops.Values.AddRange(Enumerable.Repeat<long>(number, points));
                times.Values.AddRange(lobe.Times);
                energies.Values.AddRange(lobe.Energies);
                periods.Values.AddRange(Enumerable.Repeat(period, points));
            }
        }

        return ([groups, loops, times, energies, periods], Append);
    }

    /// <summary>The loops that hold at least 1% as many particles as the fullest RF period.</summary>
    private static IEnumerable<Lobe> OccupiedLobes(IBeamView view)
    {
        var separatrices = new Separatrices(view);
        var scale = separatrices.Scale;
        var sample = SortedSampleOfTimes(view, scale);
        var fullestFirst = sample.CountBy(scale.PlaceOf).OrderByDescending(place => place.Value).ToArray();
        if (fullestFirst.Length == 0)
        {
            yield break;
        }

        var fewestParticles = fullestFirst[0].Value / 100.0;
        var occupied = fullestFirst.Take(MostPlaces).Where(place => place.Value >= fewestParticles);
        var places = occupied.Select(place => place.Key).Order().ToArray();
        var first = 0;
        while (first < places.Length)
        {
            var last = first;
            while (last + 1 < places.Length && places[last + 1] - places[last] <= MostPlacesApart)
            {
                last++;
            }

            var from = scale.Start + places[first] * scale.Period;
            var to = scale.Start + (places[last] + 1) * scale.Period;
            foreach (var lobe in separatrices.Between(from, to, StepsPerHalfLoop))
            {
                if (lobe.Held(sample) >= fewestParticles)
                {
                    yield return lobe;
                }
            }

            first = last + 1;
        }
    }

    /// <summary>Δt of particles from all through the beam, without the lost ones and those that have run far away.</summary>
    private static double[] SortedSampleOfTimes(IBeamView view, BucketScale scale)
    {
        var (columns, append) = new ParticlesProbe(SampledParticles).Open(view);
        append();
        var times = new Table(columns)["dt"];
        return [.. times.Where(time => Math.Abs(time) < 1e9 * scale.Period).Order()];
    }
}
