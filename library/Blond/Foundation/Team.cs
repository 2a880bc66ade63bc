using System.Runtime.CompilerServices;
using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Blond;

/// <summary>Work that several threads share. Each call does the part of one member.</summary>
internal interface ITeamWork
{
    void Execute(int member, int members);
}

/// <summary>
/// Threads that stay awake between turns, because waking a sleeping one takes longer than a small turn. A waiting thread spins,
/// then yields its core, and at last sleeps. Teams are kept for reuse, so a simulation needs no disposing.
/// </summary>
internal sealed class Team
{
    private const int SpinsBeforeYielding = 400;
    private const string ThreadName = "Blond tracking";
    private static readonly long TicksBeforeSleeping = Stopwatch.Frequency / 200;
    private static readonly Stack<Team> Idle = [];
    private static readonly Lock IdleGate = new();

    private readonly List<Member> helpers = [];
    private ITeamWork? work;
    private ExceptionDispatchInfo? failure;

    // The caller's, so that Param and Read in a user's element find the study on every thread.
    private ExecutionContext? context;
    private int members, unfinished;

    /// <summary>Whether this thread is one of a team's own.</summary>
    public static bool IsMember => Thread.CurrentThread.Name == ThreadName;

    /// <summary>Runs every member's part, the first on this thread, and returns when all are done. Allocates nothing once its threads exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(ITeamWork work, int members)
    {
        if (members == 1)
        {
            work.Execute(0, 1);
            return;
        }

        Team? team;
        lock (IdleGate)
        {
            Idle.TryPop(out team);
        }

        var failure = (team ??= new()).Share(work, members);
        lock (IdleGate)
        {
            Idle.Push(team);
        }

        failure?.Throw();
    }

    /// <summary>Calls <paramref name="body"/> for each index, in parallel. If several fail, the error of the lowest index is thrown.</summary>
    public static void For(int count, int threads, Action<int> body)
    {
        var loop = new Loop(count, body);
        Run(loop, Math.Clamp(count, 1, threads));
        Array.Find(loop.Failures, failure => failure is not null)?.Throw();
    }

    private static void Pause(int spins)
    {
        if (spins < SpinsBeforeYielding)
        {
            Thread.SpinWait(1);
        }
        else
        {
            Thread.Yield();
        }
    }

    private ExceptionDispatchInfo? Share(ITeamWork shared, int count)
    {
        while (helpers.Count < count - 1)
        {
            helpers.Add(new Member(this, helpers.Count + 1));
        }

        (work, members, unfinished, failure) = (shared, count, count, null);
        context = ExecutionContext.Capture();
        for (var i = 0; i < count - 1; i++)
        {
            helpers[i].Start();
        }

        // On a busy machine a helper may not get a core for milliseconds. Its part is then done here, which changes no result.
        Execute(0);
        for (var i = 0; i < count - 1; i++)
        {
            if (helpers[i].TryClaim())
            {
                Execute(i + 1);
            }
        }

        for (var spins = 0; Volatile.Read(ref unfinished) != 0; spins = Math.Min(spins + 1, SpinsBeforeYielding))
        {
            Pause(spins);
        }

        work = null;
        context = null;
        return failure;
    }

    private void Execute(int member)
    {
        try
        {
            work!.Execute(member, members);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        Interlocked.Decrement(ref unfinished);
    }

    private sealed class Member
    {
        private const int Waiting = 0, Called = 1, Asleep = 2;
        private readonly object bell = new();
        private int state;

        public Member(Team team, int index) => new Thread(() =>
        {
            ContextCallback execute = _ => team.Execute(index);
            while (true)
            {
                Wait();
                ExecutionContext.Run(team.context ?? ExecutionContext.Capture()!, execute, null);
            }
        })
        { IsBackground = true, Name = ThreadName }.UnsafeStart();

        public void Start()
        {
            if (Interlocked.Exchange(ref state, Called) == Asleep)
            {
                lock (bell)
                {
                    Monitor.Pulse(bell);
                }
            }
        }

        /// <summary>Takes this member's part, if nobody has yet.</summary>
        public bool TryClaim() => Volatile.Read(ref state) == Called && Interlocked.CompareExchange(ref state, Waiting, Called) == Called;

        private void Wait()
        {
            var deadline = Stopwatch.GetTimestamp() + TicksBeforeSleeping;
            for (var spins = 0; !TryClaim(); spins = Math.Min(spins + 1, SpinsBeforeYielding))
            {
                Pause(spins);
                if (spins == SpinsBeforeYielding && Stopwatch.GetTimestamp() > deadline)
                {
                    lock (bell)
                    {
                        if (Interlocked.CompareExchange(ref state, Asleep, Waiting) == Waiting)
                        {
                            Monitor.Wait(bell);
                        }
                    }

                    (spins, deadline) = (0, Stopwatch.GetTimestamp() + TicksBeforeSleeping);
                }
            }
        }
    }

    private sealed class Loop(int count, Action<int> body) : ITeamWork
    {
        private int taken;

        public ExceptionDispatchInfo?[] Failures { get; } = new ExceptionDispatchInfo?[count];

        public void Execute(int member, int members)
        {
            for (int index; (index = Interlocked.Increment(ref taken) - 1) < count;)
            {
                try
                {
                    body(index);
                }
                catch (Exception error)
                {
                    Failures[index] = ExceptionDispatchInfo.Capture(error);
                    return;
                }
            }
        }
    }
}
