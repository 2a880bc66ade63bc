using FftFlat;

namespace Blond;

/// <summary>An estimate of Z from a source's wake, up to half the sampling rate of bins of one width.</summary>
/// <remarks>
/// It serves the sources whose wake is what is solved: a table's own transform costs all its rows for each frequency,
/// and a user's class need not have a true one. A mode that outlasts the taps is broadened, and keeps its area.
/// </remarks>
internal sealed class WakeSpectrum
{
    /// <summary>The taps on each side of the source, which is also the number of steps up to half the sampling rate.</summary>
    public const int Taps = 4096;

    private readonly Complex[] impedances;

    /// <param name="wake">The source.</param>
    /// <param name="width">Of the bins, in s.</param>
    public WakeSpectrum(IWake wake, double width)
    {
        // The taps fade towards their ends, where the wake may be cut.
        var taps = new double[2 * Taps + 2];
        WakeTaps.Add(wake, -Taps, width, taps.AsSpan(0, 2 * Taps));
        for (var tap = 0; tap < 2 * Taps; tap++)
        {
            taps[tap] *= width * Math.Pow(double.SinPi(0.5 * tap / Taps), 2);
        }

        Step = 1 / (2 * Taps * width);
        impedances = new RealFourierTransform(2 * Taps).Forward(taps).ToArray();
        for (var row = 0; row < impedances.Length; row++)
        {
            // Starting half the transform early has turned the sign of every other frequency.
            impedances[row] *= (row % 2 == 0 ? 1 : -1) / Sharpening.SplineFilter(0.5 * row / Taps);
        }
    }

    /// <summary>The distance between its frequencies, in Hz.</summary>
    public double Step { get; }

    /// <summary>Whether a source's Z is to be found in this way.</summary>
    public static bool Serves(IImpedance source) => source switch
    {
        WakeTable => true,
        _ => source is IWake and not ISmoothedWake && WakeModel.SolverOf(source).Kind == SolverKind.TimeDomain,
    };

    /// <summary>Z in Ω at the nearest of its frequencies to one in Hz.</summary>
    public Complex At(double frequency) => impedances[(int)Math.Min(Math.Round(frequency / Step), Taps)];
}
