namespace Blond;

/// <summary>
/// Bins each bunch by itself, on bins that suit its length and its number of particles, whatever the grid of the simulation.
/// </summary>
internal sealed class ShapeProbe() : Probe("Lengths and fits of the profile of each bunch; NaN where one is undefined.")
{
    private const int SearchBins = 256;
    private const int MostSearches = 8;

    // The core of a bunch lies between these shares of its particles.
    private const double CoreFrom = 0.1;
    private const double CoreTo = 0.9;

    /// <summary>The profile reaches so many core lengths beyond each end of the core, which is to 5.1 σ of a Gaussian.</summary>
    private const double Margin = 1.5;

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var numbers = Column.WholeNumbers("bunch");
        var position = Column.Numbers("position", "s");
        var fwhm = Column.Numbers("fwhm", "s");
        var rms = Column.Numbers("rms", "s");
        var gaussianPosition = Column.Numbers("gaussian_position", "s");
        var gaussianSigma = Column.Numbers("gaussian_sigma", "s");
        var binomialPosition = Column.Numbers("binomial_position", "s");
        var fullLength = Column.Numbers("full_length", "s");
        var exponent = Column.Numbers("exponent");
        var effectiveLength = Column.Numbers("effective_length", "s");
        void Append()
        {
            var beam = view.Beam;
            var period = view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : 0;
            var allMoments = view.Moments().ToArray();
            var profiles = allMoments.Select((moments, bunch) => ProfileOf(beam, bunch, moments, period)).ToArray();
            var shapes = new ProfileShape[profiles.Length];
            Team.For(shapes.Length, beam.Threads, bunch =>
            {
                shapes[bunch] = new ProfileShape(profiles[bunch].Times, profiles[bunch].Density);
            });

            foreach (var (bunch, shape) in shapes.Index())
            {
                var (times, density) = profiles[bunch];
                numbers.Add(bunch);
                position.Add(shape.Position);
                fwhm.Add(shape.Fwhm);
                rms.Add(shape.Rms);
                gaussianPosition.Add(shape.GaussianPosition);
                gaussianSigma.Add(shape.GaussianSigma);
                binomialPosition.Add(shape.BinomialPosition);
                fullLength.Add(shape.FullLength);
                exponent.Add(shape.Exponent);
                effectiveLength.Add(WithoutSelfPairs(shape.EffectiveLength, times, density.Sum()));
            }
        }

        Column[] columns =
        [
            numbers, position, fwhm, rms, gaussianPosition, gaussianSigma, binomialPosition, fullLength, exponent,
            effectiveLength,
        ];
        return (columns, Append);
    }

    /// <summary>The macroparticles per bin, or nothing if no core is found. The period is 0 unless the ring is periodic.</summary>
    private static (double[] Times, double[] Density) ProfileOf(Beam beam, int bunch, Moments moments, double period)
    {
        var centre = moments.MeanT;
        var reach = period > 0 ? period / 2 : 4 * moments.SigmaT;

        // A few strays far away make σ large, so the search closes in on the core until that fills enough of its bins.
        var search = new Histogram(centre - reach, centre + reach, SearchBins);
        for (var attempt = 0; attempt < MostSearches && search.Width > 1e-14 * Math.Abs(centre); attempt++)
        {
            var counts = Count(beam, bunch, search, centre, period);
            var first = BinReaching(counts, CoreFrom * moments.Count);
            var last = BinReaching(counts, CoreTo * moments.Count);
            var coreStart = search.Start + first * search.Width;
            var coreEnd = search.Start + (last + 1) * search.Width;
            if (last - first < SearchBins / 8)
            {
                search = new Histogram(coreStart, coreEnd, SearchBins);
                continue;
            }

            var coreLength = coreEnd - coreStart;
            var from = coreStart - Margin * coreLength;
            var to = coreEnd + Margin * coreLength;
            if (period > 0)
            {
                from = Math.Max(from, centre - reach);
                to = Math.Min(to, centre + reach);
            }

            // Finer bins are noisier, and noise lifts the maximum from which the FWHM is taken.
            var binsInCore = Math.Clamp(1.6 * Math.Pow(moments.Count, 0.2), 5, 64);
            var bins = new Histogram(from, to, (int)Math.Round(binsInCore * (to - from) / coreLength));
            var inBins = Count(beam, bunch, bins, centre, period)[..^1];
            return (bins.Centres(), AtCentres(inBins));
        }

        return ([], []);
    }

    /// <summary><see cref="Histogram.Count"/> for a whole bunch.</summary>
    private static long[] Count(Beam beam, int bunch, Histogram bins, double centre, double period)
    {
        var total = new long[bins.Bins + 1];
        foreach (var (_, counts) in Portions.Of(beam, [bunch], (deltaT, _) => bins.Count(deltaT, centre, period)))
        {
            for (var i = 0; i < total.Length; i++)
            {
                total[i] += counts[i];
            }
        }

        return total;
    }

    /// <summary>The effective length without the pairs of each particle with itself.</summary>
    /// <remarks>∫λ² counts the pairs of particles that share a bin, and such false pairs among them.</remarks>
    private static double WithoutSelfPairs(double length, double[] times, double particles)
    {
        if (double.IsNaN(length))
        {
            return double.NaN;
        }

        var binWidth = times[1] - times[0];
        var inverseLength = (particles / length - 2 * Math.Sqrt(Math.PI) / binWidth) / (particles - 1);
        return inverseLength > 0 ? 1 / inverseLength : double.NaN;
    }

    /// <summary>The first bin by whose end so many particles have been counted, or else the last bin.</summary>
    private static int BinReaching(long[] counts, double particles)
    {
        // The last entry is no bin: it counts the particles before the first bin.
        var lastBin = counts.Length - 2;
        var bin = 0;
        var sum = counts[^1] + counts[0];
        while (sum < particles && bin < lastBin)
        {
            bin++;
            sum += counts[bin];
        }

        return bin;
    }

    /// <summary>The density at the centres of the bins.</summary>
    /// <remarks>
    /// A bin of width w holds the mean of the density, which exceeds the value at its centre by w²/24 of the curvature.
    /// Taking that excess off also takes w²/12 off the variance.
    /// </remarks>
    private static double[] AtCentres(long[] counts)
    {
        var density = new double[counts.Length];
        for (var i = 0; i < counts.Length; i++)
        {
            var before = counts[Math.Max(i - 1, 0)];
            var after = counts[Math.Min(i + 1, counts.Length - 1)];
            density[i] = counts[i] - (before - 2 * counts[i] + after) / 24.0;
        }

        return density;
    }
}
