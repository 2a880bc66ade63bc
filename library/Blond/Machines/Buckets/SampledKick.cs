using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The induced kick around one bucket, and its integral. It is linear between bin centres, as in tracking.</summary>
/// <remarks>The samples come in runs of even spacing: one for each window, and between windows that of the halo or none.</remarks>
internal sealed class SampledKick
{
    private readonly List<Run> runs = [];

    /// <summary>The result of <see cref="FindBinsOfWindows"/>.</summary>
    private readonly List<(long First, long Last)> binRanges = [];

    /// <summary>The run in the middle of the range, which mostly holds the bunch.</summary>
    private Run middleRun;

    // One entry for each sample, and then room to spare.
    private double[] kicks = [];
    private double[] integrals = [];
    private int samples;

    /// <summary>A kick that waits for <see cref="Load"/>.</summary>
    public SampledKick()
    {
    }

    /// <inheritdoc cref="Load"/>
    public SampledKick(BinnedVoltage voltage, double charge, double from, double to) => Load(voltage, charge, from, to);

    /// <summary>The distance between the samples of a window, in s.</summary>
    public double Width { get; private set; }

    /// <summary>The lowest sample, in eV.</summary>
    public double Lowest { get; private set; }

    /// <summary>The highest sample, in eV.</summary>
    public double Highest { get; private set; }

    /// <summary>Copies charge × voltage, in eV, between two values of Δt in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(BinnedVoltage voltage, double charge, double from, double to)
    {
        Width = voltage.Grid.Width;
        runs.Clear();
        samples = 0;

        // Without a halo the kick falls to zero one bin beyond each end of a window.
        var beyond = voltage.Halo is null ? 1 : 0;
        var haloReach = 2 * (voltage.Halo?.Grid.Width ?? 0);
        var covered = from - haloReach;
        FindBinsOfWindows(voltage.Grid, from, to, beyond);
        foreach (var (first, last) in CollectionsMarshal.AsSpan(binRanges))
        {
            AddHalo(voltage, charge, covered, voltage.Grid.Centre(first));
            AddRun(voltage.Grid, voltage.Values, charge, first, last);
            covered = voltage.Grid.Centre(last);
        }

        AddHalo(voltage, charge, covered, to + haloReach);
        if (runs.Count == 0)
        {
            runs.Add(new Run(from, Width, Offset: 0, Steps: 0));
            NewSamples(1).Clear();
        }

        middleRun = runs[0];
        foreach (var run in CollectionsMarshal.AsSpan(runs))
        {
            middleRun = run.First <= (from + to) / 2 ? run : middleRun;
        }

        Integrate();
    }

    /// <summary>Adds the times of the samples between two times to a list. All are Δt minus <paramref name="origin"/>, in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddNodes(double origin, double from, double to, List<double> nodes)
    {
        foreach (var run in CollectionsMarshal.AsSpan(runs))
        {
            var first = run.First - origin;
            for (var i = (int)Math.Clamp((from - first) / run.Width, 0, run.Steps); i <= run.Steps && first + i * run.Width < to; i++)
            {
                if (first + i * run.Width > from)
                {
                    nodes.Add(first + i * run.Width);
                }
            }
        }
    }

    /// <summary>The kick in eV at Δt = origin + x.</summary>
    /// <remarks>The two terms are kept apart so that x keeps its digits far down the ring.</remarks>
    public double At(double origin, double x)
    {
        var (i, fraction, _) = Locate(origin, x);
        return double.Lerp(kicks[i], kicks[i + 1], fraction);
    }

    /// <summary>The integral of the kick from the first sample, in eV s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Integral(double origin, double x)
    {
        var (i, fraction, length) = Locate(origin, x);
        return integrals[i] + length * fraction * (kicks[i] + fraction * (kicks[i + 1] - kicks[i]) / 2);
    }

    /// <summary>Adds the samples of the halo that lie between two times, and at least half a fine bin from both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHalo(in BinnedVoltage voltage, double charge, double after, double before)
    {
        if (voltage.Halo is var (coarse, volts))
        {
            coarse.TryLocate(after + Width / 2, out var first, out _);
            coarse.TryLocate(before - Width / 2, out var last, out _);
            AddRun(coarse, volts, charge, first + 1, last);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRun(BinGrid grid, double[] volts, double charge, long first, long last)
    {
        if (last < first)
        {
            return;
        }

        runs.Add(new Run(grid.Centre(first), grid.Width, samples, (int)(last - first)));
        var added = NewSamples((int)(last - first) + 1);

        // Nearly all bins lie in one window, and need no search.
        var layout = grid.Layout;
        var window = layout.Windows[layout.WindowAt(first + 1)];
        for (var i = 0; i < added.Length; i++)
        {
            var place = first + i - window.Start;
            added[i] = charge * ((ulong)place < (ulong)window.Bins ? volts[window.Offset + (int)place] : layout.ValueAt(volts, first + i));
        }
    }

    /// <summary>Appends samples for the caller to write, and keeps room for one more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> NewSamples(int count)
    {
        samples += count;
        if (kicks.Length <= samples)
        {
            Array.Resize(ref kicks, samples + 1 + samples / 8);
            integrals = new double[kicks.Length];
        }

        return kicks.AsSpan(samples - count, count);
    }

    /// <summary>Fills <see cref="integrals"/>, and finds the lowest and the highest sample on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Integrate()
    {
        // A last sample of the same value gives every sample a next one.
        kicks[samples] = kicks[samples - 1];
        var integral = 0.0;
        var lowest = kicks[0];
        var highest = kicks[0];
        for (var index = 0; index < runs.Count; index++)
        {
            var run = runs[index];
            var gap = GapAfter(index);
            for (var i = run.Offset; i <= run.Offset + run.Steps; i++)
            {
                var length = i < run.Offset + run.Steps ? run.Width : gap;
                integral += length * (kicks[i] + kicks[i + 1]) / 2;
                integrals[i + 1] = integral;
                lowest = double.MinNative(lowest, kicks[i]);
                highest = double.MaxNative(highest, kicks[i]);
            }
        }

        Lowest = lowest;
        Highest = highest;
    }

    /// <summary>Lists the first and last bin of each window between two times, with some bins beyond its ends. Neighbours are joined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBinsOfWindows(BinGrid grid, double from, double to, int beyond)
    {
        var layout = grid.Layout;
        grid.TryLocate(from, out var low, out _);
        grid.TryLocate(to, out var high, out _);
        high++;

        // A closed grid repeats in every turn.
        long TurnOf(long bin) => layout.Closed ? (long)Math.Floor((double)(bin - layout.Start) / layout.Span) : 0;
        binRanges.Clear();
        for (var turn = TurnOf(low - 1); turn <= TurnOf(high + 1); turn++)
        {
            var shift = turn * layout.Span;
            for (var index = layout.WindowAt(low - 1 - shift); index <= layout.WindowAt(high + 1 - shift); index++)
            {
                var window = layout.Windows[index];
                var first = Math.Max(low, window.Start + shift - beyond);
                var last = Math.Min(high, window.End - 1 + shift + beyond);
                if (first > last)
                {
                    continue;
                }

                if (binRanges.Count > 0 && first <= binRanges[^1].Last + 1)
                {
                    binRanges[^1] = (binRanges[^1].First, last);
                }
                else
                {
                    binRanges.Add((first, last));
                }
            }
        }
    }

    /// <summary>The time in s from the last sample of a run to the first of the next; zero after the last run.</summary>
    private double GapAfter(int run) =>
        run + 1 < runs.Count ? runs[run + 1].First - runs[run].First - runs[run].Steps * runs[run].Width : 0;

    /// <summary>The sample before a time, the share of the way to the next, and the length of that way in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Index, double Fraction, double Length) Locate(double origin, double x)
    {
        var position = (origin - middleRun.First + x) / middleRun.Width;
        if (position >= 0 && position < middleRun.Steps)
        {
            var step = (int)position;
            return (middleRun.Offset + step, position - step, middleRun.Width);
        }

        return Search(origin, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Index, double Fraction, double Length) Search(double origin, double x)
    {
        var index = runs.Count - 1;
        while (index > 0 && origin - runs[index].First + x < 0)
        {
            index--;
        }

        var run = runs[index];
        var position = Math.Max(0, (origin - run.First + x) / run.Width);
        if (!(position >= run.Steps))
        {
            var step = (int)position;
            return (run.Offset + step, position - step, run.Width);
        }

        var gap = GapAfter(index);
        var fraction = gap > 0 ? (position - run.Steps) * run.Width / gap : 0;
        return (run.Offset + run.Steps, fraction, gap);
    }

    /// <param name="First">Δt of its first sample, in s.</param>
    /// <param name="Width">The distance between its samples, in s.</param>
    /// <param name="Offset">The index of its first sample.</param>
    /// <param name="Steps">One less than the number of its samples.</param>
    private readonly record struct Run(double First, double Width, int Offset, int Steps);
}
