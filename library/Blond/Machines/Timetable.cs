using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>
/// Answers <see cref="Ring.At"/> and <see cref="Ring.TurnAt"/>. It remembers every few thousandth tick,
/// so that a loop over turns does not run the clock from zero each time.
/// </summary>
internal sealed class Timetable
{
    private const int Stride = 4096;
    private const double MostTurns = 2e9;
    private static readonly ConditionalWeakTable<Ring, Timetable> Known = [];

    private readonly Clock clock;
    private readonly Lock gate = new();

    // Entry i is the tick of turn i · Stride.
    private readonly List<Tick> marks;

    // The answer to the last question, from which a loop over rising turns goes on.
    private Tick latest;

    private Timetable(Ring ring)
    {
        clock = new Clock(ring);
        latest = clock.Start();
        marks = [latest];
    }

    public static Timetable Of(Ring ring) => Known.GetValue(ring, key => new Timetable(key));

    public Tick AtTurn(long turn) => First(turn, double.NegativeInfinity);

    public Tick AtTime(double time)
    {
        var start = AtTurn(0).State;
        RequireWithinReach(start, time);
        return First(turn: 0, time);
    }

    /// <summary>
    /// Whether the clock shows <paramref name="time"/> or later, forgiving the rounding of a whole number of periods.
    /// </summary>
    public static bool HasReached(in RingState state, double time) => state.Time >= time - 1e-6 * state.RevolutionPeriod;

    /// <summary>Refuses a time that the clock would take minutes to count to: it is nearly always a mistake in the units.</summary>
    public static void RequireWithinReach(in RingState state, double time)
    {
        var turns = (time - state.Time) / state.RevolutionPeriod;
        if (turns > MostTurns)
        {
            throw new InputException(
                $"The time {Format.Plain(time, "s")} lies about {Format.Plain(turns, digits: 2)} turns ahead, " +
                $"and the limit is {Format.Plain(MostTurns)}. Give it in s, as in 20.ms.");
        }
    }

    /// <summary>The first tick that has reached both a turn and a time in s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tick First(long turn, double time)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Reached(in Tick tick) => tick.State.Turn >= turn && HasReached(tick.State, time);

        lock (gate)
        {
            var lastMarkBefore = marks.FindLastIndex(tick => !Reached(tick));
            var mark = marks[Math.Max(0, lastMarkBefore)];
            var latestIsNearer = latest.State.Turn > mark.State.Turn && !Reached(latest);
            var tick = latestIsNearer ? latest : mark;
            while (!Reached(tick))
            {
                tick = clock.Next(tick);
                if (tick.State.Turn == (long)marks.Count * Stride)
                {
                    marks.Add(tick);
                    Host.StopIfCancelled();
                }
            }

            latest = tick;
            return tick;
        }
    }
}
