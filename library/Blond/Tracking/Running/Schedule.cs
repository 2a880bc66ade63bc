namespace Blond;

/// <summary>What is to happen between turns.</summary>
/// <remarks>The <see cref="Runner"/> tracks straight to the next entry that is due, so entries cost nothing in between.</remarks>
internal sealed class Schedule
{
    private readonly List<Entry> entries = [];

    /// <summary>Calls an action at the turns from + k · every, up to and including <paramref name="until"/>.</summary>
    public void Add(long every, long from, long? until, Action action) =>
        entries.Add(new Entry(every, from, until ?? long.MaxValue, action));

    /// <summary>The first turn after this one at which anything is due.</summary>
    public long NextAfter(long turn)
    {
        var next = long.MaxValue;
        foreach (var (every, from, until, _) in entries)
        {
            var wait = turn < from ? from - turn : every - (turn - from) % every;
            if (wait <= until - turn)
            {
                next = Math.Min(next, turn + wait);
            }
        }

        return next;
    }

    /// <summary>Calls what is due, in the order added. An entry that one of them adds waits for its next turn.</summary>
    public void RunDue(long turn)
    {
        var count = entries.Count;
        for (var index = 0; index < count; index++)
        {
            var entry = entries[index];
            if (IsDue(turn, entry.Every, entry.From, entry.Until))
            {
                entry.Action();
            }
        }
    }

    public static bool IsDue(long turn, long every, long from, long? until) =>
        turn >= from && (until is null || turn <= until) && (turn - from) % every == 0;

    private readonly record struct Entry(long Every, long From, long Until, Action Action);
}
