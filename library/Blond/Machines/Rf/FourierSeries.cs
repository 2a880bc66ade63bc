using MathNet.Numerics.IntegralTransforms;

namespace Blond;

/// <summary>A periodic shape as a sum of Amplitude · sin(2π Harmonic x + Phase).</summary>
internal static class FourierSeries
{
    public const int MostHarmonics = 4096;

    public static IEnumerable<(int Harmonic, double Amplitude, double Phase)> Of(Func<double, double> shape, int harmonics)
    {
        Require.Given(shape, "The shape of a waveform");
        if (harmonics is < 1 or > MostHarmonics)
        {
            throw new InputException(
                Invariant($"A waveform has {harmonics} harmonics, but it needs from 1 to {MostHarmonics}. ") +
                "Each costs as much as one RF system.");
        }

        // Samples in the middle of their steps, so that a jump at a round fraction of the turn is met exactly.
        var count = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16384, 64 * harmonics));
        double[] samples = [.. Enumerable.Range(0, count).Select(i => shape((i + 0.5) / count))];
        Require.AllFinite(samples, "The samples of a waveform");
        var peak = samples.Max(Math.Abs);
        var mean = samples.Average();
        if (Math.Abs(mean) > 1e-3 * peak)
        {
            throw new InputException(
                $"The mean of a waveform is {Format.Plain(mean, digits: 3)}, but RF has no constant term. " +
                "Subtract the mean from the shape.");
        }

        var spectrum = Array.ConvertAll(samples, sample => new Complex(sample, 0));
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        List<(int Harmonic, double Amplitude, double Phase)> terms = [];
        for (var harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            // The transform gives the phase of a cosine, and the samples lie half a step late.
            var phase = spectrum[harmonic].Phase + Math.PI / 2 - Math.PI * harmonic / count;
            var amplitude = 2 * spectrum[harmonic].Magnitude / count;
            if (amplitude > 1e-12 * peak)
            {
                terms.Add((harmonic, amplitude, phase));
            }
        }

        return terms;
    }
}
