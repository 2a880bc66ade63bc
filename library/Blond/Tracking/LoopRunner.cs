namespace Blond;

/// <summary>Joins the beam control to the tracked beam, which it sees only through the profile and the moments at the main station.</summary>
internal sealed class LoopRunner : LoopSignals
{
    private const double MostOutside = 0.05;

    private readonly Tracker tracker;
    private readonly Cycle cycle;
    private readonly CollectiveStation? collective;
    private readonly PhaseLoop? firstPhaseLoop;
    private Moments? centroid;
    private double latestPhase = double.NaN;
    private bool warnedOfOutside;

    /// <param name="tracker">The simulation's state, with its stations made.</param>
    /// <param name="newGrid">Makes bins for the main station, if it has none.</param>
    public LoopRunner(Tracker tracker, Func<FollowingGrid> newGrid)
    {
        (this.tracker, cycle, Control, Checks) = (tracker, tracker.Cycle, new(tracker.Cycle, tracker.Copies.Of), new(tracker.Cycle, tracker.Warnings));
        collective = Array.Find(tracker.Stations, station => station.Index == Station);
        OwnGrid = collective is null && cycle.Ring.Loops.Any(loop => loop.Sight == LoopSight.Profile) ? newGrid() : null;
        firstPhaseLoop = cycle.Ring.Loops.OfType<PhaseLoop>().FirstOrDefault();
        BeginNoises();
        Checks.Start(collective?.Grid.Bins ?? OwnGrid?.Bins);
    }

    public BeamControl Control { get; }

    public LoopChecks Checks { get; }

    /// <summary>Where the loops measure.</summary>
    public int Station => Control.Main.Station;

    /// <summary>The bins that the loops alone use, at a station that has no others. It gets no kick from them.</summary>
    public FollowingGrid? OwnGrid { get; }

    /// <summary>Those bins, if the present turn fills them. Only then may a probe touch them, since looking lets their windows grow.</summary>
    public FollowingGrid? GridInUse => Control.Sight == LoopSight.Profile ? OwnGrid : null;

    public IEnumerable<string> Numerics => OwnGrid is null ? [] : [Invariant($"Station {Station}, grid of the loops: {OwnGrid.Pattern.Describe(cycle.State.RevolutionPeriod)}")];

    public override RingState Design => cycle.State;

    public override Table Profile => ProfileProbe.TableOf(Grid.Profile, tracker.Beam);

    public override double MeanDeltaT => Centroid.MeanT;

    public override double MeanDeltaE => Centroid.MeanE;

    public override double Phase => Read(null, steers: true);

    public override double FrequencyOffset => Control.FrequencyOffset;

    public override double PhaseOffset => Control.PhaseOffset;

    public override double Tune => Control.Main.Synchronous().Tune;

    public override double RelativeOffset => Control.Main.RelativeOffset;

    public override double PhaseGain => firstPhaseLoop?.GainAt(cycle.State.Instant) ?? 0;

    private FollowingGrid Grid => collective?.Grid ?? OwnGrid!;

    private Moments Centroid => (centroid ??= TrackerSignals.CentroidOf(tracker.Beam, Turn)) is { Count: > 0 } sums ? sums : throw new TrackingException(
        Invariant($"At turn {Turn} the {Control.Current?.Loop.Title} has lost its beam signal: no particle is left to measure. Look for what has lost the beam; Probe.Losses gives the cause."));

    /// <summary>As the beam arrives at the main station, before its voltage is made. Returns whether the noise factor has changed, and with it the RF of this turn.</summary>
    public bool ScaleNoise()
    {
        if (Control.Length is not { } feedback)
        {
            return false;
        }

        feedback.Step(feedback.Measures ? LengthOf(Updated(Grid)) : null);
        var changes = cycle.NoiseFactor != feedback.Factor;
        cycle.NoiseFactor = feedback.Factor;
        return changes;
    }

    /// <summary>Once the main station's voltage is made: the parts measure, and give their outputs.</summary>
    public void Measure()
    {
        if (GridInUse is { } own)
        {
            own.Update();
            CheckCoverage(own);
        }

        centroid = null;
        BeginNoises();
        Control.Step(this);
    }

    /// <summary>Gives the RF between two turns the noise factor that the coming one will have. The physics sets it anew.</summary>
    public void PreviewNoiseFactor()
    {
        if (Control.Length is { } feedback && Station == 0)
        {
            cycle.NoiseFactor = feedback.Preview(feedback.Measures ? LengthOf(Updated(Grid)) : null);
        }
    }

    /// <summary>φ in rad between two turns, through the window of the first phase loop: now at the first station, and at the latest passage of a later one.</summary>
    public double PreviewPhase(bool windowed)
    {
        PreviewNoiseFactor();
        if (Station > 0 && !double.IsNaN(latestPhase))
        {
            return latestPhase;
        }

        var own = Station == 0 && (collective is not null || GridInUse is not null);
        var profile = own ? Updated(Grid) : tracker.Profile(0);
        var signal = BeamPhasor.Of(profile.Grid, profile.Weights, Control.Main.Term, windowed ? firstPhaseLoop?.Window : null, own && collective is not null ? collective.PreviewPhaseShifts() : []);
        return signal.PhaseFrom(Control.Main.Synchronous().Phase);
    }

    public override double PhaseFor(PhaseLoop loop, bool steers)
    {
        var phase = Read(loop, steers);
        latestPhase = ReferenceEquals(loop, firstPhaseLoop) ? phase : latestPhase;
        return phase;
    }

    public override double ExcitationOf(PhaseLoop loop) => loop.Noise is null && loop.Modulation is null ? 0
        : Control.Current is { Excitation: { } oscillator } part && ReferenceEquals(part.Loop, loop) ? cycle.PhaseOf(oscillator)
        : throw new InputException("A phase loop with noise or modulation is updated by another loop, but only those in Ring.Loops have any made for them. List it there.");

    /// <summary>At fixed turns of a run.</summary>
    public void Examine(ReadOnlySpan<Moments> bunches)
    {
        OwnGrid?.Rehome(bunches);
        Checks.JudgeKnobs();
    }

    /// <param name="archive">The checkpoint.</param>
    /// <param name="bins">What a grid depends on.</param>
    /// <param name="cover">Gives a grid windows wherever the beam is.</param>
    public void Keep(StateArchive archive, string[] bins, Action<FollowingGrid> cover)
    {
        Control.Keep(archive);
        latestPhase = archive.Part("beam phase", state => state.Keep(ref latestPhase), "Ring.Loops") ? latestPhase : double.NaN;
        warnedOfOutside &= !archive.IsRestoring;
        if (OwnGrid is not { } grid)
        {
            return;
        }

        var kept = archive.Part("grid of the loops", grid.Keep, [.. bins, "Bunches"]);
        if (archive.Changed.Count > 0)
        {
            grid.Forget();
        }

        if (!kept)
        {
            cover(grid);
        }
    }

    private static BeamProfile Updated(FollowingGrid grid)
    {
        grid.Update();
        return grid.Profile;
    }

    private double? LengthOf(BeamProfile profile) => Control.Length!.Measure(profile.Grid, profile.Weights);

    /// <summary>A noise begins in the turn in which it is first asked for with a gain, so it is asked for in every turn, whatever its loop's start and sampling.</summary>
    private void BeginNoises()
    {
        foreach (var part in Control.Parts)
        {
            if (part.Excitation is { PhaseNoise.Stream: null, System.Noise: SpectralNoise } oscillator)
            {
                cycle.PhaseOf(oscillator);
            }
        }
    }

    private double Read(PhaseLoop? loop, bool steers)
    {
        var (profile, part) = (Grid.Profile, Control.Current!);
        var signal = BeamPhasor.Of(profile.Grid, profile.Weights, Control.Main.Term, loop?.Window, collective is null ? [] : collective.PhaseShifts());
        var phase = signal.PhaseFrom(Control.Main.Synchronous().Phase);
        if (steers)
        {
            part.Lock.RequireSignal(signal, loop ?? part.Loop, Turn);
        }

        if (steers && loop is not null)
        {
            part.Lock.RequireLock(phase, Turn);
        }

        return phase;
    }

    /// <summary>Bins on buckets follow the beam, and leave out only what is not captured.</summary>
    private void CheckCoverage(FollowingGrid grid)
    {
        if (!warnedOfOutside && grid.Pattern.BinsPerBucket is null && grid.ShareOutside is > MostOutside and var outside)
        {
            warnedOfOutside = true;
            tracker.Warnings.Add(new("beam-outside-grid", $"{Format.Percent(outside)} of the beam is outside the grid, where the loops do not see it. " +
                "A uniform grid stays where it is while they move the buckets; widen it, or use Grid.PerBucket(bins).", Turn));
        }
    }
}
