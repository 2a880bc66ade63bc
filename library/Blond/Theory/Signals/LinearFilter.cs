using FftFlat;

namespace Blond;

/// <summary>Passes evenly spaced samples through transfer functions, as a signal that comes once and is zero otherwise.</summary>
internal sealed class LinearFilter
{
    /// <summary>The impulse response is computed over at least so many samples, since a cable's or a pick-up's tail is long.</summary>
    private const int ShortestResponse = 1 << 17;

    private readonly RealFourierTransform transform;
    private readonly Complex[] kernel;
    private readonly double[] work;

    /// <param name="response">The functions, whose gains multiply.</param>
    /// <param name="step">Between the samples, in s.</param>
    /// <param name="count">The number of samples that go in, and come out.</param>
    public LinearFilter(IReadOnlyList<TransferFunction> response, double step, int count)
    {
        // Twice the count holds every lag, forwards and backwards, so nothing wraps around.
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * count));
        transform = new RealFourierTransform(length);
        work = new double[length + 2];
        var impulse = ImpulseResponse(response, step, Math.Max(4 * length, ShortestResponse));
        impulse[..(length / 2)].CopyTo(work);
        impulse[^(length / 2)..].CopyTo(work.AsSpan(length / 2));
        kernel = transform.Forward(work).ToArray();
    }

    public void Apply(Span<double> samples)
    {
        samples.CopyTo(work);
        work.AsSpan(samples.Length).Clear();
        var spectrum = transform.Forward(work);
        for (var k = 0; k < spectrum.Length; k++)
        {
            spectrum[k] *= kernel[k];
        }

        transform.Inverse(spectrum)[..samples.Length].CopyTo(samples);
    }

    /// <summary>Negative lags come at its end.</summary>
    private static Span<double> ImpulseResponse(IReadOnlyList<TransferFunction> response, double step, int length)
    {
        var spectrum = new Complex[length / 2 + 1];
        for (var k = 0; k < spectrum.Length; k++)
        {
            spectrum[k] = GainAt(response, k / (length * step));
        }

        spectrum[0] = spectrum[0].Real;
        spectrum[^1] = spectrum[^1].Real;
        var impulse = new RealFourierTransform(length).Inverse(spectrum)[..length];

        // The transform makes the impulse periodic, and the tails of the earlier impulses add a pedestal.
        // It is read well ahead of the impulse, where a single one gives nothing.
        var ahead = impulse.Slice(length - length / 8 - length / 64, length / 64);
        var pedestal = Spans.Sum(ahead) / ahead.Length;
        foreach (ref var value in impulse)
        {
            value -= pedestal;
        }

        return impulse;
    }

    private static Complex GainAt(IReadOnlyList<TransferFunction> response, double frequency)
    {
        var gain = Complex.One;
        for (var stage = 0; stage < response.Count; stage++)
        {
            gain *= response[stage].At(frequency);
        }

        return Complex.IsFinite(gain) ? gain : throw new InputException(
            $"The instrument's response is not finite at {Format.Quantity(frequency, "Hz")}. " +
            "Write its formula so that it holds from 0 Hz upwards.");
    }
}
