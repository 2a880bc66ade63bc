namespace Blond;

/// <summary>Between the bins of a profile and the cells of a controller: the RF beam current one way, and the voltage on the bins the other.</summary>
/// <param name="cells">N.</param>
/// <param name="bucketsPerSample">The RF periods in a cell.</param>
/// <param name="origin">The carrier's phase at the start of cell 0, in rad.</param>
internal sealed class CellMap(int cells, int bucketsPerSample, double origin)
{
    private const int LongestRun = 128;

    private readonly double cellPhase = Math.Tau * bucketsPerSample;

    /// <summary>What the carrier turns by over 0, 1, 2 … bins.</summary>
    private readonly Complex[] turns = new Complex[LongestRun];

    private readonly List<Run> runs = [];
    private double cellsPerBin, period;

    /// <summary>I_b in A, for each cell.</summary>
    public Complex[] BeamCurrent { get; } = new Complex[cells];

    /// <summary>The carrier's phase at the start of cell 0, in rad.</summary>
    public double Origin => origin;

    /// <summary>A map of the same cells, for other bins.</summary>
    public CellMap Twin() => new(cells, bucketsPerSample, origin);

    /// <summary>Δt in s at the start of a cell.</summary>
    public double Start(int cell, double angularFrequency, double slip) => (origin + cell * cellPhase - slip) / angularFrequency;

    /// <summary>Finds the cells of the bins, and the current in each cell from the charges in C.</summary>
    public void Measure(in Carrier carrier, BinGrid grid, ReadOnlySpan<double> charge)
    {
        Locate(carrier, grid);
        BeamCurrent.AsSpan().Clear();
        foreach (var run in runs)
        {
            var sum = Complex.Zero;
            var charges = charge.Slice(run.Offset, run.Bins);
            for (var i = 0; i < charges.Length; i++)
            {
                sum += charges[i] * turns[i];
            }

            BeamCurrent[run.Cell] += Envelope(1 / period, sum * run.Phasor);
        }
    }

    /// <summary>Between the starts of two cells the voltage is a line, plus the sawtooth that the cell's own charge makes.</summary>
    /// <param name="errors">The voltage minus the set point at the start of each cell, and at the end of the last, in V.</param>
    /// <param name="lossFactor">Of all cavities together, in V/C.</param>
    /// <param name="charge">What was measured last.</param>
    /// <param name="envelope">Gets that difference at the bins.</param>
    /// <param name="voltage">Has the signal of that envelope added, in V.</param>
    public void Spread(ReadOnlySpan<Complex> errors, double lossFactor, ReadOnlySpan<double> charge, Span<Complex> envelope, Span<double> voltage)
    {
        // Bins beyond either end of the turn have wrapped, and the first cell's charges must be met in their order too.
        var first = 0;
        for (var r = 1; r < runs.Count; r++)
        {
            first = runs[r].Cell + runs[r].Fraction < runs[first].Cell + runs[first].Fraction ? r : first;
        }

        var (cell, taken) = (-1, Complex.Zero);
        for (var r = 0; r < runs.Count; r++)
        {
            var run = runs[(first + r) % runs.Count];
            (cell, taken) = (run.Cell, run.Cell == cell ? taken : Complex.Zero);
            var rise = errors[cell + 1] - errors[cell] + lossFactor * period * BeamCurrent[cell];
            taken = Spread(run, errors[cell] + run.Fraction * rise, cellsPerBin * rise, taken, lossFactor, charge, envelope, voltage);
        }
    }

    public void Keep(StateStream state)
    {
        state.Keep(ref origin);
        state.Keep<Complex>(BeamCurrent);
    }

    /// <summary>2i q exp(−iθ), given exp(iθ).</summary>
    private static Complex Envelope(double charge, Complex phasor) => new(2 * charge * phasor.Imaginary, 2 * charge * phasor.Real);

    private Complex Spread(in Run run, Complex line, Complex slope, Complex taken, double lossFactor, ReadOnlySpan<double> charge, Span<Complex> envelope, Span<double> voltage)
    {
        var phasor = run.Phasor;
        for (int i = 0, bin = run.Offset; i < run.Bins; i++, bin++)
        {
            var wave = phasor * turns[i];
            var half = Envelope(lossFactor / 2 * charge[bin], wave);
            var error = envelope[bin] = line - taken - half;
            voltage[bin] += error.Real * wave.Imaginary + error.Imaginary * wave.Real;
            (line, taken) = (line + slope, taken + (half + half));
        }

        return taken;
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

    /// <summary>Neighbouring bins in one cell, with the place in it and the carrier's exp(iθ) at the first of them.</summary>
    private readonly record struct Run(int Offset, int Bins, int Cell, double Fraction, Complex Phasor);
}
