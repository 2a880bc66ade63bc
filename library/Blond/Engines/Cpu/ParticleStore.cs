namespace Blond;

/// <summary>The coordinates of the blocks that an engine holds, with one piece of memory for each bunch.</summary>
internal sealed unsafe class ParticleStore<T>(BlockMap map, IReadOnlyList<StoredBunch> bunches) where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A bunch of fewer slots is not worth the page that its place among the <see cref="Streams"/> costs.</summary>
    private const int LeastPlaced = 8 * BlockMap.Block;

    private Piece[] pieces = [];

    /// <summary>The number of slots, padding included.</summary>
    public long Slots { get; private set; }

    /// <summary>The held slots of a bunch from its particle <paramref name="first"/> on.</summary>
    public Stretch<T> From(int bunch, long first) => pieces[bunch].Slots.Slice(first - pieces[bunch].Part.First, long.MaxValue);

    /// <summary>Keeps what is in both the old blocks and these, and makes room for the rest.</summary>
    public void Hold(BlockRange blocks)
    {
        foreach (var piece in pieces.Skip(map.Bunches))
        {
            piece.Memory?.Free();
        }

        Array.Resize(ref pieces, map.Bunches);
        for (var bunch = 0; bunch < pieces.Length; bunch++)
        {
            var (old, part) = (pieces[bunch], map.PartOf(bunch, blocks));
            if (part != old.Part)
            {
                pieces[bunch] = Allocate(part);
                CopyCommon(old, pieces[bunch]);
                old.Memory?.Free();
            }
        }

        Slots = pieces.Sum(piece => piece.Slots.Length);
    }

    /// <summary>The longest stretch that starts at a block and ends before another, and moves <paramref name="from"/> past it.</summary>
    public Stretch<T> Take(ref long from, long to)
    {
        var bunch = map.BunchOf(from);
        var (start, blocks) = (from, map.BlocksOf(bunch));
        from = Math.Min(to, blocks.To);
        return From(bunch, (start - blocks.From) * BlockMap.Block).Slice(0, (from - start) * BlockMap.Block);
    }

    private Piece Allocate(BunchPart part)
    {
        var (count, length) = (part.Count, Stretch.Padded(part.Count));
        if (count == 0)
        {
            return new(part, null, default);
        }

        // The sweep looks one chunk past the end of Δt.
        var perPage = Streams.Page / sizeof(T);
        var distance = (length + Stretch.Chunk + perPage - 1) / perPage * perPage + Streams.DeltaE / sizeof(T);
        var memory = length < LeastPlaced ? new AlignedBuffer<T>(distance + length) : new(distance + length, Streams.Page, Streams.DeltaT);
        new Span<T>(memory.Pointer + count, (int)(distance - count)).Fill(T.NaN);
        new Span<T>(memory.Pointer + distance + count, (int)(length - count)).Fill(T.NaN);
        return new(part, memory, new(memory.Pointer, memory.Pointer + distance, length, bunches[part.Bunch], part.First));
    }

    private static void CopyCommon(Piece from, Piece to)
    {
        var first = Math.Max(from.Part.First, to.Part.First);
        var bytes = sizeof(T) * (Math.Min(from.Part.First + from.Part.Count, to.Part.First + to.Part.Count) - first);
        if (bytes > 0)
        {
            Stretch<T> source = from.Slots.Slice(first - from.Part.First, 0), target = to.Slots.Slice(first - to.Part.First, 0);
            Buffer.MemoryCopy(source.DeltaT, target.DeltaT, bytes, bytes);
            Buffer.MemoryCopy(source.DeltaE, target.DeltaE, bytes, bytes);
        }
    }

    private readonly record struct Piece(BunchPart Part, AlignedBuffer<T>? Memory, Stretch<T> Slots);
}
