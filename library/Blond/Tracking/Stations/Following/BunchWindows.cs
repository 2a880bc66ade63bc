namespace Blond;

/// <summary>The bins that single bunches need on the default grid, as their moments tell.</summary>
internal sealed class BunchWindows(FollowingGrid grid, Cycle cycle, BunchFinder finder, WindowReading reading)
{
    private const double LengthsAside = 4;

    /// <summary>A bunch of a few macroparticles that slips by this many buckets in a turn has left the RF, and is a stray.</summary>
    private const double RunawaySlip = 0.25;

    /// <summary>A slower one gets the bins that it will cross in so many turns.</summary>
    private const double TurnsAhead = 16;

    private int BinsPerBucket => grid.Pattern.BinsPerBucket!.Value;

    /// <summary>The pattern with windows for the bunches whose middles have none.</summary>
    public BinPattern ForHomeless(BinPattern pattern)
    {
        List<(long Start, long End)>? added = null;
        foreach (var bunch in finder.Moments())
        {
            if (Around(bunch, out var middle) is { } range && pattern.Layout.IndexOf(middle) < 0)
            {
                added ??= [];
                added.Add(WithPathAhead(range, bunch));
            }
        }

        return added is null ? pattern : pattern.With(added);
    }

    /// <summary>The pattern with room for the faint bunches, whose arrival at the end of a window no profile shows.</summary>
    public BinPattern ForFaint(BinPattern pattern)
    {
        List<(long Start, long End)>? added = null;
        var bunches = reading.HasFaintBunch && !pattern.Layout.IsWholeTurn ? finder.Moments() : [];
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            if (reading.IsFaint(bunch) && Around(bunches[bunch], out _) is var (start, end) && !pattern.Layout.Covers((start, end)))
            {
                var spare = (end - start) / 2;
                added ??= [];
                added.Add(WithPathAhead((start - spare, end + spare), bunches[bunch]));
            }
        }

        return added is null ? pattern : pattern.With(added);
    }

    /// <summary>The RF periods of the turn that runaway bunches are in, or next to.</summary>
    public HashSet<long> PeriodsOfRunaways()
    {
        HashSet<long> periods = [];
        foreach (var bunch in finder.Moments())
        {
            if (IsRunaway(bunch) && grid.Profile.Grid.TryLocate(bunch.MeanT, out var middle, out _))
            {
                var period = middle / BinsPerBucket;
                periods.UnionWith([PeriodOfTurn(period - 1), PeriodOfTurn(period), PeriodOfTurn(period + 1)]);
            }
        }

        return periods;
    }

    /// <summary>The number that any RF period has within its turn.</summary>
    public long PeriodOfTurn(long period)
    {
        var periods = grid.Pattern.BinsPerTurn!.Value / BinsPerBucket;
        return (period % periods + periods) % periods;
    }

    /// <summary>The bins around a bunch; null for a runaway, and for one longer than half a bucket, whose mean says little.</summary>
    public (long Start, long End)? Around(in Moments bunch, out long middle)
    {
        var bins = grid.Profile.Grid;
        var length = bunch.SigmaT / bins.Width;
        var isNear = Math.Abs(bunch.MeanT) < BucketScale.MostTurnsAway * cycle.State.RevolutionPeriod;
        if (!bins.TryLocate(bunch.MeanT, out middle, out _) || !isNear || !(length < BinsPerBucket / 2.0) || IsRunaway(bunch))
        {
            return null;
        }

        var aside = (long)Math.Max(LengthsAside * length, GridChoice.FewestBinsPerBucket / 2);
        return (middle - aside, middle + aside);
    }

    private static bool IsSparse(in Moments bunch) => bunch.Count < BunchFinder.FewestParticles;

    /// <summary>By how many bins a bunch comes later in each turn.</summary>
    private double SlipOf(in Moments bunch) => cycle.State.DriftPerEnergy * bunch.MeanE / grid.Profile.Grid.Width;

    private bool IsRunaway(in Moments bunch) => IsSparse(bunch) && Math.Abs(SlipOf(bunch)) > RunawaySlip * BinsPerBucket;

    /// <summary>A few macroparticles do not debunch as they drift, so they would need new bins in every turn.</summary>
    private (long Start, long End) WithPathAhead((long Start, long End) range, in Moments bunch)
    {
        var ahead = IsSparse(bunch) ? (long)(TurnsAhead * SlipOf(bunch)) : 0;
        return (range.Start + Math.Min(ahead, 0), range.End + Math.Max(ahead, 0));
    }
}
