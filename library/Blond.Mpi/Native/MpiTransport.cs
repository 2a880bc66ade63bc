using System.Diagnostics;

namespace Blond;

/// <summary>The messages of <see cref="ITransport"/> as calls of MPI. An error inside the library ends the job, as is its default.</summary>
internal sealed unsafe class MpiTransport : ITransport
{
    private const int Serialized = 2;

    private static readonly long TicksBeforeYielding = Stopwatch.Frequency / 20_000, TicksBeforeSleeping = Stopwatch.Frequency / 50;

    private readonly MpiLibrary mpi;
    private readonly delegate* unmanaged<nint, long*, int, nint, nint, nint, int> allreduce;
    private readonly delegate* unmanaged<nint, long*, int, nint, nint, nint, nint*, int> startAllreduce;
    private readonly delegate* unmanaged<nint*, int*, nint, int> test;
    private readonly delegate* unmanaged<nint, int, nint, long*, int*, int*, nint, nint, int> allgatherv;
    private readonly delegate* unmanaged<long*, int, nint, int, int, nint, int> send;
    private readonly delegate* unmanaged<long*, int, nint, int, int, nint, nint, int> receive;
    private readonly int[] counts;

    /// <exception cref="InputException">The library does not belong to the launcher.</exception>
    public MpiTransport(MpiLibrary mpi, Launch launch)
    {
        (this.mpi, Name) = (mpi, mpi.Version);
        allreduce = (delegate* unmanaged<nint, long*, int, nint, nint, nint, int>)mpi["MPI_Allreduce"];
        startAllreduce = (delegate* unmanaged<nint, long*, int, nint, nint, nint, nint*, int>)mpi["MPI_Iallreduce"];
        test = (delegate* unmanaged<nint*, int*, nint, int>)mpi["MPI_Test"];
        allgatherv = (delegate* unmanaged<nint, int, nint, long*, int*, int*, nint, nint, int>)mpi["MPI_Allgatherv"];
        send = (delegate* unmanaged<long*, int, nint, int, int, nint, int>)mpi["MPI_Send"];
        receive = (delegate* unmanaged<long*, int, nint, int, int, nint, nint, int>)mpi["MPI_Recv"];

        int provided, rank, count;
        ((delegate* unmanaged<nint, nint, int, int*, int>)mpi["MPI_Init_thread"])(0, 0, Serialized, &provided);
        ((delegate* unmanaged<nint, int*, int>)mpi["MPI_Comm_rank"])(mpi.World, &rank);
        ((delegate* unmanaged<nint, int*, int>)mpi["MPI_Comm_size"])(mpi.World, &count);
        (Rank, Count, counts) = (rank, count, new int[count]);
        var matchesLauncher = launch.Count is null ? rank == launch.Rank : count == launch.Count;
        if (!matchesLauncher)
        {
            Finish();
            throw new InputException(
                Invariant($"{launch.Started}, but {mpi.File} ({Name}) sees {count}: ") +
                "the library does not match the launcher, and each would run the whole study alone. " +
                $"Use the mpirun that came with that library, or set {MpiLibrary.Variable} to the launcher's own. " +
                Launch.TaskFarmAdvice);
        }

        if (provided < Serialized)
        {
            Finish();
            throw new InputException(
                $"{mpi.File} ({Name}) was built without support for threads. Use a build that has MPI_THREAD_SERIALIZED.");
        }
    }

    public string Name { get; }

    public int Rank { get; }

    public int Count { get; }

    public void Max(Span<long> words)
    {
        fixed (long* start = words)
        {
            var (request, done, began) = ((nint)0, 0, Stopwatch.GetTimestamp());
            startAllreduce(mpi.InPlace, start, words.Length, mpi.Int64, mpi.Max, mpi.World, &request);
            for (test(&request, &done, mpi.NoStatus); done == 0; test(&request, &done, mpi.NoStatus))
            {
                var waited = Stopwatch.GetTimestamp() - began;
                if (waited > TicksBeforeSleeping)
                {
                    Thread.Sleep(1);
                }
                else if (waited > TicksBeforeYielding)
                {
                    Thread.Yield();
                }
            }
        }
    }

    public void Sum(Span<long> words)
    {
        fixed (long* start = words)
        {
            allreduce(mpi.InPlace, start, words.Length, mpi.Int64, mpi.Sum, mpi.World);
        }
    }

    public void Gather(Span<long> words, ReadOnlySpan<int> starts)
    {
        for (var rank = 0; rank < Count; rank++)
        {
            counts[rank] = starts[rank + 1] - starts[rank];
        }

        fixed (long* all = words)
        fixed (int* lengths = counts, places = starts)
        {
            if (words.Length > 0)
            {
                allgatherv(mpi.InPlace, 0, mpi.Int64, all, lengths, places, mpi.Int64, mpi.World);
            }
        }
    }

    public void Send(int to, ReadOnlySpan<long> words)
    {
        fixed (long* start = words)
        {
            send(start, words.Length, mpi.Int64, to, 0, mpi.World);
        }
    }

    public void Receive(int from, Span<long> words)
    {
        fixed (long* start = words)
        {
            receive(start, words.Length, mpi.Int64, from, 0, mpi.World, mpi.NoStatus);
        }
    }

    /// <summary>Ends all ranks at once, with this exit code for the job.</summary>
    public void Abort(int code) => ((delegate* unmanaged<nint, int, int>)mpi["MPI_Abort"])(mpi.World, code);

    /// <summary>Every rank must come here. One that ends without makes the launcher end them all.</summary>
    public void Finish() => ((delegate* unmanaged<int>)mpi["MPI_Finalize"])();
}
