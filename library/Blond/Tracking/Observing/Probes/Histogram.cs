using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Equal bins from <paramref name="Start"/> to below <paramref name="End"/>, in s.</summary>
internal readonly record struct Histogram(double Start, double End, int Bins)
{
    public double Width => (End - Start) / Bins;

    public double[] Centres()
    {
        var (start, width) = (Start, Width);
        return [.. Enumerable.Range(0, Bins).Select(i => start + (i + 0.5) * width)];
    }

    /// <summary>The particles in each bin, and then those before the first. With a <paramref name="period"/>, each is first moved by whole periods to within half of one from <paramref name="centre"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long[] Count(ReadOnlySpan<double> times, double centre = 0, double period = 0)
    {
        var (counts, perSecond) = (new long[Bins + 1], Bins / (End - Start));
        foreach (var time in times)
        {
            var position = ((period > 0 ? time - period * Math.Round((time - centre) / period) : time) - Start) * perSecond;
            if (position < Bins)
            {
                counts[position < 0 ? Bins : (int)position]++;
            }
        }

        return counts;
    }
}
