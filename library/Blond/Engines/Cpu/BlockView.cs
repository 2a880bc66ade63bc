using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Shows a block as Δt and ΔE in doubles, to an element or a visitor. In single precision that is a copy, and only what was changed goes back.</summary>
internal sealed unsafe class BlockView<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] copy = new double[Precision<T>.IsSingle ? 2 * BlockMap.Block : 0];

    /// <summary>The particles without the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ParticleRange Open(in Stretch<T> block)
    {
        var count = (int)block.Count;
        var deltaT = Precision<T>.IsSingle ? copy.AsSpan(0, count) : new(block.DeltaT, count);
        var deltaE = Precision<T>.IsSingle ? copy.AsSpan(BlockMap.Block, count) : new(block.DeltaE, count);
        for (var i = 0; Precision<T>.IsSingle && i < count; i++)
        {
            (deltaT[i], deltaE[i]) = (block.Time(i), block.Energy(i));
        }

        return new(deltaT, deltaE, block.Bunch.Index, block.First, block.Bunch.FirstId + block.First);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(in Stretch<T> block)
    {
        for (var (i, count) = (0, block.Count); Precision<T>.IsSingle && i < count; i++)
        {
            block.DeltaT[i] = copy[i] == block.Time(i) ? block.DeltaT[i] : Precision<T>.Round(copy[i] - block.Origin);
            block.DeltaE[i] = Precision<T>.Round(copy[BlockMap.Block + i]);
        }

        if (MayHoldNaN(block))
        {
            block.MakeNaNsPlain();
        }
    }

    /// <summary>False only if no slot is NaN. That is usual, and reading is quicker than writing every slot again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MayHoldNaN(in Stretch<T> block)
    {
        var times = MemoryMarshal.Cast<T, Vector<T>>(new Span<T>(block.DeltaT, (int)block.Length));
        var energies = MemoryMarshal.Cast<T, Vector<T>>(new Span<T>(block.DeltaE, (int)block.Length));
        var found = Vector<T>.Zero;
        for (var i = 0; i < times.Length; i++)
        {
            found |= Vector.IsNaN(times[i] + energies[i]);
        }

        return Vector.AsVectorByte(found) != Vector<byte>.Zero;
    }
}
