using System.Collections.Concurrent;

namespace Blond;

/// <summary>The frequencies, in rad/s, at which a scan along a line Re s = const starts out.</summary>
internal sealed class FrequencyGrid
{
    /// <summary>Where a wake mode is looked at, in its half-widths from its middle.</summary>
    private static readonly double[] AcrossMode = [-4, -1.5, -0.5, 0, 0.5, 1.5, 4];

    /// <summary>By rising frequency.</summary>
    private readonly (double Frequency, double Width)[] features;

    private readonly ConcurrentDictionary<double, double[]> ofLines = [];

    /// <summary>Beyond half the revolution frequency, a line belongs to the next mode μ.</summary>
    private readonly double end;

    public FrequencyGrid(FillCoupling coupling, IEnumerable<IBunchResponse> responses)
    {
        var ofBunches = responses.SelectMany(response => response.Features).ToArray();
        var last = ofBunches.Max(feature => feature.Frequency);
        end = Math.Max(Math.PI / coupling.Fill.Period, 3 * last);

        // Between the bands, these steps follow the ripple that a damper's delay makes, and any other slow change.
        const int mostSteps = 4096;
        var step = Math.Max(Math.Min(coupling.Fill.MeanFrequency / 2, 2 / coupling.DamperMemory), last / mostSteps);
        var between = Enumerable.Range(0, (int)(last / step) + 1).Select(i => (i * step, step));
        features = [.. ofBunches, .. between];
        Array.Sort(Array.ConvertAll(features, feature => feature.Frequency), features);
    }

    /// <summary>The frequencies for a line, with those across the sidebands of the wake modes.</summary>
    /// <param name="line">Re s in 1/s. No feature is narrower than that.</param>
    /// <param name="modes">The wake modes.</param>
    /// <param name="period">A mode's sidebands are this far apart, in rad/s.</param>
    /// <param name="offset">One of them lies at Im p less this, in rad/s.</param>
    /// <param name="isReal">Whether to leave out the negative frequencies.</param>
    public double[] Along(double line, WakeMode[] modes, double period, double offset, bool isReal)
    {
        var shared = ofLines.GetOrAdd(line, Thinned);
        var start = isReal ? 0 : -end;
        List<double> frequencies = [.. shared];
        if (!isReal)
        {
            frequencies.InsertRange(0, shared.Skip(1).Reverse().Select(frequency => -frequency));
        }

        var count = frequencies.Count;
        foreach (var (_, pole) in modes)
        {
            var width = line - pole.Real;
            var nearest = Math.IEEERemainder(pole.Imaginary - offset, period);
            for (var n = Math.Ceiling((-end - nearest) / period); nearest + n * period < end && width < period / 4; n++)
            {
                var middle = nearest + n * period;
                frequencies.AddRange(AcrossMode.Select(widths => middle + widths * width).Where(frequency => frequency > start && frequency < end));
            }
        }

        return frequencies.Count == count ? [.. frequencies] : [.. frequencies.Order().Distinct()];
    }

    private double[] Thinned(double line)
    {
        List<double> kept = [0];
        foreach (var (frequency, width) in features)
        {
            if (frequency - kept[^1] >= 0.99 * Math.Max(width, line))
            {
                kept.Add(frequency);
            }
        }

        // The steps double from there on.
        var step = kept.Count > 1 ? kept[^1] - kept[^2] : line;
        for (step *= 2; kept[^1] + 2 * step < end; step *= 2)
        {
            kept.Add(kept[^1] + step);
        }

        return [.. kept, end];
    }
}
