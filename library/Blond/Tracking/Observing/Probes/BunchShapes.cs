using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// Bins each bunch by itself, on bins that suit its length and its number of particles, whatever the grid of the simulation.
/// Then it measures those profiles.
/// </summary>
internal sealed class BunchShapes(IBeamView view) : ITeamWork
{
    private const int SearchBins = 256;
    private const int MostSearches = 8;
    private const int LeastBunchesPerThread = 2;

    // The core of a bunch lies between these shares of its particles.
    private const double CoreFrom = 0.1;
    private const double CoreTo = 0.9;

    /// <summary>The profile reaches so many core lengths beyond each end of the core, which is to 5.1 σ of a Gaussian.</summary>
    private const double Margin = 1.5;

    /// <summary>The length of the core in σ. It is 2.56 for a Gaussian, and 2.77 for a rectangle.</summary>
    private const double UsualCore = 2.65;

    /// <summary>By how much the core may differ from <see cref="UsualCore"/> before it is searched for.</summary>
    private const double CoreTolerance = 0.15;

    /// <summary>Every measure is NaN, and stays so for a bunch without a core.</summary>
    private static readonly Entry Unmeasured = new() { Shape = new ShapeMeasures([], []), EffectiveLength = double.NaN };

    private IHistograms histograms = null!;
    private Entry[] entries = [];

    private enum Stage
    {
        Guessed,
        Searching,
        CoreFound,
        NoCore,
        Measured,
    }

    /// <summary>The measures of a bunch, as of the latest <see cref="Measure"/>.</summary>
    public ref readonly ShapeMeasures this[int bunch] => ref entries[bunch].Shape;

    /// <summary>The effective length of a bunch in s, without the pairs of each particle with itself.</summary>
    public double EffectiveLength(int bunch) => entries[bunch].EffectiveLength;

    /// <summary>Measures bunches as they are now: those that were injected, or those that the buckets hold.</summary>
    /// <param name="moments">The moments of each, whose count is what its histogram sums to.</param>
    /// <param name="counter">Makes their histograms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(ReadOnlySpan<Moments> moments, IHistograms counter)
    {
        var period = view.IsPeriodic ? view.Cycle.State.RevolutionPeriod : 0;
        histograms = counter;
        Array.Resize(ref entries, moments.Length);
        for (var bunch = 0; bunch < entries.Length; bunch++)
        {
            entries[bunch] = Unmeasured with { Centre = moments[bunch].MeanT, Particles = moments[bunch].Count };
            Guess(ref entries[bunch], moments[bunch].SigmaT, period);
        }

        // Mostly the moments tell where the core is, and one pass over the particles is enough.
        CountAll(Stage.Guessed, period);
        for (var bunch = 0; bunch < entries.Length; bunch++)
        {
            ref var entry = ref entries[bunch];
            var sigma = moments[bunch].SigmaT;
            if (entry.Stage == Stage.Guessed && HasUsualCore(entry, histograms.CountsOf(entry.Request), sigma))
            {
                entry.Stage = Stage.CoreFound;
                continue;
            }

            var reach = period > 0 ? period / 2 : 4 * sigma;
            entry.SearchBetween(entry.Centre - reach, entry.Centre + reach);
        }

        MeasureCounted();

        // A few strays far away make σ large, so the search closes in on the core until that fills enough of its bins.
        for (var attempt = 0; attempt < MostSearches && CountAll(Stage.Searching, period); attempt++)
        {
            foreach (ref var entry in entries.AsSpan())
            {
                if (entry.Stage == Stage.Searching)
                {
                    CloseIn(ref entry, histograms.CountsOf(entry.Request), period);
                }
            }
        }

        if (CountAll(Stage.CoreFound, period))
        {
            MeasureCounted();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ITeamWork.Execute(int member, int members)
    {
        for (var bunch = member; bunch < entries.Length; bunch += members)
        {
            ref var entry = ref entries[bunch];
            if (entry.Stage == Stage.CoreFound)
            {
                MeasureProfile(ref entry, histograms.CountsOf(entry.Request)[1..^1]);
                entry.Stage = Stage.Measured;
            }
        }
    }

    /// <summary>Chooses the bins of the profile from the moments alone, unless rounding would blur them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Guess(ref Entry entry, double sigma, double period)
    {
        var halfCore = UsualCore * sigma / 2;
        var isResolved = sigma > 1e-12 * Math.Abs(entry.Centre);
        entry.Stage = isResolved ? Stage.Guessed : Stage.NoCore;
        if (isResolved)
        {
            entry.Bins = BinsAround(entry, entry.Centre - halfCore, entry.Centre + halfCore, period);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasUsualCore(in Entry entry, ReadOnlySpan<long> counts, double sigma)
    {
        var core = PlaceReaching(counts, CoreTo * entry.Particles) - PlaceReaching(counts, CoreFrom * entry.Particles);
        return Math.Abs(core * entry.Bins.Width / (UsualCore * sigma) - 1) <= CoreTolerance;
    }

    /// <summary>From the counts of a search, chooses the bins of the next search, or those of the profile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CloseIn(ref Entry entry, ReadOnlySpan<long> counts, double period)
    {
        var search = entry.Bins;
        var first = (int)PlaceReaching(counts, CoreFrom * entry.Particles);
        var last = (int)PlaceReaching(counts, CoreTo * entry.Particles);
        var coreStart = search.Start + first * search.Width;
        var coreEnd = search.Start + (last + 1) * search.Width;
        if (last - first < SearchBins / 8)
        {
            entry.SearchBetween(coreStart, coreEnd);
            return;
        }

        entry.Bins = BinsAround(entry, coreStart, coreEnd, period);
        entry.Stage = Stage.CoreFound;
    }

    /// <summary>The bins of the profile of a bunch whose core lies between two times in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Histogram BinsAround(in Entry entry, double coreStart, double coreEnd, double period)
    {
        var coreLength = coreEnd - coreStart;
        var from = coreStart - Margin * coreLength;
        var to = coreEnd + Margin * coreLength;
        if (period > 0)
        {
            from = Math.Max(from, entry.Centre - period / 2);
            to = Math.Min(to, entry.Centre + period / 2);
        }

        // Finer bins are noisier, and noise lifts the maximum from which the FWHM is taken.
        var binsInCore = Math.Clamp(1.6 * Math.Pow(entry.Particles, 0.2), 5, 64);
        return new Histogram(from, to, (int)Math.Round(binsInCore * (to - from) / coreLength));
    }

    /// <summary>Where so many particles have been counted, in bins from the start of the first. It lies within the bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PlaceReaching(ReadOnlySpan<long> counts, double particles)
    {
        // The first and the last entry are no bins: they count the particles outside.
        var lastBin = counts.Length - 3;
        var bin = 0;
        var before = counts[0];
        while (before + counts[bin + 1] < particles && bin < lastBin)
        {
            before += counts[bin + 1];
            bin++;
        }

        var share = (particles - before) / Math.Max(1, counts[bin + 1]);
        return bin + Math.Clamp(share, 0, 0.999);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MeasureProfile(ref Entry entry, ReadOnlySpan<long> counts)
    {
        // There are at most 256 bins.
        Span<double> times = stackalloc double[counts.Length];
        Span<double> density = stackalloc double[counts.Length];
        for (var i = 0; i < counts.Length; i++)
        {
            // A bin of width w holds the mean of the density, which exceeds the value at its centre by w²/24 of the curvature.
            // Taking that excess off also takes w²/12 off the variance.
            var before = counts[Math.Max(i - 1, 0)];
            var after = counts[Math.Min(i + 1, counts.Length - 1)];
            density[i] = counts[i] - (before - 2 * counts[i] + after) / 24.0;
            times[i] = entry.Bins.Centre(i);
        }

        entry.Shape = new ShapeMeasures(times, density);

        // ∫λ² counts the pairs of particles that share a bin, and among them the false pair of each particle with itself.
        var particles = Spans.Sum(density);
        var inverseLength = (particles / entry.Shape.EffectiveLength - 2 * Math.Sqrt(Math.PI) / entry.Bins.Width) / (particles - 1);
        entry.EffectiveLength = inverseLength > 0 ? 1 / inverseLength : double.NaN;
    }

    /// <summary>Measures the profiles whose core has been found, from the latest counts.</summary>
    private void MeasureCounted() => Team.Run(this, Math.Clamp(entries.Length / LeastBunchesPerThread, 1, view.Beam.Threads));

    /// <summary>Counts each bunch at one stage on its present bins, and says whether there was any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CountAll(Stage stage, double period)
    {
        histograms.Clear();
        var any = false;
        for (var bunch = 0; bunch < entries.Length; bunch++)
        {
            ref var entry = ref entries[bunch];
            if (entry.Stage == stage)
            {
                entry.Request = histograms.Add(bunch, entry.Bins, entry.Centre);
                any = true;
            }
        }

        if (any)
        {
            histograms.Count(period);
        }

        return any;
    }

    /// <summary>What is known of one bunch. Times are in s.</summary>
    private struct Entry
    {
        public double Centre;
        public double Particles;
        public Stage Stage;
        public Histogram Bins;

        /// <summary>The number under which <see cref="histograms"/> has its counts.</summary>
        public int Request;

        public ShapeMeasures Shape;
        public double EffectiveLength;

        /// <summary>Sets the bins of the next search, or gives up if rounding would blur them.</summary>
        public void SearchBetween(double from, double to)
        {
            Bins = new Histogram(from, to, SearchBins);
            Stage = Bins.Width > 1e-14 * Math.Abs(Centre) ? Stage.Searching : Stage.NoCore;
        }
    }
}
