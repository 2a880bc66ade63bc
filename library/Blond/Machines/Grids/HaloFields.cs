using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>One passage on the coarse bins of the halo, which serve the particles outside the windows: the strays.</summary>
/// <remarks>The halo has bins under all the windows too. While their number stays the same, nothing is allocated.</remarks>
internal sealed class HaloFields
{
    private double[] strays = [];
    private double[] cores = [];
    private double[] induced = [];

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(BinGrid grid, ReadOnlySpan<double> strayWeights, double chargePerWeight, BinGrid fine, ReadOnlySpan<double> charge)
    {
        Grid = grid;
        Array.Resize(ref strays, strayWeights.Length);
        Array.Resize(ref cores, strayWeights.Length);
        Array.Resize(ref induced, strayWeights.Length);
        Spans.Scale(strayWeights, chargePerWeight, 0, strays);
        Array.Clear(cores);
        Array.Clear(induced);
        foreach (var window in fine.Layout.Windows)
        {
            Gather(fine, window, charge.Slice(window.Offset, window.Bins));
        }
    }

    /// <summary>Adds values on the coarse bins, interpolated, to values on the bins of the windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToWindows(ReadOnlySpan<double> coarse, BinGrid fine, Span<double> values)
    {
        var step = fine.Width / Grid.Width;
        foreach (var window in fine.Layout.Windows)
        {
            var left = values.Slice(window.Offset, window.Bins);
            Grid.TryLocate(fine.Centre(window.Start), out var cell, out var fraction);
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

    /// <summary>Deposits the charge of one window on <see cref="Cores"/>, by cloud in cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(BinGrid fine, Window window, ReadOnlySpan<double> left)
    {
        var step = fine.Width / Grid.Width;
        Grid.TryLocate(fine.Centre(window.Start), out var cell, out var fraction);
        for (; !left.IsEmpty; cell++)
        {
            var count = BinsInCell(fraction, step, left.Length);
            var (sum, moment) = Spans.SumAndMoment(left[..count]);
            fraction += count * step;
            var latePart = fraction * sum + step * moment;
            var (early, late) = Grid.Layout.IndicesOf(cell);
            if (early >= 0)
            {
                cores[early] += sum - latePart;
            }

            if (late >= 0)
            {
                cores[late] += latePart;
            }

            left = left[count..];
            fraction -= 1;
        }
    }
}
