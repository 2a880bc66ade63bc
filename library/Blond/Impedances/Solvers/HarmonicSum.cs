using FftFlat;

namespace Blond;

/// <summary>
/// The taps of an impedance at the harmonics of a period: tap k is (1/T) Σ Z(p/T) e^{2πjpkd/T} over |p| &lt; T/2d, for bins of width d.
/// </summary>
/// <remarks>A period need not be a whole number of bins, so the sum is Bluestein's convolution, from pk = (p² + k² − (k − p)²)/2.</remarks>
internal sealed class HarmonicSum
{
    private const int LongestKeptTransform = 1 << 21;

    // The two factors of the convolution.
    private Complex[] weighted = [];
    private Complex[] chirp = [];
    private FastFourierTransform? transform;
    private double binsPerPeriod;

    /// <summary>The number of harmonics from 0 Hz up to half the sampling rate.</summary>
    public static long Harmonics(double binsPerPeriod) => (long)Math.Ceiling(binsPerPeriod / 2 - 1e-6);

    /// <summary>Begins a sum for so many taps. The caller writes Z in Ω at the harmonics into the zeros that it returns.</summary>
    public Span<Complex> Begin(double binsPerPeriod, long lags)
    {
        this.binsPerPeriod = binsPerPeriod;
        var harmonics = Harmonics(binsPerPeriod);
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)(harmonics + lags));
        if (weighted.Length != length)
        {
            weighted = new Complex[length];
            chirp = new Complex[length];
            transform = new FastFourierTransform(length);
        }

        Array.Clear(weighted);
        Array.Clear(chirp);
        return weighted.AsSpan(0, (int)harmonics);
    }

    /// <summary>Writes the taps in V/C from a lag on, for a period in s.</summary>
    public void Finish(double period, long firstLag, Span<double> taps)
    {
        var harmonics = Harmonics(binsPerPeriod);
        for (var p = 0L; p < harmonics; p++)
        {
            // Each positive harmonic stands for its negative one too.
            weighted[p] *= Chirp(p) * ((p == 0 ? 1 : 2) / period);
        }

        for (var i = 1 - harmonics; i < taps.Length; i++)
        {
            chirp[i < 0 ? i + chirp.Length : i] = Complex.Conjugate(Chirp(i + firstLag));
        }

        transform!.Forward(weighted);
        transform.Forward(chirp);
        for (var i = 0; i < weighted.Length; i++)
        {
            weighted[i] *= chirp[i];
        }

        transform.Inverse(weighted);
        for (var i = 0; i < taps.Length; i++)
        {
            taps[i] = (weighted[i] * Chirp(i + firstLag)).Real;
        }

        // The arrays of a large ring take hundreds of megabytes, and are seldom needed again.
        if (weighted.Length > LongestKeptTransform)
        {
            weighted = [];
            chirp = [];
            transform = null;
        }
    }

    /// <summary>exp(jπ index² d/T). The exponent is reduced by whole periods first, to keep its digits.</summary>
    private Complex Chirp(long index)
    {
        // Both forms are exact, and that for whole numbers is far quicker.
        var reduced = double.IsInteger(binsPerPeriod)
            ? index * index % (2 * (long)binsPerPeriod)
            : (double)(index * index) % (2 * binsPerPeriod);
        var (sin, cos) = double.SinCosPi(reduced / binsPerPeriod);
        return new Complex(cos, sin);
    }
}
