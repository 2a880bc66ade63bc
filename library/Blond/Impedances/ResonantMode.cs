using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One term of a resonator's wake: w(t) = Re(C e^{st}) for t &gt; 0.</summary>
/// <param name="Amplitude">C in V/C.</param>
/// <param name="Rate">s in 1/s.</param>
internal readonly record struct ResonantMode(Complex Amplitude, Complex Rate)
{
    /// <summary>The one term of a resonator with Q above ½, from R in Ω and f_r in Hz.</summary>
    public static ResonantMode Ringing(double shuntImpedance, double frequency, double quality)
    {
        var alpha = Math.Tau * frequency / (2 * quality);
        var kappa = alpha * Math.Sqrt((2 * quality - 1) * (2 * quality + 1));
        return new(2 * alpha * shuntImpedance * new Complex(1, alpha / kappa), new Complex(-alpha, kappa));
    }

    public ResonantMode Times(double factor) => this with { Amplitude = factor * Amplitude };

    /// <summary>The factor by which its phasor turns and decays in a time in s. One that has died is not grown back.</summary>
    public Complex Rotation(double time) => Math.Abs(Rate.Real * time) > 100 ? Complex.Zero : Complex.Exp(Rate * time);

    /// <summary>Z in Ω at a frequency in Hz: half of C/(jω − s) + C*/(jω − s*).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Impedance(double frequency)
    {
        var omega = Math.Tau * frequency;
        var (alpha, kappa) = (-Rate.Real, Rate.Imaginary);
        var numerator = new Complex(Amplitude.Real * alpha - Amplitude.Imaginary * kappa, Amplitude.Real * omega);
        var denominator = new Complex((kappa - omega) * (kappa + omega) + alpha * alpha, 2 * alpha * omega);
        var squaredModulus = denominator.Real * denominator.Real + denominator.Imaginary * denominator.Imaginary;
        return numerator * Complex.Conjugate(denominator) * (1 / squaredModulus);
    }

    /// <summary>Takes Z in Ω from values that stand at frequencies in Hz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(ReadOnlySpan<double> frequencies, Span<Complex> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] -= Impedance(frequencies[i]);
        }
    }

    /// <summary>The wake in V/C averaged over the quadratic spline of bins of <paramref name="width"/> in s, at <paramref name="lag"/> bins.</summary>
    public double Smoothed(double lag, double width)
    {
        if (lag >= 1.5)
        {
            return FarSmoothed(lag, width).Real;
        }

        return ThriceIntegrated(lag + 1.5, width) - 3 * ThriceIntegrated(lag + 0.5, width) + 3 * ThriceIntegrated(lag - 0.5, width);
    }

    /// <summary><see cref="Smoothed"/> at the lags −1, 0 and 1, which share their integrals. A ramp needs them at every turn.</summary>
    public (double Ahead, double Own, double Behind) NearSmoothed(double width)
    {
        var (first, second, third) = (ThriceIntegrated(0.5, width), ThriceIntegrated(1.5, width), ThriceIntegrated(2.5, width));
        return (first, second - 3 * first, third - 3 * second + 3 * first);
    }

    /// <summary>The phasor whose real part is <see cref="Smoothed"/>, for a lag of 1.5 bins or more.</summary>
    public Complex FarSmoothed(double lag, double width)
    {
        var average = Phi.First(Rate * width);
        return Amplitude * average * average * average * Complex.Exp(Rate * (width * (lag - 1.5)));
    }

    private double ThriceIntegrated(double lag, double width) => lag > 0 ? (Amplitude * Phi.Third(Rate * (width * lag))).Real * lag * lag * lag : 0;
}
