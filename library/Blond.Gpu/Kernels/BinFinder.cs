namespace Blond.Gpu;

/// <summary>One thread's way from the times of one bunch to bins. It remembers its last window, so that it seldom searches.</summary>
internal struct BinFinder<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private readonly int bunch;
    private readonly BinOrigin<T> origin;
    private Window window;

    public BinFinder(in GridView<T> grid, int bunch)
    {
        this.bunch = bunch;
        origin = TReal.IsSingle ? grid.Origins[bunch] : grid.CommonOrigin;
        window = grid.Windows[0];
    }

    /// <summary>The indices of the two bins around a stored time, which for a stray are those of the halo. −1 is no bin.</summary>
    /// <returns>How far the time lies from the centre of the early bin to that of the late one; zero for a lost particle.</returns>
    public T Find(in BinsView<T> bins, T deltaT, out int early, out int late)
    {
        early = -1;
        late = -1;
        if (!TryLocate(bins.Grid, deltaT, out var bin, out var fraction))
        {
            return TReal.From(0);
        }

        IndicesOf(bins.Grid, bin, out early, out late);
        if (bins.FirstHaloIndex >= 0 && (early < 0 || late < 0))
        {
            var coarse = new BinFinder<T, TReal>(bins.Halo, bunch);
            coarse.TryLocate(bins.Halo, deltaT, out bin, out fraction);
            coarse.IndicesOf(bins.Halo, bin, out early, out late);
            early += early < 0 ? 0 : bins.FirstHaloIndex;
            late += late < 0 ? 0 : bins.FirstHaloIndex;
        }

        return fraction;
    }

    /// <summary>The index of the early bin of a stored time in the grid itself; −1 for a stray or a lost particle.</summary>
    public int FindEarly(in GridView<T> grid, T deltaT) => TryLocate(grid, deltaT, out var bin, out _) ? IndexOf(grid, bin) : -1;

    /// <summary>See <see cref="BinGrid.TryLocate"/>.</summary>
    private readonly bool TryLocate(in GridView<T> grid, T deltaT, out long bin, out T fraction)
    {
        var position = deltaT * grid.BinsPerSecond + origin.Fraction;
        var whole = T.Floor(position);

        // ILGPU's OpenCL code gets comparisons with NaN wrong, so each has a test of its own before it.
        var found = !T.IsNaN(position) && T.Abs(position) < TReal.From(1e15);
        bin = found ? origin.Bin + TReal.ToWhole(whole) : 0;
        fraction = position - whole;
        return found;
    }

    /// <summary>The indices of a bin and of the next.</summary>
    private void IndicesOf(in GridView<T> grid, long bin, out int early, out int late)
    {
        var inWindow = bin - window.Start;
        if (inWindow >= 0 && inWindow < window.Bins - 1)
        {
            early = window.Offset + (int)inWindow;
            late = early + 1;
            return;
        }

        early = IndexOf(grid, bin);
        late = IndexOf(grid, bin + 1);
    }

    /// <summary>See <see cref="BinLayout.IndexOf"/>.</summary>
    private int IndexOf(in GridView<T> grid, long bin)
    {
        if (bin < window.Start || bin >= window.End)
        {
            bin = grid.Turn == 0 ? bin : grid.Start + ((bin - grid.Start) % grid.Turn + grid.Turn) % grid.Turn;
            int low = 0, high = grid.Count;
            while (high - low > 1)
            {
                var middle = (low + high) >> 1;
                (low, high) = grid.Windows[middle].Start <= bin ? (middle, high) : (low, middle);
            }

            window = grid.Windows[low];
        }

        return bin >= window.Start && bin < window.End ? window.Offset + (int)(bin - window.Start) : -1;
    }
}
