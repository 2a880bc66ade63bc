using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>Between the bins of a profile and the cells of a controller: the RF beam current one way, and the voltage on the bins the other.</summary>
/// <param name="cells">N.</param>
/// <param name="bucketsPerSample">The RF periods in a cell.</param>
/// <param name="origin">The carrier's phase at the start of cell 0, in rad.</param>
/// <param name="threads">The most threads that may share the bins.</param>
internal sealed class CellMap(int cells, int bucketsPerSample, double origin, int threads = 1)
{
    private const int LongestRun = 128;

    private readonly double cellPhase = Math.Tau * bucketsPerSample;

    /// <summary>What the carrier turns by over 0, 1, 2 … bins.</summary>
    private readonly Complex[] turns = new Complex[LongestRun];

    private readonly List<Run> runs = [];
    private double cellsPerBin, period;
    private BinTeam team;

    /// <summary>For each run, its part of the currents of its cell. Threads find them, and they are added in a fixed order.</summary>
    private RunCurrents[] currentsOfRuns = [];

    /// <summary>I_b in A, for each cell.</summary>
    public Complex[] BeamCurrent { get; } = new Complex[cells];

    /// <summary>For each cell in A: I_b of the charges before its middle, each times its delay from there in cells, which is negative.</summary>
    public Complex[] EarlyMoment { get; } = new Complex[cells];

    /// <summary>The same of the charges after the middle.</summary>
    public Complex[] LateMoment { get; } = new Complex[cells];

    /// <summary>The length of a cell in s, as measured last.</summary>
    public double Period => period;

    /// <summary>The carrier's phase at the start of cell 0, in rad.</summary>
    public double Origin => origin;

    /// <summary>A map of the same cells, for other bins.</summary>
    public CellMap Twin() => new(cells, bucketsPerSample, origin, threads);

    /// <summary>Δt in s at the start of a cell.</summary>
    public double Start(int cell, double angularFrequency, double slip) => (origin + cell * cellPhase - slip) / angularFrequency;

    /// <summary>Finds the cells of the bins, and the current in each cell from the charges in C.</summary>
    public void Measure(in Carrier carrier, BinGrid grid, ReadOnlySpan<double> charge)
    {
        Locate(carrier, grid);
        team = BinTeam.Of(grid.Layout, threads);
        currentsOfRuns = currentsOfRuns.Length >= runs.Count ? currentsOfRuns : new RunCurrents[runs.Capacity];
        team.Run(this, charge, [], static (map, share, charge, _) => map.MeasureRuns(share.Place, charge));
        BeamCurrent.AsSpan().Clear();
        EarlyMoment.AsSpan().Clear();
        LateMoment.AsSpan().Clear();
        for (var r = 0; r < runs.Count; r++)
        {
            var cell = runs[r].Cell;
            BeamCurrent[cell] += currentsOfRuns[r].Whole;
            EarlyMoment[cell] += currentsOfRuns[r].Early;
            LateMoment[cell] += currentsOfRuns[r].Late;
        }
    }

    /// <summary>Between the starts of two cells the voltage is a line, plus the sawtooth that the cell's own charge makes.</summary>
    /// <param name="errors">The voltage minus the set point at the start of each cell, and at the end of the last, in V.</param>
    /// <param name="wake">Of all cavities together.</param>
    /// <param name="charge">What was measured last.</param>
    /// <param name="envelope">Gets that difference at the bins.</param>
    /// <param name="voltage">Has the signal of that envelope added, in V.</param>
    public void Spread(Complex[] errors, WakeStart wake, ReadOnlySpan<double> charge, Complex[] envelope, Span<double> voltage)
    {
        // Bins beyond either end of the turn have wrapped, and the first cell's charges must be met in their order too.
        var first = 0;
        for (var r = 1; r < runs.Count; r++)
        {
            first = runs[r].Cell + runs[r].Fraction < runs[first].Cell + runs[first].Fraction ? r : first;
        }

        var job = (Map: this, Task: new Spreading(first, errors, wake, envelope));
        team.Run(job, charge, voltage, static (job, share, charge, voltage) => job.Map.Spread(job.Task, share.Place, charge, voltage));
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref origin);
        state.Keep<Complex>(BeamCurrent);
    }

    /// <summary>2i q exp(−iθ), given exp(iθ).</summary>
    private static Complex Envelope(double charge, Complex phasor) => new(2 * charge * phasor.Imaginary, 2 * charge * phasor.Real);

    /// <summary>Σ q exp(iθ) over some bins, and the same with each weighed by its delay, which is given for the first, in cells.</summary>
    private (Complex Plain, Complex Weighted) Sums(ReadOnlySpan<double> charges, ReadOnlySpan<Complex> phasors, double delay)
    {
        var pairs = MemoryMarshal.Cast<Complex, Vector128<double>>(phasors)[..charges.Length];
        var (plain, weighted) = (Vector128<double>.Zero, Vector128<double>.Zero);
        for (var i = 0; i < charges.Length; i++)
        {
            var wave = charges[i] * pairs[i];
            plain += wave;
            weighted += delay * wave;
            delay += cellsPerBin;
        }

        return (new Complex(plain[0], plain[1]), new Complex(weighted[0], weighted[1]));
    }

    private void MeasureRuns(TeamPlace place, ReadOnlySpan<double> charge)
    {
        var (from, to) = place.RunOf(runs.Count);
        for (var r = from; r < to; r++)
        {
            var run = runs[r];
            var charges = charge.Slice(run.Offset, run.Bins);
            var delay = run.Fraction - 0.5;
            var earlyBins = (int)Math.Clamp(Math.Ceiling(-delay / cellsPerBin), 0, run.Bins);
            var early = Sums(charges[..earlyBins], turns, delay);
            var late = Sums(charges[earlyBins..], turns.AsSpan(earlyBins), delay + earlyBins * cellsPerBin);
            currentsOfRuns[r] = new RunCurrents(
                Whole: Envelope(1 / period, (early.Plain + late.Plain) * run.Phasor),
                Early: Envelope(1 / period, early.Weighted * run.Phasor),
                Late: Envelope(1 / period, late.Weighted * run.Phasor));
        }
    }

    /// <summary>Does one thread's runs. The sawtooth goes on from run to run within a cell, so a thread takes whole cells.</summary>
    private void Spread(in Spreading task, TeamPlace place, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var (first, errors, wake, _) = task;
        var (from, to) = place.RunOf(runs.Count);
        var cell = -1;
        var own = default(OwnField);
        for (int r = StartOfCell(first, from), end = StartOfCell(first, to); r < end; r++)
        {
            var run = runs[(first + r) % runs.Count];
            own = run.Cell == cell ? own : default;
            cell = run.Cell;

            // The line is that of all other charges, so what the cell's own have made of its end is taken out.
            var untilEnd = 0.5 * BeamCurrent[cell] - EarlyMoment[cell] - LateMoment[cell];
            var ownAtEnd = period * (wake.LossFactor * BeamCurrent[cell] + wake.Slope * untilEnd);
            var rise = errors[cell + 1] - errors[cell] + ownAtEnd;
            own = Spread(task, run, errors[cell] + run.Fraction * rise, cellsPerBin * rise, own, charge, voltage);
        }
    }

    /// <summary>The first run from a place on that begins a cell. Places count from the run <paramref name="first"/>.</summary>
    private int StartOfCell(int first, int place)
    {
        while (place > 0 && place < runs.Count && runs[(first + place) % runs.Count].Cell == runs[(first + place - 1) % runs.Count].Cell)
        {
            place++;
        }

        return place;
    }

    private OwnField Spread(
        in Spreading task, in Run run, Complex line, Complex slope, OwnField own, ReadOnlySpan<double> charge, Span<double> voltage)
    {
        var (phasor, envelope, lossFactor) = (run.Phasor, task.Envelope, task.Wake.LossFactor);
        var changePerBin = task.Wake.Slope * (cellsPerBin / lossFactor);
        var taken = own.Taken;
        var takenSum = own.TakenSum + (run.Fraction - own.Fraction) / cellsPerBin * taken;
        for (int i = 0, bin = run.Offset; i < run.Bins; i++, bin++)
        {
            var wave = phasor * turns[i];
            var half = Envelope(lossFactor / 2 * charge[bin], wave);
            var error = envelope[bin] = line - taken - half - changePerBin * takenSum;
            voltage[bin] += error.Real * wave.Imaginary + error.Imaginary * wave.Real;
            line += slope;
            taken += half + half;
            takenSum += taken;
        }

        return new OwnField(run.Fraction + run.Bins * cellsPerBin, taken, takenSum);
    }

    private void Locate(in Carrier carrier, BinGrid grid)
    {
        var perBin = carrier.AngularFrequency * grid.Width;
        (cellsPerBin, period) = (perBin / cellPhase, cellPhase / carrier.AngularFrequency);
        for (var i = 0; i < turns.Length; i++)
        {
            turns[i] = Transfer.Phasor(i * perBin);
        }

        // Room for every way in which the cells can cut the windows, so that the list does not grow as the RF slips.
        runs.Clear();
        runs.EnsureCapacity((int)Math.Min(grid.Layout.Bins, grid.Layout.Bins * (1.1 * cellsPerBin + 1.0 / LongestRun) + 3.0 * grid.Layout.Windows.Length));
        foreach (var window in grid.Layout.Windows)
        {
            for (int i = 0, bins; i < window.Bins; i += bins)
            {
                var phase = carrier.AngularFrequency * grid.Centre(window.Start + i) + carrier.Slip;
                var place = (phase - origin) / cellPhase;
                var cell = Math.Floor(place);
                bins = (int)Math.Clamp(Math.Ceiling((cell + 1 - place) / cellsPerBin), 1, Math.Min(LongestRun, window.Bins - i));
                runs.Add(new(window.Offset + i, bins, (int)(((long)cell % cells + cells) % cells), place - cell, Transfer.Phasor(phase)));
            }
        }
    }

    /// <summary>The earliest run in the turn, and what the public <c>Spread</c> was given.</summary>
    private readonly record struct Spreading(int First, Complex[] Errors, WakeStart Wake, Complex[] Envelope);

    /// <summary>At a place in a cell: the steps in V that its charges have made so far, and their sum with each times its age in bins.</summary>
    private readonly record struct OwnField(double Fraction, Complex Taken, Complex TakenSum);

    /// <summary>A run's part of I_b and of the two moments, in A.</summary>
    private readonly record struct RunCurrents(Complex Whole, Complex Early, Complex Late);

    /// <summary>Neighbouring bins in one cell, with the place in it and the carrier's exp(iθ) at the first of them.</summary>
    private readonly record struct Run(int Offset, int Bins, int Cell, double Fraction, Complex Phasor);
}
