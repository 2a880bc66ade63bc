namespace Blond;

/// <summary>Chooses the bins for a beam, and the windows that cover it.</summary>
internal static class GridChoice
{
    public const double BinsPerSigma = 12, BinsPerModePeriod = 16;

    private const int FewestBins = 64, FewestCoastingBins = 256, MostBins = 65536, MostCoastingBins = 1 << 21;

    /// <summary>The user's grid, or by default the coarsest power of two that resolves the shortest bunch and the modes that it can drive.</summary>
    public static BinPattern Choose(Grid? grid, FrozenTurn turn, BucketScale scale, IReadOnlyList<Footprint> beam, bool periodic = false)
    {
        var period = turn.State.RevolutionPeriod;
        if (grid?.Span is var (start, end))
        {
            return BinPattern.Uniform(start, end, grid.Bins, period);
        }

        var coasting = beam.Any(part => part.Coasting);
        scale = coasting && grid is null ? new(1, 0, period) : scale;
        var bins = grid?.Bins ?? DefaultBins(turn, scale, beam, coasting);
        var binsPerTurn = (long)scale.Harmonic * bins;
        return new(new(periodic ? [(0, binsPerTurn)] : Ranges(beam, scale, bins, 0, period / binsPerTurn), binsPerTurn), 0, binsPerTurn, 0, bins);
    }

    /// <summary>The pattern with windows for more of the beam.</summary>
    public static BinPattern Cover(BinPattern pattern, BucketScale scale, BinGrid grid, IEnumerable<Footprint> beam)
    {
        if (pattern.BinsPerBucket is null)
        {
            return pattern;
        }

        var binsPerBucket = (long)Math.Round(scale.Period / grid.Width);
        return pattern.With(Ranges(beam, scale, binsPerBucket, grid.Origin, grid.Width));
    }

    /// <summary>The frequency in Hz of a source that has one.</summary>
    public static double? ModeFrequency(IImpedance source) => source switch
    {
        Resonator resonator => resonator.Frequency,
        TravellingWaveCavity cavity => cavity.Frequency,
        _ => null,
    };

    private static int DefaultBins(FrozenTurn turn, BucketScale scale, IReadOnlyList<Footprint> beam, bool coasting)
    {
        var ring = turn.Ring;

        // A few strays in a bucket of their own must not set the bins for the whole beam.
        var heaviest = beam.Max(part => part.Lump.Intensity);
        var sigma = beam.Where(part => !part.Coasting && part.Lump.Intensity >= 1e-3 * heaviest && part.Lump.Shape.Sigma > 1e-9 * scale.Period)
            .Select(part => part.Lump.Shape.Sigma).DefaultIfEmpty(0).Min();
        var highestMode = turn.Sources.Select(ModeFrequency).OfType<double>()
            .Where(frequency => coasting || frequency * sigma < 4).DefaultIfEmpty(0).Max();
        var needed = scale.Period * Math.Max(sigma > 0 ? BinsPerSigma / sigma : 0, BinsPerModePeriod * highestMode);
        var controlled = ring.Stations.SelectMany(station => station.Rf).Where(system => system.Controller is not null).Select(system => system.Harmonic).DefaultIfEmpty(0).Max();
        needed = Math.Max(needed, (double)FewestBins * controlled / scale.Harmonic);

        // A coasting beam may be captured by any system, also by one that has no voltage yet.
        var capture = Math.Min(MostCoastingBins, BinsPerModePeriod * ring.Stations.SelectMany(station => station.Rf).Select(system => system.Harmonic).DefaultIfEmpty(0).Max());
        return (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(Math.Min(Math.Ceiling(needed), MostBins), coasting ? Math.Max(FewestCoastingBins, capture) : FewestBins));
    }

    private static IEnumerable<(long Start, long End)> Ranges(IEnumerable<Footprint> beam, BucketScale scale, long bins, double origin, double width)
    {
        var first = (long)Math.Round((scale.Start - origin) / width);
        foreach (var (lump, bounded, coasting) in beam)
        {
            var start = coasting ? (long)Math.Round((lump.Support.From - origin) / width) : first + scale.PlaceOf(lump.Mean) * bins;
            var end = start + (coasting ? scale.Harmonic * bins : bins);

            // Beam loading or an injection error can move a bunch partly out of its place.
            var (from, to) = ((long)Math.Floor((lump.Support.From - origin) / width), (long)Math.Ceiling((lump.Support.To - origin) / width));
            yield return (bounded && from < start - 1 ? from - 2 : start, bounded && to > end + 1 ? to + 2 : end);
        }
    }
}

/// <summary>Where a part of the beam needs bins.</summary>
/// <param name="Lump">Its smooth density.</param>
/// <param name="Bounded">Whether its particles really reach the ends of that density, so that the bins must too.</param>
/// <param name="Coasting">Whether it needs the whole turn.</param>
internal readonly record struct Footprint(Lump Lump, bool Bounded = false, bool Coasting = false);
