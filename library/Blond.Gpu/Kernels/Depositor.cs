using ILGPU;

namespace Blond.Gpu;

/// <summary>One thread's part in the deposit of its group, which sums <see cref="Tiles"/> in cells of shared memory.</summary>
/// <remarks>
/// Only 32-bit additions to shared memory are native. So a cell keeps the low 32 bits of its bin, and the thread that makes it overflow,
/// once in 256 particles, adds the carry to the device's memory. The votes for the tiles follow the cells.
/// </remarks>
internal struct Depositor<T, TReal>(in BinsView<T> bins, int bunch, long weight)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TReal : struct, IReal<T>
{
    private const int Whole = 1 << DepositWeights.FractionBits;
    private const long Carry = 1L << 32;

    private BinFinder<T, TReal> finder = new(bins.Grid, bunch);
    private Tiles tiles = new(First: 0, Chosen: 1);
    private int tile;

    /// <summary>Chooses the tiles by where the particles are before they move, and opens the first. All threads must call this.</summary>
    public void Begin(ArrayView<int> cells, in BeamView<T> beam, Segment segment, in BinsView<T> bins)
    {
        var hasSeveralTiles = bins.Count > Tiles.Bins;
        var used = hasSeveralTiles ? Tiles.Bins + Tiles.Candidates : bins.Count;
        for (var cell = Group.IdxX; cell < used; cell += Group.DimX)
        {
            cells[cell] = 0;
        }

        Group.Barrier();
        var firstCandidate = hasSeveralTiles ? Vote(cells, beam, segment, bins.Grid) : 0;
        Group.Barrier();
        if (hasSeveralTiles)
        {
            tiles = Tiles.Elect(firstCandidate, cells, firstVote: Tiles.Bins);
            tile = tiles.From(firstCandidate);
        }
    }

    /// <summary>Adds a particle's parts that lie in the open tile. With the first tile go those that lie in no chosen one.</summary>
    public void Add(ArrayView<int> cells, in BinsView<T> bins, in SharesView shares, T deltaT, bool isFirstTile)
    {
        var fraction = finder.Find(bins, deltaT, out var early, out var late);
        var latePart = (int)TReal.ToWhole(fraction * TReal.From(Whole) + TReal.From(0.5));
        AddPart(cells, shares, early, Whole - latePart, isFirstTile);
        AddPart(cells, shares, late, latePart, isFirstTile);
    }

    /// <summary>Empties the cells into the device's memory. Opens the next tile, if there is one. All threads must call this.</summary>
    public bool EndTile(ArrayView<int> cells, in BinsView<T> bins, in SharesView shares)
    {
        Group.Barrier();
        var firstIndex = tile * Tiles.Bins;
        var used = Math.Min(bins.Count - firstIndex, Tiles.Bins);
        for (var cell = Group.IdxX; cell < used; cell += Group.DimX)
        {
            var sum = cells[cell];
            if (sum != 0)
            {
                shares.Add(firstIndex + cell, sum & (Carry - 1), weight);
                cells[cell] = 0;
            }
        }

        Group.Barrier();
        tile = tiles.From(tile + 1);
        return tile >= 0;
    }

    private readonly void AddPart(ArrayView<int> cells, in SharesView shares, int index, int part, bool isFirstTile)
    {
        var direct = 0L;
        if (Tiles.Of(index) == tile)
        {
            // Read without a sign, a cell overflows where it passes from negative to zero or more.
            var before = Atomic.Add(ref cells[index & (Tiles.Bins - 1)], part);
            direct = before < 0 && before >= -part ? Carry : 0;
        }
        else if (isFirstTile && !tiles.Contains(Tiles.Of(index)))
        {
            direct = part;
        }

        if (direct != 0)
        {
            shares.Add(index, direct, weight);
        }
    }

    /// <summary>Casts this thread's votes, and returns the first candidate. The candidates lie around the first voter on the grid.</summary>
    private int Vote(ArrayView<int> cells, in BeamView<T> beam, Segment segment, in GridView<T> grid)
    {
        var middle = -1;
        for (var voter = 0; voter < Tiles.Voters && middle < 0; voter++)
        {
            middle = TileOfVoter(beam, segment, grid, voter);
        }

        var firstCandidate = Math.Max(middle - Tiles.Candidates / 2, 0);
        for (var voter = Group.IdxX; voter < Tiles.Voters; voter += Group.DimX)
        {
            var candidate = TileOfVoter(beam, segment, grid, voter) - firstCandidate;
            if (candidate >= 0 && candidate < Tiles.Candidates)
            {
                Atomic.Add(ref cells[Tiles.Bins + candidate], 1);
            }
        }

        return firstCandidate;
    }

    private int TileOfVoter(in BeamView<T> beam, Segment segment, in GridView<T> grid, int voter)
    {
        var place = (long)voter * segment.Count / Tiles.Voters;
        return Tiles.Of(finder.FindEarly(grid, beam.DeltaT[segment.Slot + place]));
    }
}
