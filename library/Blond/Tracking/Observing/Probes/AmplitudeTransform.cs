using System.Runtime.CompilerServices;
using FftFlat;

namespace Blond;

/// <summary>The moduli of the Fourier transform of real samples, for one length of any kind. Using it allocates nothing.</summary>
internal sealed class AmplitudeTransform
{
    /// <summary>The real transform works in place, and needs two more numbers for its last frequency.</summary>
    private readonly double[] samples;

    private readonly RealFourierTransform? direct;
    private readonly ChirpTransform? ofOtherLength;

    public AmplitudeTransform(int length)
    {
        Length = length;
        samples = new double[length + 2];
        if (length > 1 && BitOperations.IsPow2(length))
        {
            direct = new RealFourierTransform(length);
            return;
        }

        ofOtherLength = new ChirpTransform(length, Frequencies);
    }

    public int Length { get; }

    /// <summary>The number of frequencies from 0 to half the sampling rate.</summary>
    public int Frequencies => Length / 2 + 1;

    /// <summary>Begins a transform. The caller writes the samples into the zeros that it returns.</summary>
    public Span<double> Begin()
    {
        Array.Clear(samples);
        return samples.AsSpan(0, Length);
    }

    /// <summary>Writes |Σ sample_j exp(−2πijk/n)| for each of the <see cref="Frequencies"/> k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Span<double> amplitudes)
    {
        var spectrum = direct is null ? ofOtherLength!.WithoutPhases(samples) : direct.Forward(samples);
        for (var k = 0; k < amplitudes.Length; k++)
        {
            amplitudes[k] = Math.Sqrt(spectrum[k].Real * spectrum[k].Real + spectrum[k].Imaginary * spectrum[k].Imaginary);
        }
    }
}
