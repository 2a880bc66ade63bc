using System.Diagnostics;
using System.Globalization;

namespace Blond;

/// <summary>Lets points run side by side only while memory allows. One point may always run, however large.</summary>
/// <param name="budget">The bytes that the points may take together.</param>
/// <param name="threads">The threads that the points share.</param>
/// <param name="workers">The most points at once.</param>
/// <param name="used">Measures the bytes that the points take now.</param>
internal sealed class MemoryGate(long budget, int threads, int workers, Func<long> used)
{
    /// <summary>The environment variable for a limit in bytes that the system does not show, such as a batch job's.</summary>
    public const string LimitVariable = "BLOND_MEMORY";

    private const double UsableFraction = 0.8;

    /// <summary>Far beyond any memory, and small enough that sums of reservations cannot overflow.</summary>
    private const double LargestReservation = 1e15;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private readonly object gate = new();

    /// <summary>The bytes that the running points have reserved.</summary>
    private long reserved;

    /// <summary>The bytes of finished points, which the garbage collector may not have freed yet.</summary>
    private long uncollected;

    /// <summary>When the memory was last found to be within the budget, as a <see cref="Stopwatch"/> timestamp.</summary>
    private long lastMeasured;

    /// <summary>The number of running points.</summary>
    private int seated;

    public static MemoryGate OfThisMachine(int threads, int workers)
    {
        var usedAtStart = Environment.WorkingSet;
        var free = Math.Max(FreeBytes(usedAtStart), 0);
        var ranksOnMachine = RunContext.Current.Ranks?.CountOnMachine ?? 1;
        var budget = (long)(UsableFraction * free / ranksOnMachine);

        // The stacks of the threads may take the other half.
        budget = Math.Min(budget, AddressSpace.Spare / 2 ?? long.MaxValue);
        return new MemoryGate(budget, threads, workers, used: () => Environment.WorkingSet - usedAtStart);
    }

    /// <summary>Waits while the running points fill the memory with what no simulation announces, such as recordings.</summary>
    public Seat Enter(RunContext context)
    {
        lock (gate)
        {
            while (seated > 0 && Stopwatch.GetElapsedTime(lastMeasured) > Poll)
            {
                if (used() <= budget)
                {
                    // Measuring costs more than a small point, so a good answer stands for a while.
                    lastMeasured = Stopwatch.GetTimestamp();
                    break;
                }

                Wait(context.Cancellation);
            }

            seated++;
            return new Seat(this, context, threads / workers);
        }
    }

    private static long FreeBytes(long usedByProcess)
    {
        if (long.TryParse(Environment.GetEnvironmentVariable(LimitVariable), CultureInfo.InvariantCulture, out var limit))
        {
            return limit - usedByProcess;
        }

        var freeForRuntime = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - usedByProcess;
        return Math.Min(freeForRuntime, FreeOnLinux() ?? long.MaxValue);
    }

    private static long? FreeOnLinux()
    {
        const string memoryList = "/proc/meminfo";
        if (!File.Exists(memoryList))
        {
            return null;
        }

        var lines = File.ReadLines(memoryList);
        var available = lines.FirstOrDefault(line => line.StartsWith("MemAvailable:", StringComparison.Ordinal));
        if (available is null)
        {
            return null;
        }

        var kibibytes = available.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1];
        return 1024 * long.Parse(kibibytes, CultureInfo.InvariantCulture);
    }

    /// <summary>Reserves memory for a simulation, and returns its threads: where few points fit, each gets more.</summary>
    private int Reserve(long bytes, bool mayWait, CancellationToken cancellation)
    {
        lock (gate)
        {
            while (mayWait && reserved > 0 && reserved + bytes > budget)
            {
                Wait(cancellation);
            }

            // The particles of a finished point are freed only once the collector has found them.
            if (uncollected > 0 && reserved + uncollected + bytes > budget)
            {
                GC.Collect();
                GC.WaitForPendingFinalizers();
                uncollected = 0;
            }

            reserved += bytes;
            var pointsThatFit = budget / Math.Max(bytes, 1);
            return threads / (int)Math.Clamp(pointsThatFit, 1, workers);
        }
    }

    private void Release(long bytes)
    {
        lock (gate)
        {
            reserved -= bytes;
            uncollected += bytes;
            seated--;
            Monitor.PulseAll(gate);
        }
    }

    private void Wait(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Monitor.Wait(gate, Poll);
    }

    /// <summary>The place of one running point.</summary>
    public sealed class Seat(MemoryGate memory, RunContext outer, int threads) : IDisposable
    {
        private readonly Lock gate = new();
        private long held;

        public int Threads => threads;

        /// <summary>See <see cref="IRunObserver.Admit"/>. A point is taken to need the room of its largest simulation.</summary>
        /// <remarks>Only a point that holds nothing waits, so that no two wait for each other.</remarks>
        public int Admit(long macroparticles)
        {
            lock (gate)
            {
                outer.Observer?.Admit(macroparticles);
                var needed = (long)Math.Min(MemoryRoom.HostBytesPerParticle * macroparticles, LargestReservation);
                var more = Math.Max(0, needed - held);
                var grantedThreads = memory.Reserve(more, mayWait: held == 0, outer.Cancellation);
                held += more;
                threads = Math.Max(threads, grantedThreads);
                return threads;
            }
        }

        public void Dispose() => memory.Release(held);
    }
}
