using MathNet.Numerics.LinearAlgebra;

namespace Blond;

/// <summary>The loops around a short, rigid bunch in a turn that is held still. It steps the real parts, so its map is theirs, with every filter, delay and sampling period.</summary>
internal sealed class LinearLoops : LoopSignals
{
    public const int LongestDelay = 200;

    private const long LongestCycle = 20_000;

    // The state: the bunch's phase against the RF at Δt = 0, its drift per turn, χ, the offsets in Hz of this turn and the coming ones, and each part's output and memory.
    private const int BunchPhase = 0, Drift = 1, RfPhase = 2, Offsets = 3;

    private readonly (BeamLoop Loop, long Every)[] parts;
    private readonly double[] state;
    private readonly double place, driftPerEnergy;
    private readonly int harmonic, delay;

    /// <param name="cycle">The ring's programs.</param>
    /// <param name="turn">The parts that have started by this turn count.</param>
    public LinearLoops(Cycle cycle, long turn)
    {
        var main = new MainRf(cycle);
        var heard = main.Expected(cycle.Ring.Loops.OfType<PhaseLoop>().FirstOrDefault());
        (Design, harmonic, (var phase, Tune)) = (cycle.State, main.Harmonic, heard.Synchronous());
        var term = cycle.Term(heard.Lead.Station, heard.Lead.Index, withNoise: false);
        var stable = Math.IEEERemainder(phase - term.Phase - Math.PI / 2, Math.Tau) + Math.PI / 2;
        (BunchTune, place) = (Tune, stable / (Math.Tau * heard.Harmonic));
        if (cycle.Ring.Stations.SelectMany(station => station.Rf).DistinctBy(system => (system.Harmonic, system.Phase)).Skip(1).Any())
        {
            // The loops measure against one harmonic alone, but the bunch moves in the whole voltage.
            var frozen = new FrozenTurn(cycle);
            var well = frozen.Harmonic > 0 && frozen.SlippingSystems == 0 ? Well.TryBare(frozen, 0) : null;
            BunchTune = well is { IsFlat: false } ? well.SynchrotronFrequency * Design.RevolutionPeriod : 0;
            place = well?.Center / Design.RevolutionPeriod ?? place;
            RestPhase = well is { InnerExtrema.Length: <= 1 } ? Math.IEEERemainder(term.AngularFrequency * well.Center + term.Phase - phase, Math.Tau) : 0;
            RestPhase *= (double)harmonic / heard.Harmonic;
        }

        driftPerEnergy = Math.Tau * harmonic * Design.SlipFactor / (Design.Beta * Design.Momentum);
        parts =
        [
            .. cycle.Ring.Loops.Where(loop => loop is not BunchLengthLoop && loop.StartTurn <= turn)
                .Select(loop => (WithoutSetPoint(loop), (long)Math.Clamp(Math.Ceiling(loop.SamplingPeriod / Design.RevolutionPeriod - 1e-6 ?? 1), 1, LongestCycle + 1))),
        ];
        PhaseGain = cycle.Ring.Loops.OfType<PhaseLoop>().FirstOrDefault()?.GainAt(Design.Instant) ?? 0;
        delay = parts.Select(part => part.Loop.Delay).Append(0).Max();
        Turns = parts.Aggregate(1L, (turns, part) => Math.Min(MathNet.Numerics.Euclid.LeastCommonMultiple(turns, part.Every), LongestCycle * LongestCycle));
        state = new double[Offsets + 1 + delay + parts.Sum(part => 1 + part.Loop.StateSize)];
    }

    /// <summary>The turns after which all sampling repeats.</summary>
    public long Turns { get; }

    /// <summary>Q_s in the whole voltage; 0 if its well is flat, or there is none.</summary>
    public double BunchTune { get; }

    /// <summary>The beam phase in rad of the main system that a short bunch reads at rest.</summary>
    /// <remarks>Only systems of another harmonic or phase make it differ from 0.</remarks>
    public double RestPhase { get; }

    /// <summary>Why there is no model, as a sentence; null if there is one.</summary>
    public string? Obstacle =>
        parts.FirstOrDefault(part => !part.Loop.IsBuiltIn).Loop is { } own ? $"The {own.Title} is your own, and has no linear model. Leave it out."
        : !(BunchTune > 0) ? $"The RF makes no bucket at {Design.Instant}, or a flat one, so there is no motion to linearise. Choose another turn, or track it."
        : delay > LongestDelay ? $"A loop has a delay of {Format.Count(delay, "turn")}, and the linear model takes {LongestDelay} at most. Track it instead."
        : Turns > LongestCycle ? $"The sampling of the loops takes more than {Format.Count(LongestCycle, "turn")} to repeat, too long for the linear model. Track it instead."
        : null;

    public override RingState Design { get; }

    public override double Tune { get; }

    public override double PhaseGain { get; }

    public override Table Profile => throw new NotSupportedException("A rigid bunch has no profile.");

    public override double MeanDeltaT => (state[BunchPhase] - state[RfPhase]) * Design.RevolutionPeriod / (Math.Tau * harmonic);

    public override double MeanDeltaE => state[Drift] / driftPerEnergy;

    public override double Phase => state[BunchPhase] + place * PhaseStep;

    public override double FrequencyOffset => state[Offsets];

    public override double PhaseOffset => state[RfPhase];

    public override double RelativeOffset => FrequencyOffset * Design.RevolutionPeriod / harmonic;

    private double PhaseStep => Math.Tau * FrequencyOffset * Design.RevolutionPeriod;

    public override double PhaseFor(PhaseLoop loop, bool steers) => Phase;

    public override double ExcitationOf(PhaseLoop loop) => 0;

    /// <summary>The damping rate in 1/s and the frequency in Hz of each pole, slowest first.</summary>
    public (double Rate, double Frequency)[] Poles()
    {
        var map = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, state.Length).Select(Response));
        var (coupled, duration) = (Coupled(map), Turns * Design.RevolutionPeriod);
        if (!map.Enumerate().All(double.IsFinite))
        {
            return [(-Math.Log(double.MaxValue) / duration, 0)];
        }

        // What a single cycle wipes out is no pole.
        return
        [
            .. Balanced(Matrix<double>.Build.Dense(coupled.Count, coupled.Count, (i, j) => map[coupled[i], coupled[j]])).Evd(Symmetricity.Asymmetric).EigenValues
                .Where(z => z.Magnitude > 1e-6).Select(z => (Rate: -Math.Log(z.Magnitude) / duration, Frequency: z.Phase / (Math.Tau * duration)))
                .OrderBy(pole => pole.Rate).ThenByDescending(pole => pole.Frequency),
        ];
    }

    private static BeamLoop WithoutSetPoint(BeamLoop loop) => loop switch
    {
        PhaseLoop phase => phase with { SetPoint = 0 },
        FrequencyLoop frequency => frequency with { SetPoint = 0 },
        SynchroLoop synchro => synchro with { SetPoint = 0 },
        RadialLoop radial => radial with { SetPoint = 0 },
        _ => loop,
    };

    /// <summary>The entries of the state that take part in a loop. The others, such as χ without a synchro part, would only add poles at 0 and 1.</summary>
    private static List<int> Coupled(Matrix<double> map)
    {
        List<int> kept = [.. Enumerable.Range(0, map.RowCount)];
        bool Idle(int i) => i > Drift && (kept.All(j => j == i || map[j, i] == 0) || kept.All(j => j == i || map[i, j] == 0));
        while (kept.FindIndex(Idle) is >= 0 and var idle)
        {
            kept.RemoveAt(idle);
        }

        return kept;
    }

    /// <summary>A similar matrix whose rows are as large as its columns. The units of the state span twenty orders of magnitude, and MathNet does not balance.</summary>
    private static Matrix<double> Balanced(Matrix<double> map)
    {
        const int sweeps = 12;
        for (var step = 0; step < sweeps * map.RowCount; step++)
        {
            var i = step % map.RowCount;
            double Size(MathNet.Numerics.LinearAlgebra.Vector<double> line) => line.Where((_, j) => j != i).Sum(Math.Abs);
            var (row, column) = (Size(map.Row(i)), Size(map.Column(i)));
            var factor = row > 0 && column > 0 ? Math.ScaleB(1, (Math.ILogB(row) - Math.ILogB(column)) / 2) : 1;
            map.SetColumn(i, map.Column(i) * factor);
            map.SetRow(i, map.Row(i) / factor);
        }

        return map;
    }

    /// <summary>The state one cycle after a unit in one entry.</summary>
    private double[] Response(int entry)
    {
        Array.Clear(state);
        state[entry] = 1;
        for (var turn = 1; turn <= Turns; turn++)
        {
            Step(turn);
        }

        return [.. state];
    }

    private void Step(long turn)
    {
        var start = Offsets + 1 + delay;
        foreach (var (loop, every) in parts)
        {
            var memory = state.AsSpan(start + 1, loop.StateSize);
            if (turn % every == 0)
            {
                state[start] = loop.Update(this, memory);
            }
            else
            {
                loop.Observe(this, memory);
            }

            start += 1 + loop.StateSize;
        }

        state[Drift] -= Math.Tau * BunchTune * Math.Tau * BunchTune * Phase;
        Array.Copy(state, Offsets + 1, state, Offsets, delay);
        (state[Offsets + delay], start) = (0, Offsets + 1 + delay);
        foreach (var (loop, _) in parts)
        {
            (state[Offsets + loop.Delay], start) = (state[Offsets + loop.Delay] + state[start], start + 1 + loop.StateSize);
        }

        (state[BunchPhase], state[RfPhase]) = (state[BunchPhase] + state[Drift] + PhaseStep, state[RfPhase] + PhaseStep);
    }
}
