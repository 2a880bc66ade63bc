using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The induced kick around one bucket, and its integral. It is linear between bin centres, as in tracking.</summary>
/// <remarks>The samples come in runs of even spacing: one for each window, and between windows that of the halo or none.</remarks>
internal sealed class SampledKick
{
    private readonly Run[] runs;

    /// <summary>The run in the middle of the range, which mostly holds the bunch.</summary>
    private readonly Run middleRun;

    private readonly double[] kicks;
    private readonly double[] integrals;

    /// <summary>Copies charge × voltage, in eV, between two values of Δt in s.</summary>
    public SampledKick(BinnedVoltage voltage, double charge, double from, double to)
    {
        Width = voltage.Grid.Width;
        List<Run> found = [];
        List<double> values = [];
        void Add(BinGrid grid, double[] volts, long first, long last)
        {
            if (last >= first)
            {
                found.Add(new Run(grid.Centre(first), grid.Width, values.Count, (int)(last - first)));
                for (var bin = first; bin <= last; bin++)
                {
                    values.Add(charge * grid.Layout.ValueAt(volts, bin));
                }
            }
        }

        // The samples of the halo that lie between two times, and at least half a fine bin from both.
        void AddHalo(double after, double before)
        {
            if (voltage.Halo is var (coarse, volts))
            {
                coarse.TryLocate(after + Width / 2, out var first, out _);
                coarse.TryLocate(before - Width / 2, out var last, out _);
                Add(coarse, volts, first + 1, last);
            }
        }

        // Without a halo the kick falls to zero one bin beyond each end of a window.
        var beyond = voltage.Halo is null ? 1 : 0;
        var haloReach = 2 * (voltage.Halo?.Grid.Width ?? 0);
        var covered = from - haloReach;
        foreach (var (first, last) in BinsOfWindows(voltage.Grid, from, to, beyond))
        {
            AddHalo(covered, voltage.Grid.Centre(first));
            Add(voltage.Grid, voltage.Values, first, last);
            covered = voltage.Grid.Centre(last);
        }

        AddHalo(covered, to + haloReach);
        if (found.Count == 0)
        {
            found.Add(new Run(from, Width, Offset: 0, Steps: 0));
            values.Add(0);
        }

        // A last sample of the same value gives every sample a next one.
        runs = [.. found];
        middleRun = found.LastOrDefault(run => run.First <= (from + to) / 2, runs[0]);
        kicks = [.. values, values[^1]];
        integrals = new double[kicks.Length];
        foreach (var (index, run) in runs.Index())
        {
            for (var i = run.Offset; i <= run.Offset + run.Steps; i++)
            {
                var length = i < run.Offset + run.Steps ? run.Width : GapAfter(index);
                integrals[i + 1] = integrals[i] + length * (kicks[i] + kicks[i + 1]) / 2;
            }
        }
    }

    /// <summary>The distance between the samples of a window, in s.</summary>
    public double Width { get; }

    /// <summary>The distance in eV from its lowest value to its highest.</summary>
    public double Swing => kicks.Max() - kicks.Min();

    /// <summary>The times of the samples, as Δt minus <paramref name="origin"/>.</summary>
    public IEnumerable<double> Nodes(double origin) =>
        runs.SelectMany(run => Enumerable.Range(0, run.Steps + 1).Select(i => run.First - origin + i * run.Width));

    /// <summary>The kick in eV at Δt = origin + x.</summary>
    /// <remarks>The two terms are kept apart so that x keeps its digits far down the ring.</remarks>
    public double At(double origin, double x)
    {
        var (i, fraction, _) = Locate(origin, x);
        return double.Lerp(kicks[i], kicks[i + 1], fraction);
    }

    /// <summary>The integral of the kick from the first sample, in eV s.</summary>
    public double Integral(double origin, double x)
    {
        var (i, fraction, length) = Locate(origin, x);
        return integrals[i] + length * fraction * (kicks[i] + fraction * (kicks[i + 1] - kicks[i]) / 2);
    }

    /// <summary>The first and last bin of each window between two times, with some bins beyond its ends. Neighbours are joined.</summary>
    private static List<(long First, long Last)> BinsOfWindows(BinGrid grid, double from, double to, int beyond)
    {
        var layout = grid.Layout;
        grid.TryLocate(from, out var low, out _);
        grid.TryLocate(to, out var high, out _);
        high++;

        // A closed grid repeats in every turn.
        long TurnOf(long bin) => layout.Closed ? (long)Math.Floor((double)(bin - layout.Start) / layout.Span) : 0;
        List<(long First, long Last)> ranges = [];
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

                if (ranges.Count > 0 && first <= ranges[^1].Last + 1)
                {
                    ranges[^1] = (ranges[^1].First, last);
                }
                else
                {
                    ranges.Add((first, last));
                }
            }
        }

        return ranges;
    }

    /// <summary>The time in s from the last sample of a run to the first of the next; zero after the last run.</summary>
    private double GapAfter(int run) =>
        run + 1 < runs.Length ? runs[run + 1].First - runs[run].First - runs[run].Steps * runs[run].Width : 0;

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

    private (int Index, double Fraction, double Length) Search(double origin, double x)
    {
        var index = runs.Length - 1;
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
