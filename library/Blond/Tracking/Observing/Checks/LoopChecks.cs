namespace Blond;

/// <summary>Judges the beam loops by their linear model, before the turns in which they act.</summary>
internal sealed class LoopChecks(IBeamView view, WarningLog warnings)
{
    /// <summary>Growth per turn below this is rounding.</summary>
    private const double Neutral = 1e-9;

    /// <summary>A run that is to be ended by Stop may ask for any number of turns. Only so many are looked at.</summary>
    private const long MostTurnsAhead = 1 << 24;

    /// <summary>In rad.</summary>
    private const double MostRestPhase = 0.02;

    /// <summary>How far a phase loop may pull the beam off energy, as a share of the bucket's height.</summary>
    private const double MostPull = 0.02;

    private const int FewestBins = 4;

    private readonly Cycle cycle = view.Cycle;
    private readonly bool followsPrograms = view.Cycle.Ring.Curves.SelectMany(curve => curve.Parts).Any(part => part is not KnobNode);
    private double[] judgedKnobs = [];

    /// <summary>How much later the beam rests for the energy that it loses to the impedance, in rad of the main system; null until it is known.</summary>
    private double? phaseOfLoss;

    /// <summary>Whether a phase loop steers to the synchronous phase, with nothing to hold the beam's energy.</summary>
    private bool HasLonePhaseLoop =>
        cycle.Ring.Loops.OfType<PhaseLoop>().Any()
        && cycle.Ring.Loops.OfType<PhaseLoop>().All(loop => loop.SetPoint == 0)
        && !cycle.Ring.Loops.Any(loop => loop is SynchroLoop or RadialLoop);

    /// <summary>When the simulation is made, with the bins at the main station if it has any.</summary>
    public void Start(BinGrid? grid)
    {
        var ring = cycle.Ring;
        var noisy = ring.Stations.SelectMany(station => station.Rf).Concat(ring.Loops.Select(loop => loop.Excitation)).Any(system => system?.Noise is not null);
        if (!noisy && ring.Loops.OfType<BunchLengthLoop>().Any())
        {
            warnings.Add(new("loop-without-noise", "The bunch-length loop scales the phase noise, but the ring has none, so it does nothing. Give the phase loop or an RF system a Noise."));
        }

        var bins = Math.Tau / (new MainRf(cycle).DesignFrequency * grid?.Width);
        if (bins < FewestBins - 1e-6 && ring.Loops.Any(loop => loop.Sight == LoopSight.Profile))
        {
            warnings.Add(new("loop-grid-coarse", $"The grid has {Format.Plain(bins.Value, digits: 3)} bins in an RF period, too few for the loops to measure the beam's phase or length. Give it 16 or more."));
        }

        Judge(cycle, cycle.State.Turn);
    }

    /// <summary>Once the stations have a new beam: whether a lone phase loop would pull it off energy.</summary>
    public void JudgeRest()
    {
        if (!HasLonePhaseLoop)
        {
            return;
        }

        var rf = new FrozenTurn(cycle).Rf;
        var delay = view.CollectiveStations.Where(station => cycle.Ring.Stations[station].Impedances.Count > 0).Sum(station => DelayByLoss(station, rf));
        var phase = delay * new MainRf(cycle).DesignFrequency;

        // A beam that is not bunched has no rest point.
        phaseOfLoss = Math.Abs(phase) < 1 ? phase : 0;
        JudgeRest(cycle, cycle.State.Turn, new LinearLoops(cycle, cycle.State.Turn));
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

    /// <summary>Before a run of so many turns. It looks where a part starts, and at sixteen turns in each doubling of the turn number.</summary>
    public void Foresee(long turns)
    {
        var (first, loops) = (cycle.State.Turn, cycle.Ring.Loops);
        JudgeKnobs();
        if (!followsPrograms)
        {
            for (var i = 0; i < loops.Count; i++)
            {
                if (loops[i].StartTurn > 0 && loops[i].StartTurn >= first && loops[i].StartTurn - first < turns)
                {
                    Judge(cycle, loops[i].StartTurn);
                }
            }

            return;
        }

        HashSet<long> starts = [.. loops.Select(loop => loop.StartTurn)];
        var before = cycle.State;
        foreach (var ahead in cycle.Ahead(Math.Min(turns, MostTurnsAhead)))
        {
            var turn = ahead.State.Turn;
            if (turn > 0 && (turn % Math.Max(64, (long)BitOperations.RoundUpToPowerOf2((ulong)turn) / 32) == 0 || starts.Contains(turn)))
            {
                Judge(ahead, turn);
            }

            for (var i = 0; i < loops.Count; i++)
            {
                (loops[i] as RadialLoop)?.RequirePickUp(before, ahead.State);
            }

            before = ahead.State;
        }
    }

    /// <summary>How much later in s the beam must come, for the RF to give back what it loses to a station's impedance in the steady state.</summary>
    private double DelayByLoss(int station, RfTerm[] rf)
    {
        var (passage, charges, voltages) = view.SteadyWakes(station);
        double kick = 0, slope = 0;
        foreach (var window in passage.Grid.Layout.Windows)
        {
            for (var bin = 0; bin < window.Bins; bin++)
            {
                var charge = charges[window.Offset + bin];
                kick += charge * cycle.Ring.Species.Charge * voltages[window.Offset + bin];
                slope += charge * RfTerm.Slope(rf, passage.Grid.Centre(window.Start + bin));
            }
        }

        return -kick / slope;
    }

    private void JudgeRest(Cycle at, long turn, LinearLoops model)
    {
        if (phaseOfLoss is not { } byLoss || model.PhaseGain == 0)
        {
            return;
        }

        // The loop answers a phase φ with the frequency offset gφ, and the beam follows that to gφ/2ω_s of the bucket's height.
        var phase = model.RestPhase + byLoss;
        var isHeldBack = at.Ring.Loops.Any(loop => loop is not (PhaseLoop or BunchLengthLoop)) || !(model.BunchTune > 0);
        var pull = isHeldBack ? 0 : model.PhaseGain * byLoss * at.State.RevolutionPeriod / (2 * Math.Tau * model.BunchTune);
        if (Math.Abs(phase) > MostRestPhase || Math.Abs(pull) > MostPull)
        {
            var cause = Math.Abs(byLoss) > Math.Abs(model.RestPhase) ? "its loss to the impedance holds" : "the other RF systems hold";
            warnings.Add(new(
                "loop-off-rest",
                Invariant($"At turn {turn} {cause} a bunch {Format.Plain(phase, "rad", 3)} from the main system's own synchronous phase, so the phase loop will pull it off energy. ") +
                "Give the loop that SetPoint, or add a SynchroLoop.",
                cycle.State.Turn));
        }
    }

    private void Judge(Cycle at, long turn)
    {
        var (model, period) = (new LinearLoops(at, turn), at.State.RevolutionPeriod);
        JudgeRest(at, turn, model);
        if (model.Obstacle is null && model.BunchTune < 1 / Math.PI && model.Poles() is [var (rate, frequency), ..] && rate * period < -Neutral)
        {
            warnings.Add(new(
                "loop-unstable",
                Invariant($"With their gains at turn {turn} the beam loops are unstable: an error grows by a factor e in {Format.Plain(-1 / (rate * period), "turns", 3)}") +
                (frequency == 0 ? "" : $", ringing at {Format.Quantity(Math.Abs(frequency), "Hz", 3)}") +
                Invariant($". Lower the gains or the delays, and check the gains' signs; LoopPoles.Of(ring, turn: {turn}) lists the poles."),
                cycle.State.Turn));
        }
    }
}
