using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Joins the ranks' parts of a <see cref="MomentTree"/>. A rank sends a few nodes for each bunch that it touches, however many particles it has.</summary>
internal sealed class MomentSum(LocalEngine engine, Ranks ranks)
{
    private static readonly int WordsPerNode = Unsafe.SizeOf<MomentNode>() / sizeof(long);

    private readonly MomentTree tree = new();
    private readonly int[] starts = new int[ranks.Count + 1];
    private MomentNode[] nodes = [];

    public void Measure(Span<Moments> bunches, TurnWindows? windows)
    {
        tree.Clear();
        engine.Measure(tree, windows);

        // Every rank gets as much room as the one with most nodes needs, which saves a message.
        Span<long> most = [tree.Nodes.Length];
        using var meeting = ranks.Meet(((Intent)Errand.Measure).With(engine.Map.Particles), most);
        var room = (int)most[0];
        nodes = nodes.Length >= room * ranks.Count ? nodes : new MomentNode[room * ranks.Count];
        var all = nodes.AsSpan(0, room * ranks.Count);
        all.Clear();
        tree.Nodes.CopyTo(all[(room * ranks.Rank)..]);
        for (var rank = 0; rank < starts.Length; rank++)
        {
            starts[rank] = rank * room * WordsPerNode;
        }

        meeting.Transport.Gather(MemoryMarshal.Cast<MomentNode, long>(all), starts);
        tree.Clear();
        foreach (ref readonly var node in all)
        {
            if (node.Blocks > 0)
            {
                tree.Add(node);
            }
        }

        tree.Total(bunches);
    }
}
