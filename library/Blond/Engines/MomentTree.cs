using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The moments of <paramref name="Blocks"/> consecutive blocks of a bunch, from its block <paramref name="First"/> on.</summary>
internal readonly record struct MomentNode(int Bunch, long First, long Blocks, Moments Sums);

/// <summary>Adds the moments of blocks in pairs, pairs of pairs and so on. The order depends on the blocks' numbers alone, so it leaves no trace of who held them.</summary>
/// <remarks>A rank need only pass on the few <see cref="Nodes"/> that it could not pair.</remarks>
internal sealed class MomentTree
{
    private MomentNode[] nodes = new MomentNode[64];
    private int count;

    public ReadOnlySpan<MomentNode> Nodes => nodes.AsSpan(0, count);

    public void Clear() => count = 0;

    /// <summary>Takes the blocks that follow those added before. An engine that does not promise the same bits may give any number at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(MomentNode node)
    {
        while (count > 0 && nodes[count - 1].Bunch == node.Bunch && nodes[count - 1].Blocks == node.Blocks && (nodes[count - 1].First & node.Blocks) == 0)
        {
            ref var before = ref nodes[--count];
            node = new(node.Bunch, before.First, 2 * node.Blocks, before.Sums.Plus(node.Sums));
        }

        if (count == nodes.Length)
        {
            Array.Resize(ref nodes, 2 * count);
        }

        nodes[count++] = node;
    }

    /// <summary>The same as adding single blocks one by one, from a bunch's block <paramref name="first"/> on, but faster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int bunch, long first, ReadOnlySpan<Moments> blocks)
    {
        while (!blocks.IsEmpty)
        {
            var run = 1 << (int)Math.Min(int.Log2(blocks.Length), long.TrailingZeroCount(first));
            Add(new(bunch, first, run, InPairs(blocks[..run])));
            blocks = blocks[run..];
            first += run;
        }
    }

    /// <summary>The moments of each bunch, once all blocks have been added.</summary>
    public void Total(Span<Moments> bunches)
    {
        bunches.Clear();
        foreach (ref readonly var node in Nodes)
        {
            bunches[node.Bunch] = bunches[node.Bunch].Plus(node.Sums);
        }
    }

    /// <summary>The sum of a power of two of blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Moments InPairs(ReadOnlySpan<Moments> blocks) => blocks.Length switch
    {
        1 => blocks[0],
        4 => blocks[0].Plus(blocks[1]).Plus(blocks[2].Plus(blocks[3])),
        _ => InPairs(blocks[..(blocks.Length / 2)]).Plus(InPairs(blocks[(blocks.Length / 2)..])),
    };
}
