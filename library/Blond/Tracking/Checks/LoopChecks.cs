namespace Blond;

/// <summary>Judges the beam loops by their linear model, before the turns in which they act.</summary>
internal sealed class LoopChecks(Cycle cycle, WarningLog warnings)
{
    /// <summary>Growth per turn below this is rounding.</summary>
    private const double Neutral = 1e-9;

    /// <summary>A run that is to be ended by Stop may ask for any number of turns. Only so many are looked at.</summary>
    private const long MostTurnsAhead = 1 << 24;

    /// <summary>In rad.</summary>
    private const double MostRestPhase = 0.02;

    private const int FewestBins = 4;

    private readonly bool followsPrograms = cycle.Ring.Curves.SelectMany(curve => curve.Parts).Any(part => part is not KnobNode);
    private double[] judgedKnobs = [];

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

    private void Judge(Cycle at, long turn)
    {
        var (model, period) = (new LinearLoops(at, turn), at.State.RevolutionPeriod);
        if (Math.Abs(model.RestPhase) > MostRestPhase && model.PhaseGain != 0 && at.Ring.Loops.All(loop => loop is not (SynchroLoop or RadialLoop or PhaseLoop { SetPoint.IsConstant: false }))
            && at.Ring.Loops.OfType<PhaseLoop>().All(loop => loop.SetPoint == 0))
        {
            warnings.Add(new(
                "loop-off-rest",
                Invariant($"At turn {turn} the other RF systems hold a bunch {Format.Plain(model.RestPhase, "rad", 3)} from the main system's own synchronous phase, so the phase loop will pull it off energy. ") +
                "Give the loop that SetPoint, or add a SynchroLoop.",
                cycle.State.Turn));
        }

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
