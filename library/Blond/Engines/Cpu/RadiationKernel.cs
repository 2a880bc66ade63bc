using System.Runtime.CompilerServices;

namespace Blond;

/// <summary>Loss, damping and quantum excitation.</summary>
internal sealed unsafe class RadiationKernel<TLanes, TDoubles, T>
    where TLanes : unmanaged, ILanes<TLanes, T> where TDoubles : unmanaged, IDoubleLanes<TDoubles> where T : unmanaged, IFloatingPointIeee754<T>
{
    private NormalKernel? normals;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Radiate(in Stretch<T> block, in RadiationStep step, long seed, long passage)
    {
        if (step.Excitation == 0)
        {
            Damp(block.DeltaE, (nint)block.Length, step);
            return;
        }

        normals ??= NormalKernel.Create(8 * sizeof(TDoubles));
        fixed (float* drawn = normals.Draw(new(seed, RandomPurpose.Excitation, block.Bunch.Index), block.First, (nint)block.Length, passage))
        {
            Excite(block.DeltaE, (nint)block.Length, step, drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Damp(T* deltaE, nint length, in RadiationStep step)
    {
        var damping = new Damping(step);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes.Store(deltaE + i, damping.Apply(TLanes.Load(deltaE + i), default));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Excite(T* deltaE, nint length, in RadiationStep step, float* normals)
    {
        var damping = new Damping(step);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            var normal = Precision<T>.IsSingle ? TLanes.Load((T*)(normals + i)) : Unsafe.BitCast<TDoubles, TLanes>(TDoubles.Widen(normals + i));
            TLanes.Store(deltaE + i, damping.Apply(TLanes.Load(deltaE + i), normal));
        }
    }

    /// <summary>A step's constants, in registers. A float cannot hold a factor so near 1, so it takes the whole change in one addition.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Damping(in RadiationStep step)
    {
        private readonly TLanes factor = TLanes.All(Precision<T>.IsSingle ? step.Damping - 1 : step.Damping), gain = TLanes.All(Precision<T>.IsSingle ? -step.Loss * step.Damping : -step.Loss);
        private readonly TLanes rms = TLanes.All(step.Excitation);

        /// <summary>The new ΔE, given a standard normal number.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Apply(TLanes deltaE, TLanes normal) => Precision<T>.IsSingle
            ? deltaE + TLanes.MultiplyAdd(normal, rms, TLanes.MultiplyAdd(deltaE, factor, gain))
            : TLanes.MultiplyAdd(normal, rms, (deltaE + gain) * factor);
    }
}
