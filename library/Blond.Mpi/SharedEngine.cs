using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>The whole beam, as every rank sees it. A local engine holds this rank's blocks, and all sums are joined so that the split leaves no trace.</summary>
internal sealed class SharedEngine(LocalEngine local, Ranks ranks) : IEngine
{
    private readonly Balancer balancer = new(ranks.Count, ranks.Balancing);
    private readonly MomentSum moments = new(local, ranks);
    private readonly LossSum losses = new(local.Losses);
    private readonly int[] starts = new int[ranks.Count + 1];
    private Split split = Split.Of(0, [.. Enumerable.Repeat(1.0, ranks.Count)]);
    private ShareSum? shares;
    private int? sharers;
    private TimeSpan work;
    private bool wakeCompared;

    private delegate void Reader(int bunch, long first, Span<double> deltaT, Span<double> deltaE);

    public string Name => $"{local.Name}, {ranks}";

    public int Threads => local.Threads;

    public LossCounts Losses => local.Losses;

    public IRanks Ranks => ranks;

    public IEngine Local => local;

    /// <summary>How many ranks keep their particles in the same memory as this one. All ranks must first ask at the same point.</summary>
    private int Sharers => sharers ??= ranks.CountSharing(local.Room);

    public int HolderOf(int bunch, long particle) => split.HolderOf(local.Map.BlocksOf(bunch).From + particle / BlockMap.Block);

    public void RequireRoom(double macroparticles)
    {
        var room = local.Room;
        var needed = room.BytesPerParticle * macroparticles / ranks.Count * Sharers;
        var all = ranks.Gather([(Needed: needed, room.Bytes, Sharers)]);
        if (Array.FindIndex(all, rank => rank.Needed > rank.Bytes) is >= 0 and var first)
        {
            throw new InputException($"{Format.Plain(macroparticles)} macroparticles need {Format.Quantity(room.BytesPerParticle * macroparticles, "B", 3)}, " +
                Invariant($"and {Format.Quantity(all[first].Needed, "B", 3)} of that for the {Format.Count(all[first].Sharers, "rank")} in the memory that rank {first} uses, ") +
                $"which has {Format.Quantity(all[first].Bytes, "B", 3)}. Use fewer, or more nodes.");
        }
    }

    public void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights)
    {
        var intent = weights.Aggregate(bunches.Aggregate((Intent)Errand.Add, (sum, bunch) => sum.With(bunch.Count)), (sum, weight) => sum.WithRoughly(weight));
        var next = Split.Of(local.Map.Blocks + bunches.Sum(bunch => BlockMap.BlocksFor(bunch.Count)), balancer.Speeds);
        using (var meeting = ranks.Meet(intent))
        {
            // The earlier blocks make way first, so that each new one is made where it will stay.
            var earlier = next.UpTo(local.Map.Blocks);
            Migration.Move(local, meeting.Transport, split, earlier);
            split = earlier;
        }

        local.Add(bunches, weights, next[ranks.Rank]);
        (split, shares, wakeCompared) = (next, new(local.Weights, local.Map, ranks.Count), false);
    }

    public void Run(ReadOnlySpan<Pass> passes) => Sweep(passes, passes[^1].Deposit);

    public void Deposit(BeamProfile profile) => Sweep([], profile);

    public void Measure(Span<Moments> bunches, TurnWindows? windows = null) => moments.Measure(bunches, windows);

    public void Visit(IParticleVisitor visitor)
    {
        losses.Begin();
        local.Visit(visitor);
        Span<long> lost = [losses.Here];
        using var meeting = ranks.Meet(Errand.Visit, lost);
        if (lost[0] > 0)
        {
            losses.Sum(meeting.Transport);
        }
    }

    public void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE) => Gather(bunch, first, deltaT, deltaE, local.Read);

    public void ReadStored(int bunch, long first, Span<double> deltaT, Span<double> deltaE) => Gather(bunch, first, deltaT, deltaE, local.ReadStored);

    public bool Recentre(ReadOnlySpan<Moments> bunches) => local.Recentre(bunches);

    public void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        if (Held(ranks.Rank, bunch, first, deltaT.Length) is (var start, > 0 and var count))
        {
            local.Write(bunch, first + start, deltaT.Slice(start, count), deltaE.Slice(start, count));
        }
    }

    public void AddEnergy(int bunch, ReadOnlySpan<double> kicks)
    {
        if (Held(ranks.Rank, bunch, 0, kicks.Length) is (var start, > 0 and var count))
        {
            local.AddEnergy(bunch, start, kicks.Slice(start, count));
        }
    }

    /// <summary>Where, among so many particles of a bunch from <paramref name="first"/> on, a rank's are.</summary>
    private (int Start, int Count) Held(int rank, int bunch, long first, int length)
    {
        var firstBlock = local.Map.BlocksOf(bunch).From;
        int Place(long block) => (int)Math.Clamp((block - firstBlock) * BlockMap.Block - first, 0, length);
        return (Place(split[rank].From), Place(split[rank].To) - Place(split[rank].From));
    }

    private void Gather(int bunch, long first, Span<double> deltaT, Span<double> deltaE, Reader read)
    {
        if (Held(ranks.Rank, bunch, first, deltaT.Length) is (var start, > 0 and var count))
        {
            read(bunch, first + start, deltaT.Slice(start, count), deltaE.Slice(start, count));
        }

        using var meeting = ranks.Meet(((Intent)Errand.Read).With(bunch).With(first).With(deltaT.Length));
        for (var rank = 0; rank < ranks.Count; rank++)
        {
            starts[rank + 1] = starts[rank] + Held(rank, bunch, first, deltaT.Length).Count;
        }

        meeting.Transport.Gather(MemoryMarshal.Cast<double, long>(deltaT), starts);
        meeting.Transport.Gather(MemoryMarshal.Cast<double, long>(deltaE), starts);
    }

    private void Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        losses.Begin();
        var start = Stopwatch.GetTimestamp();
        var deposit = local.Sweep(passes, profile);
        work += Stopwatch.GetElapsedTime(start);

        Span<long> highest = [losses.Here, work.Ticks];
        using (var meeting = ranks.Meet(IntentOf(passes).With(deposit.Length), highest))
        {
            if (highest[0] > 0)
            {
                losses.Sum(meeting.Transport);
            }

            if (profile is not null)
            {
                shares!.Sum(meeting.Transport, deposit.Span);
                local.Weights.Drain(deposit, profile, local.Threads);
            }
        }

        if (passes.Length > 0 && balancer.IsDue(new(highest[1])))
        {
            Balance();
        }
    }

    /// <summary>Enough of the passes to notice ranks that have parted. Their descriptions agree, but a function in those may read a file that differs.</summary>
    private Intent IntentOf(ReadOnlySpan<Pass> passes)
    {
        var intent = ((Intent)Errand.Sweep).With(passes.Length);
        if (passes is not [var pass, ..])
        {
            return intent;
        }

        foreach (var term in pass.Rf)
        {
            intent = intent.WithRoughly(term.Amplitude);
        }

        if (!wakeCompared && pass.Table is { } table)
        {
            var squares = 0.0;
            foreach (var voltage in table.Induced)
            {
                squares += voltage * voltage;
            }

            (intent, wakeCompared) = (intent.WithRoughly(squares), true);
        }

        return intent.With(pass.Seed).With(pass.Number);
    }

    private void Balance()
    {
        // While its storage changes, a rank has both its old blocks and its new ones.
        var room = local.Room;
        var all = ranks.Gather([(Work: work.Ticks, Blocks: room.Bytes / Sharers / room.BytesPerParticle / BlockMap.Block)]);
        work = TimeSpan.Zero;
        if (balancer.Review(split, [.. all.Select(rank => rank.Work)]) && Split.Of(local.Map.Blocks, balancer.Speeds) is var next
            && Enumerable.Range(0, ranks.Count).All(rank => split[rank].Count + next[rank].Count <= all[rank].Blocks))
        {
            using var meeting = ranks.Meet(Errand.Add);
            ranks.Moved += Migration.Move(local, meeting.Transport, split, next);
            split = next;
        }
    }
}
