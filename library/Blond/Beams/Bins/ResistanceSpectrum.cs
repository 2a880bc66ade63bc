using FftFlat;

namespace Blond;

/// <summary>|Re Z| of some sources in cells of logarithmic frequency: its integral and its highest value in each.</summary>
/// <remarks>A mode far narrower than a cell still counts in full, which is what the width of the bins needs to know.</remarks>
internal sealed class ResistanceSpectrum
{
    private const int CellsPerOctave = 16;

    /// <summary>The taps from which one band of a wake table's spectrum is found, and the ratio of that band's ends.</summary>
    private const int WakeTapCount = 4096, WakeBand = 16;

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

            case WakeTable table:
                AddWake(table, factor);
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

    /// <summary>A wake table's own transform costs all its rows for each frequency, so its spectrum is found by FFT, band by band.</summary>
    private void AddWake(WakeTable table, double factor)
    {
        // Above this frequency the spectrum is that of the kinks between the rows.
        var highest = Math.Min(edges[^1], 0.5 / table.Times.Zip(table.Times.Skip(1), (early, late) => late - early).Min());
        var transform = new RealFourierTransform(2 * WakeTapCount);
        for (var top = highest; top > edges[0]; top /= WakeBand)
        {
            // The taps lie on both sides of the source, and fade towards their ends, where the wake may be cut.
            var width = 1 / (8 * top);
            var taps = new double[2 * WakeTapCount + 2];
            WakeTaps.Add(table, -WakeTapCount, width, taps.AsSpan(0, 2 * WakeTapCount));
            for (var tap = 0; tap < 2 * WakeTapCount; tap++)
            {
                taps[tap] *= width * Math.Pow(double.SinPi(0.5 * tap / WakeTapCount), 2);
            }

            // Starting half the transform early only turns the sign of every other frequency, and the sign is dropped.
            var step = 1 / (2 * WakeTapCount * width);
            var spectrum = transform.Forward(taps).ToArray();
            int[] rows = [.. Enumerable.Range(WakeTapCount / 4 / WakeBand, WakeTapCount / 4 - WakeTapCount / 4 / WakeBand + 1)];
            AddRows([.. rows.Select(row => row * step)], [.. rows.Select(row => Math.Abs(spectrum[row].Real))], factor);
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
