namespace Blond;

/// <summary>Pieces of transfer functions in z = exp(i·angle), where the angle is a signal's phase advance per cell in rad.</summary>
/// <remarks>The angle of a signal that grows has a negative imaginary part.</remarks>
internal static class Transfer
{
    /// <summary>exp(i·angle).</summary>
    public static Complex Phasor(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new(cos, sin);
    }

    /// <summary>exp(i·angle).</summary>
    public static Complex Phasor(Complex angle) => Math.Exp(-angle.Imaginary) * Phasor(angle.Real);

    /// <summary>z − 1, without cancellation.</summary>
    public static Complex Difference(Complex angle) => new Complex(0, 2) * Sine(angle / 2) * Phasor(angle / 2);

    /// <summary>(1 − a)/(z^N − a), which is 1 at the revolution harmonics.</summary>
    public static Complex Comb(Complex angle, int cells, double memory) => (1 - memory) / (Phasor(angle * cells) - memory);

    /// <summary>Σ z^−r for r from 0 to below <paramref name="count"/>.</summary>
    public static Complex Window(Complex angle, int count)
    {
        var half = new Complex(Math.IEEERemainder(angle.Real, Math.Tau), angle.Imaginary) / 2;
        return (half == 0 ? count : Sine(count * half) / Sine(half)) * Phasor(-(count - 1) * half);
    }

    /// <summary>Σ qʳ and Σ r qʳ for r from 0 to below <paramref name="count"/>.</summary>
    /// <remarks>The closed forms cancel near q = 1. So the number of terms is doubled for each binary digit of the count.</remarks>
    public static (Complex Plain, Complex Weighted) GeometricSums(Complex ratio, int count)
    {
        var (plain, weighted, power, terms) = (Complex.Zero, Complex.Zero, Complex.One, 0);
        for (var digit = int.Log2(count); digit >= 0; digit--)
        {
            weighted += power * (weighted + terms * plain);
            plain += power * plain;
            power *= power;
            terms *= 2;
            if (terms < count >> digit)
            {
                weighted += terms * power;
                plain += power;
                power *= ratio;
                terms++;
            }
        }

        return (plain, weighted);
    }

    /// <summary>Σ f_r z^−r.</summary>
    public static Complex Taps(Complex angle, ReadOnlySpan<double> taps)
    {
        var (sum, delay) = (Complex.Zero, Phasor(-angle));
        for (var r = taps.Length - 1; r >= 0; r--)
        {
            sum = sum * delay + taps[r];
        }

        return sum;
    }

    public static double Square(this Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    private static Complex Sine(Complex angle) => angle.Imaginary == 0 ? Math.Sin(angle.Real) : Complex.Sin(angle);
}
