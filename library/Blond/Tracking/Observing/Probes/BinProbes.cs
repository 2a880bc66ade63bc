using FftFlat;
using MathNet.Numerics.IntegralTransforms;

namespace Blond;

internal sealed class ProfileProbe(int station) : StationProbe("The line density, as a share of the injected beam per second.")
{
    public override StationProbe At(int station) => new ProfileProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<double> times = Column.Numbers("dt", "s"), density = Column.Numbers("density", "1/s");
        void Append()
        {
            var profile = view.Profile(station);
            times.Values.AddRange(profile.Grid.Centres());
            density.Values.AddRange(view.Beam.DensityOf(profile));
        }

        return ([times, density], Append);
    }
}

internal sealed class VoltageProbe(int station) : StationProbe("The voltage that the beam induces.")
{
    public override StationProbe At(int station) => new VoltageProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<double> times = Column.Numbers("dt", "s"), volts = Column.Numbers("voltage", "V");
        void Append()
        {
            var voltage = view.Voltage(station);
            times.Values.AddRange(voltage.Grid.Centres());
            volts.Values.AddRange(voltage.Values);
        }

        return ([times, volts], Append);
    }
}

internal sealed class SpectrumProbe(int station) : StationProbe("The modulus of the Fourier transform of the line density.")
{
    private const int LongestTransform = 1 << 23;

    public override StationProbe At(int station) => new SpectrumProbe(station);

    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        Column<double> frequencies = Column.Numbers("frequency", "Hz"), amplitudes = Column.Numbers("amplitude");
        void Append()
        {
            // An open grid is padded, so that the curve is smooth. A longer beam than the transform wraps around, which only samples the true spectrum less finely.
            var profile = view.Profile(station);
            var (layout, width) = (profile.Grid.Layout, profile.Grid.Width);

            // A closed one must keep its length, whatever that is: padding would part a bunch that lies across the end of the turn.
            var length = layout.Closed && layout.Span <= LongestTransform ? (int)layout.Span
                : (int)BitOperations.RoundUpToPowerOf2((ulong)Math.Min(layout.Span * (layout.Span < 4096 ? 4 : 2), LongestTransform));
            var samples = new double[length + 2];
            foreach (var window in layout.Windows)
            {
                for (var i = 0; i < window.Bins; i++)
                {
                    samples[(window.Start - layout.Start + i) % length] += profile.Weights[window.Offset + i] / view.Beam.InjectedWeight;
                }
            }

            var spectrum = length > 1 && BitOperations.IsPow2(length) ? new RealFourierTransform(length).Forward(samples) : OfAnyLength(samples[..length]);
            for (var k = 0; k < spectrum.Length; k++)
            {
                frequencies.Add(k / (length * width));
                amplitudes.Add(Complex.Abs(spectrum[k]));
            }
        }

        return ([frequencies, amplitudes], Append);
    }

    private static Span<Complex> OfAnyLength(double[] samples)
    {
        var values = Array.ConvertAll(samples, sample => (Complex)sample);
        Fourier.Forward(values, FourierOptions.NoScaling);
        return values.AsSpan(0, samples.Length / 2 + 1);
    }
}
