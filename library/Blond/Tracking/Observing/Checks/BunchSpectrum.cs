using FftFlat;

namespace Blond;

/// <summary>An upper bound on |Λ| of a smooth bunch that never rises with frequency, so that a zero of the spectrum hides nothing.</summary>
internal sealed class BunchSpectrum
{
    private const int Samples = 256, Length = 2048;

    private readonly double[] envelope;

    public BunchSpectrum(SmoothLine line)
    {
        var (from, to) = line.Support;
        var density = new double[Length + 2];
        for (var i = 0; i < Samples; i++)
        {
            density[i] = line.At(double.Lerp(from, to, (i + 0.5) / Samples));
        }

        var total = density.Sum();
        envelope = [.. new RealFourierTransform(Length).Forward(density).ToArray().Select(value => Complex.Abs(value) / total)];
        for (var k = envelope.Length - 2; k >= 0; k--)
        {
            envelope[k] = Math.Max(envelope[k], envelope[k + 1]);
        }

        Step = Samples / (Length * (to - from));
    }

    /// <summary>A step in Hz that resolves the spectrum.</summary>
    public double Step { get; }

    /// <summary>The frequencies in Hz at which the spectrum is known, from the first above zero up to <paramref name="highest"/>.</summary>
    public IEnumerable<double> Frequencies(double highest) => Enumerable.Range(1, envelope.Length - 1).Select(k => k * Step).TakeWhile(frequency => frequency <= highest);

    /// <summary>The bound at a frequency in Hz; 1 at zero.</summary>
    public double At(double frequency) =>
        frequency / Step is var position && position < envelope.Length - 1 ? double.Lerp(envelope[(int)position], envelope[(int)position + 1], position % 1) : 0;
}
