using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The resonators of one station, as one of two beams that run against each other feeds them and reads them.</summary>
/// <remarks>
/// In tracking, the beam's own solvers do all the work on the bins: they take the other beam's phasors as guests, and their history
/// is what the other beam reads. Looks and matching must leave those solvers alone, and make one for the purpose.
/// </remarks>
internal sealed class SharedModes
{
    /// <summary>The coarse bins of the strays carry a mode if it turns by less than this in a bin, in rad.</summary>
    private const double MostTurnInCoarseBin = 1.75;

    /// <summary>A phasor holds a bin's wake from so many bins later on, where the smoothing of the bins has ended.</summary>
    private const int Lag = 3;

    private readonly Term[] terms;
    private readonly ResonantMode[] modes;

    /// <summary>For each mode, from the times of the solvers' histories to the end of the passage.</summary>
    private readonly (KeptRotation Windows, KeptRotation Strays)[] toEnd;

    /// <summary>For each mode, its place in the solvers of the windows, and in the two of the halo if it reaches the strays.</summary>
    private (PhasorSlot Windows, PhasorSlot? Cores, PhasorSlot? Strays)[] slots = [];

    /// <summary>The resonators that have no parity, each with its decay time in s unless it is tuned.</summary>
    private readonly (IImpedance Source, double? DecayTime)[] undeclared;

    /// <param name="sources">The impedances of the station.</param>
    /// <exception cref="InputException">A shared resonator has a solver without phasors on bins.</exception>
    public SharedModes(IReadOnlyList<IImpedance> sources)
    {
        terms = [.. sources.SelectMany(TermsOf)];
        modes = Array.ConvertAll(terms, term => term.Mode);
        toEnd = new (KeptRotation, KeptRotation)[modes.Length];
        foreach (var source in terms.Select(term => term.Source))
        {
            if (source.Solver is { Kind: not (SolverKind.Phasor or SolverKind.SemiAnalytic) } solver)
            {
                throw new InputException($"A resonator that two beams share has {solver}, which keeps no phasors on bins ({source}). " +
                    "Leave its Solver unset, or set Parity = 0.");
            }
        }

        var withoutParity = sources.Select(ScaledImpedance.Unscaled)
            .Where(source => source is Resonator { Parity: null } or TunedResonator { Parity: null });
        undeclared = [.. withoutParity.Select(source => (source, (source as Resonator)?.DecayTime))];
    }

    public int Count => modes.Length;

    /// <summary>Whether the beams must keep apart here: a resonator is shared, or has yet to say whether it is.</summary>
    public bool NeedBeamsApart => modes.Length > 0 || undeclared.Length > 0;

    /// <summary>The Δt in s of the first bin of some windows.</summary>
    public static double StartOf(BinGrid grid) => grid.Centre(grid.Layout.Start);

    /// <summary>The Δt in s from which the wake of some windows is that of its phasors.</summary>
    public static double EndOf(BinGrid grid) => grid.Centre(LastBinOf(grid) + Lag);

    /// <summary>The Δt in s at which a passage starts and ends, with its strays.</summary>
    public static (double Start, double End) ExtentOf(BinGrid grid, HaloFields? halo)
    {
        if (StraysIn(halo) is not var (first, last))
        {
            return (StartOf(grid), EndOf(grid));
        }

        return (Math.Min(StartOf(grid), halo!.Grid.Centre(first)), Math.Max(EndOf(grid), halo.Grid.Centre(last + Lag)));
    }

    /// <summary>Whether the coarse bins begin after the Δt in s at which the other beam has passed. They reach beyond the beam.</summary>
    public static bool TakesGuests(HaloFields halo, double time) => StartOf(halo.Grid) >= time;

    /// <summary>Finds the modes in this beam's solvers. A restoring makes new solvers, and needs another call.</summary>
    /// <param name="windows">The solvers on the bins of the windows.</param>
    /// <param name="cores">On the coarse bins, if there are any: those of the windows' charge.</param>
    /// <param name="strays">And those of the strays' charge.</param>
    public void Bind(StationWakes windows, StationWakes? cores = null, StationWakes? strays = null) =>
        slots = Array.ConvertAll(terms, term => (term.SlotIn(windows)!.Value, term.SlotIn(cores), term.SlotIn(strays)));

    /// <summary>A resonator without a parity that still rings after a time in s; null if there is none.</summary>
    public IImpedance? UndeclaredAfter(double silence, in RingState ring)
    {
        foreach (var (source, fixedDecayTime) in undeclared)
        {
            var decayTime = fixedDecayTime ?? -1 / ((TunedResonator)source).ModeAt(ring).Rate.Real;
            if (silence < WakeModel.DecayTimesToDie * decayTime)
            {
                return source;
            }
        }

        return null;
    }

    /// <summary>The highest frequency in Hz of the modes that ring for longer than a time in s; 0 if none does.</summary>
    public double HighestFrequency(double lasting, in RingState ring)
    {
        Tune(ring);
        var ringing = modes.Where(mode => -mode.Rate.Real * lasting < 1);
        return ringing.Select(mode => mode.Rate.Imaginary / Math.Tau).DefaultIfEmpty(0).Max();
    }

    /// <summary>Hands the solvers what the other beam has left, which holds at a Δt in s of the coming passage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGuests(ModeMemory other, double time, in RingState ring, HaloFields? halo)
    {
        Tune(ring);
        var reachesHalo = halo is not null && TakesGuests(halo, time);
        for (var m = 0; m < modes.Length; m++)
        {
            // A solver of scaled sources applies their factor itself.
            var phasor = AsOwn(other, m);
            var (windows, cores, _) = slots[m];
            windows.Solver.AddGuest(windows.Mode, phasor, time);
            if (reachesHalo && IsCarried(m, halo!.Grid))
            {
                cores!.Value.Solver.AddGuest(cores.Value.Mode, phasor, time);
            }
        }
    }

    /// <summary>Notes what this beam has left, once the solvers have committed the passage of <see cref="AddGuests"/>.</summary>
    /// <param name="memory">Takes the result.</param>
    /// <param name="ring">At that turn.</param>
    /// <param name="arrival">The time in s from the start of the turn to the passage of the beam's design particle.</param>
    /// <param name="end">The Δt in s at which the passage ends.</param>
    /// <param name="halo">The strays, if the station has bins for them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(ModeMemory memory, in RingState ring, double arrival, double end, HaloFields? halo)
    {
        memory.Turn = ring.Turn;
        memory.End = arrival + end;
        for (var m = 0; m < modes.Length; m++)
        {
            memory.Phasors[m] = HistoryAt(slots[m].Windows, modes[m], end, ref toEnd[m].Windows);
            if (halo is not null && IsCarried(m, halo.Grid))
            {
                memory.Phasors[m] += HistoryAt(slots[m].Strays!.Value, modes[m], end, ref toEnd[m].Strays);
            }
        }
    }

    /// <summary>What this beam has left before the present turn, by the history with which its solvers start.</summary>
    /// <param name="passage">The bins, the ring, and the time since the last passage of that history.</param>
    /// <param name="arrival">As for <see cref="Remember"/>.</param>
    public ModeMemory OfEarlierTurns(in Passage passage, double arrival)
    {
        // A restored history may have lain on other bins.
        var histories = slots.Select(slot => slot.Windows.Solver.HistoryOf(slot.Windows.Mode)).Where(history => history.Phasor != 0);
        var end = histories.Select(history => history.Time).Append(EndOf(passage.Grid)).Max();
        var memory = new ModeMemory(modes.Length);
        Tune(passage.Ring);
        Remember(memory, passage.Ring, arrival + (passage.Ring.RevolutionPeriod - passage.SincePrevious), end, halo: null);
        memory.Turn--;
        return memory;
    }

    /// <summary>For a look: writes what this beam would have left after one more passage.</summary>
    /// <param name="before">What it has left until now.</param>
    /// <param name="after">Takes the result.</param>
    /// <param name="passage">The bins and the ring.</param>
    /// <param name="arrival">As for <see cref="Remember"/>.</param>
    /// <param name="charge">In C for each bin, as the solvers take it.</param>
    public void Foresee(ModeMemory before, ModeMemory after, in Passage passage, double arrival, ReadOnlySpan<double> charge)
    {
        Tune(passage.Ring);
        var solver = PhasorSolver.Of(modes);
        solver.AddVoltage(passage, charge, new double[charge.Length]);
        solver.Commit();

        var end = EndOf(passage.Grid);
        var elapsed = arrival + end - before.EndIn(passage.Ring);
        for (var m = 0; m < modes.Length; m++)
        {
            var fresh = HistoryAt(new PhasorSlot(solver, m), modes[m], end, ref toEnd[m].Windows);
            after.Phasors[m] = before.Phasors[m] * modes[m].Rotation(elapsed) + fresh;
        }

        after.Turn = passage.Ring.Turn;
        after.End = arrival + end;
    }

    /// <summary>Adds the voltage in V that this beam gets from what the other beam has left, without this beam's solvers.</summary>
    /// <param name="other">The other beam's memory.</param>
    /// <param name="time">The Δt in s of this passage at which that memory holds. Earlier bins get nothing.</param>
    /// <param name="passage">The bins and the ring.</param>
    /// <param name="voltage">For each bin.</param>
    /// <param name="onlySource">The number of the one impedance that counts; by default all do.</param>
    public void AddVoltage(ModeMemory other, double time, in Passage passage, Span<double> voltage, int? onlySource = null) =>
        AddVoltageOfModes(mode => onlySource is null || onlySource == terms[mode].SourceNumber, other, time, passage, voltage);

    /// <summary>As <see cref="AddVoltage"/>, for the strays.</summary>
    public void AddVoltageOfHalo(ModeMemory other, double time, in Passage passage, HaloFields halo) =>
        AddVoltageOfModes(mode => IsCarried(mode, halo.Grid), other, time, passage with { Grid = halo.Grid }, halo.Induced);

    /// <summary>The most, in V, by which two memories of one turn differ for the other beam.</summary>
    public double Difference(ModeMemory one, ModeMemory another, in RingState ring)
    {
        var (early, late) = one.End < another.End ? (one, another) : (another, one);
        var sum = 0.0;
        for (var m = 0; m < modes.Length; m++)
        {
            var difference = late.Phasors[m] - early.Phasors[m] * modes[m].Rotation(late.End - early.End);
            sum += Math.Abs(terms[m].Parity * FactorOf(m, ring)) * difference.Magnitude;
        }

        return sum;
    }

    /// <summary>The phasor in V that a solver's history has at a Δt in s after the last charge of its last passage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex HistoryAt(PhasorSlot slot, in ResonantMode mode, double time, ref KeptRotation rotation)
    {
        var (phasor, since) = slot.Solver.HistoryOf(slot.Mode);
        return phasor == 0 ? 0 : phasor * rotation.Of(mode, time - since);
    }

    private static long LastBinOf(BinGrid grid) => grid.Layout.Windows[^1].End - 1;

    /// <summary>The numbers of the first and the last coarse bin that hold any stray; null if none does.</summary>
    private static (long First, long Last)? StraysIn(HaloFields? halo)
    {
        if (halo is null || Spans.Sum(halo.Strays) == 0)
        {
            return null;
        }

        (long First, long Last) found = (long.MaxValue, long.MinValue);
        foreach (var window in halo.Grid.Layout.Windows)
        {
            for (var bin = 0; bin < window.Bins; bin++)
            {
                if (halo.Strays[window.Offset + bin] != 0)
                {
                    found = (Math.Min(found.First, window.Start + bin), window.Start + bin);
                }
            }
        }

        return found;
    }

    private static IEnumerable<Term> TermsOf(IImpedance source, int index)
    {
        return ScaledImpedance.Unscaled(source) switch
        {
            Resonator { Parity: { } parity and not 0 } resonator =>
                resonator.Modes.Select((mode, number) => new Term(source, index, number, parity, mode, Tuned: null)),
            TunedResonator { Parity: { } parity and not 0 } tuned => [new Term(source, index, ModeNumber: 0, parity, Mode: default, tuned)],
            _ => [],
        };
    }

    private void AddVoltageOfModes(Func<int, bool> counts, ModeMemory other, double time, in Passage passage, Span<double> voltage)
    {
        Tune(passage.Ring);
        int[] chosen = [.. Enumerable.Range(0, modes.Length).Where(counts)];
        var firstBin = passage.Grid.BinsBetween(time, time).First + 1;
        if (chosen.Length == 0 || firstBin > LastBinOf(passage.Grid))
        {
            return;
        }

        var solver = PhasorSolver.Of(Array.ConvertAll(chosen, mode => modes[mode]));
        foreach (var (place, mode) in chosen.Index())
        {
            solver.AddGuest(place, FactorOf(mode, passage.Ring) * AsOwn(other, mode), time);
        }

        var windows = passage.Grid.Layout.Windows.Where(window => window.End > firstBin);
        var later = new BinLayout(windows.Select(window => (Math.Max(window.Start, firstBin), window.End)));
        solver.AddVoltage(passage with { Grid = passage.Grid with { Layout = later } }, new double[later.Bins], voltage[^later.Bins..]);
    }

    /// <summary>The other beam acts like P times as many particles of this one, and its charge is opposite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex AsOwn(ModeMemory other, int mode) => -terms[mode].Parity * other.Phasors[mode];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCarried(int mode, BinGrid coarse) =>
        slots[mode].Cores is not null && modes[mode].Rate.Imaginary * coarse.Width < MostTurnInCoarseBin;

    private double FactorOf(int mode, in RingState ring) =>
        (terms[mode].Source as ScaledImpedance)?.Factor.FiniteAt(ring.Instant, ScaledImpedance.FactorName) ?? 1;

    private void Tune(in RingState ring)
    {
        for (var m = 0; m < modes.Length; m++)
        {
            if (terms[m].Tuned is { } tuned)
            {
                modes[m] = tuned.ModeAt(ring);
            }
        }
    }

    /// <summary>One mode of one of the station's impedances. That of a tuned resonator changes.</summary>
    private sealed record Term(IImpedance Source, int SourceNumber, int ModeNumber, double Parity, ResonantMode Mode, TunedResonator? Tuned)
    {
        public PhasorSlot? SlotIn(StationWakes? wakes) =>
            wakes?.SlotOf(Source) is { } first ? first with { Mode = first.Mode + ModeNumber } : null;
    }
}
