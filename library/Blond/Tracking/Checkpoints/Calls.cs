namespace Blond;

/// <summary>The one way by which a script changes a simulation or looks at it. In a study the calls are logged, and on the way back to a checkpoint they are put off.</summary>
/// <remarks>What a callback or a probe does during a call is part of that call: it is neither logged nor counted as a look.</remarks>
internal sealed class Calls
{
    [ThreadStatic]
    private static int depthOnThread;

    private readonly Checkpointer? checkpointer;
    private readonly Action restored;
    private readonly Link link;
    private readonly Lock reading = new();
    private readonly Dictionary<string, int> described = [];
    private volatile bool isBusy, isReading;

    /// <param name="tracker">The state.</param>
    /// <param name="checkpointer">Null outside a study.</param>
    /// <param name="restored">Called when a checkpoint has replaced the state.</param>
    public Calls(Tracker tracker, Checkpointer? checkpointer, Action restored)
    {
        (this.checkpointer, this.restored, link) = (checkpointer, restored, new(this));
        tracker.Beam.Reading = checkpointer is null ? null : Read;
    }

    /// <summary>Whether this thread is inside a call on any simulation. One that is made there has no place in the script's order.</summary>
    public static bool IsInside => depthOnThread > 0;

    /// <summary>Whether a call made now is the script's own, in a study.</summary>
    public bool IsLogging => checkpointer is not null && !isBusy;

    public bool IsReplaying => IsLogging && checkpointer!.Replay is not null;

    /// <summary>How the simulation would stand if no call had been put off; null if none has.</summary>
    public Call? Skipped => isBusy ? null : checkpointer?.Replay?.Skipped;

    /// <summary>The values of a probe, an action or bunches that a call hands over; null if the call is not logged.</summary>
    /// <param name="noun">What it is, for messages, in which each is counted: "probe 2".</param>
    /// <param name="argument">The object.</param>
    public DescribedValues? Describe(string noun, object argument)
    {
        if (!IsLogging)
        {
            return null;
        }

        described[noun] = described.GetValueOrDefault(noun) + 1;
        return new DescribedValues((Invariant($"{noun} {described[noun]}"), argument));
    }

    /// <summary>Notes that the script, or one of its actions, can now change the simulation's copy of an object.</summary>
    public void HandOut(IStateful original, IStateful copy) => checkpointer?.Dependencies.Copies.Add(original, copy, toScript: IsLogging);

    /// <inheritdoc cref="Checkpointer.Obstruct"/>
    public void Obstruct(string reason) => checkpointer?.Obstruct(reason);

    /// <summary>Makes reading a recorded table count as a look.</summary>
    public void Guard(Table table)
    {
        if (checkpointer is not null)
        {
            table.Reading = link.Read;
            checkpointer.Dependencies.History.StandFor(table, Invariant($"recording {described.GetValueOrDefault("probe")}"));
        }
    }

    /// <summary>Makes a call that is no run, or puts it off. <paramref name="prepare"/> is what must be done in its place before a later state is restored.</summary>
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
            link.Hold(this);
            if (isUrgent)
            {
                Read();
            }
        }
        else
        {
            // A call that is refused changes nothing, but a resumed script will repeat it.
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
        Inside(
            () =>
            {
                if (checkpointer.Replay is null)
                {
                    checkpointer.Log(call);
                    run();
                    return;
                }

                var stored = checkpointer.Resume(call, firstTurn);
                link.Hold(null);
                restored();
                if (!stored.Stopped)
                {
                    run();
                }
            },
            "the script has gone on after an error in one of its runs. Avoid that error");
        checkpointer.LookForHiddenState();
    }

    /// <summary>To be called before the script sees any state.</summary>
    /// <remarks>The points of a scan may look side by side, and all wait for the one that catches up. The team's threads are working for that one.</remarks>
    public void Read()
    {
        if (IsLogging || (isReading && !reading.IsHeldByCurrentThread && !Team.IsMember))
        {
            ReadLogged();
        }
    }

    private void ReadLogged()
    {
        lock (reading)
        {
            isReading = true;
            try
            {
                Inside(checkpointer!.Read, "an error has stopped it on the way back to its checkpoint. Resume again");
                link.Hold(null);
            }
            finally
            {
                isReading = false;
            }
        }
    }

    private void Inside(Action action, string reasonOnError)
    {
        var done = false;
        using var listening = checkpointer!.Dependencies.Listen();
        (isBusy, depthOnThread) = (true, depthOnThread + 1);
        try
        {
            action();
            done = true;
        }
        finally
        {
            (isBusy, depthOnThread) = (false, depthOnThread - 1);
            if (!done)
            {
                Obstruct(reasonOnError);
            }
        }
    }

    /// <summary>A table may be kept long after its simulation, and keeps that alive only while it has rows to wait for.</summary>
    private sealed class Link(Calls calls)
    {
        private readonly WeakReference<Calls> weak = new(calls);
        private Calls? held;

        public void Hold(Calls? needed) => held = needed;

        public void Read() => (held ?? (weak.TryGetTarget(out var alive) ? alive : null))?.Read();
    }
}
