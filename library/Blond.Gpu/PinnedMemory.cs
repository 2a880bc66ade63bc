using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>Memory of the host that a device copies directly, without a detour through its driver's own buffers.</summary>
/// <remarks>It is freed when the collector finds it unused, so its owner must stay alive until its copies have ended.</remarks>
internal sealed unsafe class PinnedMemory : IDisposable
{
    // A driver locks whole pages, so no other data may share them.
    private const int Page = 4096;

    private readonly OpenDevice device;
    private readonly long lockedBytes;
    private readonly IDisposable? pageLock;

    // ILGPU's copies from a pointer make such a buffer each time, and disposing of it costs two more calls to CUDA's driver.
    // There is one for each length of a copy, since under OpenCL ILGPU copies the host's whole buffer, however short the view is.
    private readonly Dictionary<long, MemoryBuffer> buffersByLength = [];
    private void* start;

    public PinnedMemory(OpenDevice device, long bytes)
    {
        this.device = device;
        lockedBytes = (bytes / Page + 1) * Page;
        start = NativeMemory.AlignedAlloc((nuint)lockedBytes, Page);
        GC.AddMemoryPressure(lockedBytes);
        pageLock = device.LockPages((nint)start, lockedBytes);
    }

    ~PinnedMemory()
    {
        try
        {
            Free();
        }
        catch (AcceleratorException)
        {
            // After a fault of the card its driver refuses every call, so the pages stay locked. The simulation has
            // reported that fault, and an exception on the finalizer's thread would keep the process from ending.
        }
    }

    public Span<T> First<T>(int count) where T : unmanaged => new(start, count);

    /// <summary>Its first bytes, as the source or the target of a copy.</summary>
    public ArrayView<byte> View(long bytes)
    {
        if (!buffersByLength.TryGetValue(bytes, out var buffer))
        {
            buffer = device.WrapHostMemory((nint)start, bytes);
            buffersByLength.Add(bytes, buffer);
        }

        return buffer.AsRawArrayView();
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    // The lock must end first, or the driver would refuse the next owner of these pages.
    private void Free()
    {
        if (start is null)
        {
            return;
        }

        pageLock?.Dispose();
        foreach (var buffer in buffersByLength.Values)
        {
            buffer.Dispose();
        }

        NativeMemory.AlignedFree(start);
        GC.RemoveMemoryPressure(lockedBytes);
        start = null;
    }
}
