using System.Collections.Concurrent;

namespace Blond.Tests;

/// <summary>Ranks on threads of this process, which need no MPI.</summary>
internal sealed class ThreadRanks : ITransport
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Job job;

    private ThreadRanks(Job job, int rank) => (this.job, Rank) = (job, rank);

    public string Name => "threads";

    public int Rank { get; }

    public int Count => job.Posted.Length;

    public int WordsInLastSum { get; private set; }

    /// <summary>Asserts that a script gives every rank the tables that it gives one process.</summary>
    public static void SameBits(int count, Func<Table[]> script)
    {
        static long[][] Bits(Table[] tables) =>
            [.. tables.SelectMany(table => table.Columns.Select(column => Array.ConvertAll(table[column.Name], value => BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value))))];
        var alone = Bits(script());
        Assert.All(alone, Assert.NotEmpty);
        foreach (var shared in Run(count, () => Bits(script())))
        {
            Assert.Equal(alone.Length, shared.Length);
            Assert.All(alone.Zip(shared), column => Assert.Equal<long>(column.First.AsSpan(), column.Second.AsSpan()));
        }
    }

    /// <summary>Runs a script on every rank, with particles moving between them all the time, and gives each rank's result.</summary>
    /// <remarks>The script must take what it needs from its simulations: afterwards they cannot be read, since the other ranks are gone.</remarks>
    public static T[] Run<T>(int count, Func<T> script, Balancing balancing = Balancing.Forced)
    {
        var ends = Start(count, _ => script(), balancing);
        return ends.Select(end => end.Error).OfType<Exception>().OrderBy(error => error is RankEndedException).FirstOrDefault() is { } error
            ? throw new AggregateException(error) : [.. ends.Select(end => end.Result!)];
    }

    /// <summary>The same for a script that may fail.</summary>
    public static (T? Result, Exception? Error)[] Start<T>(int count, Func<Ranks, T> script, Balancing balancing = Balancing.Forced)
    {
        using var barrier = new Barrier(count);
        var job = new Job(barrier, new long[count][], []);
        (T?, Exception?) Execute(int rank)
        {
            var ranks = new Ranks(new ThreadRanks(job, rank), "here", balancing);
            using var context = (RunContext.Current with { Ranks = ranks, Threads = 1 }).Enter();
            try
            {
                return (script(ranks), null);
            }
            catch (Exception error)
            {
                return (default, error);
            }
            finally
            {
                ranks.End("");
            }
        }

        return Task.WhenAll(Enumerable.Range(0, count).Select(rank => Task.Factory.StartNew(() => Execute(rank), TaskCreationOptions.LongRunning))).GetAwaiter().GetResult();
    }

    public void Max(Span<long> words) => Reduce(words, Math.Max);

    public void Sum(Span<long> words)
    {
        WordsInLastSum = words.Length;
        Reduce(words, (a, b) => checked(a + b));
    }

    public void Gather(Span<long> words, ReadOnlySpan<int> starts)
    {
        Assert.Equal(words.Length, starts[Count]);
        Exchange(words[starts[Rank]..starts[Rank + 1]]).SelectMany(part => part).ToArray().CopyTo(words);
    }

    // As MPI may, a sender waits for its receiver.
    public void Send(int to, ReadOnlySpan<long> words)
    {
        job.Mail(Rank, to, receipt: false).Add(words.ToArray());
        Assert.True(job.Mail(Rank, to, receipt: true).TryTake(out _, Patience));
    }

    public void Receive(int from, Span<long> words)
    {
        Assert.True(job.Mail(from, Rank, receipt: false).TryTake(out var sent, Patience));
        Assert.Equal(words.Length, sent.Length);
        sent.CopyTo(words);
        job.Mail(from, Rank, receipt: true).Add([]);
    }

    private void Reduce(Span<long> words, Func<long, long, long> join)
    {
        foreach (var (rank, other) in Exchange(words).Index())
        {
            Assert.Equal(words.Length, other.Length);
            for (var i = 0; rank != Rank && i < words.Length; i++)
            {
                words[i] = join(words[i], other[i]);
            }
        }
    }

    private long[][] Exchange(ReadOnlySpan<long> words)
    {
        job.Posted[Rank] = words.ToArray();
        Assert.True(job.Barrier.SignalAndWait(Patience));
        long[][] all = [.. job.Posted];
        Assert.True(job.Barrier.SignalAndWait(Patience));
        return all;
    }

    private sealed record Job(Barrier Barrier, long[][] Posted, ConcurrentDictionary<(int, int, bool), BlockingCollection<long[]>> Boxes)
    {
        public BlockingCollection<long[]> Mail(int from, int to, bool receipt) => Boxes.GetOrAdd((from, to, receipt), _ => []);
    }
}
