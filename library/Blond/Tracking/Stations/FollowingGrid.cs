namespace Blond;

/// <summary>Bins that follow the beam, and the profile on them.</summary>
internal sealed class FollowingGrid
{
    /// <summary>Windows stop growing here, so that a beam which fills a large ring warns and does not take all memory.</summary>
    public const int MostGrownBins = 1 << 22;

    /// <summary>A window grows when an end bin holds more than this share of its highest.</summary>
    private const double EdgeShare = 1e-3;

    /// <summary>Fewer macroparticles than this at the ends of a window are strays.</summary>
    private const double FewParticles = 2.5;

    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly RfOscillator? followed;
    private double firstSlip;

    /// <summary>The turn whose particles the profile holds; −1 for none.</summary>
    private long filledAt = -1;

    /// <param name="pattern">The bins as they are now.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="cycle">The ring's programs.</param>
    /// <param name="followed">The RF system whose buckets the windows move with, if any.</param>
    public FollowingGrid(BinPattern pattern, Beam beam, Cycle cycle, RfOscillator? followed)
    {
        this.beam = beam;
        this.cycle = cycle;
        this.followed = followed;
        firstSlip = followed?.SlipInTurns ?? 0;
        Pattern = pattern;
        Profile = NewProfile();
    }

    public BinPattern Pattern { get; private set; }

    /// <summary>It is replaced by a new object whenever the windows change.</summary>
    public BeamProfile Profile { get; private set; }

    /// <summary>The bins of the present turn.</summary>
    public BinGrid Bins => Pattern.At(cycle.State.RevolutionPeriod, Slip);

    /// <summary>How much earlier the buckets have come to lie since the grid was made, in revolution periods.</summary>
    public double Slip => followed is null ? 0 : followed.SlipInTurns - firstSlip;

    /// <summary>The share of the live beam that the profile lacks.</summary>
    public double ShareOutside => beam.ShareOutside(Profile);

    /// <summary>Says whether the windows must stay as they are in a turn, in which the physics reads no profile.</summary>
    public Func<long, bool>? RestsAt { get; set; }

    public bool IsAtRest => RestsAt?.Invoke(cycle.State.Turn) == true;

    /// <summary>Closes the grid if the turn has become too short for it.</summary>
    /// <returns>The profile, which is a new object if the grid has just been closed.</returns>
    public BeamProfile CloseIfNeeded()
    {
        Use(Pattern.ClosedIfNeeded(cycle.State.RevolutionPeriod));
        return Profile;
    }

    /// <summary>The profile, set to the bins of this turn, for a pass to fill.</summary>
    public BeamProfile Target()
    {
        CloseIfNeeded();
        Profile.Grid = Bins;
        filledAt = cycle.State.Turn;
        return Profile;
    }

    /// <summary>The profile of the particles where they are, on the windows as they are.</summary>
    public BeamProfile Filled()
    {
        if (filledAt != cycle.State.Turn)
        {
            beam.Engine.Deposit(Target());
        }

        return Profile;
    }

    /// <summary>Fills the profile, and lets the windows grow until the particles do not touch their ends.</summary>
    public void Update()
    {
        do
        {
            Filled();
        }
        while (Grow());
    }

    /// <summary>Takes more bunches, and windows for more of the beam.</summary>
    public void Cover(BucketScale scale, IEnumerable<Footprint> footprints) =>
        Rebuild(GridChoice.Cover(Pattern, scale, Bins, footprints));

    /// <summary>Notes that particles have changed since the profile was filled.</summary>
    public void Forget() => filledAt = -1;

    /// <summary>Tells the engine anew where each bunch is to be found.</summary>
    public void Rehome(ReadOnlySpan<Moments> bunches) => FindHomes(Profile, bunches);

    /// <summary>Saves or restores the bins, and the profile on them.</summary>
    public void Keep(StateStream state)
    {
        var pattern = BinPattern.Kept(state, Pattern);
        var bins = Profile.Grid.Kept(state);
        var homes = state.KeptList(
            Profile.Homes,
            home => new Home(state.Kept(home.Window), state.Kept(home.Start), state.Kept(home.Bins)));
        if (state.IsRestoring)
        {
            Pattern = pattern;
            Profile = new BeamProfile(bins, homes);
        }

        firstSlip = state.Kept(firstSlip);
        filledAt = state.Kept(filledAt);
        state.Keep<double>(Profile.Weights);
    }

    private static void FindHomes(BeamProfile profile, ReadOnlySpan<Moments> bunches)
    {
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            profile.Homes[bunch] = Home.Near(profile.Grid, bunches[bunch].MeanT);
        }
    }

    private static double Highest(ReadOnlySpan<double> weights)
    {
        var highest = 0.0;
        foreach (var weight in weights)
        {
            highest = Math.Max(highest, weight);
        }

        return highest;
    }

    private void Rebuild(BinPattern pattern)
    {
        Pattern = pattern;
        filledAt = -1;
        Profile = NewProfile();
    }

    /// <summary>Says whether the pattern is a new one.</summary>
    private bool Use(BinPattern pattern)
    {
        var isNew = !ReferenceEquals(pattern, Pattern);
        if (isNew)
        {
            Rebuild(pattern);
        }

        return isNew;
    }

    private BeamProfile NewProfile()
    {
        var profile = new BeamProfile(Bins, new Home[beam.Bunches.Count]);
        if (Pattern.Layout is { Windows: [{ Bins: <= Home.MostBins } only] })
        {
            Array.Fill(profile.Homes, new Home(0, only.Start, only.Bins));
        }
        else
        {
            FindHomes(profile, beam.Measure(cycle.State.Turn));
        }

        return profile;
    }

    /// <summary>Widens each window whose ends the particles touch, and says whether there was any.</summary>
    private bool Grow()
    {
        if (Pattern.BinsPerBucket is not { } binsPerBucket || Profile.Weights.Length >= MostGrownBins || IsAtRest)
        {
            return false;
        }

        return RangesToAdd(binsPerBucket) is { } ranges && Use(Pattern.With(ranges));
    }

    /// <summary>Ranges of bin numbers; null if there are none, so that an ordinary turn allocates nothing.</summary>
    private List<(long Start, long End)>? RangesToAdd(int binsPerBucket)
    {
        List<(long Start, long End)>? ranges = null;
        double? outside = null;
        var windows = Pattern.Layout.Windows;
        var isClosed = Pattern.Layout.Closed;
        for (var index = 0; index < windows.Length; index++)
        {
            var window = windows[index];
            var weights = Profile.Weights.AsSpan(window.Offset, window.Bins);
            var first = isClosed && index == 0 ? 0 : weights[0];
            var last = isClosed && index == windows.Length - 1 ? 0 : weights[^1];
            if (!(first + last > 0))
            {
                continue;
            }

            // A lone stray would draw its window around the ring.
            // So it is followed only while a noticeable part of the beam is missing.
            if (first + last < FewParticles * beam.HeaviestWeight)
            {
                outside ??= ShareOutside;
                if (outside + (first + last) / beam.InjectedWeight < EdgeShare / 2)
                {
                    continue;
                }
            }

            var threshold = EdgeShare * Highest(weights);
            var step = Math.Max(Math.Max(binsPerBucket, weights.Length / 2) / 4, 2);
            if (first > threshold)
            {
                ranges ??= [];
                ranges.Add((window.Start - step, window.Start));
            }

            if (last > threshold)
            {
                ranges ??= [];
                ranges.Add((window.End, window.End + step));
            }
        }

        return ranges;
    }
}
