namespace Blond;

/// <summary>What one thread does with its particles, on whichever vectors.</summary>
internal abstract unsafe class Sweeper<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BlockView<T> view = new();

    /// <summary>The widest vectors that this processor runs well.</summary>
    public static int BestVectorBits => Lanes512.IsPreferred ? 512 : Lanes256.IsSupported ? 256 : 128;

    public static Sweeper<T> Create(int vectorBits, LossCounts losses) => (Sweeper<T>)((vectorBits, Precision<T>.IsSingle) switch
    {
        (512, false) => new LaneSweeper<Lanes512, Lanes512, double>(losses),
        (512, true) => new LaneSweeper<Singles512, Lanes512, float>(losses),
        (256, false) => new LaneSweeper<Lanes256, Lanes256, double>(losses),
        (256, true) => new LaneSweeper<Singles256, Lanes256, float>(losses),
        (_, false) => new LaneSweeper<Lanes128, Lanes128, double>(losses),
        (_, true) => (object)new LaneSweeper<Singles128, Lanes128, float>(losses),
    });

    /// <summary>Runs the passes, of whose table these are the cells, and then deposits if there is a profile, with the bunch's weight in fixed point.</summary>
    /// <remarks>If <paramref name="moments"/> is not empty, it measures each block while that is still in the cache. <paramref name="allAtHome"/> needs a <see cref="HomeProof"/>.</remarks>
    public abstract void Sweep(Stretch<T> slots, ReadOnlySpan<Pass> passes, T* cells, BeamProfile? profile, ulong weight, Span<Moments> moments = default, bool allAtHome = false);

    /// <summary>Ends a job. Until then its sweeps must all have the same profile, and <see cref="Shares"/> is incomplete.</summary>
    /// <returns>Whether it deposited any particle near the ends of its home, or outside.</returns>
    public abstract bool Finish();

    /// <summary>What this thread has deposited.</summary>
    public abstract ThreadShares Shares { get; }

    /// <summary>The moments of each block.</summary>
    public abstract void Measure(Stretch<T> slots, Span<Moments> blocks);

    public void Visit(Stretch<T> slots, IParticleVisitor visitor)
    {
        for (var start = 0L; start < slots.Length; start += BlockMap.Block)
        {
            var block = slots.Slice(start, BlockMap.Block);
            visitor.Visit(view.Open(block));
            view.Close(block);
        }
    }
}
