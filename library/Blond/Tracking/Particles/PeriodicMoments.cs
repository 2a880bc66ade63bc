namespace Blond;

/// <summary>In a periodic ring, measures each bunch in the turn that is centred on it.</summary>
/// <remarks>The end of the turn then cuts no bunch in two.</remarks>
/// <param name="beam">The particles.</param>
/// <param name="cycle">Gives the present period.</param>
/// <param name="start">
/// Where bucket 0 starts, as a share of the turn. Means lie within a turn from there,
/// so that a bunch at Δt = 0 does not hop between the two ends of the turn.
/// </param>
internal sealed class PeriodicMoments(Beam beam, Cycle cycle, double start)
{
    /// <summary>The turn is searched for its best end in so many steps.</summary>
    private const int Sectors = 64;

    // The rest are shares of the turn. A beam that fills it evenly has an rms length of 0.289.
    private const double MostOffCentre = 1.0 / 16;
    private const double ShortLength = 0.1;
    private const double LongLength = 0.2;

    /// <summary>For each bunch, Δt in s of the middle of the turn in which to measure it; NaN if it is whole already.</summary>
    private double[] middles = [];

    private Moments[] moved = [];

    /// <summary>Replaces moments that were taken between Δt = 0 and the period.</summary>
    public void Follow(Span<Moments> bunches)
    {
        var period = cycle.State.RevolutionPeriod;
        Array.Resize(ref middles, bunches.Length);
        Array.Resize(ref moved, bunches.Length);
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            middles[bunch] = MiddleOf(bunch, bunches[bunch], period);
        }

        if (Array.Exists(middles, middle => !double.IsNaN(middle)))
        {
            beam.Engine.Measure(moved, new TurnWindows(period, middles));
        }

        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            // A bunch that was whole after all keeps the bits of its first measurement.
            if (!double.IsNaN(middles[bunch]) && moved[bunch].SigmaT < (1 - 1e-9) * bunches[bunch].SigmaT)
            {
                bunches[bunch] = moved[bunch];
            }

            // A bunch without particles has a mean of NaN, which is neither early nor late.
            var turnsLate = Math.Floor(bunches[bunch].MeanT / period - start);
            if (turnsLate is > 0 or < 0)
            {
                bunches[bunch] = bunches[bunch] with { OriginT = bunches[bunch].OriginT - turnsLate * period };
            }
        }
    }

    /// <summary>The variance, in sectors squared, of counts in a turn that starts with one of the sectors.</summary>
    private static double Variance(long[] counts, int first)
    {
        var sums = default(Moments);
        for (var sector = 0; sector < Sectors; sector++)
        {
            sums = sums.Plus(Moments.Of(sector, 0, weight: counts[(first + sector) % Sectors]));
        }

        return sums.SigmaT * sums.SigmaT;
    }

    private double MiddleOf(int bunch, in Moments moments, double period)
    {
        // Even one particle half a turn from the mean would make the rms length larger than this.
        var isCompact = !(moments.SigmaT * Math.Sqrt(moments.Count) >= 0.45 * period);
        var isCentred = Math.Abs(moments.MeanT / period - 0.5) < MostOffCentre && moments.SigmaT < LongLength * period;
        if (isCompact || isCentred)
        {
            return double.NaN;
        }

        return moments.SigmaT < ShortLength * period ? moments.MeanT : SearchMiddle(bunch, moments.Count, period);
    }

    /// <summary>The middle of the turn in which a long bunch is shortest; NaN if none is clearly better than that from Δt = 0.</summary>
    private double SearchMiddle(int bunch, double particles, double period)
    {
        var sectors = new Histogram(0, period, Sectors);
        var counts = new long[Sectors];
        foreach (var (_, portion) in Portions.Of(beam, [bunch], (deltaT, _) => sectors.Count(deltaT, period / 2, period)))
        {
            for (var sector = 0; sector < Sectors; sector++)
            {
                counts[sector] += portion[sector];
            }
        }

        // In a beam that fills the turn, the variance changes with the end by noise alone, and its mean must not hop with that.
        double[] variances = [.. Enumerable.Range(0, Sectors).Select(first => Variance(counts, first))];
        var noise = Math.Min(0.5, 5 / Math.Sqrt(particles));
        var best = Array.IndexOf(variances, variances.Min());
        return variances[best] < (1 - noise) * variances[0] ? ((double)best / Sectors + 0.5) * period : double.NaN;
    }
}
