using FftFlat;
using MathNet.Numerics.IntegralTransforms;

namespace Blond;

internal sealed class SpectrumProbe(int station) : StationProbe("The modulus of the Fourier transform of the line density.")
{
    private const int LongestTransform = 1 << 23;

    public override StationProbe At(int station) => new SpectrumProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var frequencies = Column.Numbers("frequency", "Hz");
        var amplitudes = Column.Numbers("amplitude");
        void Append()
        {
            var profile = view.Profile(station);
            var layout = profile.Grid.Layout;
            var length = TransformLength(layout);

            // The real transform works in place, and needs two more numbers for its last frequency.
            var samples = new double[length + 2];
            foreach (var window in layout.Windows)
            {
                for (var i = 0; i < window.Bins; i++)
                {
                    // A beam that is longer than the transform wraps around. That only samples the true spectrum less finely.
                    var sample = (window.Start - layout.Start + i) % length;
                    samples[sample] += profile.Weights[window.Offset + i] / view.Beam.InjectedWeight;
                }
            }

            var spectrum = Transform(samples, length);
            var duration = length * profile.Grid.Width;
            for (var k = 0; k < spectrum.Length; k++)
            {
                frequencies.Add(k / duration);
                amplitudes.Add(Complex.Abs(spectrum[k]));
            }
        }

        return ([frequencies, amplitudes], Append);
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

    /// <summary>The spectrum of the first <paramref name="length"/> samples, from 0 to half the sampling rate.</summary>
    private static Span<Complex> Transform(double[] samples, int length)
    {
        if (length > 1 && BitOperations.IsPow2(length))
        {
            return new RealFourierTransform(length).Forward(samples);
        }

        // FftFlat takes only powers of two, and MathNet any length.
        var values = Array.ConvertAll(samples[..length], sample => (Complex)sample);
        Fourier.Forward(values, FourierOptions.NoScaling);
        return values.AsSpan(0, length / 2 + 1);
    }
}
