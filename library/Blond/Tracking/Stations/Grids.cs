namespace Blond;

/// <summary>The one owner of a simulation's bins: those of the stations, of the beam loops and of the two views.</summary>
internal sealed class Grids
{
    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly SimulationOptions options;
    private readonly RfOscillator? followed;
    private readonly RingState firstState;

    /// <summary>The grids of the stations and the loops, which tracking reads.</summary>
    private readonly List<FollowingGrid> tracked = [];

    private BinWidthRule? widthRule;

    /// <param name="beam">The particles.</param>
    /// <param name="cycle">The ring's programs.</param>
    /// <param name="options">The user's grid, and whether the ring is periodic.</param>
    /// <param name="turn">The ring at turn 0. The windows move with the buckets of its main system.</param>
    public Grids(Beam beam, Cycle cycle, SimulationOptions options, FrozenTurn turn)
    {
        this.beam = beam;
        this.cycle = cycle;
        this.options = options;
        firstState = turn.State;
        if (turn.MainSystem is var (station, index) && !options.Periodic)
        {
            followed = cycle.Oscillator(station, index);
        }

        OfScript = new ProbeGrid(this, beam);
        OfRecorders = new ProbeGrid(this, beam);
    }

    /// <summary>For what a script or an element looks at, and may act on.</summary>
    public ProbeGrid OfScript { get; }

    /// <summary>For recorders, which must not change the bins that a script or an element sees.</summary>
    public ProbeGrid OfRecorders { get; }

    /// <summary>Whether these are default grids, and not those that the user has named.</summary>
    public bool Adapt => options.Grid is null;

    /// <summary>The values of the description on which stored bins depend.</summary>
    /// <remarks>The harmonics are among them since bins are counted in buckets, and follow one RF system.</remarks>
    public static string[] PathsOfBins(Ring ring) =>
    [
        "Options.Grid",
        "Options.Periodic",
        .. from station in ring.Stations.Index()
           from system in station.Item.Rf.Index()
           select Invariant($"Ring.Stations[{station.Index}].Rf[{system.Index}].Harmonic"),
    ];

    /// <summary>Makes a grid that tracking will read.</summary>
    public FollowingGrid AddTracked(BinPattern pattern)
    {
        var grid = NewGrid(pattern);
        tracked.Add(grid);
        return grid;
    }

    /// <summary>The bins that suit a beam, or those that the user has named.</summary>
    public BinPattern Choose(BucketScale scale, Footprint[] footprints) =>
        GridChoice.Choose(options.Grid, Freeze(), scale, footprints, options.Periodic, options.Fineness);

    public FollowingGrid NewGrid(BinPattern pattern)
    {
        if (options.Variation is not null)
        {
            RunContext.Current.Observer?.Used(new SettingsUsed { Bins = true });
        }

        return new FollowingGrid(pattern, beam, cycle, followed, WidthRule);
    }

    public FollowingGrid NewGrid(BucketScale scale, Footprint[] footprints) => NewGrid(Choose(scale, footprints));

    /// <summary>A grid of the kind that <see cref="Choose"/> gives. Any windows will do, since restoring replaces them.</summary>
    public FollowingGrid NewGridToRestore()
    {
        var anyWindow = BinPattern.Uniform(0, 1, 2, double.PositiveInfinity);
        return NewGrid(anyWindow with { Adapts = Adapt, KeepsBuckets = GridChoice.NeedsWholeBuckets(cycle.Ring) });
    }

    public BeamSurvey Survey() => new(beam, Freeze());

    /// <summary>Gives every grid windows for bunches that are being injected.</summary>
    public void Cover(Injection injection)
    {
        var footprints = injection.Footprints();
        foreach (var grid in tracked.Append(OfScript.Grid).Append(OfRecorders.Grid))
        {
            grid?.CoverInjected(injection.Scale, footprints);
        }
    }

    /// <summary>Makes the halos as fine as all the bunches need that have been injected so far.</summary>
    public void RefineHalos(FrozenTurn turn, BucketScale scale)
    {
        if (!tracked.Exists(grid => grid.HasHalo))
        {
            return;
        }

        var charge = Math.Abs(cycle.Ring.Species.Charge) * Constants.ElementaryCharge;
        var strongest = beam.Bunches.Max(bunch => bunch.Intensity);
        var current = charge * beam.ParticlesPerWeight * beam.TotalWeight / turn.State.RevolutionPeriod;
        var halo = new HaloChoice(turn, scale, options.Fineness);
        var binsPerBucket = halo.BinsPerBucket(new BeamFigures(Length: 0, charge * strongest, current));
        tracked.ForEach(grid => grid.RefineHalo((long)binsPerBucket * scale.Harmonic));
    }

    /// <summary>Whether bunches that have been injected need finer bins than a station has.</summary>
    public bool AreTooCoarseFor(Injection injection)
    {
        // Without a station, the injection has chosen no bins, and those of the loops are fitted at once.
        var needed = injection.Pattern?.At(cycle.State.RevolutionPeriod).Width ?? 0;
        return Adapt && tracked.Exists(grid => grid.Bins.Width > 1.01 * needed);
    }

    /// <summary>Gives the grids that tracking reads windows wherever the particles are now.</summary>
    public void CoverBeam() => CoverBeam(tracked);

    /// <summary>Gives these grids windows wherever the particles are now.</summary>
    public void CoverBeam(IReadOnlyList<FollowingGrid> grids)
    {
        if (grids.Count == 0)
        {
            return;
        }

        var survey = Survey();
        foreach (var grid in grids)
        {
            survey.Cover(grid);
        }
    }

    /// <summary>Has the bins of the views fitted to the beam at their next look.</summary>
    public void ForgetProfilesOfViews()
    {
        OfScript.Grid?.Forget();
        OfRecorders.Grid?.Forget();
    }

    /// <summary>Notes that particles have changed between two turns.</summary>
    public void ForgetProfiles()
    {
        foreach (var grid in tracked)
        {
            grid.Forget();
        }

        ForgetProfilesOfViews();
    }

    /// <summary>Tells the engine anew where each bunch is to be found.</summary>
    public void Rehome()
    {
        foreach (var grid in tracked)
        {
            grid.Rehome();
        }
    }

    /// <summary>Saves or restores the bins of the views.</summary>
    /// <remarks>The stations and the loops store their own bins, together with what lies on them.</remarks>
    public void KeepThoseOfViews(StateArchive archive)
    {
        string[] dependsOn = [.. PathsOfBins(cycle.Ring), "Bunches"];
        OfScript.Keep(archive, "probe grid", dependsOn);
        OfRecorders.Keep(archive, "recorder grid", dependsOn);
    }

    /// <summary>Its cells of frequency are those of turn 0, so that a grid which is made later decides as in an unbroken run.</summary>
    private BinWidthRule WidthRule() => widthRule ??= new BinWidthRule(cycle.Ring, firstState) { Fineness = options.Fineness };

    private FrozenTurn Freeze() => new(cycle, options.Drift);
}
