using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>The vector engine. It shares whole blocks among a team of threads, and adds up their results so that the split leaves no trace.</summary>
internal sealed unsafe partial class CpuEngine<T> : LocalEngine, ITeamWork where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Below this many particle-passes a thread costs more in waiting than it saves.</summary>
    private const long LeastWorkPerThread = 8192;

    /// <summary>Enough particle-passes that starting them costs a few percent.</summary>
    private const long LeastWorkPerPortion = 4096;

    private readonly int vectorBits;
    private readonly ParticleStore<T> store;
    private readonly TableCells<T> cells = new();
    private readonly BlockDealer dealer = new();
    private readonly HomeProof proof = new();
    private readonly List<Sweeper<T>> sweepers = [];
    private Moments[] blockMoments = [];

    // A beam that was measured after each of the last two sweeps is measured within the next. The bits are the same either way.
    private bool momentsHold, wasMeasured;
    private int measuredSweeps;

    // The present job of the team.
    private Pass[] passes = [];
    private int passCount;
    private BeamProfile? profile;
    private IParticleVisitor? visitor;
    private bool sweeping, measuring, allAtHome, nearedEnds;

    public CpuEngine(int threads, int vectorBits) => (Threads, this.vectorBits, store) = (threads, vectorBits, new(Map, Bunches));

    public override string Name => Invariant($"cpu, {vectorBits}-bit vectors{Precision<T>.Label}");

    public override int Threads { get; }

    public override MemoryRoom Room => MemoryRoom.OfHost(2 * sizeof(T));

    public override bool IsSinglePrecision => Precision<T>.IsSingle;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Memory<UInt128> Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile)
    {
        this.passes = this.passes.Length >= passes.Length ? this.passes : new Pass[passes.Length];
        passes.CopyTo(this.passes);
        (passCount, this.profile, sweeping) = (passes.Length, profile, true);
        cells.Take(passes);
        if (passes.Length > 0)
        {
            (measuredSweeps, wasMeasured, momentsHold) = (wasMeasured ? Math.Min(2, measuredSweeps + 1) : 0, false, false);
        }

        ArrangeFor(passes);
        measuring = passes.Length > 0 && measuredSweeps == 2 && !packing.IsPacked;
        (allAtHome, nearedEnds) = (passes is [{ Table: { } table }, ..] && proof.Covers(table), false);
        proof.Forget();
        var members = RunTeam(Math.Max(1, passes.Length));
        if (profile is not null && !nearedEnds)
        {
            proof.Remember(profile);
        }

        momentsHold |= measuring;
        return profile is null ? default : Gather(profile.Sums, members);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Measure(MomentTree sums)
    {
        NoteLook();
        if (!momentsHold)
        {
            (sweeping, visitor) = (false, null);
            RunTeam(1);
        }

        momentsHold = wasMeasured = true;
        for (var bunch = 0; bunch < Map.Bunches; bunch++)
        {
            var all = Map.BlocksOf(bunch);
            if (all.Within(Held) is { Count: > 0 } here)
            {
                sums.Add(bunch, here.From - all.From, blockMoments.AsSpan((int)(here.From - Held.From), (int)here.Count));
            }
        }
    }

    public override void Visit(IParticleVisitor visitor)
    {
        (sweeping, this.visitor, momentsHold) = (false, visitor, false);
        proof.Forget();
        NoteLook();
        RunTeam(1);
    }

    public override void ReadStored(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        if (packing.IsPacked && TryReadPacked(bunch, first, deltaT, deltaE))
        {
            return;
        }

        var slots = store.From(bunch, first);
        Precision<T>.Widen(new(slots.DeltaT, deltaT.Length), deltaT);
        Precision<T>.Widen(new(slots.DeltaE, deltaE.Length), deltaE);
        GC.KeepAlive(this);
    }

    public override void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE)
    {
        UnpackForWriting();
        (var slots, momentsHold) = (store.From(bunch, first), false);
        proof.Forget();
        Precision<T>.Round(deltaT, new(slots.DeltaT, deltaT.Length));
        Precision<T>.Round(deltaE, new(slots.DeltaE, deltaE.Length));
        slots.Slice(0, deltaT.Length).MakeNaNsPlain();
        GC.KeepAlive(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ITeamWork.Execute(int member, int members)
    {
        try
        {
            for (var emptied = 0; dealer.TryTake(member, ref emptied, out var blocks);)
            {
                Work(sweepers[member], blocks);
            }
        }
        finally
        {
            if (sweepers[member].Finish())
            {
                nearedEnds = true;
            }
        }
    }

    protected override void Resize()
    {
        proof.Forget();
        packing.Unpack(Threads);
        store.Hold(Held);
        (blockMoments, momentsHold) = (new Moments[Held.Count], false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Work(Sweeper<T> sweeper, BlockRange blocks)
    {
        for (var block = blocks.From; block < blocks.To;)
        {
            var firstBlock = block - Held.From;
            var slots = store.Take(ref block, blocks.To);
            if (!packing.IsPacked)
            {
                Work(sweeper, slots, firstBlock);
            }
            else if (sweeping)
            {
                SweepPacked(sweeper, slots, firstBlock);
            }
            else
            {
                LookAtPacked(sweeper, slots, firstBlock);
            }
        }
    }

    /// <summary>Does the present job on some slots. Blocks are numbered from the first that is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Work(Sweeper<T> sweeper, in Stretch<T> slots, long firstBlock)
    {
        var moments = blockMoments.AsSpan((int)firstBlock);
        if (sweeping)
        {
            var weight = Weights[slots.Bunch.Index];
            sweeper.Sweep(slots, passes.AsSpan(0, passCount), cells.Pointer, profile, weight, measuring ? moments : [], allAtHome);
        }
        else if (visitor is not null)
        {
            sweeper.Visit(slots, visitor);
        }
        else
        {
            sweeper.Measure(slots, moments);
        }
    }

    /// <summary>Does the present job on as many threads as are worth using, and says how many those were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RunTeam(int passesEach)
    {
        var members = (int)Math.Clamp(Math.Min(store.Slots * passesEach / LeastWorkPerThread, Held.Count), 1, Threads);
        while (sweepers.Count < members)
        {
            sweepers.Add(Sweeper<T>.Create(vectorBits, Losses));
        }

        dealer.Deal(Held, members, leastPortion: Math.Max(1, LeastWorkPerPortion / BlockMap.Block / passesEach));
        Team.Run(this, members);
        GC.KeepAlive(this);
        return members;
    }

    /// <summary>Adds the deposits of all members to that of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Memory<UInt128> Gather(int bins, int members)
    {
        for (var member = 0; member < members; member++)
        {
            sweepers[member].Shares.Reserve(bins);
        }

        if (members > 1)
        {
            TeamPlace.Share(BinTeam.MembersFor(bins, Threads), (sweepers, bins, members), static (job, place) =>
            {
                var (from, to) = place.RunOf(job.bins, ThreadShares.Page);
                for (var member = 1; member < job.members; member++)
                {
                    job.sweepers[member].Shares.MoveTo(job.sweepers[0].Shares, from, to);
                }
            });
        }

        return sweepers[0].Shares.Sums.AsMemory(0, bins);
    }
}
