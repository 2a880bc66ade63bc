namespace Blond;

/// <summary>The bins of one station as they follow the beam, and the profile on them.</summary>
internal sealed class FollowingGrid
{
    /// <summary>A window grows when an end bin holds more than this share of its highest.</summary>
    private const double EdgeShare = 1e-3;

    private const double FewParticles = 2.5;

    /// <summary>Windows stop growing here, so that a beam which fills a large ring warns instead of taking all memory.</summary>
    public const int MostGrownBins = 1 << 22;

    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly RfOscillator? followed;
    private double firstSlip;
    private long filledAt = -1;

    /// <param name="pattern">The bins as they are now.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="cycle">The ring's programs.</param>
    /// <param name="followed">The RF system whose buckets the windows move with, if any.</param>
    public FollowingGrid(BinPattern pattern, Beam beam, Cycle cycle, RfOscillator? followed)
    {
        (Pattern, this.beam, this.cycle, this.followed, firstSlip) = (pattern, beam, cycle, followed, followed?.SlipInTurns ?? 0);
        Profile = NewProfile();
    }

    public BinPattern Pattern { get; private set; }

    public BeamProfile Profile { get; private set; }

    /// <summary>The bins of the present turn.</summary>
    public BinGrid Bins => Pattern.At(cycle.State.RevolutionPeriod, Slip);

    /// <summary>How much earlier the buckets have come to lie since the grid was made, in revolution periods.</summary>
    public double Slip => followed?.SlipInTurns - firstSlip ?? 0;

    /// <summary>The share of the live beam that the profile lacks.</summary>
    public double ShareOutside => beam.LiveWeight is var live && live > 1e-9 * beam.InjectedWeight ? 1 - Spans.Sum(Profile.Weights) / live : 0;

    /// <summary>Says whether the windows must stay as they are in a turn, because the physics does not look at the profile then.</summary>
    public Func<long, bool>? RestsAt { get; set; }

    public bool IsAtRest => RestsAt?.Invoke(cycle.State.Turn) == true;

    /// <summary>Closes the grid if the turn has become too short for it, and gives the profile, which is then a new one.</summary>
    public BeamProfile CloseIfNeeded()
    {
        Use(Pattern.ClosedIfNeeded(cycle.State.RevolutionPeriod));
        return Profile;
    }

    /// <summary>The profile, set to the bins of this state, for a pass to fill.</summary>
    public BeamProfile Target()
    {
        CloseIfNeeded();
        (Profile.Grid, filledAt) = (Bins, cycle.State.Turn);
        return Profile;
    }

    /// <summary>Makes the profile that of the particles where they are, with windows that they do not touch the ends of.</summary>
    public void Update()
    {
        while (true)
        {
            if (filledAt != cycle.State.Turn)
            {
                beam.Engine.Deposit(Target());
            }

            if (Pattern.BinsPerBucket is not { } bins || Profile.Weights.Length >= MostGrownBins || IsAtRest || Growth(bins) is not { } ranges || !Use(Pattern.With(ranges)))
            {
                return;
            }
        }
    }

    /// <summary>Takes more bunches, and windows for more of the beam.</summary>
    public void Cover(BucketScale scale, IEnumerable<Footprint> footprints) => Rebuild(GridChoice.Cover(Pattern, scale, Bins, footprints));

    /// <summary>Notes that particles have gone since the profile was filled.</summary>
    public void Forget() => filledAt = -1;

    /// <summary>Tells the engine anew where each bunch is to be found.</summary>
    public void Rehome(ReadOnlySpan<Moments> bunches) => FindHomes(Profile, bunches);

    /// <summary>Saves or restores the bins, and the profile on them.</summary>
    public void Keep(StateStream state)
    {
        var (pattern, grid) = (BinPattern.Kept(state, Pattern), Profile.Grid.Kept(state));
        var homes = state.KeptList(Profile.Homes, home => new Home(state.Kept(home.Window), state.Kept(home.Start), state.Kept(home.Bins)));
        if (state.IsRestoring)
        {
            (Pattern, Profile) = (pattern, new(grid, homes));
        }

        (firstSlip, filledAt) = (state.Kept(firstSlip), state.Kept(filledAt));
        state.Keep<double>(Profile.Weights);
    }

    private static void FindHomes(BeamProfile profile, ReadOnlySpan<Moments> bunches)
    {
        for (var bunch = 0; bunch < bunches.Length; bunch++)
        {
            profile.Homes[bunch] = Home.Near(profile.Grid, bunches[bunch].MeanT);
        }
    }

    private void Rebuild(BinPattern pattern)
    {
        (Pattern, filledAt) = (pattern, -1);
        Profile = NewProfile();
    }

    private bool Use(BinPattern pattern)
    {
        var changes = !ReferenceEquals(pattern, Pattern);
        if (changes)
        {
            Rebuild(pattern);
        }

        return changes;
    }

    private BeamProfile NewProfile()
    {
        var profile = new BeamProfile(Bins, new Home[beam.Bunches.Count]);
        if (Pattern.Layout is { Windows: [{ Bins: <= Home.MostBins } only] })
        {
            Array.Fill(profile.Homes, new(0, only.Start, only.Bins));
        }
        else
        {
            FindHomes(profile, beam.Measure(cycle.State.Turn));
        }

        return profile;
    }

    private List<(long Start, long End)>? Growth(int binsPerBucket)
    {
        List<(long Start, long End)>? ranges = null;
        double? outside = null;
        var (windows, closed) = (Pattern.Layout.Windows, Pattern.Layout.Closed);
        for (var w = 0; w < windows.Length; w++)
        {
            var weights = Profile.Weights.AsSpan(windows[w].Offset, windows[w].Bins);
            var (first, last) = (closed && w == 0 ? 0 : weights[0], closed && w == windows.Length - 1 ? 0 : weights[^1]);
            var highest = 0.0;
            for (var i = 0; first + last > 0 && i < weights.Length; i++)
            {
                highest = Math.Max(highest, weights[i]);
            }

            // A lone stray would draw its window around the ring, so it is followed only while it is a noticeable part of what is missing.
            if (first + last > 0 && first + last < FewParticles * beam.HeaviestWeight && (outside ??= ShareOutside) + (first + last) / beam.InjectedWeight < EdgeShare / 2)
            {
                continue;
            }

            var step = Math.Max(Math.Max(binsPerBucket, weights.Length / 2) / 4, 2);
            if (first > EdgeShare * highest)
            {
                (ranges ??= []).Add((windows[w].Start - step, windows[w].Start));
            }

            if (last > EdgeShare * highest)
            {
                (ranges ??= []).Add((windows[w].End, windows[w].End + step));
            }
        }

        return ranges;
    }
}
