using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>A resonator as it is fitted: R in Ω, f_r in Hz, and f_r/Q in Hz.</summary>
internal readonly record struct Peak(double Height, double Frequency, double Width)
{
    /// <summary>Z/R = 1/(1 + ix) at frequencies in Hz, with the detuning x = Q (f/f_r − f_r/f).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Real, Vector256<double> Imaginary) Shape(Vector256<double> frequencies)
    {
        // With x as a fraction, one division serves both parts.
        var resonance = Vector256.Create(Frequency);
        var numerator = (frequencies - resonance) * (frequencies + resonance);
        var denominator = frequencies * Width;
        var factor = denominator / (numerator * numerator + denominator * denominator);
        return (factor * denominator, -factor * numerator);
    }
}
