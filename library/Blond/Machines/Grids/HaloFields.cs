using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One passage on the coarse bins of the halo, which serve the particles outside the windows: the strays.</summary>
/// <remarks>The halo has bins under all the windows too. While their number stays the same, nothing is allocated.</remarks>
internal sealed class HaloFields
{
    private double[] strays = [];
    private double[] cores = [];
    private double[] induced = [];

    /// <summary>
    /// What the windows give to the coarse bins. Threads find it, and it is added afterwards in a fixed order,
    /// since several windows can give to one bin.
    /// </summary>
    private Gift[] gifts = [];

    /// <summary>For each window, where its gifts are.</summary>
    private (int First, int End)[] giftsOfWindows = [];

    public BinGrid Grid { get; private set; }

    /// <summary>The charge of the strays in C.</summary>
    public double[] Strays => strays;

    /// <summary>The charge of the windows in C.</summary>
    public double[] Cores => cores;

    /// <summary>The voltage in V that the strays feel. Each part of the station adds to it.</summary>
    public double[] Induced => induced;

    /// <summary>Begins a passage.</summary>
    /// <param name="grid">The coarse bins.</param>
    /// <param name="strayWeights">The strays on them.</param>
    /// <param name="chargePerWeight">In C.</param>
    /// <param name="fine">The bins of the windows.</param>
    /// <param name="charge">The charge on those, in C.</param>
    /// <param name="threads">The most threads that may work on the bins.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(
        BinGrid grid, ReadOnlySpan<double> strayWeights, double chargePerWeight, BinGrid fine, ReadOnlySpan<double> charge, int threads = 1)
    {
        Grid = grid;
        Array.Resize(ref strays, strayWeights.Length);
        Array.Resize(ref cores, strayWeights.Length);
        Array.Resize(ref induced, strayWeights.Length);
        var team = BinTeam.Of(grid.Layout, threads);
        team.Scale(strayWeights, chargePerWeight, strays);
        team.Clear(induced);
        Array.Clear(cores);

        var windows = fine.Layout.Windows.Length;
        var mostGifts = FirstGift(fine, windows, fine.Layout.Bins);
        gifts = gifts.Length >= mostGifts ? gifts : new Gift[mostGifts + mostGifts / 8];
        Array.Resize(ref giftsOfWindows, windows);
        BinTeam.Of(fine.Layout, threads).Run((Halo: this, Fine: fine), charge, [], static (job, share, charge, _) =>
            job.Halo.FindGifts(job.Fine, share, charge));
        AddGifts();
    }

    /// <summary>Adds values on the coarse bins, interpolated, to values on the bins of the windows.</summary>
    public void AddToWindows(ReadOnlySpan<double> coarse, BinGrid fine, Span<double> values, int threads = 1) =>
        BinTeam.Of(fine.Layout, threads).Run((Halo: this, Fine: fine), coarse, values, static (job, share, coarse, values) =>
            job.Halo.AddToWindows(job.Fine, share, coarse, values));

    /// <summary>Saves or restores a finished passage.</summary>
    public void Keep(StateStream state)
    {
        Grid = Grid.Kept(state);
        state.KeepResizing(ref strays);
        state.KeepResizing(ref cores);
        state.KeepResizing(ref induced);
    }

    /// <summary>How many of the fine bins that are left lie between the same two coarse centres as the first of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinsInCell(double fraction, double step, int left) => (int)Math.Clamp(Math.Ceiling((1 - fraction) / step), 0, left);

    /// <summary>Does the whole of each window that starts in a share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToWindows(BinGrid fine, BinShare share, ReadOnlySpan<double> coarse, Span<double> values)
    {
        var step = fine.Width / Grid.Width;
        foreach (var part in share)
        {
            var left = values.Slice(part.Window.Offset, part.StartsWindow ? part.Window.Bins : 0);
            Grid.TryLocate(fine.Centre(part.Window.Start), out var cell, out var fraction);
            for (; !left.IsEmpty; cell++)
            {
                var count = BinsInCell(fraction, step, left.Length);
                var (early, late) = Grid.Layout.IndicesOf(cell);
                var before = early < 0 ? 0 : coarse[early];
                var rise = (late < 0 ? 0 : coarse[late]) - before;
                Spans.AddLine(left[..count], before + fraction * rise, step * rise);
                left = left[count..];
                fraction += count * step - 1;
            }
        }
    }

    /// <summary>A place in <see cref="gifts"/> that leaves room for all earlier windows. Each may begin and end within a cell.</summary>
    private int FirstGift(BinGrid fine, int window, int binsBefore) => (int)(binsBefore * (fine.Width / Grid.Width)) + 4 * window;

    /// <summary>Splits the charge of each window that starts in a share among the coarse bins, by cloud in cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindGifts(BinGrid fine, BinShare share, ReadOnlySpan<double> charge)
    {
        var step = fine.Width / Grid.Width;
        foreach (var part in share)
        {
            if (!part.StartsWindow)
            {
                continue;
            }

            var first = FirstGift(fine, part.Index, part.Window.Offset);
            var next = first;
            var left = charge.Slice(part.Window.Offset, part.Window.Bins);
            Grid.TryLocate(fine.Centre(part.Window.Start), out var cell, out var fraction);
            for (; !left.IsEmpty; cell++)
            {
                var count = BinsInCell(fraction, step, left.Length);
                var (sum, moment) = Spans.SumAndMoment(left[..count]);
                fraction += count * step;
                var latePart = fraction * sum + step * moment;
                var (early, late) = Grid.Layout.IndicesOf(cell);
                gifts[next++] = new Gift(early, late, sum - latePart, latePart);
                left = left[count..];
                fraction -= 1;
            }

            giftsOfWindows[part.Index] = (first, next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGifts()
    {
        foreach (var (first, end) in giftsOfWindows)
        {
            foreach (var (early, late, earlyPart, latePart) in gifts.AsSpan(first..end))
            {
                if (early >= 0)
                {
                    cores[early] += earlyPart;
                }

                if (late >= 0)
                {
                    cores[late] += latePart;
                }
            }
        }
    }

    /// <summary>The charge in C for two neighbouring coarse bins, whose indices are −1 where there is none.</summary>
    private readonly record struct Gift(int Early, int Late, double EarlyPart, double LatePart);
}
