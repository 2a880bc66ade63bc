using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Blond;

/// <summary>The sizes in which the vector engine takes particles.</summary>
internal static class Stretch
{
    /// <summary>Four of the widest vectors.</summary>
    public const int Granule = 64;

    /// <summary>What a turn with wakes moves at once.</summary>
    public const int Chunk = BlockMap.Block / 2;

    /// <summary>In bytes.</summary>
    public const int CacheLine = 64;

    /// <summary>Asks for a cache line that will soon be needed. The address need not be valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>The slots for so many particles.</summary>
    public static long Padded(long count) => (count + Granule - 1) / Granule * Granule;
}

/// <summary>Consecutive slots of one bunch. The length is a multiple of <see cref="Stretch.Granule"/>, padded with lost particles, so that no loop has a tail.</summary>
/// <remarks>A scalar tail would be a second copy of the physics, and one that rounds differently.</remarks>
internal readonly unsafe struct Stretch<T>(T* deltaT, T* deltaE, long length, StoredBunch bunch, long first) where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In s, counted from <see cref="Origin"/>.</summary>
    public T* DeltaT => deltaT;

    public T* DeltaE => deltaE;

    public long Length => length;

    public StoredBunch Bunch => bunch;

    /// <summary>The index in its bunch of the first slot.</summary>
    public long First => first;

    /// <summary>The slots that are not padding.</summary>
    public long Count => Math.Min(length, bunch.Count - first);

    /// <summary>In s; zero in double precision.</summary>
    public double Origin => Precision<T>.IsSingle ? bunch.Origin : 0;

    /// <summary>At most <paramref name="most"/> slots from <paramref name="start"/> on.</summary>
    public Stretch<T> Slice(long start, long most) => new(deltaT + start, deltaE + start, Math.Min(most, length - start), bunch, first + start);

    /// <summary>A particle's Δt in s, origin included.</summary>
    public double Time(long index) => Precision<T>.IsSingle ? bunch.Origin + Precision<T>.Widen(deltaT[index]) : Precision<T>.Widen(deltaT[index]);

    public double Energy(long index) => Precision<T>.Widen(deltaE[index]);

    public void Lose(long index, LossCause cause, LossCounts losses)
    {
        deltaT[index] = deltaE[index] = T.NaN;
        losses.Count(bunch.Index, cause);
    }

    /// <summary>Gives every NaN the bits of the processor's own. The sweep makes addresses from the bits of a position, so this must follow whatever writes particles from outside.</summary>
    public void MakeNaNsPlain()
    {
        MakeNaNsPlain(new(deltaT, (int)length));
        MakeNaNsPlain(new(deltaE, (int)length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MakeNaNsPlain(Span<T> values)
    {
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        foreach (ref var vector in vectors)
        {
            vector = Vector.ConditionalSelect(Vector.IsNaN(vector), new Vector<T>(T.NaN), vector);
        }

        foreach (ref var value in values[(vectors.Length * Vector<T>.Count)..])
        {
            value = T.IsNaN(value) ? T.NaN : value;
        }
    }
}
