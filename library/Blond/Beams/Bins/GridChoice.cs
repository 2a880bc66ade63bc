namespace Blond;

/// <summary>Chooses the bins for a smooth beam, and the windows that cover it.</summary>
internal static class GridChoice
{
    /// <summary>
    /// With this many bins in a period, the RF is exact enough in the kick's table, and so is a controller's beam current.
    /// </summary>
    public const int FewestBinsPerBucket = 64;

    /// <summary>The fewest bins in an RF period for a beam that is not bunched at that period.</summary>
    public const int FewestBinsUnbunched = 16;

    /// <summary>A bunch that is shorter than this share of a bucket is a point charge.</summary>
    public const double PointLength = 1e-9;

    /// <summary>A bunch with less than this share of the strongest one's intensity does not set the bins for the whole beam.</summary>
    public const double NotableShare = 1e-3;

    /// <summary>
    /// Windows and widths stop growing at this many bins, so that a beam which fills a large ring does not take all memory.
    /// </summary>
    public const int MostGrownBins = 1 << 22;

    private const int FewestCoastingBins = 256;
    private const int MostBinsForPoints = 1 << 16;

    /// <summary>Up to this many bins in all, the default grid starts with whole buckets, whose shape matching then has in full.</summary>
    private const int MostBinsOfWholeBuckets = 1 << 15;

    // A narrow window starts with so many rms lengths and bins on each side of its bunch. Matching widens it if fewer lengths are left.
    private const double LengthsAside = 4.3, FewestLengthsAside = 3.7;
    private const int FewestBinsAside = 32;

    /// <summary>The user's grid, or by default the coarsest power of two that resolves the beam and what it drives.</summary>
    /// <remarks>The default bins are <paramref name="fineness"/> times as fine as that.</remarks>
    public static BinPattern Choose(
        Grid? grid, FrozenTurn turn, BucketScale scale, IReadOnlyList<Footprint> beam, bool periodic = false, int fineness = 1)
    {
        var period = turn.State.RevolutionPeriod;
        if (grid?.Span is var (start, end))
        {
            return BinPattern.Uniform(start, end, grid.Bins, period);
        }

        var coasting = beam.Any(part => part.Coasting);
        if (coasting && grid is null)
        {
            scale = new BucketScale(Harmonic: 1, Start: 0, period);
        }

        var bins = grid?.Bins ?? fineness * DefaultBins(turn, scale, beam);
        var binsPerTurn = (long)scale.Harmonic * bins;
        var keepsBuckets = NeedsWholeBuckets(turn.Ring);
        var isNarrow = grid is null && !keepsBuckets && (long)beam.Count * bins > MostBinsOfWholeBuckets;
        var ranges = Ranges(beam, scale, bins, origin: 0, period / binsPerTurn, isNarrow ? LengthsAside : null);

        // A periodic ring has a closed grid, whose turn starts at Δt = 0.
        var ends = new BinLayout([(0, 2), (binsPerTurn - 2, binsPerTurn)], binsPerTurn);
        var layout = periodic ? ends : new BinLayout(ranges, binsPerTurn);
        var pattern = new BinPattern(layout, Origin: 0, binsPerTurn, FixedWidth: 0, bins)
        {
            Adapts = grid is null,
            KeepsBuckets = keepsBuckets,
        };
        return periodic ? pattern.With(grid is null ? ranges : [(0, binsPerTurn)]) : pattern;
    }

    /// <summary>The pattern with windows for more of the beam, or the same one if it has enough.</summary>
    public static BinPattern Cover(BinPattern pattern, BucketScale scale, BinGrid grid, IEnumerable<Footprint> beam)
    {
        if (pattern.BinsPerBucket is null)
        {
            return pattern;
        }

        Footprint[] parts = [.. beam];
        var bins = (long)Math.Round(scale.Period / grid.Width);
        IEnumerable<(long Start, long End)> Needed(double? lengthsAside) => Ranges(parts, scale, bins, grid.Origin, grid.Width, lengthsAside);
        if (!pattern.Adapts || pattern.KeepsBuckets)
        {
            return pattern.With(Needed(null));
        }

        return pattern.Covers(Needed(FewestLengthsAside)) ? pattern : pattern.With(Needed(LengthsAside));
    }

    /// <summary>
    /// Whether a beam loop reads the profile. A tail particle that crossed the end of a window would be noise in its signal.
    /// </summary>
    public static bool NeedsWholeBuckets(Ring ring) => ring.Loops.Any(loop => loop.Sight == LoopSight.Profile);

    /// <summary>The frequency in Hz of a source that has one.</summary>
    public static double? ModeFrequency(IImpedance source) => source switch
    {
        Resonator resonator => resonator.Frequency,
        TravellingWaveCavity cavity => cavity.Frequency,
        _ => null,
    };

    /// <summary>The fewest bins in a turn that the RF of a ring needs, whatever the bunches.</summary>
    /// <param name="ring">The ring.</param>
    /// <param name="coasting">Whether the beam coasts. It may then be captured by any system, also by one that has no voltage yet.</param>
    public static long FewestBinsPerTurn(Ring ring, bool coasting)
    {
        var systems = ring.Stations.SelectMany(station => station.Rf).ToArray();
        var controlled = systems.Where(system => system.Controller is not null).Select(system => (long)system.Harmonic);
        var forControllers = FewestBinsPerBucket * controlled.DefaultIfEmpty(0).Max();
        var forCapture = FewestBinsUnbunched * systems.Select(system => (long)system.Harmonic).DefaultIfEmpty(0).Max();
        return coasting ? Math.Max(Math.Max(FewestCoastingBins, forControllers), Math.Min(forCapture, MostGrownBins / 2)) : forControllers;
    }

    /// <summary>The figures of a smooth beam.</summary>
    public static BeamFigures FiguresOf(FrozenTurn turn, BucketScale scale, IReadOnlyList<Footprint> beam)
    {
        var period = turn.State.RevolutionPeriod;
        var heaviest = beam.Max(part => part.Lump.Intensity);
        var notable = beam.Where(part => part.Lump.Intensity >= NotableShare * heaviest);
        var lengths = notable.Select(part => part.Coasting ? period / 4 : part.Lump.Shape.Sigma);
        var shortest = lengths.Where(length => length > PointLength * scale.Period).DefaultIfEmpty(0).Min();
        var charge = Math.Abs(turn.Ring.Species.Charge) * Constants.ElementaryCharge;
        return new BeamFigures(shortest, charge * heaviest, charge * beam.Sum(part => part.Lump.Intensity) / period);
    }

    private static int DefaultBins(FrozenTurn turn, BucketScale scale, IReadOnlyList<Footprint> beam)
    {
        var rule = new BinWidthRule(turn.Ring, turn.State);
        var figures = FiguresOf(turn, scale, beam);
        var coasting = beam.Any(part => part.Coasting);
        var most = coasting ? MostGrownBins / 2 : figures.Length == 0 ? MostBinsForPoints : rule.MostBinsPerTurn / scale.Harmonic;
        var forBeam = Math.Min(scale.Period / rule.Widest(turn.State, figures), Math.Min(most, 1 << 30));
        var forRf = Math.Max(FewestBinsPerBucket, (double)FewestBinsPerTurn(turn.Ring, coasting) / scale.Harmonic);
        return (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(Math.Max(forBeam, forRf)));
    }

    /// <summary>The bins of each part's bucket, or only so many rms lengths on each side of its middle where those are far fewer.</summary>
    private static IEnumerable<(long Start, long End)> Ranges(
        IEnumerable<Footprint> beam, BucketScale scale, long bins, double origin, double width, double? lengthsAside)
    {
        long Before(double deltaT) => (long)Math.Floor((deltaT - origin) / width);
        long After(double deltaT) => (long)Math.Ceiling((deltaT - origin) / width);

        var first = (long)Math.Round((scale.Start - origin) / width);
        foreach (var (lump, bounded, coasting) in beam)
        {
            var length = Math.Max(lump.Shape.Sigma, FewestBinsAside * width / LengthsAside);
            if (!coasting && lengthsAside is { } lengths && 4 * LengthsAside * length < scale.Period)
            {
                yield return (Before(lump.Mean - lengths * length), After(lump.Mean + lengths * length));
                continue;
            }

            var start = coasting ? (long)Math.Round((lump.Support.From - origin) / width) : first + scale.PlaceOf(lump.Mean) * bins;
            var end = start + (coasting ? scale.Harmonic * bins : bins);

            // Beam loading or an injection error can move a bunch partly out of its place.
            var from = Before(lump.Support.From);
            var to = After(lump.Support.To);
            yield return (bounded && from < start - 1 ? from - 2 : start, bounded && to > end + 1 ? to + 2 : end);
        }
    }
}
