using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Fewer than 2²⁴ equal bins from <paramref name="Start"/> to below <paramref name="End"/>, in s.</summary>
internal readonly record struct Histogram(double Start, double End, int Bins)
{
    private const int Chunk = 512;

    /// <summary>Two of the widest vectors.</summary>
    private const int Step = 16;

    /// <summary>The number of counts: one before the first bin, one for each bin, and one for later and lost particles.</summary>
    public int Entries => Bins + 2;

    public double Width => (End - Start) / Bins;

    /// <summary>The middle of a bin, in s.</summary>
    public double Centre(int bin) => Start + (bin + 0.5) * Width;

    /// <summary>The number of particles in each bin.</summary>
    /// <remarks>
    /// With a <paramref name="period"/>, each particle is first moved by whole periods, to within half a period of
    /// <paramref name="centre"/>.
    /// </remarks>
    public long[] Count(ReadOnlySpan<double> times, double centre = 0, double period = 0)
    {
        var counts = new long[Entries];
        AddTo(counts, times, centre, period);
        return counts[1..^1];
    }

    /// <summary>Adds particles to the <see cref="Entries"/>, as <see cref="Count"/> places them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<long> counts, ReadOnlySpan<double> times, double centre, double period)
    {
        Span<int> entries = stackalloc int[Chunk];
        Span<double> rest = stackalloc double[Step];
        while (!times.IsEmpty)
        {
            var length = Math.Min(Chunk, times.Length / Step * Step);
            if (length > 0)
            {
                Locate(times[..length], centre, period, entries);
            }
            else
            {
                length = times.Length;
                times.CopyTo(rest);
                Locate(rest, centre, period, entries);
            }

            Increment(counts, entries[..length]);
            times = times[length..];
        }
    }

    /// <remarks>Four are loaded before any is counted: on many machines a load waits for each store whose address is unknown.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Increment(Span<long> counts, ReadOnlySpan<int> entries)
    {
        for (; entries.Length >= 4; entries = entries[4..])
        {
            int first = entries[0], second = entries[1], third = entries[2], fourth = entries[3];
            counts[first]++;
            counts[second]++;
            counts[third]++;
            counts[fourth]++;
        }

        foreach (var entry in entries)
        {
            counts[entry]++;
        }
    }

    /// <summary>Writes the entry that counts each time, for a whole number of steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(ReadOnlySpan<double> times, double centre, double period, Span<int> entries)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(times);
        var targets = MemoryMarshal.Cast<int, Vector<int>>(entries);
        var start = new Vector<double>(Start);
        var binsPerSecond = new Vector<double>(Bins / (End - Start));
        var bins = new Vector<float>(Bins);
        for (var i = 0; i < vectors.Length; i += 2)
        {
            var first = vectors[i];
            var second = vectors[i + 1];
            if (period > 0)
            {
                first -= period * Vector.Round((first - new Vector<double>(centre)) / period);
                second -= period * Vector.Round((second - new Vector<double>(centre)) / period);
            }

            // Floats hold the number of a bin exactly. A lost particle is NaN, fails the comparison, and so counts after the last bin.
            var bin = Vector.Narrow(Vector.Floor((first - start) * binsPerSecond), Vector.Floor((second - start) * binsPerSecond));
            bin = Vector.ConditionalSelect(Vector.LessThan<float>(bin, bins), bin, bins);
            targets[i / 2] = Vector.ConvertToInt32Native(Vector.MaxNative(bin + Vector<float>.One, Vector<float>.Zero));
        }
    }
}
