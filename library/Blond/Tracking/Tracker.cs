namespace Blond;

/// <summary>All the state of a simulation that the physics depends on: programs, particles, grids and histories.</summary>
internal sealed partial class Tracker
{
    /// <summary>How often the beam is examined. The turns are fixed, so that no recorder or pause changes a result.</summary>
    private const long TurnsBetweenExaminations = 1024;

    private readonly SimulationOptions options;
    private readonly Planner planner;
    private readonly CurveNode[] curves;
    private readonly NumericalChecks checks;
    private readonly SeparatrixTest separatrix;
    private readonly long[] separatrixIntervals;
    private readonly BeamChecks beamChecks;

    /// <summary>Recorders have a grid of their own, so that they cannot change what a script or an element sees and acts on.</summary>
    private readonly ProbeGrid probeGrid, recorderGrid;

    public Tracker(Ring ring, IReadOnlyList<Bunch> bunches, SimulationOptions options, long seed, IEngine engine)
    {
        ring.Validate();
        Require.Positive(options.RenewWakesEvery, "RenewWakesEvery");
        if (options.Periodic && ring.Stations.Count > 1)
        {
            throw new InputException(Invariant($"Periodic needs a ring of one station, but this one has {ring.Stations.Count}. Put all RF systems and impedances into one."));
        }

        (this.options, Seed) = (options, seed);
        var sources = ring.Stations.SelectMany(station => station.Impedances).ToArray();
        curves = [.. ring.Curves.Concat(sources.OfType<IVarying>().SelectMany(source => source.Curves)).SelectMany(curve => curve.Parts)];
        Knobs = new Knobs(curves, [.. HeldKnobs.In(ring)]);
        using var knobs = new PresentKnobs(Knobs.Values);
        (Cycle, Beam) = (new(ring, Knobs.Values, seed), new(engine));

        var turn = Freeze();
        var injection = Add(turn, bunches);
        if (options.Periodic)
        {
            Beam.Periodic = new PeriodicMoments(engine, Cycle, StartOfBuckets(turn, injection.Scale));
        }

        var followed = turn.MainSystem is var (station, index) && !options.Periodic ? Cycle.Oscillator(station, index) : null;
        Stations =
        [
            .. injection.Stations.Select(part => new CollectiveStation(part.Index, ring, part.Wakes, new(injection.Pattern!, Beam, Cycle, followed), Beam, Warnings, turn.BeamPeriod)
            {
                Feedbacks = ring.Stations[part.Index].Feedbacks is { Count: > 0 } feedbacks ? new(part.Index, feedbacks, injection.Scale) : null,
            }),
        ];
        Loops = ring.Loops.Count == 0 ? null
            : new(this, () => new(injection.Pattern ?? GridChoice.Choose(options.Grid, turn, injection.Scale, injection.Footprints(), options.Periodic), Beam, Cycle, followed));
        Array.ForEach(Stations, station => station.HoldWakes(options.RenewWakesEvery, hasLoops: station.Index == Loops?.Station));
        (planner, checks, beamChecks, separatrix) = (new(this, options), new(Warnings), new(this, programsChange: curves.Length > 0), new(this));
        (probeGrid, recorderGrid) = (new(this, options, followed), new(this, options, followed));
        separatrixIntervals = [.. ring.Apertures.OfType<SeparatrixAperture>().Select(aperture => aperture.Every)];
        if (Stations.Length > 0)
        {
            checks.Start(turn, Stations, injection.SmoothBeam(), Beam.Measure(0));
            Array.ForEach(Stations, station => station.StartCavities(Cycle, turn));
            Voltage(Stations[0].Index);
            Stations[0].CheckCoverage(0);
        }

        Loops?.Checks.JudgeRest(Stations);
        beamChecks.Injected(turn, injection.Bunches, first: 0);
    }

    public long Seed { get; }

    public Cycle Cycle { get; }

    public Beam Beam { get; }

    public Knobs Knobs { get; }

    public RestPoints RestPoints { get; } = new();

    public WarningLog Warnings { get; } = new();

    public OwnCopies Copies { get; } = new();

    /// <summary>Set while a recorder takes its rows.</summary>
    public bool IsRecording { get; set; }

    /// <summary>The stations that have impedance, a cavity controller or a feedback.</summary>
    public CollectiveStation[] Stations { get; }

    /// <summary>The beam loops, if the ring has any.</summary>
    public LoopRunner? Loops { get; }

    /// <summary>The grid and the solvers, a line each.</summary>
    public IEnumerable<string> Numerics => Stations.SelectMany(station =>
        station.Wakes.Model.Describe(station.Grid.Profile.Grid).Prepend($"grid: {station.Grid.Pattern.Describe(Cycle.State.RevolutionPeriod)}")
            .Select(line => Invariant($"Station {station.Index}, {line}"))).Concat(Loops?.Numerics ?? []);

    /// <summary>The present turn, held still.</summary>
    public FrozenTurn Freeze() => new(Cycle, options.Drift);

    /// <summary>Refuses a state that an error has left half changed.</summary>
    public void RequireWhole()
    {
        if (planner.IsBroken)
        {
            throw new TrackingException(Invariant($"An error stopped this simulation part of the way through turn {Cycle.State.Turn}, so it cannot go on. Make a new one."));
        }

        if (isHalfRestored)
        {
            throw new TrackingException("A checkpoint was refused part of the way through loading, so this simulation cannot go on. Make a new one.");
        }
    }

    /// <summary>Refuses what would stop a run of so many turns before it ends.</summary>
    public void RequireReach(long turns)
    {
        RequireWhole();
        var (ring, state) = (Cycle.Ring, Cycle.State);
        foreach (var part in curves)
        {
            // The last step drifts with the design values of the state after it, but kicks with the RF of the state before.
            (part as PerTurnNode)?.RequireTurn(state.Turn + turns - (Cycle.ReadsAhead(part) ? 0 : 1));
        }

        // Only the clock knows whether the run gets as far as an impossible node, and it refuses the first impossible turn on its way.
        if (ring.Ramp.FirstImpossibleAfter(state.Time, ring.Species) is { } time && time < state.Time + 100.0 * turns * state.RevolutionPeriod)
        {
            Cycle.TurnsUntil(time, turns);
        }

        Loops?.Checks.Foresee(turns);
        foreach (var station in Stations)
        {
            if (station.Feedbacks?.IsNewlyReversed(state.Instant) == true)
            {
                station.Feedbacks.Judge(Freeze(), Warnings);
            }
        }
    }

    public void Set(string knob, double value)
    {
        Knobs.Values[knob] = value;
        Cycle.Reread();
    }

    /// <summary>What is worth saying when a run ends.</summary>
    public void Conclude() => beamChecks.JudgeLosses();

    /// <summary>Tracks at most so many turns.</summary>
    public void Advance(long turns)
    {
        using var knobs = new PresentKnobs(Knobs.Values);
        turns = Math.Min(turns, TurnsBetweenExaminations - Cycle.State.Turn % TurnsBetweenExaminations);
        var untilSeparatrix = long.MaxValue;
        foreach (var interval in separatrixIntervals)
        {
            untilSeparatrix = Math.Min(untilSeparatrix, interval - Cycle.State.Turn % interval);
        }

        planner.Advance(Math.Min(turns, untilSeparatrix));
        if (untilSeparatrix <= turns)
        {
            var lost = Beam.Engine.Losses.Total;
            separatrix.Lose();
            if (Beam.Engine.Losses.Total != lost)
            {
                ForgetProfiles();
            }
        }

        if (Cycle.State.Turn % TurnsBetweenExaminations == 0)
        {
            var moments = Beam.Measure(Cycle.State.Turn);
            if (Beam.Engine.Recentre(moments))
            {
                ForgetProfiles();
            }

            foreach (var station in Stations)
            {
                station.Grid.Rehome(moments);
            }

            Loops?.Examine(moments);
            checks.Examine(Cycle, Stations, Beam, moments);
            beamChecks.Examine();
        }
    }

    public void Inject(IReadOnlyList<Bunch> bunches)
    {
        using var knobs = new PresentKnobs(Knobs.Values);
        CoastingStart.RequireFit(options, bunches, Freeze);
        GrowWindows();
        var state = Cycle.State;
        void Cover(Injection injection)
        {
            var footprints = injection.Footprints();
            foreach (var grid in Stations.Select(station => station.Grid).Append(Loops?.OwnGrid).Append(probeGrid.Grid).Append(recorderGrid.Grid).OfType<FollowingGrid>())
            {
                grid.Cover(injection.Scale, footprints);
            }
        }

        BinnedVoltage[] Circulating(Injection injection)
        {
            Cover(injection);
            return Beam.ParticlesPerWeight > 0 ? [.. Stations.Select(station => Voltage(station.Index)).Select(voltage => voltage with { Values = [.. voltage.Values] })] : [];
        }

        var (turn, first) = (Freeze(), Beam.Bunches.Count);
        var added = Add(turn, bunches, Circulating);
        Cover(added);
        checks.Examine(Cycle, Stations, Beam, Beam.Measure(state.Turn));
        Loops?.Checks.JudgeRest(Stations);
        beamChecks.Injected(turn, added.Bunches, first);
    }

    /// <summary>Puts the particles elsewhere, between two turns. The wakes that they have left stay.</summary>
    public void SetCoordinates(NewCoordinates coordinates)
    {
        RequireWhole();
        GrowWindows();
        coordinates.WriteTo(Beam);
        ForgetProfiles();
        probeGrid.Cover([.. Stations.Select(station => station.Grid).Append(Loops?.OwnGrid).OfType<FollowingGrid>()]);
    }

    /// <summary>The profile at a station: now for the first, and at the latest passage for a later one.</summary>
    public BeamProfile Profile(int station)
    {
        if (Collective(station) is { } collective)
        {
            if (station == 0)
            {
                collective.Grid.Update();
            }
            else if (collective.Latest is null)
            {
                Voltage(station);
            }

            return collective.Grid.Profile;
        }

        return station == 0 ? (IsRecording ? recorderGrid : probeGrid).Profile()
            : throw new InputException(Invariant($"Station {station} has no impedance, so it has no profile of its own. Probe station 0, or one with an impedance."));
    }

    /// <summary>The induced voltage at a station: what the beam is about to meet at the first, and that of the latest passage at a later one.</summary>
    public BinnedVoltage Voltage(int station)
    {
        using var knobs = new PresentKnobs(Knobs.Values);
        if (Collective(station) is not { } collective)
        {
            var grid = Profile(station).Grid;
            return new(station, grid, new double[grid.Layout.Bins]);
        }

        if (collective.Cavities is not null)
        {
            // The noise reaches the cavities through their set point, and its factor must not depend on whether a probe has looked at it.
            Loops?.PreviewNoiseFactor();
        }

        return station == 0 ? collective.Preview(Cycle) : collective.Latest ?? collective.PreviewSteady(Cycle);
    }

    /// <summary>Null for a station of the ring that needs no profile.</summary>
    public CollectiveStation? Collective(int station) => station >= 0 && station < Cycle.Ring.Stations.Count ? Array.Find(Stations, candidate => candidate.Index == station)
        : throw new InputException(Invariant($"There is no station {station}: the ring has {Format.Count(Cycle.Ring.Stations.Count, "station")}. Count them from 0."));

    /// <summary>Where bucket 0 starts, as a share of the turn. If the RF is still off, it is a quarter of a period before Δt = 0.</summary>
    private static double StartOfBuckets(FrozenTurn turn, BucketScale scale)
    {
        var harmonics = turn.Ring.Stations.SelectMany(station => station.Rf).Select(system => system.Harmonic);
        return turn.Harmonic == 0 && harmonics.Any() ? -0.25 / harmonics.Min() : scale.Start / turn.State.RevolutionPeriod;
    }

    /// <summary>Before the beam is changed. A probe may have let the windows grow in this turn, and they must be the same without one.</summary>
    private void GrowWindows()
    {
        Array.Find(Stations, station => station.Index == 0)?.Grid.Update();
        (Loops is { Station: 0 } ? Loops.GridInUse : null)?.Update();
    }

    /// <summary>After particles have changed between two turns.</summary>
    private void ForgetProfiles()
    {
        Array.Find(Stations, station => station.Index == 0)?.Grid.Forget();
        Loops?.OwnGrid?.Forget();
        probeGrid.Grid?.Forget();
        recorderGrid.Grid?.Forget();
    }

    private Injection Add(FrozenTurn turn, IReadOnlyList<Bunch> bunches, Func<Injection, BinnedVoltage[]>? circulating = null)
    {
        var injection = new Injection(turn, bunches, options.Grid, Seed, Beam.Bunches.Count, Beam.Engine.Threads, options.Periodic, circulating);
        Beam.Add([.. injection.Bunches.Select(start => start.Bunch)], injection.Bunches);
        RestPoints.Add(turn, injection.Bunches);
        foreach (var warning in injection.Bunches.SelectMany(start => start.Warnings))
        {
            Warnings.Add(warning with { Turn = turn.State.Turn });
        }

        return injection;
    }
}
