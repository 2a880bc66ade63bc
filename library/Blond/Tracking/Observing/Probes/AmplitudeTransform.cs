using System.Runtime.CompilerServices;
using FftFlat;

namespace Blond;

/// <summary>The moduli of the Fourier transform of real samples, for one length of any kind. Using it allocates nothing.</summary>
/// <remarks>
/// FftFlat takes only powers of two. Any other length n goes by Bluestein's convolution, from jk = (j² + k² − (k − j)²)/2.
/// </remarks>
internal sealed class AmplitudeTransform
{
    /// <summary>The real transform works in place, and needs two more numbers for its last frequency.</summary>
    private readonly double[] samples;

    private readonly RealFourierTransform? direct;

    // For Bluestein's convolution: exp(−iπj²/n), the transform of its conjugate, and room to work in.
    private readonly FastFourierTransform? padded;
    private readonly Complex[] chirp = [];
    private readonly Complex[] kernel = [];
    private readonly Complex[] work = [];

    public AmplitudeTransform(int length)
    {
        Length = length;
        samples = new double[length + 2];
        if (length > 1 && BitOperations.IsPow2(length))
        {
            direct = new RealFourierTransform(length);
            return;
        }

        padded = new FastFourierTransform((int)BitOperations.RoundUpToPowerOf2((uint)(length + Frequencies)));
        chirp = new Complex[length];
        kernel = new Complex[padded.Length];
        work = new Complex[padded.Length];
        for (var j = 0; j < length; j++)
        {
            // The exponent is reduced by whole periods first, to keep its digits.
            var (sin, cos) = double.SinCosPi((double)((long)j * j % (2L * length)) / length);
            chirp[j] = new Complex(cos, -sin);
        }

        for (var lag = 1 - length; lag < Frequencies; lag++)
        {
            kernel[lag < 0 ? lag + kernel.Length : lag] = Complex.Conjugate(chirp[Math.Abs(lag)]);
        }

        padded.Forward(kernel);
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
        var spectrum = direct is null ? Convolve() : direct.Forward(samples);
        for (var k = 0; k < amplitudes.Length; k++)
        {
            amplitudes[k] = Math.Sqrt(spectrum[k].Real * spectrum[k].Real + spectrum[k].Imaginary * spectrum[k].Imaginary);
        }
    }

    /// <summary>The transform, but for a factor of modulus 1 at each frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Complex> Convolve()
    {
        for (var j = 0; j < Length; j++)
        {
            work[j] = samples[j] * chirp[j];
        }

        work.AsSpan(Length).Clear();
        padded!.Forward(work);
        for (var i = 0; i < work.Length; i++)
        {
            work[i] *= kernel[i];
        }

        padded.Inverse(work);
        return work;
    }
}
