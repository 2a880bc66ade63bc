using System.Runtime.CompilerServices;

namespace Blond;

internal sealed class SpectrumProbe(int station) : StationProbe("The modulus of the Fourier transform of the line density.")
{
    private const int LongestTransform = 1 << 23;

    public override StationProbe At(int station) => new SpectrumProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var frequencies = Column.Numbers("frequency", "Hz");
        var amplitudes = Column.Numbers("amplitude");
        AmplitudeTransform? transform = null;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Append()
        {
            var profile = view.Profile(station);
            var length = TransformLength(profile.Grid.Layout);
            if (transform?.Length != length)
            {
                transform = new AmplitudeTransform(length);
            }

            Spread(profile, view.Beam.InjectedWeight, transform.Begin());
            transform.Finish(NewRows.Of(amplitudes, transform.Frequencies));
            var duration = length * profile.Grid.Width;
            var newFrequencies = NewRows.Of(frequencies, transform.Frequencies);
            for (var k = 0; k < newFrequencies.Length; k++)
            {
                newFrequencies[k] = k / duration;
            }
        }

        return ([frequencies, amplitudes], Append);
    }

    /// <summary>Adds each window of a profile at its place among the samples, as shares of a total weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(BeamProfile profile, double totalWeight, Span<double> samples)
    {
        var layout = profile.Grid.Layout;
        foreach (var window in layout.Windows)
        {
            // A beam that is longer than the transform wraps around. That only samples the true spectrum less finely.
            var sample = (int)((window.Start - layout.Start) % samples.Length);
            foreach (var weight in profile.Weights.AsSpan(window.Offset, window.Bins))
            {
                samples[sample] += weight / totalWeight;
                sample = sample + 1 < samples.Length ? sample + 1 : 0;
            }
        }
    }

    private static int TransformLength(BinLayout layout)
    {
        // A closed grid must keep its length: padding would part a bunch that lies across the end of the turn.
        if (layout.Closed && layout.Span <= LongestTransform)
        {
            return (int)layout.Span;
        }

        // An open grid is padded, so that the curve is smooth.
        var padding = layout.Span < 4096 ? 4 : 2;
        var padded = Math.Min(layout.Span * padding, LongestTransform);
        return (int)BitOperations.RoundUpToPowerOf2((ulong)padded);
    }
}
