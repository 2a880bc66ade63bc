using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Blond;

/// <summary>Runs points side by side, in their order, on the threads that the present context allows.</summary>
internal static class PointWorkers
{
    /// <summary>The first error that <paramref name="run"/> lets through stops the others at the end of a turn, and is thrown once they have ended.</summary>
    public static void Run(IReadOnlyList<ScanPoint> points, bool oneAtATime, Action<ScanPoint, RunContext, MemoryGate.Seat> run)
    {
        var threads = RunContext.Current.Threads ?? Environment.ProcessorCount;
        var workers = oneAtATime ? 1 : Math.Clamp(points.Count, 1, threads);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(RunContext.Current.Cancellation);
        var (context, memory, waiting) = (RunContext.Current with { Cancellation = stop.Token }, MemoryGate.OfThisMachine(threads, workers), new ConcurrentQueue<ScanPoint>(points));
        Exception? failure = null;
        void Work()
        {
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

        var others = Enumerable.Range(1, workers - 1).Select(_ => StudyThread.Start("scan", Work)).ToList();
        Work();
        others.ForEach(thread => thread.Join());
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
