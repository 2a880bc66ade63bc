using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The width of the default grid's bins. Each method gives the pattern to use, which is the present one if that will do.</summary>
internal sealed class AdaptiveWidth(
    FollowingGrid grid, Beam beam, Cycle cycle, BunchFinder finder, WindowReading reading, BinWidthRule rule)
{
    /// <summary>The width is judged again when the bunches have become this much longer or shorter.</summary>
    private const double LengthChange = 1.2;

    /// <summary>A length from the profile may be this much short of the rms length, by which the bins were first chosen.</summary>
    private const double Slack = 1.15;

    // The bins get twice as wide once so many reviews in a row have allowed so many times their width.
    private const int ReviewsToCoarsen = 4, WidthsToCoarsen = 3;

    private readonly int resolvedLag = rule.Fineness * WindowReading.ResolvedLag;
    private readonly long fewestForBunches = rule.Fineness * GridChoice.FewestBinsPerTurn(cycle.Ring, coasting: false);
    private readonly long fewestForCoasting = rule.Fineness * GridChoice.FewestBinsPerTurn(cycle.Ring, coasting: true);

    /// <summary>The rms length in s for which the width was last judged; zero if none could be measured.</summary>
    private double judgedLength;

    private int reviewsInFavour;

    /// <summary>Whether the beam has needed finer bins than the limits allow.</summary>
    public bool HasMetLimit { get; private set; }

    public bool HasLengthChanged()
    {
        var length = MeasuredLength();
        return length > LengthChange * judgedLength || LengthChange * length < judgedLength;
    }

    /// <summary>Bins of half the width, if a bunch has too few.</summary>
    public BinPattern HalvedIfUnresolved() =>
        HasBunchShorterThan(resolvedLag) && MayHalve(grid.Pattern) ? grid.Pattern.Halved() : grid.Pattern;

    /// <summary>Bins as fine as the impedances need with this beam.</summary>
    /// <param name="mayCoarsen">Whether this is a review, at which they may also get wider.</param>
    public BinPattern Judged(bool mayCoarsen)
    {
        var pattern = grid.Pattern;
        judgedLength = MeasuredLength();
        if (Figures() is not { } figures)
        {
            reviewsInFavour = 0;
            return pattern;
        }

        var widest = rule.Widest(cycle.State, figures);
        var byLengthAlone = widest >= figures.Length / BinWidthRule.BinsPerSigma;
        widest /= rule.Fineness;
        while (grid.BinsOf(pattern).Width > (byLengthAlone ? Slack : 1) * widest && MayHalve(pattern))
        {
            pattern = pattern.Halved();
        }

        var allowsWider = WidthsToCoarsen * grid.BinsOf(pattern).Width <= widest && CanDouble(pattern, figures.Length);
        if (!allowsWider || HasBunchShorterThan(WidthsToCoarsen * resolvedLag))
        {
            reviewsInFavour = 0;
        }
        else if (mayCoarsen)
        {
            reviewsInFavour++;
        }

        if (reviewsInFavour < ReviewsToCoarsen)
        {
            return pattern;
        }

        reviewsInFavour = 0;
        return pattern.Doubled();
    }

    public void Restart()
    {
        judgedLength = 0;
        reviewsInFavour = 0;
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref judgedLength);
        state.Keep(ref reviewsInFavour);
    }

    private double MeasuredLength() => (reading.Bunches()?.Length ?? 0) * grid.Profile.Grid.Width;

    /// <summary>Null if the beam has too few particles to have a length, or if it consists of point charges.</summary>
    private BeamFigures? Figures()
    {
        var bins = grid.Profile.Grid;
        var bunches = finder.Moments();
        var (length, weight) = (ShortestOf(bunches), StrongestOf(bunches));

        // The profile also shows the parts of a bunch that has split. Point charges leave it unresolved.
        if (reading.Bunches() is { Length: >= WindowReading.ResolvedLag / 2 } shown)
        {
            (length, weight) = (Math.Min(length, shown.Length * bins.Width), shown.BunchWeight);
        }

        if (double.IsInfinity(length))
        {
            return null;
        }

        var charge = beam.ParticlesPerWeight * Math.Abs(cycle.Ring.Species.Charge) * Constants.ElementaryCharge;
        var current = charge * beam.LiveWeight / cycle.State.RevolutionPeriod;
        var energySpread = rule.HasSources && charge > 0 ? finder.EnergySpread(bins, bunches) : null;
        return new BeamFigures(length, charge * weight, current, energySpread);
    }

    /// <summary>The live weight of the strongest bunch.</summary>
    private double StrongestOf(ReadOnlySpan<Moments> bunches)
    {
        var strongest = 0.0;
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            strongest = Math.Max(strongest, bunches[bunch].Count * beam.DepositWeightOf(bunch));
        }

        return strongest;
    }

    /// <summary>The least rms length in s among the notable bunches that have one; infinite if none has.</summary>
    private double ShortestOf(ReadOnlySpan<Moments> bunches)
    {
        var leastWeight = GridChoice.NotableShare * StrongestOf(bunches);
        var shortest = double.PositiveInfinity;
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            var count = bunches[bunch].Count;
            if (count >= BunchFinder.FewestParticles && count * beam.DepositWeightOf(bunch) >= leastWeight && !IsPoint(bunches[bunch]))
            {
                shortest = Math.Min(shortest, bunches[bunch].SigmaT);
            }
        }

        return shortest;
    }

    /// <summary>To be asked only when the beam needs finer bins.</summary>
    private bool MayHalve(BinPattern pattern)
    {
        var isAllowed = 2 * pattern.BinsPerTurn <= rule.MostBinsPerTurn
            && pattern.BinsPerBucket <= int.MaxValue / 2
            && 2 * pattern.Layout.Bins <= GridChoice.MostGrownBins;
        HasMetLimit |= !isAllowed;
        return isAllowed;
    }

    /// <summary>Whether the RF allows bins of twice the width.</summary>
    /// <param name="pattern">The bins.</param>
    /// <param name="length">The rms length of the bunches in s.</param>
    private bool CanDouble(BinPattern pattern, double length)
    {
        var binsPerBucket = pattern.BinsPerBucket!.Value;
        var isBunched = length < binsPerBucket * grid.BinsOf(pattern).Width;
        var isTurnOneBucket = binsPerBucket == pattern.BinsPerTurn;

        // The turn of a closed grid must go on starting at the same time.
        var keepsItsTurn = !pattern.Layout.Closed || pattern.Layout.Start % 2 == 0;
        return keepsItsTurn
            && binsPerBucket / 2 >= rule.Fineness * (isBunched ? GridChoice.FewestBinsPerBucket : GridChoice.FewestBinsUnbunched)
            && pattern.BinsPerTurn / 2 >= (isTurnOneBucket && pattern.Layout.IsWholeTurn ? fewestForCoasting : fewestForBunches);
    }

    /// <summary>Whether any bunch has under 0.75 times so many bins. No bins resolve a point charge, so none counts.</summary>
    /// <remarks>The bunches' moments decide where the profile cannot: for faint bunches, and beside point charges.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasBunchShorterThan(int lag)
    {
        ReadOnlySpan<Moments> bunches = reading.HasFaintBunch ? finder.Moments() : [];
        for (var window = 0; window < reading.Weights.Length; window++)
        {
            if (reading.IsShorterThan(window, lag))
            {
                bunches = bunches.IsEmpty ? finder.Moments() : bunches;
                if (!HoldsPoint(window, bunches))
                {
                    return true;
                }
            }
        }

        return ShortestOf(bunches) < 0.75 * lag * grid.Profile.Grid.Width;
    }

    private bool HoldsPoint(int window, ReadOnlySpan<Moments> bunches)
    {
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            var weight = bunches[bunch].Count * beam.DepositWeightOf(bunch);
            if (grid.Profile.Homes[bunch].Window == window && IsPoint(bunches[bunch]) && reading.ShowsPoint(window, weight))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsPoint(in Moments bunch) => bunch.SigmaT <= GridChoice.PointLength * grid.Pattern.BinsPerBucket * grid.Profile.Grid.Width;
}
