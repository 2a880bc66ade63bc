namespace Blond;

public static partial class Analysis
{
    private const int DefaultAverages = 15;

    /// <summary>The <see cref="Spectrum"/> of one stretch of a signal after another, for <c>Plot.Waterfall</c>.</summary>
    /// <param name="times">The times in s.</param>
    /// <param name="signal">The values at those times.</param>
    /// <param name="window">The length of a stretch in s. Lines that are 2/window apart are told apart.</param>
    /// <param name="unit">The unit of the signal, for the table.</param>
    /// <returns>The columns <c>time</c> (the middle of a stretch), <c>frequency</c> and <c>amplitude</c>. Stretches overlap by half.</returns>
    public static Table Spectrogram(IEnumerable<double> times, IEnumerable<double> signal, double window, string unit = "")
    {
        var (t, y) = Samples(times, signal);
        Require.Positive(window, "The window of a spectrogram", "s");
        var duration = t[^1] - t[0];
        var stretches = Math.Floor(2 * duration / window - 1 + 1e-9);
        if (stretches < 1)
        {
            throw new InputException(
                $"The window of a spectrogram is {Format.Quantity(window, "s")}, but the signal lasts only {Format.Quantity(duration, "s")}. " +
                "Give a shorter window, in s.");
        }

        var middles = Column.Numbers("time", "s");
        var frequencies = Column.Numbers("frequency", "Hz");
        var amplitudes = Column.Numbers("amplitude", unit);
        for (var stretch = 0; stretch < stretches; stretch++)
        {
            var start = t[0] + stretch * window / 2;
            var rows = Interpolation.Segment(t, start)..(Interpolation.Segment(t, start + window) + 2);
            var within = t[rows];
            if (within.Length < FewestSamples)
            {
                throw new InputException(
                    $"The window of {Format.Quantity(window, "s")} holds under {FewestSamples} samples at {Format.Quantity(start, "s")}. " +
                    "Give a longer window, or record more often.");
            }

            var (step, spectrum) = Amplitudes(within, y[rows]);
            middles.Values.AddRange(Enumerable.Repeat((within[0] + within[^1]) / 2, spectrum.Length));
            frequencies.Values.AddRange(spectrum.Select((_, k) => k * step));
            amplitudes.Values.AddRange(spectrum);
        }

        return new Table(middles, frequencies, amplitudes) { Description = "The amplitude spectrum of a signal against time." };
    }

    /// <summary>The averaged Schottky spectrum about one revolution harmonic.</summary>
    /// <param name="harmonic">A record of <c>Probe.Harmonic</c>, or any table with <c>time</c>, <c>real</c> and <c>imaginary</c>.</param>
    /// <param name="averages">The number of stretches whose powers are averaged. More give less scatter, and a coarser resolution.</param>
    /// <returns>
    /// The columns <c>frequency</c> in Hz, counted from the harmonic, and <c>power_density</c> in 1/Hz.
    /// Its integral is the mean of real² + imaginary².
    /// </returns>
    public static Table Schottky(Table harmonic, int averages = DefaultAverages)
    {
        Require.Given(harmonic, "The table of a Schottky spectrum");
        var (times, real) = Samples(harmonic["time"], harmonic["real"]);
        var (_, imaginary) = Samples(times, harmonic["imaginary"]);
        var (step, powers) = AveragedPowers(times, [.. real.Zip(imaginary, (x, y) => new Complex(x, y))], averages);

        // The upper half of a transform holds the negative frequencies.
        var lines = Enumerable.Range(-powers.Length / 2, powers.Length);
        return new Table(
            Column.Numbers("frequency", "Hz", lines.Select(k => k * step)),
            Column.Numbers("power_density", "1/Hz", lines.Select(k => powers[k < 0 ? k + powers.Length : k])))
        {
            Description = "The Schottky spectrum, against the distance from its revolution harmonic.",
        };
    }

    /// <summary>The averaged spectrum of the peak line density, whose lines lie at the even multiples of the synchrotron frequency.</summary>
    /// <param name="profiles">Profiles with a <c>time</c>: recorded, read from a file, or seen by an <see cref="Instrument"/>.</param>
    /// <param name="averages">The number of stretches whose powers are averaged. More give less scatter, and a coarser resolution.</param>
    /// <returns>
    /// The columns <c>frequency</c> in Hz and <c>power_density</c> in 1/Hz, one-sided.
    /// Its integral is the variance of the peak, over the square of its mean.
    /// </returns>
    public static Table PeakDetected(Table profiles, int averages = DefaultAverages)
    {
        var frames = ProfileFrame.AllOf(profiles);
        var (times, peaks) = Samples(frames.Select(frame => profiles["time", frame.FirstRow]), frames.Select(PeakOf));
        var mean = peaks.Average();
        Require.Positive(mean, "The mean peak of the profiles");
        var (step, powers) = AveragedPowers(times, Array.ConvertAll(peaks, peak => (Complex)(peak / mean - 1)), averages);

        // Each line takes its mirror image, unless it is its own.
        var lines = Enumerable.Range(0, powers.Length / 2 + 1);
        return new Table(
            Column.Numbers("frequency", "Hz", lines.Select(k => k * step)),
            Column.Numbers("power_density", "1/Hz", lines.Select(k => k == 0 || 2 * k == powers.Length ? powers[k] : 2 * powers[k])))
        {
            Description = "The spectrum of the peak line density, relative to its mean.",
        };
    }

    // The highest sample alone would rise and fall as the bunch moves across the bins.
    private static double PeakOf(ProfileFrame frame)
    {
        var highest = Array.IndexOf(frame.Density, frame.Density.Max());
        var isInside = highest > 0 && highest < frame.Density.Length - 1;
        return isInside ? Vertex(frame.Times, frame.Density, highest).Value : frame.Density[highest];
    }

    /// <summary>Welch's method: the mean power per Hz of stretches that overlap by half, under a Hann window.</summary>
    private static (double Step, double[] Powers) AveragedPowers(double[] times, Complex[] signal, int averages)
    {
        Require.Positive(averages, "The number of averages of a spectrum");
        var hop = (int)(signal.Length / (averages + 1L));
        var length = 2 * hop;
        if (length < FewestSamples)
        {
            throw new InputException(
                $"{Format.Count(signal.Length, "sample")} are too few for {Format.Count(averages, "average")}: " +
                $"each needs {FewestSamples} samples. Record for longer, or give fewer averages.");
        }

        var interval = EvenInterval(times);
        double[] weights = [.. Enumerable.Range(0, length).Select(i => Hann((double)i / length - 0.5))];
        var scale = interval / (averages * weights.Sum(weight => weight * weight));
        var transform = new ChirpTransform(length, length);
        var stretch = new Complex[length];
        var powers = new double[length];
        for (var average = 0; average < averages; average++)
        {
            for (var i = 0; i < length; i++)
            {
                stretch[i] = weights[i] * signal[average * hop + i];
            }

            transform.Forward(stretch);
            for (var k = 0; k < length; k++)
            {
                powers[k] += scale * (stretch[k].Real * stretch[k].Real + stretch[k].Imaginary * stretch[k].Imaginary);
            }
        }

        return (1 / (length * interval), powers);
    }

    private static double EvenInterval(double[] times)
    {
        const double mostChange = 0.01;
        var mean = (times[^1] - times[0]) / (times.Length - 1);
        var worst = times.Zip(times.Skip(1), (before, after) => after - before).MaxBy(step => Math.Abs(step - mean));
        return Math.Abs(worst - mean) <= mostChange * mean ? mean : throw new InputException(
            $"An averaged spectrum needs even steps in time, but one is {Format.Quantity(worst, "s")} against a mean of " +
            $"{Format.Quantity(mean, "s")}. Take a part of the record in which they agree within {Format.Percent(mostChange)}.");
    }
}
