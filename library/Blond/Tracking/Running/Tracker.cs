namespace Blond;

/// <summary>Makes every change to the state of a simulation: turns, injections, knobs and restoring.</summary>
/// <remarks>
/// It also calls the checks. Each change ends by settling the state, so that the views, which only read,
/// show what the next turn will meet.
/// </remarks>
internal sealed partial class Tracker
{
    /// <summary>How often the beam is examined. The turns are fixed, so that no recorder or pause changes a result.</summary>
    private const long TurnsBetweenExaminations = 1024;

    /// <summary>
    /// An injection is fitted and judged at once if the bunches have become this many times as many since the last that was.
    /// </summary>
    private const double MostGrowthUnjudged = 1.25;

    /// <summary>The injections that the checks have yet to see, each with the number of its first bunch.</summary>
    private readonly List<(FrozenTurn Turn, BunchStart[] Bunches, int First)> unjudged = [];

    private readonly TrackedState state;
    private readonly CurveNode[] curves;
    private readonly Planner planner;
    private readonly BucketTest separatrixAperture;
    private readonly long[] separatrixIntervals;
    private readonly BeamChecks beamChecks;
    private readonly LoopChecks? loopChecks;
    private readonly DamperChecks damperChecks;
    private readonly HeatingCheck heating;

    public Tracker(BeamSetup setup, SimulationOptions options, IEngine engine)
    {
        var ring = setup.Ring;
        RequireFit(ring, options);
        var varying = ring.Stations.SelectMany(station => station.Impedances).OfType<IVarying>();
        curves = [.. ring.Curves.Concat(varying.SelectMany(source => source.Curves)).SelectMany(curve => curve.Parts)];
        var knobs = new Knobs(curves, [.. HeldKnobs.In(ring)]);
        using var present = new PresentKnobs(knobs.Values);

        state = new TrackedState(setup, options, engine, knobs);
        View = new BeamView(state, state.Grids.OfScript);
        RecorderView = new BeamView(state, state.Grids.OfRecorders);
        planner = new Planner(state, new TurnSignals(View));
        separatrixAperture = new BucketTest(View, Warnings);
        separatrixIntervals = [.. ring.Apertures.OfType<SeparatrixAperture>().Select(aperture => aperture.Every)];
        damperChecks = new DamperChecks(ring, Warnings);
        beamChecks = new BeamChecks(View, damperChecks, Warnings, programsChange: curves.Length > 0);
        heating = new HeatingCheck(View, Warnings);
        loopChecks = state.Loops is null ? null : new LoopChecks(View, Warnings);
        Start(state.TakeFirstInjection());
    }

    /// <summary>What a script, an element and the checks look at.</summary>
    public IBeamView View { get; }

    /// <summary>What recorders look at.</summary>
    /// <remarks>It has bins of its own, so that recorders cannot change what a script sees and acts on.</remarks>
    public IBeamView RecorderView { get; }

    public TrackedState State => state;

    /// <summary>Tracks the turns of a slice, between <see cref="BeginSlice"/> and <see cref="EndSlice"/>.</summary>
    public Planner Planner => planner;

    public Cycle Cycle => state.Cycle;

    public Beam Beam => state.Beam;

    public Knobs Knobs => state.Knobs;

    public WarningLog Warnings => state.Warnings;

    public OwnCopies Copies => state.Copies;

    /// <summary>The number of bins at all stations.</summary>
    public long Bins => state.Stations.Sum(station => (long)station.Grid.Pattern.Layout.Bins);

    /// <summary>The grids and the solvers, a line each.</summary>
    public IEnumerable<string> Numerics
    {
        get
        {
            var period = Cycle.State.RevolutionPeriod;
            string[] LinesOf(CollectiveStation station) =>
                [$"grid: {station.Grid.Pattern.Describe(period)}", .. station.Model.Describe(station.Grid.Profile.Grid)];
            foreach (var line in SimulationText.ByStation([.. state.Stations.Select(station => (station.Index, LinesOf(station)))]))
            {
                yield return line;
            }

            if (Beam.Meshes is { } meshes)
            {
                yield return meshes.Describe();
            }

            if (state.Loops is { OwnGrid: { } grid } loops)
            {
                yield return Invariant($"Station {loops.Station}, grid of the loops: {grid.Pattern.Describe(period)}");
            }
        }
    }

    /// <summary>Refuses a state that an error has left half changed.</summary>
    public void RequireWhole()
    {
        if (planner.IsBroken)
        {
            throw new TrackingException(
                Invariant($"An error stopped this simulation part of the way through turn {Cycle.State.Turn}, ") +
                "so it cannot go on. Make a new one.");
        }

        if (isHalfRestored)
        {
            throw new TrackingException("A checkpoint was refused part of the way through loading, " +
                "so this simulation cannot go on. Make a new one.");
        }
    }

    /// <summary>Refuses what would stop a run of so many turns before it ends, and warns of what that run will meet.</summary>
    public void RequireReach(long turns)
    {
        RequireWhole();
        var now = Cycle.State;
        foreach (var part in curves)
        {
            // The last step drifts with the design values of the state after it, but kicks with the RF of the state before.
            (part as PerTurnNode)?.RequireTurn(now.Turn + turns - (Cycle.ReadsAhead(part) ? 0 : 1));
        }

        // Only the clock knows whether the run gets as far as an impossible node of the ramp.
        // TurnsUntil runs a clock ahead, which refuses the first impossible turn on its way.
        var impossible = Cycle.Ring.Ramp.FirstImpossibleAfter(now.Time, Cycle.Ring.Species);
        if (impossible is { } time && time < now.Time + 100.0 * turns * now.RevolutionPeriod)
        {
            Cycle.TurnsUntil(time, turns);
        }

        loopChecks?.Foresee(turns);
        heating.Foresee(turns);
        if (damperChecks.IsNewlyReversed(now.Instant))
        {
            damperChecks.Judge(View.Freeze());
        }
    }

    /// <summary>Tracks a single beam for at most so many turns.</summary>
    public void Advance(long turns)
    {
        using var present = new PresentKnobs(Knobs.Values);
        planner.Advance(BeginSlice(turns));
        EndSlice();
    }

    /// <summary>Prepares for at most so many turns, and says how many may be tracked before <see cref="EndSlice"/>.</summary>
    public long BeginSlice(long turns)
    {
        if (state.Tuning.AwaitsTuning)
        {
            TuneSolvers();
        }

        JudgeInjected();
        var most = Math.Min(turns, TurnsUntilMultipleOf(TurnsBetweenExaminations));
        foreach (var interval in separatrixIntervals)
        {
            most = Math.Min(most, TurnsUntilMultipleOf(interval));
        }

        return most;
    }

    /// <summary>Does what is due at the turn that a slice has reached.</summary>
    public void EndSlice()
    {
        var turn = Cycle.State.Turn;
        var isApertureDue = false;
        foreach (var interval in separatrixIntervals)
        {
            isApertureDue |= turn % interval == 0;
        }

        if (isApertureDue)
        {
            LoseOutsideBuckets();
        }

        if (turn % TurnsBetweenExaminations == 0)
        {
            Examine();
        }

        state.Settle();
    }

    /// <summary>What is worth saying when a run ends.</summary>
    public void Conclude() => beamChecks.JudgeFate();

    public void Set(string knob, double value)
    {
        Knobs.Values[knob] = value;
        Cycle.Reread();
        state.Settle();
    }

    public void Inject(IReadOnlyList<Bunch> bunches)
    {
        using var present = new PresentKnobs(Knobs.Values);
        CoastingStart.RequireFit(state.Options, bunches, View.Freeze);
        var turn = View.Freeze();
        var first = Beam.Bunches.Count;
        var added = state.AddBunches(turn, bunches, CirculatingVoltages);
        state.Grids.Cover(added);
        state.Grids.RefineHalos(turn, added.Scale);
        state.Grids.ForgetProfilesOfViews();
        unjudged.Add((turn, added.Bunches, first));
        heating.Forget();

        // Fitting and judging cost as much as the whole beam. When a ring is filled bunch by bunch, most of that can wait for the run.
        var count = Beam.Bunches.Count;
        var hasGrown = state.Stations.Length > 0 && count >= MostGrowthUnjudged * state.Tuning.BunchesTuned;
        if (hasGrown || state.Grids.AreTooCoarseFor(added))
        {
            state.Grids.ForgetProfiles();
            state.Settle();
            TuneSolvers();
        }

        state.Settle();
        if (count >= MostGrowthUnjudged * unjudged[0].First)
        {
            JudgeInjected();
        }
    }

    /// <summary>Puts the particles elsewhere, between two turns. The wakes that they have left stay.</summary>
    public void SetCoordinates(NewCoordinates coordinates)
    {
        RequireWhole();
        coordinates.WriteTo(Beam);
        state.Grids.ForgetProfiles();
        state.Grids.CoverBeam();
        state.Settle();
    }

    public static void RequireFit(Ring ring, SimulationOptions options)
    {
        ring.Validate();
        Require.Positive(options.RenewWakesEvery, "RenewWakesEvery");
        if (options.Periodic && ring.Stations.Count > 1)
        {
            throw new InputException("Periodic needs a ring of one station, " +
                Invariant($"but this one has {ring.Stations.Count}. Put all RF systems and impedances into one."));
        }
    }

    /// <summary>Starts the parts of the stations on the beam of turn 0, and runs every check.</summary>
    private void Start(Injection injection)
    {
        var turn = View.Freeze();
        loopChecks?.Start(state.Loops!.Grid?.Bins);
        if (state.Stations.Length > 0)
        {
            WakeChecks.Report(turn, state.Tuning.Start(injection.SmoothBeam(), View.Moments()), Warnings);
        }

        foreach (var station in state.Stations)
        {
            var controllers = station.Part<CavityPart>()?.Systems ?? [];
            CavityChecks.Run(controllers, station.Grid.Bins, Cycle.Ring, Cycle.State, Warnings);
            station.StartParts();
        }

        state.Settle();
        if (state.Stations is [var first, ..])
        {
            // A source that gives no finite voltage is refused now, and not in the first turn.
            View.Voltage(first.Index);
            first.CheckCoverage(first.LookAtProfile());
        }

        loopChecks?.JudgeRest();
        beamChecks.Injected(turn, injection.Bunches, first: 0);
    }

    private void JudgeInjected()
    {
        if (unjudged.Count > 0)
        {
            BunchStart[] bunches = [.. unjudged.SelectMany(injection => injection.Bunches)];
            var (turn, first) = (unjudged[^1].Turn, unjudged[0].First);
            unjudged.Clear();
            loopChecks?.JudgeRest();
            beamChecks.Injected(turn, bunches, first);
        }
    }

    private long TurnsUntilMultipleOf(long interval) => interval - Cycle.State.Turn % interval;

    private void LoseOutsideBuckets()
    {
        // The test needs the induced voltage of the whole beam. Other grids wait, and grow only for the particles that are left.
        if (Beam.FeelsWakes)
        {
            state.FitFirstStation();
            state.Loops?.AnticipateNoise();
        }

        if (separatrixAperture.Lose())
        {
            state.Grids.ForgetProfiles();
        }
    }

    /// <summary>At fixed turns: lets origins, homes and solvers follow the beam, and then runs the checks.</summary>
    private void Examine()
    {
        var moments = View.Moments();
        if (Beam.Engine.Recentre(moments))
        {
            state.Grids.ForgetProfiles();
        }

        state.Grids.Rehome();
        loopChecks?.JudgeKnobs();
        TuneSolvers(moments);
        state.Settle();
        if (curves.Length > 0)
        {
            loopChecks?.JudgeRest();
        }

        beamChecks.Examine();
        heating.Examine();
    }

    private void TuneSolvers() => TuneSolvers(View.Moments());

    /// <summary>Mends what the user has left to the library, and then reports only what is still doubtful.</summary>
    private void TuneSolvers(ReadOnlySpan<Moments> moments)
    {
        if (state.Tuning.IsDue(moments))
        {
            var turn = View.Freeze();
            WakeChecks.Report(turn, state.Tuning.Tune(turn, moments.ToArray()), Warnings);
        }
    }

    /// <summary>The voltages of the beam that is in the ring, on bins that also cover the bunches being injected.</summary>
    private BinnedVoltage[] CirculatingVoltages(Injection injection)
    {
        state.Grids.Cover(injection);
        if (!Beam.FeelsWakes)
        {
            return [];
        }

        state.Settle();
        return Array.ConvertAll(View.Voltages(), voltage => voltage.Copy());
    }
}
