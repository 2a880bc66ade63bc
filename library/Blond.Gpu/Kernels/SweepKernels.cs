using ILGPU;

namespace Blond.Gpu;

/// <summary>The kernels that move particles. Each group of threads takes one <see cref="Segment"/>.</summary>
internal static class SweepKernels<T, TReal> where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
{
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
    public static void TrackAndDeposit(BeamView<T> beam, PassesView<T> passes, BinsView<T> bins, SharesView shares)
    {
        // Of a constant size, and in the kernel itself: in OpenCL, ILGPU's dynamic shared memory is one pointer for all groups.
        var cells = SharedMemory.Allocate<int>(Tiles.Bins + Tiles.Candidates);
        var segment = beam.Segments[ILGPU.Grid.IdxX];
        var mover = new Mover<T, TReal>(beam, passes, segment);
        var depositor = new Depositor<T, TReal>(bins, segment.Bunch, passes.Bunches[segment.Bunch].Weight);
        depositor.Begin(cells, beam, segment, bins);
        for (var i = Group.IdxX; i < segment.Count; i += Group.DimX)
        {
            var deltaT = mover.Track(beam, passes, segment, i);
            depositor.Add(cells, bins, shares, deltaT, isFirstTile: true);
        }

        // For each further tile, every thread reads the times that it has just written.
        while (depositor.EndTile(cells, bins, shares))
        {
            for (var i = Group.IdxX; i < segment.Count; i += Group.DimX)
            {
                depositor.Add(cells, bins, shares, beam.DeltaT[segment.Slot + i], isFirstTile: false);
            }
        }
    }
}
