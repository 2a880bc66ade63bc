namespace Blond;

/// <summary>All that the physics of a simulation depends on: programs, particles, bins and histories.</summary>
/// <remarks>The constructor makes all of it, as it is at turn 0.</remarks>
internal sealed class TrackedState
{
    public TrackedState(BeamSetup setup, SimulationOptions options, IEngine engine, Knobs knobs)
    {
        var (ring, bunches, seed) = setup;
        Options = options;
        Seed = seed;
        Knobs = knobs;
        Cycle = new Cycle(ring, knobs.Values, seed, setup.TimedBy);
        Beam = new Beam(engine) { IsOneOfTwo = setup.IsOneOfTwo };
        Warnings = new WarningLog(heading: setup.IsSecond ? "Second beam: " : "");
        Emittances = new TransverseEmittances(Beam, Cycle);
        Scattering = ring.Scattering is null ? null : new ScatteringKicks(Beam, Cycle, Emittances);
        Collisions = ring.Beamstrahlung is null ? null : new CollidingBunches(Beam, Cycle);

        var turn = new FrozenTurn(Cycle, options.Drift);
        FirstInjection = AddBunches(turn, bunches, circulating: setup.VoltagesOfOther);
        if (options.Periodic)
        {
            Beam.Periodic = new PeriodicMoments(Beam, Cycle, StartOfBuckets(turn, FirstInjection.Scale));
        }

        Grids = new Grids(Beam, Cycle, options, turn);
        var control = ring.Loops.Count > 0 ? new BeamControl(Cycle, Copies.Of) : null;
        Stations = [.. FirstInjection.Stations.Select(station => MakeStation(turn, station, control, setup))];
        if (control is not null)
        {
            Loops = new LoopRunner(control, Beam, Cycle, Warnings, StationAt(control.Main.Station), MakeGridOfLoops);
        }

        Tuning = new SolverTuning(Stations, Beam);
    }

    public SimulationOptions Options { get; }

    public long Seed { get; }

    public Knobs Knobs { get; }

    public Cycle Cycle { get; }

    public Beam Beam { get; }

    public TransverseEmittances Emittances { get; }

    /// <summary>Null for a ring without scattering.</summary>
    public ScatteringKicks? Scattering { get; }

    /// <summary>Null for a ring without beamstrahlung.</summary>
    public CollidingBunches? Collisions { get; }

    public Grids Grids { get; }

    /// <summary>The stations that work on bins.</summary>
    public CollectiveStation[] Stations { get; }

    /// <summary>The beam loops, if the ring has any.</summary>
    public LoopRunner? Loops { get; }

    public SolverTuning Tuning { get; }

    public RestPoints RestPoints { get; } = new();

    public WarningLog Warnings { get; }

    public OwnCopies Copies { get; } = new();

    /// <summary>The bunches of turn 0, until the checks have taken them.</summary>
    private Injection? FirstInjection { get; set; }

    /// <summary>Hands over the bunches of turn 0, once. Their matched shapes take memory that a run has no use for.</summary>
    public Injection TakeFirstInjection()
    {
        var injection = FirstInjection!;
        FirstInjection = null;
        return injection;
    }

    /// <summary>Null for a station of the ring that does not work on bins.</summary>
    public CollectiveStation? StationAt(int index)
    {
        Cycle.Ring.RequireStation(index);
        foreach (var station in Stations)
        {
            if (station.Index == index)
            {
                return station;
            }
        }

        return null;
    }

    /// <summary>Does between two turns what the next turn would do first, so that no look has to.</summary>
    /// <remarks>The bins at the first station are fitted to the beam, and the RF gets its noise factor.</remarks>
    public void Settle()
    {
        FitFirstStation();
        if (Loops is { Station: 0 })
        {
            Loops.GridInUse?.Update();
            Loops.AnticipateNoise();
        }
    }

    /// <summary>Fits the bins at the first station to the beam, if it has any and is not at rest.</summary>
    public void FitFirstStation()
    {
        if (Stations is [{ Index: 0, Grid: { IsAtRest: false } grid }, ..])
        {
            grid.Fit();
        }
    }

    /// <summary>Matches bunches and makes their particles.</summary>
    /// <param name="turn">The present turn.</param>
    /// <param name="bunches">Their descriptions.</param>
    /// <param name="circulating">Gives the voltage of the beam that is there already, if there is one.</param>
    public Injection AddBunches(FrozenTurn turn, IReadOnlyList<Bunch> bunches, Func<Injection, BinnedVoltage[]>? circulating)
    {
        CoastingStart.RequireOneIfScattered(turn.Ring, Beam.Bunches.Concat(bunches));
        if (Beam.Meshes is { } meshes)
        {
            MeshChecks.RequireFit(turn, bunches, Options.Periodic);
            meshes.DampingTurns = turn.Relaxation.DampingTurns;
        }

        var injection = new Injection(
            turn, bunches, Options.Grid, Seed, Beam.Bunches.Count, Beam.Threads, Options.Periodic, circulating, Options.Fineness,
            sharesModes: Beam.IsOneOfTwo);
        var emittances = Emittances.Of(injection.Bunches, Beam.Threads);
        Beam.Add([.. injection.Bunches.Select(start => start.Bunch)], injection.Bunches);
        Emittances.Add(emittances);
        RestPoints.Add(turn, injection.Bunches);
        foreach (var warning in injection.Warnings)
        {
            Warnings.Add(warning with { Turn = turn.State.Turn });
        }

        return injection;
    }

    /// <summary>Where bucket 0 starts, as a share of the turn.</summary>
    /// <remarks>If the RF is still off, that is a quarter of a period of the lowest harmonic before Δt = 0.</remarks>
    private static double StartOfBuckets(FrozenTurn turn, BucketScale scale)
    {
        var harmonics = turn.Ring.Stations.SelectMany(station => station.Rf).Select(system => system.Harmonic);
        return turn.Harmonic == 0 && harmonics.Any() ? -0.25 / harmonics.Min() : scale.Start / turn.State.RevolutionPeriod;
    }

    private CollectiveStation MakeStation(FrozenTurn turn, StationSolvers wakes, BeamControl? control, BeamSetup setup)
    {
        var index = wakes.Index;
        var site = new PartSite(index, Cycle, Grids.AddTracked(FirstInjection!.PatternOf(wakes)), Warnings);
        List<IStationPart> others = [.. StationParts.BesideWakes(site, turn, FirstInjection, Beam.Engine.Threads)];
        if (setup.IsOneOfTwo && StationParts.Shared(site, wakes, setup.IsSecond, turn.BeamPeriod) is { } shared)
        {
            others.Add(shared);
        }

        var areAlone = others.Count == 0 && index != control?.Main.Station && (index > 0 || Scattering is null);
        var wakePart = StationParts.Wakes(site, wakes, Beam, Options.RenewWakesEvery, areAlone);
        return new CollectiveStation(site, Beam, wakePart, others, turn.BeamPeriod);
    }

    private FollowingGrid MakeGridOfLoops()
    {
        var pattern = FirstInjection!.Pattern ?? Grids.Choose(FirstInjection.Scale, FirstInjection.Footprints());
        return Grids.AddTracked(pattern with { Halo = null });
    }
}
