using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Blond;

/// <summary>The recent values of a signal, in a ring of memory, as seen from one sample.</summary>
/// <param name="memory">Of a length from <see cref="SizeFor"/>.</param>
/// <param name="now">The index of the present sample.</param>
internal readonly ref struct DelayLine(Span<Complex> memory, long now)
{
    private readonly Span<Complex> memory = memory;

    /// <summary>The value so many samples ago.</summary>
    public ref Complex this[int lag] => ref memory[(int)(now - lag) & (memory.Length - 1)];

    /// <summary>The memory that holds the lags from 0 to <paramref name="longest"/>.</summary>
    public static int SizeFor(int longest) => (int)BitOperations.RoundUpToPowerOf2((uint)longest + 1);

    /// <summary>Fills the line with the past of a signal that repeats, as it is before a period starts at the present sample.</summary>
    public void FillWithPast(Complex[] signal)
    {
        for (var lag = 1; lag <= memory.Length; lag++)
        {
            this[lag] = Repeating.Before(signal, lag);
        }
    }

    /// <summary>The sum of each tap times the value at its lag. The lags rise from <paramref name="first"/> by <paramref name="stride"/>.</summary>
    public Complex Filter(ReadOnlySpan<Complex> taps, int first, int stride)
    {
        var values = MemoryMarshal.Cast<Complex, Vector128<double>>(memory);
        var (byReal, byImaginary) = (Vector128<double>.Zero, Vector128<double>.Zero);
        var (at, mask) = ((int)(now - first), values.Length - 1);
        foreach (ref readonly var tap in taps)
        {
            var value = values[at & mask];
            byReal += tap.Real * value;
            byImaginary += tap.Imaginary * value;
            at -= stride;
        }

        return new(byReal[0] - byImaginary[1], byReal[1] + byImaginary[0]);
    }

    /// <summary>Σ wʳ x and Σ r wʳ x, over the values x at the lags <paramref name="first"/> + r, for r from 0 to below <paramref name="count"/>.</summary>
    public (Complex Plain, Complex Weighted) TurnedSums(Complex w, int first, int count)
    {
        var (plain, weighted) = (Complex.Zero, Complex.Zero);
        for (var r = count - 1; r >= 0; r--)
        {
            (plain, weighted) = (w * plain + this[first + r], w * (weighted + plain));
        }

        return (plain, weighted);
    }
}
