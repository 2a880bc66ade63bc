namespace Blond;

internal sealed class SeparatrixProbe() : Probe("The separatrices of the buckets that hold particles, as closed loops.")
{
    private const int Steps = 48, MostPlaces = 128, Sampled = 4096;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<long> groups = Column.WholeNumbers("group"), loops = Column.WholeNumbers("loop");
        Column<double> times = Column.Numbers("dt", "s"), energies = Column.Numbers("dE", "eV"), periods = Column.Numbers("period", "s");
        void Append()
        {
            var separatrices = new Separatrices(view);
            var (scale, count) = (separatrices.Scale, 0);
            var (columns, take) = new ParticlesProbe(Sampled).Open(view);
            take();
            double[] sample = [.. new Table(columns)["dt"].Where(time => Math.Abs(time) < 1e9 * scale.Period).Order()];
            var places = sample.CountBy(scale.PlaceOf).OrderByDescending(place => place.Value).ToArray();
            long[] chosen = [.. places.Take(MostPlaces).Where(place => place.Value >= places[0].Value / 100.0).Select(place => place.Key).Order()];
            for (int first = 0, last; first < chosen.Length; first = last + 1)
            {
                // Places this close can share a loop, so they are searched together.
                for (last = first; last + 1 < chosen.Length && chosen[last + 1] - chosen[last] <= 3;)
                {
                    last++;
                }

                foreach (var lobe in separatrices.Between(scale.Start + chosen[first] * scale.Period, scale.Start + (chosen[last] + 1) * scale.Period, Steps))
                {
                    if (lobe.Held(sample) >= places[0].Value / 100.0)
                    {
                        groups.Values.AddRange(Enumerable.Repeat<long>(lobe.Group, lobe.Times.Length));
                        loops.Values.AddRange(Enumerable.Repeat<long>(count++, lobe.Times.Length));
                        times.Values.AddRange(lobe.Times);
                        energies.Values.AddRange(lobe.Energies);
                        periods.Values.AddRange(Enumerable.Repeat(view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : double.NaN, lobe.Times.Length));
                    }
                }
            }
        }

        return ([groups, loops, times, energies, periods], Append);
    }
}
