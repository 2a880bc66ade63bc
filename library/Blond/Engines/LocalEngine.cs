using System.Runtime.CompilerServices;
using System.Buffers;

namespace Blond;

/// <summary>An engine inside one process. Alone it holds the whole beam; as one of several ranks it holds only some blocks, and its sums are added to the others'.</summary>
/// <remarks>
/// Bunches and particles are always numbered as in the whole beam, and only held ones may be read or written. Blocks move between ranks through
/// <see cref="ReadStored"/>, <see cref="Hold"/> and <see cref="Write"/>, so writing what was read must give the same bits, and nothing may depend on which blocks are held.
/// </remarks>
internal abstract class LocalEngine : IEngine
{
    private const int Portion = 16 * BlockMap.Block;

    private readonly MomentTree tree = new();
    private readonly List<StoredBunch> stored = [];
    private double[] edited = [];
    private long particlesRead;
    private WrappedMoments? wrapped;

    public abstract string Name { get; }

    public abstract int Threads { get; }

    public abstract MemoryRoom Room { get; }

    public abstract bool IsSinglePrecision { get; }

    /// <summary>Whether the host must copy the particles to see them.</summary>
    public virtual bool IsOnDevice => false;

    /// <summary>How many particles <see cref="Read"/> has copied out so far.</summary>
    public long ParticlesRead => Interlocked.Read(ref particlesRead);

    /// <summary>All bunches, held or not.</summary>
    public IReadOnlyList<StoredBunch> Bunches => stored;

    /// <summary>Up to date whenever a call returns. An engine only ever adds to them, since a rank adds the others' losses between calls.</summary>
    public LossCounts Losses { get; } = new();

    public BlockMap Map { get; } = new();

    /// <summary>The blocks that are here; there may be none.</summary>
    public BlockRange Held { get; private set; }

    public DepositWeights Weights { get; private set; } = new([]);

    public void RequireRoom(double macroparticles) => Room.Require(macroparticles);

    public void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights) =>
        Add(bunches, weights, new(0, Map.Blocks + bunches.Sum(bunch => BlockMap.BlocksFor(bunch.Count))));

    /// <summary>Appends bunches, but makes only their particles in <paramref name="held"/>. Of the earlier blocks, it must name those that are here.</summary>
    public void Add(IReadOnlyList<IParticleSource> bunches, IReadOnlyList<double> weights, BlockRange held)
    {
        var first = Map.Bunches;
        foreach (var bunch in bunches)
        {
            stored.Add(new(Map.Bunches, bunch.Count, Map.Particles));
            Map.Add(bunch.Count);
        }

        var before = Held;
        try
        {
            Hold(held);
            Make(first, bunches);
        }
        catch
        {
            // A refused injection leaves the beam as it was.
            Map.KeepOnly(first);
            stored.RemoveRange(first, bunches.Count);
            Hold(before);
            throw;
        }

        Losses.AddBunches(bunches.Count);
        Weights = new(weights);
    }

    /// <summary>Changes which blocks are here. Those that stay keep their particles, and those that are new wait to be written.</summary>
    public void Hold(BlockRange blocks)
    {
        Held = blocks;
        Resize();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<Pass> passes) => Finish(Sweep(passes, passes[^1].Deposit), passes[^1].Deposit);

    public void Deposit(BeamProfile profile) => Finish(Sweep([], profile), profile);

    public void Measure(Span<Moments> bunches, TurnWindows? windows = null)
    {
        tree.Clear();
        Measure(tree, windows);
        tree.Total(bunches);
    }

    /// <summary>Adds the moments of the held blocks, in their order, and within the windows if there are any.</summary>
    public void Measure(MomentTree sums, TurnWindows? windows)
    {
        if (windows is null)
        {
            Measure(sums);
            return;
        }

        wrapped ??= new WrappedMoments(this);
        wrapped.Measure(sums, windows.Value);
    }

    public void AddEnergy(int bunch, ReadOnlySpan<double> kicks) => AddEnergy(bunch, 0, kicks);

    /// <summary>Adds an energy in eV to each of consecutive particles of a bunch.</summary>
    public void AddEnergy(int bunch, long first, ReadOnlySpan<double> kicks) => Add(new(bunch, first, kicks.Length), 0, kicks);

    public void Read(int bunch, long first, Span<double> deltaT, Span<double> deltaE)
    {
        ReadStored(bunch, first, deltaT, deltaE);
        Interlocked.Add(ref particlesRead, deltaT.Length);
        for (var i = 0; IsSinglePrecision && i < deltaT.Length; i++)
        {
            deltaT[i] += stored[bunch].Origin;
        }
    }

    public bool Recentre(ReadOnlySpan<Moments> bunches)
    {
        var moved = false;
        for (var bunch = 0; IsSinglePrecision && bunch < bunches.Length; bunch++)
        {
            if (stored[bunch].Follow(bunches[bunch]) is not 0 and var added)
            {
                Add(Map.PartOf(bunch, Held), added, []);
                moved = true;
            }
        }

        return moved;
    }

    /// <summary>Takes the held particles through the passes, if any, and deposits them on the grid of the profile, if any, whose weights stay as they are.</summary>
    /// <returns>The share of each bin (see <see cref="DepositWeights"/>), or nothing without a profile. The caller drains them before the next sweep.</returns>
    public abstract Memory<UInt128> Sweep(ReadOnlySpan<Pass> passes, BeamProfile? profile);

    /// <summary>Adds the moments of the held blocks, in their order.</summary>
    public abstract void Measure(MomentTree sums);

    /// <summary>Shows the held particles to a visitor, which may lose some.</summary>
    public abstract void Visit(IParticleVisitor visitor);

    /// <summary>Several threads may call this and <see cref="Write"/> at once. Off a device, the energies may be left empty.</summary>
    public abstract void ReadStored(int bunch, long first, Span<double> deltaT, Span<double> deltaE);

    public abstract void Write(int bunch, long first, ReadOnlySpan<double> deltaT, ReadOnlySpan<double> deltaE);

    /// <summary>Makes the storage that of <see cref="Held"/> and of the bunches in <see cref="Map"/>, keeping the particles that are held both before and after.</summary>
    protected abstract void Resize();

    /// <summary>Makes the held particles of new bunches, which are numbered from <paramref name="firstBunch"/> on and have their storage.</summary>
    private void Make(int firstBunch, IReadOnlyList<IParticleSource> sources)
    {
        // Every rank needs every origin, since blocks may come to it later.
        BunchPart[] parts = [.. Enumerable.Range(firstBunch, sources.Count).Select(bunch => Map.PartOf(bunch, Held)).Where(part => part.Count > 0 || IsSinglePrecision)];
        var manyBunches = parts.Length >= 4 * Threads;
        Team.For(parts.Length, manyBunches ? Threads : 1, i => Make(parts[i], sources[parts[i].Bunch - firstBunch], manyBunches ? 1 : Threads));
    }

    private void Make(BunchPart part, IParticleSource source, int threads)
    {
        var write = source.Open();
        var origin = stored[part.Bunch].Origin = IsSinglePrecision ? StoredBunch.FirstOrigin(write, source.Count) : 0;
        Team.For((int)((part.Count + Portion - 1) / Portion), threads, task =>
        {
            var (first, count) = (part.First + (long)task * Portion, (int)Math.Min(Portion, part.Count - (long)task * Portion));
            var buffer = ArrayPool<double>.Shared.Rent(2 * Portion);
            Span<double> deltaT = buffer.AsSpan(0, count), deltaE = buffer.AsSpan(Portion, count);
            write(first, deltaT, deltaE);
            for (var i = 0; origin != 0 && i < count; i++)
            {
                deltaT[i] -= origin;
            }

            Write(part.Bunch, first, deltaT, deltaE);
            ArrayPool<double>.Shared.Return(buffer);
        });
    }

    /// <summary>Adds one time in s to the stored Δt of some particles, and to each its own energy in eV, if any are given.</summary>
    private void Add(BunchPart part, double time, ReadOnlySpan<double> energies)
    {
        edited = edited.Length > 0 ? edited : new double[2 * Portion];
        for (var start = 0L; start < part.Count; start += Portion)
        {
            var count = (int)Math.Min(Portion, part.Count - start);
            Span<double> deltaT = edited.AsSpan(0, count), deltaE = edited.AsSpan(Portion, count);
            ReadStored(part.Bunch, part.First + start, deltaT, deltaE);
            for (var i = 0; i < count; i++)
            {
                (deltaT[i], deltaE[i]) = (deltaT[i] + time, deltaE[i] + (energies.IsEmpty ? 0 : energies[(int)start + i]));
            }

            Write(part.Bunch, part.First + start, deltaT, deltaE);
        }
    }

    private void Finish(Memory<UInt128> shares, BeamProfile? profile)
    {
        if (profile is not null)
        {
            Weights.Drain(shares, profile, Threads);
        }
    }
}
