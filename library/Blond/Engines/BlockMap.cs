namespace Blond;

/// <summary>The blocks from <paramref name="From"/> to below <paramref name="To"/>, counted through the whole beam.</summary>
internal readonly record struct BlockRange(long From, long To)
{
    public long Count => To - From;

    /// <summary>The blocks that are in both; empty if there are none.</summary>
    public BlockRange Within(BlockRange other) => Math.Max(From, other.From) is var from && Math.Min(To, other.To) is var to && from < to ? new(from, to) : default;
}

/// <summary>Consecutive particles of one bunch, from its particle <paramref name="First"/> on.</summary>
internal readonly record struct BunchPart(int Bunch, long First, long Count);

/// <summary>How the whole beam is cut into blocks, which never span two bunches. Threads and ranks share whole blocks.</summary>
internal sealed class BlockMap
{
    /// <summary>The particles in a block: what stays in the first-level cache through many turns. Sums are taken block by block.</summary>
    public const int Block = 512;

    private readonly List<long> firstBlocks = [0], firstIds = [0];

    public int Bunches => firstIds.Count - 1;

    public long Blocks => firstBlocks[^1];

    public long Particles => firstIds[^1];

    public static long BlocksFor(long particles) => (particles + Block - 1) / Block;

    public void Add(long particles)
    {
        firstBlocks.Add(Blocks + BlocksFor(particles));
        firstIds.Add(Particles + particles);
    }

    /// <summary>Forgets all but the first bunches.</summary>
    public void KeepOnly(int bunches)
    {
        firstBlocks.RemoveRange(bunches + 1, Bunches - bunches);
        firstIds.RemoveRange(bunches + 1, Bunches - bunches);
    }

    public BlockRange BlocksOf(int bunch) => new(firstBlocks[bunch], firstBlocks[bunch + 1]);

    /// <summary>The index in the whole beam of a bunch's first particle.</summary>
    public long FirstId(int bunch) => firstIds[bunch];

    public long ParticlesOf(int bunch) => firstIds[bunch + 1] - firstIds[bunch];

    public int BunchOf(long block) => firstBlocks.BinarySearch(block) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>The particles of a bunch that lie in some blocks; there may be none.</summary>
    public BunchPart PartOf(int bunch, BlockRange blocks)
    {
        var inside = blocks.Within(BlocksOf(bunch));
        var first = inside.Count == 0 ? 0 : (inside.From - firstBlocks[bunch]) * Block;
        return new(bunch, first, Math.Min(inside.Count * Block, ParticlesOf(bunch) - first));
    }

    /// <summary>The particles in some blocks, bunch by bunch.</summary>
    public IEnumerable<BunchPart> PartsOf(BlockRange blocks) =>
        blocks.Count == 0 ? [] : Enumerable.Range(BunchOf(blocks.From), BunchOf(blocks.To - 1) - BunchOf(blocks.From) + 1).Select(bunch => PartOf(bunch, blocks));
}
