namespace Blond;

/// <summary>Answers for the state of a simulation.</summary>
/// <remarks><see cref="Tracker"/> has settled that state, so a look has only to read it.</remarks>
/// <param name="state">What is looked at.</param>
/// <param name="probeGrid">This view's own bins, for a first station that has none.</param>
internal sealed class BeamView(TrackedState state, ProbeGrid probeGrid) : IBeamView
{
    private BucketTest? bucketTest;
    private MainRf? main;

    public Cycle Cycle => state.Cycle;

    public Beam Beam => state.Beam;

    public bool IsPeriodic => state.Options.Periodic;

    public bool SharpensBins => state.Grids.Adapt;

    public RestPoints RestPoints => state.RestPoints;

    public IReadOnlyList<int> CollectiveStations { get; } = Array.ConvertAll(state.Stations, station => station.Index);

    public BeamControl? Loops => state.Loops?.Control;

    public FrozenTurn Freeze() => new(Cycle, state.Options.Drift);

    public ReadOnlySpan<Moments> Moments() => Beam.Measure(Cycle.State.Turn);

    public Emittances EmittancesOf(int bunch) => state.Emittances[bunch];

    public double BinWidth(int station) => state.StationAt(station)!.Grid.Bins.Width;

    public BeamProfile Profile(int station)
    {
        if (state.StationAt(station) is { } collective)
        {
            return collective.LookAtProfile();
        }

        if (station > 0)
        {
            throw new InputException(Invariant($"Station {station} has no impedance, so it has no profile of its own. ") +
                "Probe station 0, or one with an impedance.");
        }

        return probeGrid.Profile();
    }

    public BinnedVoltage Voltage(int station)
    {
        if (state.StationAt(station) is not { } collective)
        {
            var bins = Profile(station).Grid;
            return new BinnedVoltage(station, bins, new double[bins.Layout.Bins]);
        }

        var look = Look(collective);
        var voltage = new BinnedVoltage(station, look.Passage.Grid, look.Voltage);
        return look.Halo is { } halo ? voltage with { Halo = (halo.Grid, halo.Induced) } : voltage;
    }

    public BinnedVoltage[] Voltages() => Beam.FeelsWakes ? [.. CollectiveStations.Select(Voltage)] : [];

    public PassageLook SteadyWakes(int station)
    {
        var collective = state.StationAt(station)!;
        var look = LookWithPresentCharges(collective);
        return look with { Voltage = collective.WakePart.SteadyVoltage(look.Passage, look.Charge) };
    }

    public double[] Powers(int station)
    {
        var collective = state.StationAt(station)!;
        var look = LookWithPresentCharges(collective);
        var powers = collective.WakePart.Powers(look);
        collective.Part<SharedModesPart>()?.AddPowers(look, powers);
        return powers;
    }

    public RegulatedSystem? Controller(int station, int system) =>
        state.StationAt(station)?.Part<CavityPart>()?.Find(system);

    public (double Phase, int Harmonic) BeamPhase(bool windowed)
    {
        var loops = state.Loops;
        var listening = loops?.FirstListening ?? default;
        main ??= loops?.Control.Main ?? new MainRf(Cycle);
        if (loops is { Station: > 0 } && !double.IsNaN(loops.LatestPhase))
        {
            return (loops.LatestPhase, listening.Harmonic > 0 ? listening.Harmonic : main.Harmonic);
        }

        // The loops read the windows alone, without the strays.
        var grid = loops is { Station: 0, GridInUse: { } own } ? own : state.StationAt(0)?.Grid;
        var profile = grid?.Filled() ?? Profile(0);
        var rf = listening.Choose(main, loops?.FirstPhaseLoop, profile.Grid, profile.Weights, Cycle.State.Turn);
        var (station, system) = rf.Lead;
        ReadOnlySpan<Complex> phaseShifts = [];
        if (station == 0 && state.StationAt(0) is { } first && first.Part<CavityPart>() is { } cavities)
        {
            phaseShifts = cavities.ComingPhaseShifts(system, profile.Grid, first.LookAtCharges(profile));
        }

        var window = windowed ? loops?.FirstPhaseLoop?.Window : null;
        var signal = BeamPhasor.Of(profile.Grid, profile.Weights, rf.Term, window, phaseShifts);
        return (listening.Read(main, rf, signal, Cycle.State.Turn).Phase, rf.Harmonic);
    }

    public ReadOnlySpan<long> CountOutsideBuckets()
    {
        bucketTest ??= new BucketTest(this, state.Warnings);
        return bucketTest.Count();
    }

    public (int Bunch, long Bucket, long Count)[] CountOutsideBuckets(PresentBuckets by)
    {
        bucketTest ??= new BucketTest(this, state.Warnings);
        return bucketTest.Count(by);
    }

    /// <summary>A look for a caller that uses the charges.</summary>
    /// <remarks>While all its wakes are held, a station makes no profile by itself, and has the charges of an earlier turn.</remarks>
    private PassageLook LookWithPresentCharges(CollectiveStation station)
    {
        if (station.Index == 0)
        {
            station.Grid.Filled();
        }

        return Look(station);
    }

    private PassageLook Look(CollectiveStation station)
    {
        using var knobs = new PresentKnobs(Cycle.State.Instant.Knobs);
        return station.Look();
    }
}
