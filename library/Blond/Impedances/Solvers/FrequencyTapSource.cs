using System.Runtime.InteropServices;
using FftFlat;

namespace Blond;

/// <summary>
/// The frequency-domain solver: tap k is IDFT_L[Z]_k/d, with d the width of a bin.
/// What is left of the wake after L bins wraps around.
/// </summary>
/// <remarks>The taps are made once, with L as large as needed; a turn pays only for twice the length of the grid.</remarks>
internal sealed class FrequencyTapSource(IReadOnlyList<IImpedance> sources, int leastLength) : SpectralTapSource(sources)
{
    private const int LongestKeptTransform = 1 << 20;

    private RealFourierTransform? transform;

    public int LeastLength => leastLength;

    public override TapSource Only(IImpedance source) => new FrequencyTapSource([source], leastLength);

    /// <summary>These taps from a transform of another least length.</summary>
    public FrequencyTapSource WithLength(int length) => new(Sources, length) { Turns = Turns, AveragesOverSpline = AveragesOverSpline };

    /// <summary>L: the power of two asked for, or more if the grid needs it.</summary>
    public int Length(BinLayout layout)
    {
        var needed = (layout.Closed ? 4 : 2) * layout.Span;
        if (needed > Tiling.LongestTransform)
        {
            throw Tiling.TooLong(layout);
        }

        return Math.Max(leastLength, (int)BitOperations.RoundUpToPowerOf2((uint)needed));
    }

    public override (double First, double Last) Reach(BinGrid grid) => (1 - grid.Layout.Span, Length(grid.Layout) - grid.Layout.Span);

    protected override double[] Make(in Passage passage, double[] spare)
    {
        var length = Length(passage.Grid.Layout);
        var width = passage.Grid.Width;
        var taps = spare.Length == length + 2 ? spare : new double[length + 2];
        var spectrum = MemoryMarshal.Cast<double, Complex>(taps.AsSpan());
        Sample(1 / (length * width), passage, spectrum);

        // The spectrum of real taps is real at zero and at half the sampling rate.
        spectrum[0] = spectrum[0].Real;
        spectrum[^1] = spectrum[^1].Real;
        foreach (ref var value in taps.AsSpan())
        {
            value *= 1 / width;
        }

        // A long transform's tables are as large as the taps, and are quickly made again.
        var inverse = transform?.Length == length ? transform : new RealFourierTransform(length);
        transform = length <= LongestKeptTransform ? inverse : null;
        inverse.Inverse(spectrum);
        return taps;
    }
}
