namespace Blond.Gpu;

/// <summary>Brings the particles to the host, a portion at a time, for code that cannot run on a device: a user's element, a visitor, or statistics where the device has no doubles.</summary>
internal sealed unsafe class HostDetour<T>(LocalEngine engine, DeviceStore<T> store) : ITeamWork where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Portion = 128 * BlockMap.Block;

    private readonly List<(Sweeper<T> Sweeper, AlignedBuffer<T> Memory)> workers = [];
    private readonly TableCells<T> cells = new();
    private Pass[] passes = [];
    private int passCount;
    private IParticleVisitor? visitor;
    private bool isMeasuring;
    private Moments[] blockMoments = [];

    /// <summary>Runs whole passes on the CPU's kernels. Sending each particle back for the rest of its turn would cost more than that rest.</summary>
    public void Sweep(ReadOnlySpan<Pass> passes)
    {
        this.passes = this.passes.Length >= passes.Length ? this.passes : new Pass[passes.Length];
        passes.CopyTo(this.passes);
        passCount = passes.Length;
        visitor = null;
        isMeasuring = false;
        cells.Take(passes);
        Run();
    }

    public void Visit(IParticleVisitor visitor)
    {
        this.visitor = visitor;
        isMeasuring = false;
        Run();
    }

    /// <summary>Adds the moments of the held blocks, in their order.</summary>
    public void Measure(MomentTree sums)
    {
        Array.Resize(ref blockMoments, (int)engine.Held.Count);
        isMeasuring = true;
        Run();
        foreach (var part in store.Parts.Where(part => part.Count > 0))
        {
            sums.Add(part.Bunch, part.First / BlockMap.Block, MomentsOf(part));
        }
    }

    void ITeamWork.Execute(int member, int members)
    {
        var portions = 0L;
        foreach (var (bunch, first, count) in store.Parts)
        {
            for (var start = 0L; start < count; start += Portion)
            {
                if (portions++ % members == member)
                {
                    Work(workers[member].Sweeper, workers[member].Memory, new(bunch, first + start, Math.Min(Portion, count - start)));
                }
            }
        }
    }

    private void Run()
    {
        var members = (int)Math.Clamp(engine.Held.Count * BlockMap.Block / Portion, 1, engine.Threads);
        while (workers.Count < members)
        {
            workers.Add((Sweeper<T>.Create(Sweeper<T>.BestVectorBits, engine.Losses), new(2 * Portion + Stretch.Granule)));
        }

        Team.Run(this, members);
        GC.KeepAlive(this);
    }

    private Span<Moments> MomentsOf(BunchPart part)
    {
        var firstBlock = engine.Map.BlocksOf(part.Bunch).From + part.First / BlockMap.Block;
        return blockMoments.AsSpan((int)(firstBlock - engine.Held.From), (int)BlockMap.BlocksFor(part.Count));
    }

    private void Work(Sweeper<T> sweeper, AlignedBuffer<T> memory, BunchPart part)
    {
        var (count, lost) = ((int)part.Count, engine.Losses.Total);
        var slots = new Stretch<T>(memory.Pointer, memory.Pointer + Portion + Stretch.Granule, Stretch.Padded(count), engine.Bunches[part.Bunch], part.First);
        Span<T> deltaT = new(slots.DeltaT, (int)slots.Length), deltaE = new(slots.DeltaE, (int)slots.Length);
        store.Download(part.Bunch, part.First, deltaT[..count], deltaE[..count]);
        deltaT[count..].Fill(T.NaN);
        deltaE[count..].Fill(T.NaN);
        if (isMeasuring)
        {
            sweeper.Measure(slots, MomentsOf(part));
            return;
        }

        if (visitor is null)
        {
            sweeper.Sweep(slots, passes.AsSpan(0, passCount), cells.Pointer, profile: null, weight: 0);
        }
        else
        {
            sweeper.Visit(slots, visitor);
        }

        // A visitor changes nothing but what it loses.
        if (visitor is null || engine.Losses.Total != lost)
        {
            store.Upload(part.Bunch, part.First, deltaT[..count], deltaE[..count]);
        }
    }
}
