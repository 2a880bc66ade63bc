namespace Blond;

/// <summary>|Re Z| of some sources in cells of logarithmic frequency: its integral and its highest value in each.</summary>
/// <remarks>A mode far narrower than a cell still counts in full, which is what the width of the bins needs to know.</remarks>
internal sealed class ResistanceSpectrum
{
    private const int CellsPerOctave = 16;

    /// <summary>The ratio of the ends of each band in which the spectrum of a wake is found.</summary>
    private const int WakeBand = 16;

    private readonly double[] edges;

    /// <summary>An empty spectrum between two frequencies in Hz.</summary>
    public ResistanceSpectrum(double lowest, double highest)
    {
        var cells = (int)Math.Ceiling(CellsPerOctave * Math.Log2(highest / lowest));
        edges = [.. Enumerable.Range(0, cells + 1).Select(edge => lowest * Math.Pow(2, (double)edge / CellsPerOctave))];
        Integrals = new double[cells];
        Peaks = new double[cells];
    }

    /// <summary>∫|Re Z| df over each cell, in Ω Hz.</summary>
    public double[] Integrals { get; }

    /// <summary>The sum over the sources of their highest |Re Z| in each cell, in Ω.</summary>
    public double[] Peaks { get; }

    /// <summary>The middle of a cell in Hz.</summary>
    public double Frequency(int cell) => (edges[cell] + edges[cell + 1]) / 2;

    /// <summary>The width of a cell in Hz.</summary>
    public double Width(int cell) => edges[cell + 1] - edges[cell];

    public void Clear()
    {
        Array.Clear(Integrals);
        Array.Clear(Peaks);
    }

    /// <summary>Adds a source, as it is in a state of the ring, times a factor that is not negative.</summary>
    public void Add(IImpedance source, in RingState ring, double factor)
    {
        switch (source)
        {
            case Resonator resonator:
                AddResonator(resonator.ShuntImpedance * factor, resonator.Frequency, resonator.Quality);
                break;

            case TunedResonator tuned:
                AddResonator(tuned.ShuntImpedance * factor, Complex.Abs(tuned.ModeAt(ring).Rate) / Math.Tau, tuned.Quality);
                break;

            case ImpedanceTable table:
                AddRows(table.Frequencies, table.Real, factor);
                break;

            case IWake wake when WakeSpectrum.Serves(wake):
                AddWake(wake, ring.RevolutionPeriod, factor);
                break;

            default:
                AddSampled(source, ring, factor);
                break;
        }
    }

    /// <summary>Re Z is R/(1 + y²) with y = Q(f/f_r − f_r/f), so its integral over a cell is an arctangent times the mean df/dy.</summary>
    private void AddResonator(double shuntImpedance, double frequency, double quality)
    {
        double Detuning(double at) => quality * (at / frequency - frequency / at);
        var resistance = Math.Abs(shuntImpedance);
        for (var cell = 0; cell < Peaks.Length; cell++)
        {
            var low = Detuning(edges[cell]);
            var high = Detuning(edges[cell + 1]);
            var nearest = Math.Clamp(0, low, high);
            Peaks[cell] += resistance / (1 + nearest * nearest);
            Integrals[cell] += resistance * Math.Atan2(high - low, 1 + low * high) * Width(cell) / (high - low);
        }
    }

    /// <summary>Adds a resistance that is linear between rows, and zero outside them.</summary>
    private void AddRows(IReadOnlyList<double> frequencies, IReadOnlyList<double> resistances, double factor)
    {
        var row = 0;
        for (var cell = 0; cell < Peaks.Length; cell++)
        {
            var peak = 0.0;
            for (; row + 1 < frequencies.Count; row++)
            {
                var from = Math.Max(frequencies[row], edges[cell]);
                var to = Math.Min(frequencies[row + 1], edges[cell + 1]);
                if (to > from)
                {
                    var slope = (resistances[row + 1] - resistances[row]) / (frequencies[row + 1] - frequencies[row]);
                    var first = factor * Math.Abs(resistances[row] + slope * (from - frequencies[row]));
                    var last = factor * Math.Abs(resistances[row] + slope * (to - frequencies[row]));
                    Integrals[cell] += (to - from) * (first + last) / 2;
                    peak = Math.Max(peak, Math.Max(first, last));
                }

                if (frequencies[row + 1] > edges[cell + 1])
                {
                    break;
                }
            }

            Peaks[cell] += peak;
        }
    }

    private void AddWake(IWake wake, double period, double factor)
    {
        // Above this frequency the spectrum of a table is that of the kinks between its rows.
        var shortestRow = wake is WakeTable table ? table.Times.Zip(table.Times.Skip(1), (early, late) => late - early).Min() : 0;
        var highest = Math.Min(edges[^1], 0.5 / shortestRow);

        // Each band ends at an eighth of the sampling rate. The lowest follows the wake for some turns, and reaches down to f_rev.
        const int lastRow = WakeSpectrum.Taps / 4;
        for (var top = highest; top > edges[0]; top /= WakeBand)
        {
            var isLowest = top * period < lastRow;
            var spectrum = new WakeSpectrum(wake, width: 1 / (8 * top));
            var firstRow = isLowest ? 0 : lastRow / WakeBand;
            double[] frequencies = [.. Enumerable.Range(firstRow, lastRow - firstRow + 1).Select(row => row * spectrum.Step)];
            AddRows(frequencies, Array.ConvertAll(frequencies, frequency => Math.Abs(spectrum.At(frequency).Real)), factor);
            if (isLowest)
            {
                return;
            }
        }
    }

    private void AddSampled(IImpedance source, in RingState ring, double factor)
    {
        for (var cell = 0; cell < Peaks.Length; cell++)
        {
            var samples = SamplesIn(cell, source);
            var peak = 0.0;
            for (var sample = 0; sample < samples; sample++)
            {
                // A source that gives no number where the bins need one is refused by its solver.
                var frequency = edges[cell] + (sample + 0.5) / samples * Width(cell);
                var resistance = factor * Math.Abs(source.Impedance(frequency, ring).Real);
                if (double.IsFinite(resistance))
                {
                    Integrals[cell] += resistance * Width(cell) / samples;
                    peak = Math.Max(peak, resistance);
                }
            }

            Peaks[cell] += peak;
        }
    }

    private int SamplesIn(int cell, IImpedance source) => source switch
    {
        ResistiveWall or CoherentRadiation => 1,
        TravellingWaveCavity cavity when Math.Abs(Frequency(cell) - cavity.Frequency) < 2 * Width(cell) =>
            (int)Math.Clamp(4 * cavity.FillingTime * Width(cell), 2, 1 << 16),
        TravellingWaveCavity => 2,
        _ => 32,
    };
}
