namespace Blond;

/// <summary>The one way by which a script changes a simulation or looks at it.</summary>
/// <remarks>
/// In a study the calls are logged, and on the way back to a checkpoint they are put off (see <see cref="Replay"/>).
/// What a callback or a probe does during a call is part of that call: it is neither logged nor counted as a look.
/// </remarks>
internal sealed class Calls
{
    [ThreadStatic]
    private static int depthOnThread;

    private readonly Checkpointer? checkpointer;
    private readonly Action restored;
    private readonly TableLink tableLink;
    private readonly Lock readLock = new();
    private readonly Dictionary<string, int> countsByNoun = [];
    private volatile bool isInCall;
    private volatile bool isReading;

    /// <param name="beams">The state.</param>
    /// <param name="checkpointer">Null outside a study.</param>
    /// <param name="restored">Called when a checkpoint has replaced the state.</param>
    public Calls(TrackedBeams beams, Checkpointer? checkpointer, Action restored)
    {
        this.checkpointer = checkpointer;
        this.restored = restored;
        tableLink = new TableLink(this);
        foreach (var tracker in beams.All)
        {
            tracker.Beam.Reading = checkpointer is null ? null : Read;
        }
    }

    /// <summary>Whether this thread is inside a call on any simulation.</summary>
    /// <remarks>A simulation that is made there has no place in the script's order of simulations, and so gets no checkpoints.</remarks>
    public static bool IsInside => depthOnThread > 0;

    /// <summary>Whether a call made now is the script's own, in a study.</summary>
    public bool IsLogging => checkpointer is not null && !isInCall;

    public bool IsReplaying => IsLogging && checkpointer!.Replay is not null;

    /// <summary>How the simulation would stand if no call had been put off; null if none has.</summary>
    public Call? Skipped => isInCall ? null : checkpointer?.Replay?.Skipped;

    /// <summary>The values of a probe, an action or bunches that a call hands over; null if the call is not logged.</summary>
    /// <param name="noun">What it is. Messages count the arguments of each noun: "probe 2".</param>
    /// <param name="argument">The object.</param>
    public DescribedValues? Describe(string noun, object argument)
    {
        if (!IsLogging)
        {
            return null;
        }

        var number = countsByNoun.GetValueOrDefault(noun) + 1;
        countsByNoun[noun] = number;
        return new DescribedValues((Invariant($"{noun} {number}"), argument));
    }

    /// <summary>Notes that the script, or one of its actions, can now change the simulation's copy of an object.</summary>
    public void HandOut(IStateful original, IStateful copy) => checkpointer?.Dependencies.Copies.Add(original, copy, toScript: IsLogging);

    /// <inheritdoc cref="Checkpointer.Obstruct"/>
    public void Obstruct(string reason) => checkpointer?.Obstruct(reason);

    /// <summary>Makes reading a recorded table count as a look at the simulation.</summary>
    public void Guard(Table table)
    {
        if (checkpointer is not null)
        {
            table.Reading = tableLink.Read;
            var role = Invariant($"recording {countsByNoun.GetValueOrDefault("probe")}");
            checkpointer.Dependencies.History.StandFor(table, role);
        }
    }

    /// <summary>Makes a call that is no run, or puts it off.</summary>
    /// <param name="call">As the script made it.</param>
    /// <param name="make">Carries the call out.</param>
    /// <param name="prepare">What must be done in place of <paramref name="make"/> before a later state is restored.</param>
    /// <param name="argument">What <see cref="Describe"/> gave, if the call hands anything over.</param>
    public void Make(Call call, Action make, Action? prepare = null, DescribedValues? argument = null)
    {
        if (!IsLogging)
        {
            if (call.Kind is CallKind.Record or CallKind.Every)
            {
                Obstruct($"an action of Every has called {call.Kind}. Call it before the run");
            }

            make();
            return;
        }

        call = checkpointer!.BeforeCall(call, argument);
        if (checkpointer.Replay is { } replay)
        {
            var isUrgent = replay.Skip(call, argument, make, prepare);
            tableLink.Hold(this);
            if (isUrgent)
            {
                Read();
            }
        }
        else
        {
            // A call that is refused changes nothing and is not logged, but a resumed script would make it again.
            Inside(make, $"the script has gone on after an error in {call}. Avoid that error");
            checkpointer.Log(call);
            checkpointer.LookForHiddenState();
        }
    }

    /// <summary>Makes a run, puts it off, or goes on with it from the checkpoint.</summary>
    /// <param name="call">As the script made it.</param>
    /// <param name="firstTurn">The turn at which it starts.</param>
    /// <param name="run">Tracks from wherever the simulation is to the end of this run.</param>
    public void Run(Call call, long firstTurn, Action run)
    {
        if (checkpointer is null)
        {
            run();
            return;
        }

        if (checkpointer.Replay is { IsAtEnd: false })
        {
            Make(call, run);
            return;
        }

        call = checkpointer.BeforeCall(call, argument: null);
        Inside(() => RunOrResume(call, firstTurn, run), "the script has gone on after an error in one of its runs. Avoid that error");
        checkpointer.LookForHiddenState();
    }

    /// <summary>To be called before the script sees any state. Calls that were put off are made now.</summary>
    /// <remarks>
    /// The points of a scan may look at one simulation from several threads. The first makes the calls, and the others wait for it.
    /// The threads of the <see cref="Team"/> must not wait, since they track the particles for that first thread.
    /// </remarks>
    public void Read()
    {
        if (IsLogging || MustWaitForReader())
        {
            ReadLogged();
        }
    }

    private bool MustWaitForReader() => isReading && !readLock.IsHeldByCurrentThread && !Team.IsMember;

    private void RunOrResume(Call call, long firstTurn, Action run)
    {
        if (checkpointer!.Replay is null)
        {
            checkpointer.Log(call);
            run();
            return;
        }

        var stored = checkpointer.Resume(call, firstTurn);
        tableLink.Release();
        restored();
        if (!stored.Stopped)
        {
            run();
        }
    }

    private void ReadLogged()
    {
        lock (readLock)
        {
            isReading = true;
            try
            {
                Inside(checkpointer!.Read, "an error has stopped it on the way back to its checkpoint. Resume again");
                tableLink.Release();
            }
            finally
            {
                isReading = false;
            }
        }
    }

    /// <summary>Does the work of one call. If that throws, the simulation gets no more checkpoints, for the reason given.</summary>
    private void Inside(Action action, string reasonOnError)
    {
        var hasSucceeded = false;
        using var listening = checkpointer!.Dependencies.Listen();
        isInCall = true;
        depthOnThread++;
        try
        {
            action();
            hasSucceeded = true;
        }
        finally
        {
            isInCall = false;
            depthOnThread--;
            if (!hasSucceeded)
            {
                Obstruct(reasonOnError);
            }
        }
    }

    /// <summary>The way from a recorded table back to <see cref="Calls.Read"/>.</summary>
    /// <remarks>
    /// A script may keep a table long after it has dropped the simulation, so the reference is weak. While calls are put off
    /// the table still lacks rows that only the simulation can give, and <see cref="Hold"/> then keeps the simulation alive.
    /// </remarks>
    private sealed class TableLink(Calls calls)
    {
        private readonly WeakReference<Calls> weak = new(calls);
        private Calls? held;

        public void Hold(Calls needed) => held = needed;

        public void Release() => held = null;

        public void Read()
        {
            var target = held;
            if (target is not null || weak.TryGetTarget(out target))
            {
                target.Read();
            }
        }
    }
}
