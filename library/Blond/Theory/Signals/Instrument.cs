using MathNet.Numerics.Interpolation;

namespace Blond;

/// <summary>A pick-up with its cable and oscilloscope, which turns simulated profiles into those that would be measured.</summary>
public sealed record Instrument
{
    private const int MostFineSamples = 1 << 21;
    private const int MostRows = 200_000_000;

    /// <summary>A step between bins that is so much longer than both its neighbours is a gap between two windows.</summary>
    private const double GapRatio = 1.5;

    /// <summary>The samples per second, in Hz.</summary>
    public required double SampleRate { get; init; }

    /// <summary>The stages that the signal passes; none by default.</summary>
    public IReadOnlyList<TransferFunction> Response
    {
        get;
        init => field = new ValueList<TransferFunction>(value);
    } = ValueList<TransferFunction>.Empty;

    /// <summary>Δt of the first sample in s; by default the earliest in the profiles.</summary>
    public double? From { get; init; }

    /// <summary>The latest Δt to sample, in s; by default the latest in the profiles.</summary>
    public double? To { get; init; }

    /// <summary>The rms of white noise on each sample, as a share of the highest sample of all frames; none by default.</summary>
    public double Noise { get; init; }

    /// <summary>Chooses that noise.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The profiles as this instrument sees them: a row for each sample, at the same <c>dt</c> in every frame.</summary>
    /// <param name="profiles">The columns <c>dt</c> and <c>density</c>, and for several frames <c>turn</c> or <c>time</c>.</param>
    /// <remarks>Each frame is one passage of the beam, so earlier turns leave no tail in it.</remarks>
    public Table See(Table profiles)
    {
        Require.Positive(SampleRate, "The sample rate of an instrument", "Hz");
        Require.NotNegative(Noise, "The noise of an instrument");
        foreach (var stage in Response)
        {
            Require.Given(stage, "A stage of the instrument's response");
        }

        var frames = ProfileFrame.AllOf(profiles);
        var earliest = frames.Min(frame => frame.Times[0]);
        var latest = frames.Max(frame => frame.Times[^1]);
        var start = From ?? earliest;
        var count = SamplesIn((To ?? latest) - start, frames.Count);
        double[] times = [.. Enumerable.Range(0, count).Select(sample => start + sample / SampleRate)];
        var samples = Response.Count == 0 ? Unfiltered(frames, times) : Filtered(frames, times, earliest, latest);
        AddNoise(samples);

        var rows = frames.SelectMany(frame => Enumerable.Repeat(frame.FirstRow, count));
        var clocks = profiles.Columns.Where(column => column.Name is "turn" or "time").Select(column => column.Take(rows));
        return new Table(
        [
            .. clocks,
            Column.Numbers("dt", "s", frames.SelectMany(_ => times)),
            Column.Numbers("density", profiles.Find("density").Unit, samples),
        ])
        {
            Description = $"The line density as an instrument sees it, sampled at {Format.Quantity(SampleRate, "Hz")}.",
        };
    }

    /// <inheritdoc/>
    public override string ToString() => Format.Tree(
        $"Instrument: sampling at {Format.Quantity(SampleRate, "Hz")}, with noise of {Format.Percent(Noise)}",
        Response.Select(stage => $"{stage}"));

    /// <summary>Writes the frame's density at the times start + i · step, and leaves the places outside its windows as they are.</summary>
    /// <remarks>It takes cubic splines, since straight lines between the bins would lengthen a bunch.</remarks>
    private static void Resample(ProfileFrame frame, double start, double step, Span<double> values)
    {
        // Keeps a sample that rounding has put just outside its window.
        const double leeway = 1e-6;
        foreach (var window in WindowsOf(frame.Times))
        {
            var times = frame.Times[window];
            var spline = CubicSpline.InterpolateNaturalSorted(times, frame.Density[window]);
            var first = (int)Math.Clamp(Math.Ceiling((times[0] - start) / step - leeway), 0, values.Length);
            var last = (int)Math.Clamp(Math.Floor((times[^1] - start) / step + leeway), -1, values.Length - 1);
            for (var i = first; i <= last; i++)
            {
                values[i] = spline.Interpolate(start + i * step);
            }
        }
    }

    private static IEnumerable<Range> WindowsOf(double[] times)
    {
        double StepBefore(int i) => i > 0 && i < times.Length ? times[i] - times[i - 1] : 0;
        var start = 0;
        for (var end = 1; end <= times.Length; end++)
        {
            var neighbour = Math.Max(StepBefore(end - 1), StepBefore(end + 1));
            if (end == times.Length || (end - start > 1 && StepBefore(end) > GapRatio * neighbour))
            {
                if (end - start > 1)
                {
                    yield return start..end;
                }

                start = end;
            }
        }
    }

    private int SamplesIn(double span, int frames)
    {
        Require.Positive(span, "The instrument's To minus its From", "s");
        var count = Math.Floor(span * SampleRate + 1e-6) + 1;
        if (count < 2 || count * frames > MostRows)
        {
            throw new InputException(
                $"The instrument would take {Format.Plain(count)} samples in each of {Format.Count(frames, "frame")}, at " +
                $"{Format.Quantity(SampleRate, "Hz")} over {Format.Quantity(span, "s")}. It needs at least 2 in a frame, and takes at most " +
                $"{Format.Plain(MostRows)} in all. Check SampleRate, which is in Hz, and From and To, which are in s.");
        }

        return (int)count;
    }

    private double[] Unfiltered(List<ProfileFrame> frames, double[] times)
    {
        var samples = new double[frames.Count * times.Length];
        foreach (var (index, frame) in frames.Index())
        {
            Resample(frame, times[0], 1 / SampleRate, samples.AsSpan(index * times.Length, times.Length));
        }

        return samples;
    }

    private double[] Filtered(List<ProfileFrame> frames, double[] times, double earliest, double latest)
    {
        // The filter comes before the sampling. So it works on a finer grid, which holds the samples and all of the beam.
        var finestBin = frames.Min(frame => frame.Step);
        var perSample = Math.Max(Math.Ceiling(2 / (SampleRate * finestBin) - 1e-6), 1);
        var step = 1 / (SampleRate * perSample);
        var before = Math.Max(Math.Ceiling((times[0] - earliest) / step), 0);
        var count = before + Math.Ceiling((Math.Max(latest, times[^1]) - times[0]) / step) + 1;
        if (count > MostFineSamples)
        {
            throw new InputException(
                $"The profiles and the samples span {Format.Quantity(count * step, "s", 3)}, and the instrument can filter " +
                $"{Format.Quantity(MostFineSamples * step, "s", 3)} at their resolution. " +
                "Keep the bunches near its window, as in profiles.Where(\"dt\", dt => dt < 1.us).");
        }

        var filter = new LinearFilter(Response, step, (int)count);
        var fine = new double[(int)count];
        var samples = new double[frames.Count * times.Length];
        foreach (var (index, frame) in frames.Index())
        {
            Array.Clear(fine);
            Resample(frame, times[0] - before * step, step, fine);
            filter.Apply(fine);
            for (var sample = 0; sample < times.Length; sample++)
            {
                samples[index * times.Length + sample] = fine[(int)(before + sample * perSample)];
            }
        }

        return samples;
    }

    private void AddNoise(double[] samples)
    {
        if (Noise == 0)
        {
            return;
        }

        var rms = Noise * samples.Max(Math.Abs);
        var random = new KeyedRandom(Seed, RandomPurpose.Instrument, Bunch: 0);
        for (var row = 0; row < samples.Length; row++)
        {
            samples[row] += rms * random.GroupedNormal(row, draw: 0);
        }
    }
}
