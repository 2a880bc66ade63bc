using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The resonators of one station, as one of two beams that run against each other feeds them and reads them.</summary>
/// <remarks>The station's solvers give each beam its own wake. This class gives only the wake of one beam to the other.</remarks>
internal sealed class SharedModes
{
    /// <summary>The coarse bins of the strays carry a mode if it turns by less than this in a bin, in rad.</summary>
    private const double MostTurnInCoarseBin = 1.75;

    private readonly Term[] terms;
    private readonly ResonantMode[] modes;
    private readonly ModeSweep onWindows;
    private readonly ModeSweep onHalo;
    private readonly Complex[] scratch;
    private readonly bool sharpens;

    /// <summary>The resonators that have no parity, each with its decay time in s unless it is tuned.</summary>
    private readonly (IImpedance Source, double? DecayTime)[] undeclared;

    /// <param name="sources">The impedances of the station.</param>
    /// <param name="sharpens">As in <see cref="WakeModel.Sharpens"/>.</param>
    public SharedModes(IReadOnlyList<IImpedance> sources, bool sharpens)
    {
        this.sharpens = sharpens;
        terms = [.. sources.SelectMany(TermsOf)];
        modes = Array.ConvertAll(terms, term => term.Mode);
        onWindows = new ModeSweep(modes);
        onHalo = new ModeSweep(modes);
        scratch = new Complex[modes.Length];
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
    public static double EndOf(BinGrid grid) => grid.Centre(LastBinOf(grid) + ModeSweep.Lag);

    /// <summary>The Δt in s at which a passage starts and ends, with its strays.</summary>
    public static (double Start, double End) ExtentOf(BinGrid grid, HaloFields? halo)
    {
        if (StraysIn(halo) is not var (first, last))
        {
            return (StartOf(grid), EndOf(grid));
        }

        return (Math.Min(StartOf(grid), halo!.Grid.Centre(first)), Math.Max(EndOf(grid), halo.Grid.Centre(last + ModeSweep.Lag)));
    }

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

    /// <summary>Writes what a beam has left after one more passage. The two memories may be the same.</summary>
    /// <param name="before">What it had left until then.</param>
    /// <param name="after">Takes the result.</param>
    /// <param name="passage">The bins and the ring.</param>
    /// <param name="arrival">The time in s from the start of the turn to the passage of the beam's design particle.</param>
    /// <param name="charge">In C, for each bin.</param>
    /// <param name="halo">The strays, if the station has bins for them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(
        ModeMemory before, ModeMemory after, in Passage passage, double arrival, ReadOnlySpan<double> charge, HaloFields? halo)
    {
        Tune(passage.Ring);
        var end = ExtentOf(passage.Grid, halo).End;
        var elapsed = arrival + end - before.EndIn(passage.Ring);
        for (var m = 0; m < modes.Length; m++)
        {
            after.Phasors[m] = before.Phasors[m] * ModeSweep.Rotation(modes[m], elapsed);
        }

        after.Turn = passage.Ring.Turn;
        after.End = arrival + end;
        onWindows.Feed(passage, charge, LastBinOf(passage.Grid), sharpens, after.Phasors, end);
        if (StraysIn(halo) is var (_, lastStray))
        {
            Array.Clear(scratch);
            onHalo.Feed(passage with { Grid = halo!.Grid }, halo.Strays, lastStray, sharpens: true, scratch, end);
            for (var m = 0; m < modes.Length; m++)
            {
                after.Phasors[m] += IsCarried(m, halo.Grid) ? scratch[m] : 0;
            }
        }
    }

    /// <summary>What a beam has left before the present turn, if it has always passed like this.</summary>
    /// <param name="passage">The bins, the ring, and the time between two passages.</param>
    /// <param name="arrival">As for <see cref="Remember"/>.</param>
    /// <param name="charge">In C, for each bin.</param>
    public ModeMemory Steady(in Passage passage, double arrival, ReadOnlySpan<double> charge)
    {
        Tune(passage.Ring);
        var end = EndOf(passage.Grid);
        var memory = new ModeMemory(modes.Length)
        {
            Turn = passage.Ring.Turn - 1,
            End = arrival + end + (passage.Ring.RevolutionPeriod - passage.SincePrevious),
        };
        onWindows.Feed(passage, charge, LastBinOf(passage.Grid), sharpens, memory.Phasors, end);

        // All earlier passages make a geometric series, whose sum divides by 1 − exp(exponent).
        for (var m = 0; m < modes.Length; m++)
        {
            var exponent = modes[m].Rate * passage.SincePrevious;
            memory.Phasors[m] /= -exponent * Phi.First(exponent);
        }

        return memory;
    }

    /// <summary>Adds the voltage in V that this beam gets from what the other beam has left.</summary>
    /// <param name="other">The other beam's memory.</param>
    /// <param name="time">The Δt in s of this passage at which that memory holds. Earlier bins get nothing.</param>
    /// <param name="passage">The bins and the ring.</param>
    /// <param name="voltage">For each bin.</param>
    /// <param name="halo">Gets the voltage of the strays, if it is given.</param>
    /// <param name="onlySource">The number of the one impedance that counts; by default all do.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddVoltage(
        ModeMemory other, double time, in Passage passage, Span<double> voltage, HaloFields? halo = null, int? onlySource = null)
    {
        // The other beam acts like P times as many particles of this one. Its charge is opposite, so its loss is this beam's gain.
        Tune(passage.Ring);
        for (var m = 0; m < modes.Length; m++)
        {
            var counts = onlySource is null || onlySource == terms[m].Source;
            scratch[m] = counts ? CouplingOf(m, passage.Ring) * other.Phasors[m] : 0;
        }

        onWindows.AddVoltage(passage, scratch, time, voltage);
        if (halo is null)
        {
            return;
        }

        for (var m = 0; m < modes.Length; m++)
        {
            scratch[m] = IsCarried(m, halo.Grid) ? scratch[m] : 0;
        }

        onHalo.AddVoltage(passage with { Grid = halo.Grid }, scratch, time, halo.Induced);
    }

    /// <summary>The most, in V, by which two memories of one turn differ for the other beam.</summary>
    public double Difference(ModeMemory one, ModeMemory another, in RingState ring)
    {
        var (early, late) = one.End < another.End ? (one, another) : (another, one);
        var sum = 0.0;
        for (var m = 0; m < modes.Length; m++)
        {
            var difference = late.Phasors[m] - early.Phasors[m] * ModeSweep.Rotation(modes[m], late.End - early.End);
            sum += Math.Abs(CouplingOf(m, ring)) * difference.Magnitude;
        }

        return sum;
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
        var factor = (source as ScaledImpedance)?.Factor ?? 1;
        return ScaledImpedance.Unscaled(source) switch
        {
            Resonator { Parity: { } parity and not 0 } resonator =>
                resonator.Modes.Select(mode => new Term(index, parity, factor, mode, Tuned: null)),
            TunedResonator { Parity: { } parity and not 0 } tuned => [new Term(index, parity, factor, Mode: default, tuned)],
            _ => [],
        };
    }

    private bool IsCarried(int mode, BinGrid coarse) => modes[mode].Rate.Imaginary * coarse.Width < MostTurnInCoarseBin;

    private double CouplingOf(int mode, in RingState ring) =>
        terms[mode].Parity * terms[mode].Factor.FiniteAt(ring.Instant, ScaledImpedance.FactorName);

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

    /// <summary>One mode of the impedance with the number <paramref name="Source"/>. That of a tuned resonator changes.</summary>
    private sealed record Term(int Source, double Parity, Curve Factor, ResonantMode Mode, TunedResonator? Tuned);
}
