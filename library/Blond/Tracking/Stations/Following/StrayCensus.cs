namespace Blond;

/// <summary>How much weight lies outside the windows of the default grid, in each RF period of the ring.</summary>
/// <remarks>
/// The periods are numbered like the buckets, over the turn that is centred on the windows. What lies beyond wraps around.
/// </remarks>
internal sealed class StrayCensus
{
    private readonly long firstPeriod;
    private readonly double[] weights;

    public StrayCensus(FollowingGrid grid)
    {
        var pattern = grid.Pattern;
        var layout = pattern.Layout;
        var binsPerPeriod = pattern.BinsPerBucket!.Value;
        var periods = pattern.BinsPerTurn!.Value / binsPerPeriod;
        firstPeriod = (layout.Start + layout.Span / 2) / binsPerPeriod - periods / 2;

        // Two bins for each period, since a grid needs two. The RF's slip is then followed to a quarter of a period.
        var turn = new BinLayout([(2 * firstPeriod, 2 * (firstPeriod + periods))], 2 * periods);
        var census = new BinPattern(turn, pattern.Origin, 2 * periods, FixedWidth: 0, BinsPerBucket: 2);
        var strays = grid.Trial(pattern with { Halo = census }).Strays;
        weights = new double[periods];
        for (var period = 0; period < periods; period++)
        {
            weights[period] = strays[2 * period] + strays[2 * period + 1];
        }
    }

    /// <summary>The periods that hold a weight or more, the fullest first.</summary>
    public IEnumerable<(long Period, double Weight)> Holding(double least) =>
        from index in Enumerable.Range(0, weights.Length)
        where weights[index] >= least && weights[index] > 0
        orderby weights[index] descending
        select (firstPeriod + index, weights[index]);

    /// <summary>The periods that lie in a stretch of so many whose mean weight is this or more.</summary>
    public IEnumerable<long> InStretches(int length, double leastMean)
    {
        var sum = 0.0;
        var givenUpTo = int.MinValue;
        for (var last = 0; last < weights.Length; last++)
        {
            sum += weights[last] - (last >= length ? weights[last - length] : 0);
            if (sum >= leastMean * Math.Min(length, weights.Length))
            {
                for (var index = Math.Max(Math.Max(0, last + 1 - length), givenUpTo); index <= last; index++)
                {
                    yield return firstPeriod + index;
                }

                givenUpTo = last + 1;
            }
        }
    }

    /// <summary>The bins of a period in a pattern, with so many periods more on each side.</summary>
    public static (long Start, long End) BinsOf(long period, BinPattern pattern, double aside)
    {
        var bins = pattern.BinsPerBucket!.Value;
        return (period * bins - (long)(aside * bins), (period + 1) * bins + (long)(aside * bins));
    }
}
