using System.Runtime.CompilerServices;
using FftFlat;

namespace Blond;

/// <summary>The Fourier transform Σ_j sample_j exp(−2πijk/n) for any length n. It serves one thread, and allocates nothing in use.</summary>
/// <remarks>FftFlat takes only powers of two, so this is Bluestein's convolution, from jk = (j² + k² − (k − j)²)/2.</remarks>
internal sealed class ChirpTransform
{
    // exp(−iπj²/n), the transform of its conjugate, and room to work in.
    private readonly Complex[] chirp;
    private readonly Complex[] kernel;
    private readonly Complex[] work;
    private readonly FastFourierTransform padded;

    /// <param name="length">n.</param>
    /// <param name="frequencies">How many k are wanted, from 0 on; at most n.</param>
    public ChirpTransform(int length, int frequencies)
    {
        padded = new FastFourierTransform((int)BitOperations.RoundUpToPowerOf2((uint)(length + frequencies)));
        chirp = new Complex[length];
        kernel = new Complex[padded.Length];
        work = new Complex[padded.Length];
        for (var j = 0; j < length; j++)
        {
            // The exponent is reduced by whole periods first, to keep its digits.
            var (sin, cos) = double.SinCosPi((double)((long)j * j % (2L * length)) / length);
            chirp[j] = new Complex(cos, -sin);
        }

        for (var lag = 1 - length; lag < frequencies; lag++)
        {
            kernel[lag < 0 ? lag + kernel.Length : lag] = Complex.Conjugate(chirp[Math.Abs(lag)]);
        }

        padded.Forward(kernel);
    }

    /// <summary>The transform of real samples, but for a factor of modulus 1 at each frequency. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Complex> WithoutPhases(ReadOnlySpan<double> samples)
    {
        for (var j = 0; j < chirp.Length; j++)
        {
            work[j] = samples[j] * chirp[j];
        }

        Convolve();
        return work;
    }

    /// <summary>Replaces samples by their transform, for which all n frequencies must have been asked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<Complex> samples)
    {
        for (var j = 0; j < chirp.Length; j++)
        {
            work[j] = samples[j] * chirp[j];
        }

        Convolve();
        for (var k = 0; k < chirp.Length; k++)
        {
            samples[k] = work[k] * chirp[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve()
    {
        work.AsSpan(chirp.Length).Clear();
        padded.Forward(work);
        for (var i = 0; i < work.Length; i++)
        {
            work[i] *= kernel[i];
        }

        padded.Inverse(work);
    }
}
