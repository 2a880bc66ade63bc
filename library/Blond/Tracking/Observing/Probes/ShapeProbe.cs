namespace Blond;

/// <summary>Bins each bunch by itself, on bins that suit its length and its number of particles, whatever the grid of the simulation.</summary>
internal sealed class ShapeProbe() : Probe("Lengths and fits of the profile of each bunch; NaN where one is undefined.")
{
    private const int SearchBins = 256, MostSearches = 8;

    // The core of a bunch lies between these shares of its particles. Its profile reaches 1.5 cores beyond, which is 5.1 σ of a Gaussian.
    private const double CoreFrom = 0.1, CoreTo = 0.9, Margin = 1.5;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var index = Column.WholeNumbers("bunch");
        Column<double>[] columns =
        [
            Column.Numbers("position", "s"), Column.Numbers("fwhm", "s"), Column.Numbers("rms", "s"), Column.Numbers("gaussian_position", "s"), Column.Numbers("gaussian_sigma", "s"),
            Column.Numbers("binomial_position", "s"), Column.Numbers("full_length", "s"), Column.Numbers("exponent"), Column.Numbers("effective_length", "s"),
        ];
        void Append()
        {
            var (beam, period) = (view.Beam, view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : 0);
            var profiles = view.Moments().ToArray().Select((moments, bunch) => ProfileOf(beam, bunch, moments, period)).ToArray();
            var shapes = new ProfileShape[profiles.Length];
            Team.For(shapes.Length, beam.Threads, bunch => shapes[bunch] = new(profiles[bunch].Times, profiles[bunch].Density));
            foreach (var (bunch, shape) in shapes.Index())
            {
                index.Add(bunch);
                double[] values =
                [
                    shape.Position, shape.Fwhm, shape.Rms, shape.GaussianPosition, shape.GaussianSigma, shape.BinomialPosition, shape.FullLength, shape.Exponent,
                    WithoutSelfPairs(shape.EffectiveLength, profiles[bunch].Times, profiles[bunch].Density.Sum()),
                ];
                foreach (var (column, value) in columns.Zip(values))
                {
                    column.Add(value);
                }
            }
        }

        return ([index, .. columns], Append);
    }

    private static (double[] Times, double[] Density) ProfileOf(Beam beam, int bunch, Moments moments, double period)
    {
        var centre = moments.MeanT;
        var reach = period > 0 ? period / 2 : 4 * moments.SigmaT;
        long[] Count(Histogram bins) => Portions.Of(beam, [bunch], (deltaT, _) => bins.Count(deltaT, centre, period)).Select(part => part.Result)
            .Aggregate((total, part) => [.. total.Zip(part, (a, b) => a + b)]);

        // A few strays far away make σ large, so the search closes in on the core.
        var search = new Histogram(centre - reach, centre + reach, SearchBins);
        for (var attempt = 0; attempt < MostSearches && search.Width > 1e-14 * Math.Abs(centre); attempt++)
        {
            var counts = Count(search);
            var (first, last) = (BinOfShare(counts, CoreFrom * moments.Count), BinOfShare(counts, CoreTo * moments.Count));
            search = search with { Start = search.Start + first * search.Width, End = search.Start + (last + 1) * search.Width };
            if (last - first >= SearchBins / 8)
            {
                // Finer bins are noisier, and noise lifts the maximum from which the FWHM is taken.
                var (core, binsInCore) = (search.End - search.Start, Math.Clamp(1.6 * Math.Pow(moments.Count, 0.2), 5, 64));
                var (from, to) = (search.Start - Margin * core, search.End + Margin * core);
                (from, to) = period > 0 ? (Math.Max(from, centre - reach), Math.Min(to, centre + reach)) : (from, to);
                var bins = new Histogram(from, to, (int)Math.Round(binsInCore * (to - from) / core));
                return (bins.Centres(), AtCentres(Count(bins)[..^1]));
            }
        }

        return ([], []);
    }

    // ∫λ² counts pairs of particles in a bin, and would count each particle with itself.
    private static double WithoutSelfPairs(double length, double[] times, double count) =>
        double.IsNaN(length) || (count / length - 2 * Math.Sqrt(Math.PI) / (times[1] - times[0])) / (count - 1) is not (> 0 and var inverse) ? double.NaN : 1 / inverse;

    private static int BinOfShare(long[] counts, double particles)
    {
        var (bin, sum) = (0, counts[^1] + counts[0]);
        while (sum < particles && bin < counts.Length - 2)
        {
            sum += counts[++bin];
        }

        return bin;
    }

    // A bin holds the mean of the density, which exceeds its value at the centre by w²/24 of the curvature. Taking that off also takes w²/12 off the variance.
    private static double[] AtCentres(long[] counts) =>
        [.. counts.Select((count, i) => count - (counts[Math.Max(i - 1, 0)] - 2 * count + counts[Math.Min(i + 1, counts.Length - 1)]) / 24.0)];
}
