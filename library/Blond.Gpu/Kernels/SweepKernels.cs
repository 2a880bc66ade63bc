using ILGPU;

namespace Blond.Gpu;

/// <summary>The kernels that move particles. Each group of threads takes one <see cref="Segment"/>.</summary>
internal static class SweepKernels<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
    /// <summary>The most bins that a group sums in shared memory. Particles beyond them go straight to the device's.</summary>
    private const int MostCells = 2048;

    // Only 32-bit additions to shared memory are native. So a cell has two words: the first holds the count of its particles
    // above the sum of their fractions' low bits, and the second holds the sum of the other bits.
    private const int LowBits = 5;
    private const int CountShift = 18;

    private const int Whole = 1 << DepositWeights.FractionBits;

    public static void Track(BeamView<T> beam, PassesView<T> passes)
    {
        var segment = beam.Segments[ILGPU.Grid.IdxX];
        var mover = new Mover<T, TReal>(beam, passes, segment);
        for (var i = Group.IdxX; i < segment.Count; i += Group.DimX)
        {
            mover.Track(beam, passes, segment, i);
        }
    }

    /// <summary>All sums are whole numbers, so the order in which threads and groups run leaves no trace.</summary>
    public static void TrackAndDeposit(BeamView<T> beam, PassesView<T> passes, GridView grid, HaloView halo, SharesView shares)
    {
        // Of a constant size, and in the kernel itself: in OpenCL, ILGPU's dynamic shared memory is one pointer for all groups.
        var sums = SharedMemory.Allocate<uint>(2 * MostCells);
        var segment = beam.Segments[ILGPU.Grid.IdxX];
        var bunch = passes.Bunches[segment.Bunch];
        var mover = new Mover<T, TReal>(beam, passes, segment);
        var bins = new BinFinder<T, TReal>(grid, bunch.Origin);

        // The cells lie around the first particle. On an open grid they need only reach from the bin before the first to the last.
        var cells = MostCells;
        var firstBin = FirstLiveBin(beam, segment, bins) - MostCells / 2;
        if (grid.Turn == 0)
        {
            cells = (int)Math.Min(grid.Span + 1, MostCells);
            firstBin = Math.Min(Math.Max(firstBin, grid.Start - 1), grid.Start + grid.Span - cells);
        }

        for (var cell = Group.IdxX; cell < cells; cell += Group.DimX)
        {
            sums[cell] = 0;
            sums[cell + MostCells] = 0;
        }

        Group.Barrier();
        for (var i = Group.IdxX; i < segment.Count; i += Group.DimX)
        {
            var deltaT = mover.Track(beam, passes, segment, i);
            if (!bins.TryLocate(deltaT, out var bin, out var fraction))
            {
                continue;
            }

            if (halo.FirstIndex >= 0)
            {
                bins.IndicesOf(grid, bin, out var before, out var after);
                if (before < 0 || after < 0)
                {
                    BinFinder<T, TReal>.RedirectStray(halo, bunch.Origin, deltaT, ref before, ref after, ref fraction);
                    shares.Add(before, Whole - LatePart(fraction), bunch.Weight);
                    shares.Add(after, LatePart(fraction), bunch.Weight);
                    continue;
                }
            }

            // A fraction that rounds up to a whole belongs to the next bin.
            var latePart = LatePart(fraction);
            bin += latePart >> DepositWeights.FractionBits;
            latePart &= Whole - 1;
            var cell = bin - firstBin;
            if (cell >= 0 && cell < cells)
            {
                Atomic.Add(ref sums[(int)cell], (uint)((1 << CountShift) + (latePart & ((1 << LowBits) - 1))));
                Atomic.Add(ref sums[(int)cell + MostCells], (uint)(latePart >> LowBits));
            }
            else
            {
                bins.IndicesOf(grid, bin, out var early, out var late);
                shares.Add(early, Whole - latePart, bunch.Weight);
                shares.Add(late, latePart, bunch.Weight);
            }
        }

        // A bin gets the early parts of its own cell, and the late parts of the cell before.
        Group.Barrier();
        for (var cell = Group.IdxX; cell <= cells; cell += Group.DimX)
        {
            var own = cell < cells ? sums[cell] : 0;
            var before = cell > 0 ? sums[cell - 1] : 0;
            if ((own | before) != 0)
            {
                var earlyParts = own == 0 ? 0 : (long)(own >> CountShift) * Whole - LateParts(own, sums[cell + MostCells]);
                var lateParts = before == 0 ? 0 : LateParts(before, sums[cell - 1 + MostCells]);
                shares.Add(bins.IndexOf(grid, firstBin + cell), earlyParts + lateParts, bunch.Weight);
            }
        }
    }

    private static int LatePart(T fraction) => (int)TReal.ToWhole(fraction * TReal.From(Whole) + TReal.From(0.5));

    private static long FirstLiveBin(in BeamView<T> beam, Segment segment, BinFinder<T, TReal> bins)
    {
        for (var i = 0; i < segment.Count; i++)
        {
            if (bins.TryLocate(beam.DeltaT[segment.Slot + i], out var bin, out _))
            {
                return bin;
            }
        }

        return 0;
    }

    /// <summary>The sum of the fractions in the two words of a cell.</summary>
    private static long LateParts(uint first, uint second)
    {
        // The second word is widened in halves, so that its top bit is never taken for a sign.
        var low = (long)(first & ((1 << CountShift) - 1));
        return low + ((long)(second >> 16) << (16 + LowBits)) + ((long)(second & 0xFFFF) << LowBits);
    }
}
