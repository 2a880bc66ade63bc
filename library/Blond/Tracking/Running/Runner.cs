using System.Diagnostics;

namespace Blond;

/// <summary>Cuts a run into slices, and between them serves recorders, callbacks, progress, signals and checkpoints.</summary>
internal sealed class Runner(Conductor conductor, Checkpointer? checkpointer)
{
    /// <summary>Slices of this many seconds keep Ctrl+C and the progress bar prompt, whatever a turn costs.</summary>
    private const double SliceTime = 0.1;

    /// <summary>A slice is at most so many times as long as the one before, in turns.</summary>
    private const double MostSliceGrowth = 8;

    private const long MostTurnsPerSlice = 1 << 20;

    private readonly TrackedBeams beams = conductor.Beams;
    private readonly SimulationSummary summary = conductor.Summary;

    private readonly CopyChecks[] copyChecks =
        [.. conductor.Beams.All.Select(beam => CopyChecks.Start(beam.View, beam.Warnings)).OfType<CopyChecks>()];

    private long turnsPerSlice = 1;
    private bool running;
    private bool stopping;

    public Schedule Callbacks { get; } = new();

    private RingState State => beams.Cycle.State;

    public void Stop() => stopping = true;

    public void RequireIdle()
    {
        if (running)
        {
            throw new InputException(Invariant($"Run or LoadCheckpoint was called at turn {State.Turn} ") +
                "from inside a run of the same simulation. Call it after that run has ended.");
        }
    }

    public void RunTo(long last)
    {
        stopping = false;
        Run(last, until: null);
        Finish();
    }

    /// <summary>Runs to the first turn at which the clock has reached a time in s.</summary>
    public void RunUntil(double time)
    {
        if (time < State.Time - State.RevolutionPeriod)
        {
            throw new InputException($"The time to run until is {Format.Quantity(time, "s")}, " +
                $"but the clock already shows {Format.Quantity(State.Time, "s")}. " +
                "Give a time on the ring's clock, not a duration.");
        }

        Timetable.RequireWithinReach(State, time);
        stopping = false;

        // A knob that a callback turns can change the period, so the turns are counted again until the time has come.
        while (!stopping && !Timetable.HasReached(State, time))
        {
            Run(State.Turn + beams.Cycle.TurnsUntil(time), time);
        }

        Finish();
    }

    // This is a method of its own so that a run without an observer allocates no closure.
    private Func<RunEstimate> EstimateOf(long turns) => () => CostEstimate.Of(conductor, turns);

    private void Run(long last, double? until)
    {
        var context = RunContext.Current;
        var first = State.Turn;
        beams.RequireReach(last - first);
        context.Observer?.RunStarting(summary, last - first, EstimateOf(last - first));
        var start = Stopwatch.GetTimestamp();
        running = true;
        try
        {
            Track(first, last, until, context);
            beams.Conclude();
        }
        finally
        {
            running = false;
            context.Observer?.RunEnded(summary, State.Turn - first, Stopwatch.GetElapsedTime(start));
        }
    }

    private void Finish()
    {
        if (checkpointer is null)
        {
            return;
        }

        checkpointer.Update(unfinished: false, stopping);
        if (Agree(interrupted: false, checkpointer.IsDueAtEnd).Checkpoint)
        {
            checkpointer.Write(unfinished: false, stopping);
        }
    }

    /// <summary>Everything that depends on a clock or a signal is decided here, so that all ranks decide alike.</summary>
    private (bool Interrupted, bool Checkpoint) Agree(bool interrupted, bool checkpoint)
    {
        // The ranks take the largest of each vote. The slice is negated, so that they take the shortest.
        Span<long> votes = [interrupted ? 1 : 0, checkpoint ? 1 : 0, -turnsPerSlice];
        beams.Ranks?.Max(votes);
        turnsPerSlice = -votes[2];
        return (votes[0] == 1, votes[1] == 1);
    }

    private void Track(long first, long last, double? until, RunContext context)
    {
        var reported = Stopwatch.GetTimestamp();
        var recorders = conductor.Recorders.Schedule;
        var ticksPerSlice = Math.Min(SliceTime, conductor.Options.CheckpointEvery) * Stopwatch.Frequency;
        while (!HasEnded(last, until))
        {
            ServeSignalsAndCheckpoints(context);

            var before = State.Turn;
            var start = Stopwatch.GetTimestamp();
            var nextDue = Math.Min(recorders.NextAfter(before), Callbacks.NextAfter(before));
            var turnsToNextHalt = Math.Min(last, nextDue) - before;
            beams.Advance(Math.Min(TurnsInSlice(until), turnsToNextHalt));

            var now = Stopwatch.GetTimestamp();
            var turnsInSliceTime = ticksPerSlice * (State.Turn - before) / (now - start + 1);
            var mostTurns = Math.Min(MostSliceGrowth * turnsPerSlice, MostTurnsPerSlice);
            turnsPerSlice = (long)Math.Clamp(turnsInSliceTime, 1, mostTurns);

            Array.ForEach(copyChecks, checks => checks.BeforeLooks());
            recorders.RunDue(State.Turn);
            Callbacks.RunDue(State.Turn);
            Array.ForEach(copyChecks, checks => checks.AfterLooks());
            checkpointer?.Tracked(Stopwatch.GetElapsedTime(start).TotalSeconds + double.Epsilon);
            if (now - reported > Stopwatch.Frequency / 12)
            {
                context.Observer?.Advanced(summary, State.Turn - first);
                reported = now;
            }
        }
    }

    private bool HasEnded(long last, double? until) =>
        State.Turn >= last || stopping || (until is { } time && Timetable.HasReached(State, time));

    private void ServeSignalsAndCheckpoints(RunContext context)
    {
        var (interrupted, checkpoint) = Agree(context.Cancellation.IsCancellationRequested, checkpointer?.IsDue == true);
        if (interrupted)
        {
            context.Interrupt?.Invoke();
            checkpointer?.Interrupt();
            throw new OperationCanceledException(context.Cancellation);
        }

        if (checkpoint)
        {
            checkpointer!.Write(unfinished: true, stopped: false);
        }
    }

    /// <param name="until">The time in s at which the run ends, if it ends by the clock.</param>
    private long TurnsInSlice(double? until)
    {
        if (until is not { } time)
        {
            return turnsPerSlice;
        }

        // A knob may have lengthened the period since the turns were counted, so a time is approached by halves.
        var halfOfTurnsLeft = (time - State.Time) / (2 * State.RevolutionPeriod);
        return (long)Math.Clamp(halfOfTurnsLeft, 1, turnsPerSlice);
    }
}
