using System.Runtime.InteropServices;

namespace Blond;

/// <summary>Zeroed native memory that starts and ends on a cache line. It is freed when the collector finds it unused, so its owner must stay alive while pointers into it are in use.</summary>
internal sealed unsafe class AlignedBuffer<T> where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly long bytes;
    private void* allocation;

    /// <param name="length">The number of elements.</param>
    /// <param name="period">A power of two, in bytes and at least a cache line.</param>
    /// <param name="place">Where in such a period the memory starts, in bytes.</param>
    public AlignedBuffer(long length, int period = CacheLine, int place = 0)
    {
        (Length, bytes) = (length, length * sizeof(T) + period + CacheLine);
        allocation = NativeMemory.AllocZeroed((nuint)bytes);
        Pointer = (T*)((byte*)allocation + ((place - (nint)allocation) & (period - 1)));
        GC.AddMemoryPressure(bytes);
    }

    ~AlignedBuffer() => Free();

    public T* Pointer { get; }

    public long Length { get; }

    public Span<T> Span => new(Pointer, checked((int)Length));

    /// <summary>Gives the memory back at once. No pointer into it may be used again.</summary>
    public void Free()
    {
        if (allocation is not null)
        {
            NativeMemory.Free(allocation);
            GC.RemoveMemoryPressure(bytes);
            allocation = null;
        }
    }
}
