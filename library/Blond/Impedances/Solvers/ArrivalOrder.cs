using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Puts particles in order of arrival, for <see cref="MusicSolver"/>. It keeps its arrays between calls.</summary>
/// <remarks>
/// The particles are dealt into as many cells of time as there are particles, which leaves only a few in each to be compared.
/// </remarks>
internal sealed class ArrivalOrder
{
    // A cell with more particles than this is not left to the insertion sort.
    private const int Crowded = 24;

    private (double Time, int Index)[] order = [];
    private int[] cells = [];

    /// <summary>The live particles by time, and by index where they arrive together. The result holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<(double Time, int Index)> Sort(ReadOnlySpan<double> times)
    {
        if (order.Length < times.Length || cells.Length == 0)
        {
            order = new (double, int)[times.Length];
            cells = new int[times.Length + 1];
        }

        var (first, last) = RangeOf(times);
        var cellsPerSecond = times.Length / (last - first);
        var lastCell = times.Length - 1;

        // Each cell's count goes into the entry after its own, so that the running sum gives the place where each cell starts.
        var places = cells.AsSpan(0, times.Length + 1);
        places.Clear();
        foreach (var time in times)
        {
            places[CellOf(time - first, cellsPerSecond, lastCell) + 1] += double.IsNaN(time) ? 0 : 1;
        }

        var fullest = 0;
        for (var cell = 1; cell < places.Length; cell++)
        {
            fullest = Math.Max(fullest, places[cell]);
            places[cell] += places[cell - 1];
        }

        // Dealing the particles moves the place of each cell on, from its start to its end.
        var live = order.AsSpan(0, places[^1]);
        for (var i = 0; i < times.Length; i++)
        {
            if (!double.IsNaN(times[i]))
            {
                ref var place = ref places[CellOf(times[i] - first, cellsPerSecond, lastCell)];
                live[place] = (times[i], i);
                place++;
            }
        }

        if (fullest > Crowded)
        {
            SortCrowdedCells(live, cellEnds: places[..times.Length]);
        }

        SortByInsertion(live);
        return live;
    }

    /// <summary>The conversion saturates and takes NaN to zero, so equal or infinite times get a cell too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CellOf(double sinceFirst, double cellsPerSecond, int lastCell) =>
        Math.Min(lastCell, (int)(sinceFirst * cellsPerSecond));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double First, double Last) RangeOf(ReadOnlySpan<double> times)
    {
        // The comparisons pass over the NaN of a lost particle, which Math.Min and Math.Max would return.
        var (first, last) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var time in times)
        {
            first = time < first ? time : first;
            last = time > last ? time : last;
        }

        return (first, last);
    }

    /// <summary>Short bunches far apart crowd their cells, where insertion would take quadratic time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortCrowdedCells(Span<(double Time, int Index)> particles, ReadOnlySpan<int> cellEnds)
    {
        var start = 0;
        foreach (var end in cellEnds)
        {
            if (end - start > Crowded)
            {
                particles[start..end].Sort();
            }

            start = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByInsertion(Span<(double Time, int Index)> particles)
    {
        for (var i = 1; i < particles.Length; i++)
        {
            var particle = particles[i];
            var place = i;
            while (place > 0 && particles[place - 1].Time > particle.Time)
            {
                particles[place] = particles[place - 1];
                place--;
            }

            particles[place] = particle;
        }
    }
}
