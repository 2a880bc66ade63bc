namespace Blond;

/// <summary>Pieces of transfer functions in z = exp(i·angle), where the angle is a signal's phase advance per cell in rad.</summary>
internal static class Transfer
{
    /// <summary>exp(i·angle).</summary>
    public static Complex Phasor(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new(cos, sin);
    }

    /// <summary>z − 1, without cancellation.</summary>
    public static Complex Difference(double angle) => new Complex(0, 2 * Math.Sin(angle / 2)) * Phasor(angle / 2);

    /// <summary>(1 − a)/(z^N − a), which is 1 at the revolution harmonics.</summary>
    public static Complex Comb(double angle, int cells, double memory) => (1 - memory) / (Phasor(angle * cells) - memory);

    /// <summary>Σ z^−r for r from 0 to below <paramref name="count"/>.</summary>
    public static Complex Window(double angle, int count)
    {
        var half = Math.IEEERemainder(angle, Math.Tau) / 2;
        return (half == 0 ? count : Math.Sin(count * half) / Math.Sin(half)) * Phasor(-(count - 1) * half);
    }

    /// <summary>Σ f_r z^−r.</summary>
    public static Complex Taps(double angle, ReadOnlySpan<double> taps)
    {
        var (sum, delay) = (Complex.Zero, Phasor(-angle));
        for (var r = taps.Length - 1; r >= 0; r--)
        {
            sum = sum * delay + taps[r];
        }

        return sum;
    }

    public static double Square(this Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
