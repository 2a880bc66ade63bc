namespace Blond.Gpu;

/// <summary>One thread's way from the times of one bunch to bins. It remembers its last window, so that it seldom searches.</summary>
internal struct BinFinder<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    private readonly long originBin;
    private readonly T scale;
    private readonly T shift;
    private Window window;

    // ILGPU moves this arithmetic into the loop over the particles, so it must stay cheap: no division.
    public BinFinder(in GridView grid, double origin)
    {
        var position = (origin - grid.Origin) * grid.BinsPerSecond - 0.5;
        var whole = Math.Floor(position);
        originBin = (long)whole;
        scale = TReal.From(grid.BinsPerSecond);
        shift = TReal.From(position - whole);
        window = grid.Windows[0];
    }

    /// <summary>See <see cref="BinGrid.TryLocate"/>.</summary>
    public readonly bool TryLocate(T deltaT, out long bin, out T fraction)
    {
        var position = deltaT * scale + shift;
        var whole = T.Floor(position);

        // ILGPU's OpenCL code gets comparisons with NaN wrong, so each has a test of its own before it.
        var found = !T.IsNaN(position) && T.Abs(position) < TReal.From(1e15);
        bin = found ? originBin + TReal.ToWhole(whole) : 0;
        fraction = position - whole;
        return found;
    }

    /// <summary>The indices of a bin and of the next; see <see cref="BinLayout.IndexOf"/>.</summary>
    public void IndicesOf(in GridView grid, long bin, out int early, out int late)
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

    /// <summary>Replaces the indices and the fraction of a stray by those in the halo, if there is one. Others stay as they are.</summary>
    public static void RedirectStray(in HaloView halo, double origin, T deltaT, ref int early, ref int late, ref T fraction)
    {
        if (halo.FirstIndex < 0 || (early >= 0 && late >= 0))
        {
            return;
        }

        var coarse = new BinFinder<T, TReal>(halo.Grid, origin);
        coarse.TryLocate(deltaT, out var bin, out fraction);
        coarse.IndicesOf(halo.Grid, bin, out early, out late);
        early += early < 0 ? 0 : halo.FirstIndex;
        late += late < 0 ? 0 : halo.FirstIndex;
    }

    /// <summary>See <see cref="BinLayout.IndexOf"/>.</summary>
    public int IndexOf(in GridView grid, long bin)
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
