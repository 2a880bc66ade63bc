namespace Blond;

/// <summary>Judges the beam loops by their linear model, before the turns in which they act.</summary>
internal sealed class LoopChecks(IBeamView view, WarningLog warnings)
{
    /// <summary>Growth per turn below this is rounding.</summary>
    private const double LeastGrowth = 1e-9;

    /// <summary>A run that is to be ended by Stop may ask for any number of turns. Only so many are looked at.</summary>
    private const long MostTurnsAhead = 1 << 24;

    /// <summary>How far from the synchronous phase a bunch may rest under a phase loop, in rad.</summary>
    private const double MostRestPhase = 0.02;

    /// <summary>How far a phase loop may pull the beam off energy, as a share of the bucket's height.</summary>
    private const double MostPull = 0.02;

    private const int FewestBinsPerPeriod = 4;

    private readonly Cycle cycle = view.Cycle;

    /// <summary>Whether the ring changes with time by itself, and not only when a script turns a knob.</summary>
    private readonly bool followsPrograms =
        view.Cycle.Ring.Curves.SelectMany(curve => curve.Parts).Any(part => part is not KnobNode);

    private double[] judgedKnobs = [];

    /// <summary>
    /// How much later the beam rests for the energy that it loses to the impedance, in rad of the main system; null
    /// until it is known.
    /// </summary>
    private double? phaseOfLoss;

    /// <summary>When the simulation is made, with the bins at the main station if it has any.</summary>
    public void Start(BinGrid? grid)
    {
        var ring = cycle.Ring;
        var systems = ring.Stations.SelectMany(station => station.Rf);
        var excitations = ring.Loops.Select(loop => loop.Excitation);
        var hasNoise = systems.Concat(excitations).Any(system => system?.Noise is not null);
        if (!hasNoise && ring.Loops.OfType<BunchLengthLoop>().Any())
        {
            var message = "The bunch-length loop scales the phase noise, but the ring has none, so it does nothing. " +
                "Give the phase loop or an RF system a Noise.";
            warnings.Add(new Warning(WarningCode.LoopWithoutNoise, message));
        }

        var main = new MainRf(cycle);
        if (grid is { } bins && ring.Loops.Any(loop => loop.Sight == LoopSight.Profile))
        {
            JudgeBins(binsPerPeriod: Math.Tau / (main.DesignFrequency * bins.Width));
        }

        Judge(cycle, cycle.State.Turn);
    }

    /// <summary>Whether a lone phase loop would pull the beam off energy.</summary>
    /// <remarks>It is asked for a new beam, and as programs and knobs go on.</remarks>
    public void JudgeRest()
    {
        if (!cycle.Ring.Loops.OfType<PhaseLoop>().Any() || !IsPhaseLoopLone(cycle.State.Instant))
        {
            return;
        }

        var rf = new FrozenTurn(cycle).Rf;
        var withImpedance = view.CollectiveStations.Where(station => cycle.Ring.Stations[station].Impedances.Count > 0);
        var delay = withImpedance.Sum(station => DelayByLoss(station, rf));
        var phase = delay * new MainRf(cycle).DesignFrequency;

        // A beam that is not bunched has no rest point.
        phaseOfLoss = Math.Abs(phase) < 1 ? phase : 0;
        JudgeRestPhase(cycle, cycle.State.Turn, new LinearLoops(cycle, cycle.State.Turn));
    }

    /// <summary>Judges the present turn if a script has turned a knob since the last time.</summary>
    public void JudgeKnobs()
    {
        if (cycle.State.Instant.Knobs is { Count: > 0 } knobs && !knobs.Values.SequenceEqual(judgedKnobs))
        {
            judgedKnobs = [.. knobs.Values];
            Judge(cycle, cycle.State.Turn);
        }
    }

    /// <summary>Judges the turns of a coming run in which the loops may behave differently.</summary>
    public void Foresee(long turns)
    {
        JudgeKnobs();
        if (followsPrograms)
        {
            JudgeAlongPrograms(turns);
        }
        else
        {
            JudgeStartsOfLoops(turns);
        }
    }

    /// <summary>A ring without programs changes only in the turns in which a loop starts.</summary>
    private void JudgeStartsOfLoops(long turns)
    {
        var now = cycle.State.Turn;
        var loops = cycle.Ring.Loops;
        for (var i = 0; i < loops.Count; i++)
        {
            var start = loops[i].StartTurn;
            if (start > 0 && start >= now && start - now < turns)
            {
                Judge(cycle, start);
            }
        }
    }

    /// <summary>Judges the turns in which a loop starts, and a sample of the others. Pick-ups are checked in every turn.</summary>
    private void JudgeAlongPrograms(long turns)
    {
        var loops = cycle.Ring.Loops;
        var starts = loops.Select(loop => loop.StartTurn).ToHashSet();
        var before = cycle.State;
        foreach (var ahead in cycle.Ahead(Math.Min(turns, MostTurnsAhead)))
        {
            var turn = ahead.State.Turn;
            if (turn > 0 && (IsSampled(turn) || starts.Contains(turn)))
            {
                Judge(ahead, turn);
            }

            for (var i = 0; i < loops.Count; i++)
            {
                if (loops[i] is RadialLoop radial)
                {
                    radial.RequirePickUp(before, ahead.State);
                }
            }

            before = ahead.State;
        }
    }

    /// <summary>True for sixteen turns in each doubling of the turn number, but for no more than one turn in 64.</summary>
    private static bool IsSampled(long turn)
    {
        var endOfDoubling = (long)BitOperations.RoundUpToPowerOf2((ulong)turn);
        return turn % Math.Max(64, endOfDoubling / 32) == 0;
    }

    /// <summary>Whether the phase loops steer to the synchronous phase at an instant, with nothing to hold the beam's energy.</summary>
    private bool IsPhaseLoopLone(Instant instant) => cycle.Ring.Loops.All(loop => loop switch
    {
        PhaseLoop phase => phase.SetPoint.At(instant) == 0,
        SynchroLoop synchro => synchro.Gain.At(instant) == 0,
        RadialLoop radial => radial.Gain.At(instant) == 0 && radial.IntegralGain.At(instant) == 0,
        _ => true,
    });

    private void JudgeBins(double binsPerPeriod)
    {
        if (binsPerPeriod < FewestBinsPerPeriod - 1e-6)
        {
            var message = $"The grid has {Format.Plain(binsPerPeriod, digits: 3)} bins in an RF period, " +
                "too few for the loops to measure the beam's phase or length. Give it 16 or more.";
            warnings.Add(new Warning(WarningCode.LoopGridCoarse, message));
        }
    }

    /// <summary>
    /// How much later in s the beam must come, for the RF to give back what it loses to a station's impedance in the
    /// steady state.
    /// </summary>
    private double DelayByLoss(int station, RfTerm[] rf)
    {
        var (passage, charges, voltages, _) = view.SteadyWakes(station);
        var inducedKick = 0.0;
        var rfSlope = 0.0;
        foreach (var window in passage.Grid.Layout.Windows)
        {
            for (var bin = 0; bin < window.Bins; bin++)
            {
                var charge = charges[window.Offset + bin];
                inducedKick += charge * cycle.Ring.Species.Charge * voltages[window.Offset + bin];
                rfSlope += charge * RfTerm.Slope(rf, passage.Grid.Centre(window.Start + bin));
            }
        }

        return -inducedKick / rfSlope;
    }

    /// <summary>Judges the loops that act in a turn, with the ring's programs as they are in <paramref name="at"/>.</summary>
    private void Judge(Cycle at, long turn)
    {
        var model = new LinearLoops(at, turn);
        JudgeRestPhase(at, turn, model);
        JudgeStability(at, turn, model);
    }

    private void JudgeRestPhase(Cycle at, long turn, LinearLoops model)
    {
        if (phaseOfLoss is not { } byLoss || model.PhaseGain == 0 || !IsPhaseLoopLone(at.State.Instant))
        {
            return;
        }

        // A phase loop of gain g answers a phase φ with the frequency offset gφ. Unless another loop holds it back,
        // the beam follows that offset to gφ/2ω_s of the bucket's height.
        var isHeldBack = at.Ring.Loops.Any(loop => loop is not (PhaseLoop or BunchLengthLoop or SynchroLoop or RadialLoop));
        var pull = 0.0;
        if (!isHeldBack && model.BunchTune > 0)
        {
            pull = model.PhaseGain * byLoss * at.State.RevolutionPeriod / (2 * Math.Tau * model.BunchTune);
        }

        var phase = model.RestPhase + byLoss;
        if (Math.Abs(phase) > MostRestPhase || Math.Abs(pull) > MostPull)
        {
            var isMostlyByLoss = Math.Abs(byLoss) > Math.Abs(model.RestPhase);
            var cause = isMostlyByLoss ? "its loss to the impedance holds" : "the other RF systems hold";
            var message = Invariant($"At turn {turn} {cause} a bunch {Format.Plain(phase, "rad", 3)} ") +
                "from the synchronous phase that the phase loop aims at, so the loop will pull it off energy. " +
                "Give the loop that SetPoint, or add a SynchroLoop.";
            warnings.Add(new Warning(WarningCode.LoopOffRest, message, cycle.State.Turn));
        }
    }

    private void JudgeStability(Cycle at, long turn, LinearLoops model)
    {
        // From a tune of 1/π on, the turn's map is unstable without any loop.
        var canBeJudged = model.Obstacle is null && model.BunchTune < 1 / Math.PI;
        if (!canBeJudged)
        {
            return;
        }

        var poles = model.Poles();
        if (poles.Length == 0)
        {
            return;
        }

        // The least damped pole comes first.
        var (dampingRate, frequency) = poles[0];
        var growthPerTurn = -dampingRate * at.State.RevolutionPeriod;
        if (growthPerTurn > LeastGrowth)
        {
            var ringing = frequency == 0 ? "" : $", ringing at {Format.Quantity(Math.Abs(frequency), "Hz", 3)}";
            var message = Invariant($"With their gains at turn {turn} the beam loops are unstable: ") +
                $"an error grows by a factor e in {Format.Plain(1 / growthPerTurn, "turns", 3)}{ringing}. " +
                "Lower the gains or the delays, and check the gains' signs; " +
                Invariant($"LoopPoles.Of(ring, turn: {turn}) lists the poles.");
            warnings.Add(new Warning(WarningCode.LoopUnstable, message, cycle.State.Turn));
        }
    }
}
