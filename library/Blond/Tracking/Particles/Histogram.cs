using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Equal bins from <paramref name="Start"/> to below <paramref name="End"/>, in s.</summary>
internal readonly record struct Histogram(double Start, double End, int Bins)
{
    public double Width => (End - Start) / Bins;

    public double[] Centres()
    {
        var centres = new double[Bins];
        var width = Width;
        for (var i = 0; i < Bins; i++)
        {
            centres[i] = Start + (i + 0.5) * width;
        }

        return centres;
    }

    /// <summary>The number of particles in each bin, and in one more entry the number before the first bin.</summary>
    /// <remarks>
    /// With a <paramref name="period"/>, each particle is first moved by whole periods, to within half a period of
    /// <paramref name="centre"/>.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long[] Count(ReadOnlySpan<double> times, double centre = 0, double period = 0)
    {
        var counts = new long[Bins + 1];
        var binsPerSecond = Bins / (End - Start);
        foreach (var time in times)
        {
            var wrapped = period > 0 ? time - period * Math.Round((time - centre) / period) : time;
            var position = (wrapped - Start) * binsPerSecond;

            // A lost particle is NaN, and fails this test too.
            if (position < Bins)
            {
                var entry = position < 0 ? Bins : (int)position;
                counts[entry]++;
            }
        }

        return counts;
    }
}
