using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Deals blocks to the members of a team. Each has a share of its own, which stays in its cache from turn to turn, and then helps with what is left of the next few.</summary>
/// <remarks>Cores differ in speed, above all where others use them too. With fixed shares every turn would wait for the slowest.</remarks>
internal sealed class BlockDealer
{
    /// <summary>Looking at more would cost a large team more than it gains.</summary>
    private const int MostHelped = 4;

    /// <summary>Keeps the members' counters two cache lines apart.</summary>
    private const int Spacing = 16;

    /// <summary>For each member, the next block of its share, and after that the share's end.</summary>
    private long[] counters = [];
    private int members;
    private long leastPortion;

    /// <summary>Starts a job. A portion has at least <paramref name="leastPortion"/> blocks, unless it is a whole share.</summary>
    public void Deal(BlockRange blocks, int members, long leastPortion)
    {
        counters = counters.Length > Spacing * (members + 1) ? counters : new long[Spacing * (members + 2)];
        (this.members, this.leastPortion) = (members, members == 1 ? blocks.Count : leastPortion);
        for (var member = 0; member < members; member++)
        {
            var index = Spacing * (member + 1);
            (counters[index], counters[index + 1]) = (blocks.From + blocks.Count * member / members, blocks.From + blocks.Count * (member + 1) / members);
        }
    }

    /// <summary>Gives a member its next portion, if any is left. Portions shrink, so that all end together.</summary>
    /// <param name="member">Who asks.</param>
    /// <param name="emptied">How many shares it has found empty in this job; 0 at first.</param>
    /// <param name="portion">Blocks that nobody else gets.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryTake(int member, ref int emptied, out BlockRange portion)
    {
        while (emptied < Math.Min(members, 1 + MostHelped))
        {
            var index = Spacing * ((member + emptied) % members + 1);
            var (from, end) = (Volatile.Read(ref counters[index]), counters[index + 1]);
            portion = new(from, end - from < 2 * leastPortion ? end : from + Math.Max(leastPortion, (end - from) / 3));
            if (from == end)
            {
                emptied++;
            }
            else if (Interlocked.CompareExchange(ref counters[index], portion.To, from) == from)
            {
                return true;
            }
        }

        portion = default;
        return false;
    }
}
