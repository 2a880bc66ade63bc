namespace Blond;

/// <summary>What is to happen between turns. The planner tracks straight to the next entry, so entries cost nothing in between.</summary>
internal sealed class Schedule
{
    private readonly List<Entry> entries = [];

    /// <summary>Calls an action at the turns from + k · every, up to and including <paramref name="until"/>.</summary>
    public void Add(long every, long from, long? until, Action action) => entries.Add(new(every, from, until ?? long.MaxValue, action));

    /// <summary>The first turn after this one at which anything is due.</summary>
    public long NextAfter(long turn)
    {
        var next = long.MaxValue;
        foreach (var (every, from, until, _) in entries)
        {
            var wait = turn < from ? from - turn : every - (turn - from) % every;
            next = wait <= until - turn ? Math.Min(next, turn + wait) : next;
        }

        return next;
    }

    /// <summary>Calls what is due, in the order added. An entry that one of them adds waits for its next turn.</summary>
    public void RunDue(long turn)
    {
        for (int i = 0, count = entries.Count; i < count; i++)
        {
            if (IsDue(turn, entries[i].Every, entries[i].From, entries[i].Until))
            {
                entries[i].Action();
            }
        }
    }

    public static bool IsDue(long turn, long every, long from, long? until) => turn >= from && !(turn > until) && (turn - from) % every == 0;

    private readonly record struct Entry(long Every, long From, long Until, Action Action);
}
