namespace Blond;

/// <summary>Which of the threads that share a job this one is.</summary>
/// <param name="Member">Its number, from 0.</param>
/// <param name="Members">How many there are.</param>
internal readonly record struct TeamPlace(int Member, int Members)
{
    /// <summary>Its run of so many items, which all members divide evenly.</summary>
    /// <param name="count">The number of items.</param>
    /// <param name="multiple">Every run starts at a multiple of this.</param>
    public (int From, int To) RunOf(int count, int multiple = 1) => (Start(Member, count, multiple), Start(Member + 1, count, multiple));

    /// <summary>Does a job on a <see cref="Team"/>. With a static function, nothing is allocated.</summary>
    /// <param name="members">The number of threads.</param>
    /// <param name="state">What the function needs.</param>
    /// <param name="part">Does the part of one thread.</param>
    public static void Share<TState>(int members, TState state, Action<TState, TeamPlace> part)
    {
        if (members == 1)
        {
            part(state, new TeamPlace(0, 1));
            return;
        }

        Job<TState>.Run(members, state, part);
    }

    private int Start(int member, int count, int multiple) =>
        member == Members ? count : (int)((long)count * member / Members / multiple * multiple);

    private sealed class Job<TState> : ITeamWork
    {
        // Taken away while it runs, so that a part may share a job of its own.
        [ThreadStatic]
        private static Job<TState>? spare;

        private TState? state;
        private Action<TState, TeamPlace>? part;

        public static void Run(int members, TState state, Action<TState, TeamPlace> part)
        {
            var job = spare ?? new Job<TState>();
            spare = null;
            job.state = state;
            job.part = part;
            Team.Run(job, members);
            job.state = default;
            spare = job;
        }

        public void Execute(int member, int members) => part!(state!, new TeamPlace(member, members));
    }
}
