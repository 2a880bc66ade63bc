using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Blond;

/// <summary>The ranks of a job. Every exchange begins with a meeting of one fixed size, at which they compare what they are about to do.</summary>
/// <remarks>So a rank that has failed or taken another path is noticed at the next exchange, where a bare transport would wait for ever.</remarks>
internal sealed class Ranks : IRanks
{
    public const string SamePath = "Under mpirun all ranks must do the same. Look for a choice that depends on the clock, an unseeded Random or a file that changes, or for a caught error.";

    /// <summary>How many values a meeting can carry.</summary>
    public const int Carried = 4;

    private const int Header = 3;

    private readonly ITransport transport;
    private readonly string machine;
    private int busy;
    private int? ended;

    /// <param name="transport">Carries the messages.</param>
    /// <param name="machine">The name of this rank's machine.</param>
    /// <param name="balancing">When particles move between ranks.</param>
    public Ranks(ITransport transport, string machine, Balancing balancing = Balancing.On)
    {
        (this.transport, this.machine, Balancing) = (transport, machine, balancing);
        var machines = GatherTexts(machine);
        (RankOnMachine, CountOnMachine, Machines) = (machines.Take(Rank).Count(name => name == machine), machines.Count(name => name == machine), machines.Distinct().Count());
    }

    public int Rank => transport.Rank;

    public int Count => transport.Count;

    public int RankOnMachine { get; }

    public int CountOnMachine { get; }

    public int Machines { get; }

    public Balancing Balancing { get; }

    /// <summary>The macroparticles that balancing has moved so far, in all simulations.</summary>
    public long Moved { get; set; }

    public override string ToString() => $"{Format.Count(Count, "rank")} of {transport.Name} on {Format.Count(Machines, "machine")}";

    /// <summary>How many ranks, this one included, give the same text.</summary>
    public int CountAlike(string text)
    {
        using var meeting = Meet(Errand.Gather);
        return GatherTexts(text).Count(other => other == text);
    }

    /// <summary>How many ranks, this one included, keep their particles in the same memory. On a machine, memories are told apart by their names.</summary>
    public int CountSharing(MemoryRoom room) => (CountAlike($"{machine} {room.Name}") + room.PerMachine - 1) / room.PerMachine;

    public IEngine Share(LocalEngine engine) => new SharedEngine(engine, this);

    public void Sum(Span<long> values)
    {
        using var meeting = Meet(((Intent)Errand.Sum).With(values.Length));
        transport.Sum(values);
    }

    public void Max(Span<long> values)
    {
        using var meeting = Meet(((Intent)Errand.Max).With(values.Length), values.Length <= Carried ? values : []);
        if (values.Length > Carried)
        {
            transport.Max(values);
        }
    }

    public void Broadcast(Span<long> values)
    {
        using var meeting = Meet(((Intent)Errand.Broadcast).With(values.Length));
        transport.Gather(values, [0, .. Enumerable.Repeat(values.Length, Count)]);
    }

    public T[] Gather<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        using var meeting = Meet(((Intent)Errand.Gather).With(Unsafe.SizeOf<T>()));
        return [.. GatherEach(values).SelectMany(part => part)];
    }

    /// <summary>Waits for all ranks, and replaces each of at most <see cref="Carried"/> values by its highest. Further messages may follow until the result is disposed.</summary>
    /// <exception cref="RankEndedException">Another rank has called <see cref="End"/>.</exception>
    /// <exception cref="TrackingException">The ranks are about to do different things.</exception>
    public Meeting Meet(Intent intent, scoped Span<long> highest = default)
    {
        if (RunContext.Current.IsOnOneRank)
        {
            throw BeamOutOfReach.Refusal();
        }

        var meeting = Enter();
        var agreed = ended is null && Compare(intent, highest, ending: false);
        if (ended is not null || !agreed)
        {
            meeting.Dispose();
            throw ended is { } rank ? new RankEndedException(rank) : new TrackingException($"The ranks no longer run the same simulation. {SamePath}");
        }

        return meeting;
    }

    /// <summary>Leaves the job, whatever the others are doing, and waits until they have too. It gives the last words of every rank.</summary>
    public string[] End(string lastWords)
    {
        using var meeting = Enter();
        if (ended is null)
        {
            Compare(Errand.End, [], ending: true);
        }

        // The others may still have to unwind, and only this kind of message waits without spinning.
        transport.Max([0]);
        return GatherTexts(lastWords);
    }

    private Meeting Enter() => Interlocked.Exchange(ref busy, 1) == 0 ? new(this)
        : throw new InputException("Two threads of the script are using simulations at once, which ranks cannot share. Run them one after the other, or as the points of a Scan.");

    private bool Compare(Intent intent, Span<long> highest, bool ending)
    {
        Span<long> words = stackalloc long[Header + Carried];
        (words[0], words[1], words[2]) = (intent.Value, ~intent.Value, ending ? Count - Rank : 0);
        highest.CopyTo(words[Header..]);
        transport.Max(words);
        words.Slice(Header, highest.Length).CopyTo(highest);
        ended = words[2] > 0 ? Count - (int)words[2] : null;
        return words[0] == ~words[1];
    }

    private string[] GatherTexts(string text) => [.. GatherEach<byte>(Encoding.UTF8.GetBytes(text)).Select(Encoding.UTF8.GetString)];

    private T[][] GatherEach<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        var (lengths, starts) = (new long[Count], new int[Count + 1]);
        lengths[Rank] = values.Length;
        transport.Sum(lengths);
        for (var rank = 0; rank < Count; rank++)
        {
            starts[rank + 1] = checked((int)(starts[rank] + (lengths[rank] * Unsafe.SizeOf<T>() + sizeof(long) - 1) / sizeof(long)));
        }

        var words = new long[starts[Count]];
        Span<T> Part(int rank) => MemoryMarshal.Cast<long, T>(words.AsSpan(starts[rank]..starts[rank + 1]))[..(int)lengths[rank]];
        values.CopyTo(Part(Rank));
        transport.Gather(words, starts);
        return [.. Enumerable.Range(0, Count).Select(rank => Part(rank).ToArray())];
    }

    /// <summary>The time during which all ranks are known to be at the same place.</summary>
    public readonly struct Meeting(Ranks ranks) : IDisposable
    {
        public ITransport Transport => ranks.transport;

        public void Dispose() => Volatile.Write(ref ranks.busy, 0);
    }
}
