namespace Blond;

/// <summary>Joins the beam control to the tracked beam.</summary>
/// <remarks>The loops see the beam only through the profile and the moments at the main station.</remarks>
internal sealed class LoopRunner : LoopSignals
{
    private const double MostOutside = 0.05;

    private readonly Beam beam;
    private readonly Cycle cycle;
    private readonly WarningLog warnings;
    private readonly FollowingGrid? stationGrid;
    private readonly CavityPart? cavities;
    private readonly PhaseLoop? firstPhaseLoop;

    /// <summary>The beam's centroid in the present turn, once a loop has asked for it.</summary>
    private Moments? centroid;

    private double latestPhase = double.NaN;
    private bool warnedOfOutside;

    /// <param name="control">The loops.</param>
    /// <param name="beam">The particles.</param>
    /// <param name="cycle">The ring's programs.</param>
    /// <param name="warnings">Those of the simulation.</param>
    /// <param name="station">The main station, if it works on bins.</param>
    /// <param name="newGrid">Makes bins for the loops, if they need some and the main station has none.</param>
    public LoopRunner(
        BeamControl control,
        Beam beam,
        Cycle cycle,
        WarningLog warnings,
        CollectiveStation? station,
        Func<FollowingGrid> newGrid)
    {
        Control = control;
        this.beam = beam;
        this.cycle = cycle;
        this.warnings = warnings;
        stationGrid = station?.Grid;
        cavities = station?.Part<CavityPart>();
        if (station is null && cycle.Ring.Loops.Any(loop => loop.Sight == LoopSight.Profile))
        {
            OwnGrid = newGrid();
        }

        firstPhaseLoop = cycle.Ring.Loops.OfType<PhaseLoop>().FirstOrDefault();
        BeginNoises();
    }

    public BeamControl Control { get; }

    /// <summary>Where the loops measure.</summary>
    public int Station => Control.Main.Station;

    /// <summary>The bins that the loops alone use, at a station that has no others. The beam gets no kick from them.</summary>
    public FollowingGrid? OwnGrid { get; }

    /// <summary><see cref="OwnGrid"/>, if the present turn fills it.</summary>
    public FollowingGrid? GridInUse => Control.Sight == LoopSight.Profile ? OwnGrid : null;

    /// <summary>The bins on which the loops measure; null if they read no profile and their station has none.</summary>
    public FollowingGrid? Grid => stationGrid ?? OwnGrid;

    /// <summary>The loop through whose window a probe sees the beam's phase.</summary>
    public PhaseLoop? FirstPhaseLoop => firstPhaseLoop;

    /// <summary>What <see cref="FirstPhaseLoop"/> listens to, as of its latest reading.</summary>
    public Listening FirstListening
    {
        get
        {
            foreach (var part in Control.Parts)
            {
                if (ReferenceEquals(part.Loop, firstPhaseLoop))
                {
                    return part.Listening;
                }
            }

            return default;
        }
    }

    /// <summary>The phase in rad that <see cref="FirstPhaseLoop"/> has read last; NaN before its first reading.</summary>
    public double LatestPhase => latestPhase;

    public override RingState Design => cycle.State;

    public override Table Profile => beam.TableOf(Grid!.Profile);

    public override double MeanDeltaT => Centroid().MeanT;

    public override double MeanDeltaE => Centroid().MeanE;

    public override double Phase => ReadPhase(loop: null, steers: true);

    public override double FrequencyOffset => Control.FrequencyOffset;

    public override double PhaseOffset => Control.PhaseOffset;

    public override double Tune => Control.Main.Expected(Control.Current?.Loop).Synchronous().Tune;

    public override double RelativeOffset => Control.Main.Expected(Control.Current?.Loop).RelativeOffset;

    public override double PhaseGain => firstPhaseLoop?.GainAt(cycle.State.Instant) ?? 0;

    /// <summary>As the beam arrives at the main station, before its voltage is made.</summary>
    /// <returns>Whether the noise factor has changed, and with it the RF of this turn.</returns>
    public bool ScaleNoise()
    {
        if (Control.Length is not { } feedback)
        {
            return false;
        }

        feedback.Step(MeasureLength(feedback));
        var hasChanged = cycle.NoiseFactor != feedback.Factor;
        cycle.NoiseFactor = feedback.Factor;
        return hasChanged;
    }

    /// <summary>Between two turns: gives the RF the noise factor that <see cref="ScaleNoise"/> is about to give it.</summary>
    public void AnticipateNoise()
    {
        if (Control.Length is { } feedback && Station == 0)
        {
            cycle.NoiseFactor = feedback.Preview(MeasureLength(feedback));
        }
    }

    /// <summary>Once the main station's voltage is made: the loops measure, and give their outputs.</summary>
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

    public override double PhaseFor(PhaseLoop loop, bool steers)
    {
        var phase = ReadPhase(loop, steers);
        if (ReferenceEquals(loop, firstPhaseLoop))
        {
            latestPhase = phase;
        }

        return phase;
    }

    public override double ExcitationOf(PhaseLoop loop)
    {
        if (loop.Noise is null && loop.Modulation is null)
        {
            return 0;
        }

        if (Control.Current is { Excitation: { } oscillator } part && ReferenceEquals(part.Loop, loop))
        {
            return cycle.PhaseOf(oscillator);
        }

        throw new InputException("A phase loop with noise or modulation is updated by another loop, " +
            "but only those in Ring.Loops have any made for them. List it there.");
    }

    /// <summary>Saves or restores the loops.</summary>
    /// <remarks>If the checkpoint lacks <see cref="OwnGrid"/>, that grid gets windows wherever the beam is.</remarks>
    public void Keep(StateArchive archive, Grids grids)
    {
        Control.Keep(archive);
        if (!archive.Part("beam phase", state => state.Keep(ref latestPhase), "Ring.Loops"))
        {
            latestPhase = double.NaN;
        }

        warnedOfOutside &= !archive.IsRestoring;
        if (OwnGrid is null)
        {
            return;
        }

        if (!OwnGrid.Keep(archive, "grid of the loops", [.. Grids.PathsOfBins(cycle.Ring), "Bunches"]))
        {
            grids.CoverBeam([OwnGrid]);
        }
    }

    private Moments Centroid()
    {
        centroid ??= beam.Centroid(Turn);
        if (centroid.Value.Count > 0)
        {
            return centroid.Value;
        }

        var title = Control.Current?.Loop.Title;
        throw new TrackingException(Invariant($"At turn {Turn} the {title} has lost its beam signal: ") +
            "no particle is left to measure. Look for what has lost the beam; Probe.Losses gives the cause.");
    }

    /// <summary>The bunch length in s, if the feedback measures in this turn and there is one.</summary>
    private double? MeasureLength(LengthFeedback feedback)
    {
        if (!feedback.Measures)
        {
            return null;
        }

        Grid!.Update();
        return feedback.Measure(Grid.Profile.Grid, Grid.Profile.Weights);
    }

    /// <summary>A noise begins in the turn in which it is first asked for with a gain.</summary>
    /// <remarks>So it is asked for in every turn, whatever the start and the sampling of its loop.</remarks>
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

    /// <param name="loop">The phase loop that asks; null for a loop of the user's.</param>
    /// <param name="steers">Whether the reading will act on the RF, so that a lost signal or lock must stop the run.</param>
    private double ReadPhase(PhaseLoop? loop, bool steers)
    {
        var part = Control.Current!;
        var profile = Grid!.Profile;
        var rf = part.Listening.Choose(Control.Main, loop ?? part.Loop, profile.Grid, profile.Weights, Turn);
        var (station, system) = rf.Lead;
        var phaseShifts = cavities is null || station != Station ? [] : cavities.PhaseShifts(system);
        var signal = BeamPhasor.Of(profile.Grid, profile.Weights, rf.Term, loop?.Window, phaseShifts);
        var reading = part.Listening.Read(Control.Main, rf, signal, Turn);
        part.Listening = reading.After with { SteeredBy = steers ? reading.Phase : null };
        if (steers)
        {
            part.Lock.RequireSignal(signal, loop ?? part.Loop, Turn, Control.Main.HasOtherHarmonics ? rf.Harmonic : null);
        }

        if (steers && loop is not null)
        {
            part.Lock.RequireLock(reading.InOwnRad, Turn);
        }

        return reading.Phase;
    }

    /// <summary>Warns, once, if a uniform grid lacks much of the beam.</summary>
    /// <remarks>Bins on buckets are not judged: they follow the beam, and leave out only what is not captured.</remarks>
    private void CheckCoverage(FollowingGrid grid)
    {
        if (warnedOfOutside || grid.Pattern.BinsPerBucket is not null)
        {
            return;
        }

        var outside = grid.ShareOutside;
        if (outside > MostOutside)
        {
            warnedOfOutside = true;
            var message = $"{Format.Percent(outside)} of the beam is outside the grid, where the loops do not see it. " +
                "A uniform grid stays where it is while they move the buckets; widen it, or use Grid.PerBucket(bins).";
            warnings.Add(new Warning(WarningCode.BeamOutsideGrid, message, Turn));
        }
    }
}
