using FftFlat;

namespace Blond;

/// <summary>An upper bound on the spectrum |Λ| of a smooth bunch.</summary>
/// <remarks>It never rises with frequency, so that a zero of the spectrum hides nothing.</remarks>
internal sealed class BunchSpectrum
{
    private const int Samples = 256;
    private const int TransformLength = 2048;

    private readonly double[] envelope;

    public BunchSpectrum(SmoothLine line)
    {
        var (from, to) = line.Support;
        var density = new double[TransformLength + 2];
        for (var i = 0; i < Samples; i++)
        {
            density[i] = line.At(double.Lerp(from, to, (i + 0.5) / Samples));
        }

        var total = density.Sum();
        var spectrum = new RealFourierTransform(TransformLength).Forward(density).ToArray();
        envelope = Array.ConvertAll(spectrum, value => Complex.Abs(value) / total);
        for (var k = envelope.Length - 2; k >= 0; k--)
        {
            envelope[k] = Math.Max(envelope[k], envelope[k + 1]);
        }

        Step = Samples / (TransformLength * (to - from));
    }

    /// <summary>A step in Hz that resolves the spectrum.</summary>
    public double Step { get; }

    /// <summary>
    /// The frequencies in Hz at which the spectrum is known, from the first above zero up to <paramref name="highest"/>.
    /// </summary>
    public IEnumerable<double> Frequencies(double highest)
    {
        var known = Enumerable.Range(1, envelope.Length - 1).Select(k => k * Step);
        return known.TakeWhile(frequency => frequency <= highest);
    }

    /// <summary>The bound at a frequency in Hz; 1 at zero.</summary>
    public double At(double frequency)
    {
        var position = frequency / Step;
        if (position < envelope.Length - 1)
        {
            var below = (int)position;
            return double.Lerp(envelope[below], envelope[below + 1], position % 1);
        }

        return 0;
    }
}
