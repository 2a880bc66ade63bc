using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Blond;

/// <summary>Runs points side by side, in their order, on the threads that the present context allows.</summary>
internal static class PointWorkers
{
    /// <summary>Calls <paramref name="run"/> for each point.</summary>
    /// <remarks>
    /// The first error that <paramref name="run"/> throws stops the other points at the end of a turn.
    /// It is thrown again here once they have ended.
    /// </remarks>
    public static void Run(IReadOnlyList<ScanPoint> points, bool oneAtATime, Action<ScanPoint, RunContext, MemoryGate.Seat> run)
    {
        var threads = Host.Threads;
        var workers = oneAtATime ? 1 : AddressSpace.ThreadsThatFit(Math.Clamp(points.Count, 1, threads), StudyThread.StackBytes);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(RunContext.Current.Cancellation);
        var shared = RunContext.Current with { Cancellation = stop.Token };
        var memory = MemoryGate.OfThisMachine(threads, workers);
        var waiting = new ConcurrentQueue<ScanPoint>(points);
        Exception? failure = null;

        void Work(int worker)
        {
            var context = shared with { Worker = WorkerPlace.Of(shared).Split(worker, workers) };
            try
            {
                while (waiting.TryDequeue(out var point))
                {
                    stop.Token.ThrowIfCancellationRequested();
                    using var seat = memory.Enter(context);
                    run(point, context, seat);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, error, null);
                stop.Cancel();
            }
        }

        // The calling thread is one of the workers.
        List<Thread> otherWorkers = [];
        foreach (var worker in Enumerable.Range(1, workers - 1))
        {
            otherWorkers.Add(StudyThread.Start("scan", () => Work(worker)));
        }

        Work(0);
        foreach (var thread in otherWorkers)
        {
            thread.Join();
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
