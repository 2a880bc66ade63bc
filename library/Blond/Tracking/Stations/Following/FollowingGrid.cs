using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Bins that follow the beam, and the profile on them.</summary>
internal sealed class FollowingGrid
{
    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly RfOscillator? followed;
    private readonly BunchFinder finder;

    /// <summary>Null for a grid that the user has named.</summary>
    private readonly AdaptiveBins? adaptive;

    /// <summary>The halo that the grid was made with, for a checkpoint that holds none.</summary>
    private readonly BinPattern? firstHalo;

    private double firstSlip;

    /// <summary>The turn whose particles the profile holds; −1 for none.</summary>
    private long filledAt = -1;

    /// <summary>What <see cref="Whole"/> has given for the present particles, if anything.</summary>
    private BeamProfile? whole;

    /// <param name="pattern">The bins as they are now.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="cycle">The ring's programs.</param>
    /// <param name="followed">The RF system whose buckets the windows move with, if any.</param>
    /// <param name="rule">Gives the width of the default grid.</param>
    public FollowingGrid(BinPattern pattern, Beam beam, Cycle cycle, RfOscillator? followed, Func<BinWidthRule> rule)
    {
        this.beam = beam;
        this.cycle = cycle;
        this.followed = followed;
        finder = new BunchFinder(beam, cycle);
        firstSlip = followed?.SlipInTurns ?? 0;
        firstHalo = pattern.Halo;
        Pattern = pattern;
        Profile = NewProfile(pattern);
        adaptive = pattern.Adapts ? new AdaptiveBins(this, beam, cycle, finder, rule()) : null;
    }

    /// <summary>Told of each change of the bins, and of the halo's, so that what lies on them can be carried over.</summary>
    public event Action<BinChange, BinChange?>? Changed;

    public BinPattern Pattern { get; private set; }

    /// <summary>It is replaced by a new object whenever the windows change.</summary>
    public BeamProfile Profile { get; private set; }

    /// <summary>The bins of the present turn.</summary>
    public BinGrid Bins => BinsOf(Pattern);

    /// <summary>The coarse bins of the present turn, if there are any.</summary>
    public BinGrid? HaloBins => Pattern.Halo is { } halo ? BinsOf(halo) : null;

    /// <summary>Whether this is the default grid, and the beam has needed finer bins or more than it may have.</summary>
    public bool HasMetLimit => adaptive?.HasMetLimit == true;

    public bool HasHalo => firstHalo is not null;

    /// <summary>How much earlier the buckets have come to lie since the grid was made, in revolution periods.</summary>
    public double Slip => followed is null ? 0 : followed.SlipInTurns - firstSlip;

    /// <summary>The share of the live beam that the windows lack.</summary>
    public double ShareOutside => beam.ShareOutside(Profile);

    /// <summary>Says whether the windows must stay as they are in a turn, in which the physics reads no profile.</summary>
    public Func<long, bool>? RestsAt { get; set; }

    public bool IsAtRest => RestsAt?.Invoke(cycle.State.Turn) == true;

    /// <summary>Where any pattern has its bins in the present turn.</summary>
    public BinGrid BinsOf(BinPattern pattern) => pattern.At(cycle.State.RevolutionPeriod, Slip);

    /// <summary>Closes the grid if the turn has become too short for it.</summary>
    /// <returns>The profile, which is a new object if the grid has just been closed.</returns>
    public BeamProfile CloseIfNeeded()
    {
        Use(Pattern.ClosedIfNeeded(cycle.State.RevolutionPeriod));
        return Profile;
    }

    /// <summary>The profile, set to the bins of this turn, for a pass to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BeamProfile Target()
    {
        CloseIfNeeded();
        Profile.Grid = Bins;
        Profile.Halo = HaloBins;
        filledAt = cycle.State.Turn;
        whole = null;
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

    /// <summary>For a look: <see cref="Filled"/>, on the default grid with more windows for the strays. The grid stays as it is.</summary>
    public BeamProfile Whole()
    {
        Filled();
        whole ??= adaptive is null ? Profile : WholeProfile.Of(this, beam);
        return whole;
    }

    /// <summary>A profile of the particles where they are, on other bins. The grid stays as it is.</summary>
    public BeamProfile Trial(BinPattern pattern)
    {
        var profile = NewProfile(pattern);
        beam.Engine.Deposit(profile);
        return profile;
    }

    /// <summary>Fills the profile, and changes the bins until they suit the beam.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update()
    {
        Filled();
        if (IsAtRest)
        {
            return;
        }

        if (adaptive is not null)
        {
            adaptive.Update();
            return;
        }

        while (Pattern.BinsPerBucket is { } binsPerBucket
            && Profile.Weights.Length < GridChoice.MostGrownBins
            && BucketWindows.RangesToAdd(Profile, beam, binsPerBucket) is { } ranges
            && Use(Pattern.With(ranges)))
        {
            Filled();
        }
    }

    /// <summary>As <see cref="Update"/>, but it fills no profile if the bins have been fitted in this turn.</summary>
    public void Fit()
    {
        if (adaptive is not { IsFitted: true })
        {
            Update();
        }
    }

    /// <summary>
    /// Takes windows for bunches that are being injected, and those bunches once they have come. The others stay at home.
    /// </summary>
    public void CoverInjected(BucketScale scale, IEnumerable<Footprint> footprints)
    {
        var pattern = GridChoice.Cover(Pattern, scale, Bins, footprints);
        if (!ReferenceEquals(pattern, Pattern) || Profile.Homes.Length != beam.Bunches.Count)
        {
            Rebuild(pattern, staying: Pattern.Adapts ? Profile : null);
            adaptive?.ExpectNewBeam();
        }
    }

    /// <summary>Halves the bins of the halo until a turn has so many or more.</summary>
    public void RefineHalo(long binsPerTurn)
    {
        while (Pattern.Halo is { } halo && halo.BinsPerTurn < binsPerTurn)
        {
            Rebuild(Pattern with { Halo = halo.Halved() });
        }
    }

    /// <summary>Takes windows for a beam that has been moved.</summary>
    public void Cover(BucketScale scale, IEnumerable<Footprint> footprints)
    {
        Rebuild(GridChoice.Cover(Pattern, scale, Bins, footprints));
        adaptive?.ExpectNewBeam();
        adaptive?.Forget();
    }

    /// <summary>Notes that particles have changed since the profile was filled.</summary>
    public void Forget()
    {
        filledAt = -1;
        adaptive?.Forget();
    }

    /// <summary>Tells the engine anew where each bunch is to be found.</summary>
    public void Rehome() => finder.FindHomes(Profile, Pattern.Adapts);

    /// <summary>Takes a pattern, and says whether it is a new one. The profile is then empty.</summary>
    public bool Use(BinPattern pattern)
    {
        var isNew = !ReferenceEquals(pattern, Pattern);
        if (isNew)
        {
            Rebuild(pattern);
        }

        return isNew;
    }

    /// <summary>Saves or restores the windows, and the profile on them.</summary>
    /// <remarks>The default grid also needs <see cref="KeepAdaptation(StateStream)"/>, or else <see cref="AdaptAnew"/>.</remarks>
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
            whole = null;
        }

        firstSlip = state.Kept(firstSlip);
        filledAt = state.Kept(filledAt);
        state.Keep<double>(Profile.Weights);
    }

    /// <summary>
    /// After <see cref="Keep(StateStream)"/>: saves or restores the halo, and what the default grid has seen of the beam.
    /// </summary>
    public void KeepAdaptation(StateStream state)
    {
        adaptive!.Keep(state);
        if (firstHalo is null)
        {
            return;
        }

        var halo = BinPattern.Kept(state, Pattern.Halo);
        var bins = Profile.Halo.GetValueOrDefault().Kept(state);
        if (state.IsRestoring)
        {
            Pattern = Pattern with { Halo = halo };
            Profile.Halo = bins;
            Profile.Strays = new double[halo.Layout.Bins];
        }

        state.Keep<double>(Profile.Strays);
    }

    /// <summary>After <see cref="Keep(StateStream)"/> has restored the windows alone, as from format 1: adapts them from here on.</summary>
    public void AdaptAnew()
    {
        Pattern = Pattern.WithHalo(firstHalo);
        Profile = NewProfile(Pattern);
        filledAt = -1;
        adaptive!.Restart();
    }

    /// <summary>Saves or restores a grid on which nothing else lies.</summary>
    /// <returns>False if the checkpoint has none that suits.</returns>
    public bool Keep(StateArchive archive, string name, string[] dependsOn)
    {
        var isKept = archive.Part(name, Keep, dependsOn);
        if (isKept)
        {
            KeepAdaptation(archive, name);
        }

        return isKept;
    }

    /// <summary>For a grid on which nothing else lies, once <see cref="Keep(StateStream)"/> has had its part.</summary>
    public void KeepAdaptation(StateArchive archive, string name)
    {
        if (adaptive is not null && !archive.Part($"adaptation of the {name}", KeepAdaptation))
        {
            AdaptAnew();
        }
    }

    /// <param name="pattern">The new bins.</param>
    /// <param name="staying">A profile whose bunches are still in its windows, if those have only grown.</param>
    private void Rebuild(BinPattern pattern, BeamProfile? staying = null)
    {
        var earlier = Pattern;
        Pattern = pattern;
        filledAt = -1;
        Profile = NewProfile(pattern, staying);

        var change = ChangeOf(earlier, pattern);
        adaptive?.Follow(earlier.Layout, change);
        Changed?.Invoke(change, earlier.Halo is { } halo ? ChangeOf(halo, pattern.Halo!) : null);
    }

    private BinChange ChangeOf(BinPattern earlier, BinPattern next)
    {
        var earlierWidth = BinsOf(earlier).Width;
        var halvings = Pattern.Adapts ? (int)Math.Round(Math.Log2(earlierWidth / BinsOf(next).Width)) : 0;
        return new BinChange(next.Layout, halvings, earlierWidth, cycle.State);
    }

    private BeamProfile NewProfile(BinPattern pattern, BeamProfile? staying = null)
    {
        var profile = new BeamProfile(BinsOf(pattern), new Home[beam.Bunches.Count], pattern.Halo is { } halo ? BinsOf(halo) : null);
        finder.FindHomes(profile, pattern.Adapts, staying);
        return profile;
    }
}
