namespace Blond;

/// <summary>From descriptions to bunches that are ready to be sampled, with the bins and the solvers that suit them. It needs no simulation.</summary>
internal sealed class Injection
{
    /// <summary>Where the voltage near the ends of a bucket is looked at, as shares of its period.</summary>
    private static readonly double[] Ends = [0.02, 0.08, 0.92, 0.98];

    private readonly FrozenTurn turn;
    private readonly int threads;
    private readonly int fineness;
    private readonly bool sharesModes;
    private readonly BinnedVoltage[] background;
    private readonly Warning[] unmatchedCavities = [];

    /// <summary>Those of the beam for which the bins were chosen.</summary>
    private BeamFigures figures;

    /// <param name="turn">The ring that receives the beam.</param>
    /// <param name="bunches">The descriptions.</param>
    /// <param name="grid">The user's grid, if any.</param>
    /// <param name="seed">The seed of the random numbers.</param>
    /// <param name="firstIndex">The number of the first bunch.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="periodic">Whether Δt wraps around the turn, which the grid must then span.</param>
    /// <param name="circulating">Gives the voltage of the beam that is there already, on bins that cover the new bunches too.</param>
    /// <param name="fineness">How many times finer than usual the default bins are.</param>
    /// <param name="sharesModes">Whether the bunches belong to one of two beams.</param>
    public Injection(
        FrozenTurn turn, IReadOnlyList<Bunch> bunches, Grid? grid, long seed, int firstIndex = 0, int threads = 1, bool periodic = false,
        Func<Injection, BinnedVoltage[]>? circulating = null, int fineness = 1, bool sharesModes = false)
        : this(turn, Place(turn, bunches, seed, firstIndex, threads), grid, threads, periodic, circulating, fineness, sharesModes)
    {
    }

    private Injection(
        FrozenTurn turn, BunchStart[] bunches, Grid? grid, int threads, bool periodic,
        Func<Injection, BinnedVoltage[]>? circulating, int fineness, bool sharesModes = false)
    {
        this.fineness = fineness;
        this.sharesModes = sharesModes;
        (this.turn, Bunches, this.threads) = (turn, bunches, threads);
        var matched = bunches.Where(start => start.Bunch.Distribution is MatchedDistribution).ToLookup(start => start.Turn);
        foreach (var elsewhere in matched.Where(group => group.Key != turn))
        {
            _ = new Injection(elsewhere.Key, [.. elsewhere], null, threads, periodic: false, circulating: null, fineness);
        }

        Scale = BucketScale.Of(turn, bunches.Select(start => start.Turn).Distinct());
        BunchStart[] own = [.. matched[turn]];
        background = own.Length > 0 ? circulating?.Invoke(this) ?? [] : [];

        // Controllers that are running already have not met these bunches yet, and so do not distort them.
        var isCharged = own.Any(start => start.Bunch.Intensity > 0);
        if (isCharged && circulating is null)
        {
            (Cavities, unmatchedCavities) = SteadyCavities.AllOf(turn);
        }

        var distorts = isCharged && (Cavities.Length > 0 || turn.Ring.Stations.Any(station => station.Impedances.Count > 0));
        if (!distorts)
        {
            Team.For(own.Length, threads, i => own[i].Settle(Loaded(own[i].Bare!), background));
        }

        if (Enumerable.Range(0, turn.Ring.Stations.Count).Any(turn.Ring.IsCollective))
        {
            ChooseBins(grid, periodic, keepHistory: distorts);
        }

        if (distorts)
        {
            Distort(own, periodic);
        }
    }

    public BunchStart[] Bunches { get; }

    public BucketScale Scale { get; }

    /// <summary>The bins, if the ring has impedance, a cavity controller, a feedback or scattering.</summary>
    public BinPattern? Pattern { get; private set; }

    /// <summary>The stations that have one of those, each with the history of the bunches that were matched to this ring.</summary>
    public StationSolvers[] Stations { get; private set; } = [];

    /// <summary>The controllers that the bunches matched to this ring have loaded, in their state under those bunches.</summary>
    public SteadyCavities[] Cavities { get; } = [];

    /// <summary>What matching found, in the bunches and in the controllers.</summary>
    public IEnumerable<Warning> Warnings =>
        [.. Bunches.SelectMany(start => start.Warnings), .. unmatchedCavities, .. Cavities.SelectMany(cavities => cavities.PowerWarnings())];

    public Footprint[] Footprints()
    {
        var parts = new Footprint[Bunches.Length][];
        Team.For(parts.Length, threads, i => parts[i] = [.. Bunches[i].Footprints(Scale)]);
        return [.. parts.SelectMany(part => part)];
    }

    /// <summary>The beam without particles, on the bins.</summary>
    public SmoothBeam SmoothBeam() => SmoothBeam(Footprints(), Pattern!);

    /// <summary>The bins of one station: <see cref="Pattern"/>, without its halo if nothing there reaches the strays.</summary>
    public BinPattern PatternOf(StationSolvers station) =>
        station.Halo is not null || turn.Ring.Stations[station.Index].HasController ? Pattern! : Pattern! with { Halo = null };

    private static BunchStart[] Place(FrozenTurn turn, IReadOnlyList<Bunch> bunches, long seed, int firstIndex, int threads)
    {
        if (bunches.Count == 0)
        {
            throw new InputException("The beam has 0 bunches, so there are no macroparticles to track. Give at least one.");
        }

        Dictionary<Ring, FrozenTurn> rings = [];
        foreach (var bunch in bunches)
        {
            Require.Given(bunch, "A bunch").Validate();
            if (bunch.MatchedTo is { } ring && !rings.ContainsKey(ring))
            {
                rings[ring] = turn.For(ring) ?? new(new Cycle(ring), turn.Drift);
            }
        }

        var starts = new BunchStart[bunches.Count];
        BunchStart Start(int i) => new(bunches[i], firstIndex + i, bunches[i].MatchedTo is { } ring ? rings[ring] : turn, seed);

        // A train that is too long for the ring is refused before all the buckets that do exist have been searched.
        var beyond = Enumerable.Range(0, bunches.Count).FirstOrDefault(i => bunches[i].MatchedTo is null && bunches[i].Bucket >= turn.Harmonic, 0);
        starts[beyond] = Start(beyond);
        Team.For(starts.Length, threads, i => starts[i] ??= Start(i));
        return starts;
    }

    /// <summary>Chooses the bins and the solvers for the bunches as they are so far.</summary>
    private void ChooseBins(Grid? grid, bool periodic, bool keepHistory)
    {
        var footprints = Footprints();
        var halo = new HaloChoice(turn, Scale, fineness);
        figures = GridChoice.FiguresOf(turn, Scale, footprints);
        Pattern = halo.Attach(GridChoice.Choose(grid, turn, Scale, footprints, periodic, fineness), figures);
        var beam = SmoothBeam(footprints, Pattern);
        var coarseBeam = Pattern.Halo is null ? null : SmoothBeam(footprints, Pattern.Halo);
        var collective = Enumerable.Range(0, turn.Ring.Stations.Count).Where(turn.Ring.IsCollective);
        Stations = [.. collective.Select(station => SolversOf(station, beam, halo, coarseBeam))];
        WidenForBeamLoading(beam, keepHistory);
    }

    /// <summary>
    /// Whether the induced voltage has made the bunches so much shorter or longer that they are worth matching on other bins.
    /// </summary>
    private bool NeedsOtherWidth(Footprint[] footprints, bool periodic)
    {
        const double muchShorter = 0.85, muchLonger = 2;
        var change = GridChoice.FiguresOf(turn, Scale, footprints).Length / figures.Length;
        return change is < muchShorter or > muchLonger
            && GridChoice.Choose(grid: null, turn, Scale, footprints, periodic, fineness).BinsPerTurn != Pattern!.BinsPerTurn;
    }

    private SmoothBeam SmoothBeam(Footprint[] footprints, BinPattern pattern) =>
        new([.. footprints.Select(part => part.Lump)], pattern.At(turn.State.RevolutionPeriod), turn.State, turn.Ring.Species, threads);

    private StationSolvers SolversOf(int index, SmoothBeam beam, HaloChoice halo, SmoothBeam? coarseBeam)
    {
        var station = turn.Ring.Stations[index];
        var wakes = new StationWakes(new WakeModel(station.Impedances, beam.Passage, beam.Trial, sharpens: Pattern!.Adapts, sharesModes));
        var lasting = halo.SourcesOf(station);
        if (coarseBeam is null || lasting.Length == 0)
        {
            return new StationSolvers(index, wakes);
        }

        var coarseModel = new WakeModel(lasting, coarseBeam.Passage, coarseBeam.Trial, sharpens: true, sharesModes);
        return new StationSolvers(index, wakes, new HaloWakes(coarseModel));
    }

    private Well Loaded(Well bare) => background.Length == 0 ? bare : bare.Distorted(background)
        ?? throw new InputException("The voltage of the circulating beam destroys the bucket of an injected bunch. Give that bunch MatchedTo the ring without impedance.");

    /// <summary>A voltage that is still there at the ends of a bucket moves those ends out of the window, where there would be none.</summary>
    private void WidenForBeamLoading(SmoothBeam beam, bool keepHistory)
    {
        // On the default grid that voltage comes from the halo.
        var isLoaded = turn.Harmonic > 0 && beam.Lumps.Any(lump => lump.Intensity > 0);
        if (Pattern is not { Adapts: false, BinsPerBucket: not null, Layout.Closed: false } || !isLoaded)
        {
            return;
        }

        var voltages = Array.ConvertAll(Stations, station => (keepHistory ? station.Wakes : new(station.Wakes.Model)).StartSteady(beam.Passage, beam.Charge));
        var (grid, focusing) = (beam.Passage.Grid, turn.Rf.Where(term => term.AngularFrequency < 1.001 * turn.Main.AngularFrequency).Sum(term => Math.Abs(term.Amplitude)) * turn.Main.AngularFrequency);
        Footprint Widened(long place)
        {
            var start = Scale.Start + place * Scale.Period;
            var kick = Ends.Max(share => Math.Abs(turn.Ring.Species.Charge * voltages.Sum(voltage => grid.Interpolate(voltage, start + share * Scale.Period))));
            var reach = Scale.Period / 2 + Math.Min(1.5 * kick / focusing, Scale.Period / 2);
            return new(new(new(start + Scale.Period / 2, [(-reach, reach)], _ => 1), 0, 0), Bounded: reach > Scale.Period / 2 + 2 * grid.Width);
        }

        Pattern = GridChoice.Cover(Pattern, Scale, grid, beam.Lumps.Select(lump => Scale.PlaceOf(lump.Mean)).Distinct().Select(Widened));
    }

    private void Distort(BunchStart[] own, bool periodic)
    {
        // The induced voltage can push a bunch out of its window, or change its length by much. It is then matched again on other bins.
        const int mostRounds = 4;
        var period = turn.State.RevolutionPeriod;
        Well[]? firstGuess = null;
        for (var round = 1; ; round++)
        {
            var bareWells = own.Select(start => (start.Bunch, start.Bare!));
            var distortion = new Distortion(turn, [.. bareWells], Pattern!.At(period), Stations, background, threads)
            {
                Halo = Pattern.Halo?.At(period),
                Cavities = Cavities,
            };
            var (wells, voltages) = distortion.Solve(firstGuess);
            Team.For(own.Length, threads, i => own[i].Settle(wells[i], voltages));
            if (round == mostRounds)
            {
                return;
            }

            var footprints = Footprints();
            firstGuess = Pattern.Adapts ? wells : null;
            if (Pattern.Adapts && NeedsOtherWidth(footprints, periodic))
            {
                ChooseBins(grid: null, periodic, keepHistory: true);
                continue;
            }

            var covered = GridChoice.Cover(Pattern, Scale, Pattern.At(period), footprints);
            if (covered == Pattern)
            {
                return;
            }

            Pattern = covered;
        }
    }
}
