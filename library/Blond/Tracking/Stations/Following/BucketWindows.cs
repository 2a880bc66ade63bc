namespace Blond;

/// <summary>How the windows of <see cref="Grid.PerBucket"/> follow the beam: they grow where it touches their ends.</summary>
internal static class BucketWindows
{
    /// <summary>A window grows when an end bin holds more than this share of its highest.</summary>
    private const double EdgeShare = 1e-3;

    /// <summary>Fewer macroparticles than this at the ends of a window are strays.</summary>
    private const double FewParticles = 2.5;

    /// <summary>Ranges of bin numbers; null if there are none, so that an ordinary turn allocates nothing.</summary>
    public static List<(long Start, long End)>? RangesToAdd(BeamProfile profile, Beam beam, int binsPerBucket)
    {
        List<(long Start, long End)>? ranges = null;
        double? outside = null;
        var windows = profile.Grid.Layout.Windows;
        var isClosed = profile.Grid.Layout.Closed;
        for (var index = 0; index < windows.Length; index++)
        {
            var window = windows[index];
            var weights = profile.Weights.AsSpan(window.Offset, window.Bins);
            var first = isClosed && index == 0 ? 0 : weights[0];
            var last = isClosed && index == windows.Length - 1 ? 0 : weights[^1];
            if (!(first + last > 0))
            {
                continue;
            }

            // A lone stray would draw its window around the ring.
            // So it is followed only while a noticeable part of the beam is missing.
            if (first + last < FewParticles * beam.HeaviestWeight)
            {
                outside ??= beam.ShareOutside(profile);
                if (outside + (first + last) / beam.TotalWeight < EdgeShare / 2)
                {
                    continue;
                }
            }

            var threshold = EdgeShare * Highest(weights);
            var step = Math.Max(Math.Max(binsPerBucket, weights.Length / 2) / 4, 2);
            if (first > threshold)
            {
                ranges ??= [];
                ranges.Add((window.Start - step, window.Start));
            }

            if (last > threshold)
            {
                ranges ??= [];
                ranges.Add((window.End, window.End + step));
            }
        }

        return ranges;
    }

    private static double Highest(ReadOnlySpan<double> weights)
    {
        var highest = 0.0;
        foreach (var weight in weights)
        {
            highest = Math.Max(highest, weight);
        }

        return highest;
    }
}
