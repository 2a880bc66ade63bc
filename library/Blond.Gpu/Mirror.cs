using System.Diagnostics.CodeAnalysis;
using ILGPU;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>An array on the device with its copy on the host.</summary>
/// <remarks>Copies are only queued: the host's side must be left alone until the stream has been waited for.</remarks>
/// <param name="device">Where it lives.</param>
/// <param name="stream">The queue of its simulation.</param>
/// <param name="purpose">What a message calls its elements.</param>
[SuppressMessage("Design", "CA1001", Justification = "A simulation is never disposed; the collector frees its memory.")]
internal sealed class Mirror<T>(OpenDevice device, AcceleratorStream stream, string purpose) where T : unmanaged
{
    private PinnedMemory? host;
    private MemoryBuffer1D<T, Stride1D.Dense>? buffer;
    private int count;

    public Span<T> Host => host is null ? [] : host.First<T>(count);

    /// <summary>The device's side, which exists once a length has been set, and may be longer than that.</summary>
    public ArrayView<T> View => buffer!.View;

    private ArrayView<byte> HostView => host!.View((long)count * Interop.SizeOf<T>());

    /// <summary>Sets the length, and returns the host's side. If the array grows, the content of both sides is undefined.</summary>
    public Span<T> Resize(int length)
    {
        if (buffer is null || length > buffer.Length)
        {
            var capacity = Math.Max(length, (buffer?.Length ?? 0) * 5 / 4);
            var largerBuffer = device.Allocate<T>(capacity, purpose);
            var largerHost = new PinnedMemory(device, largerBuffer.LengthInBytes);
            buffer?.Dispose();
            host?.Dispose();
            (host, buffer) = (largerHost, largerBuffer);
        }

        count = length;
        return Host;
    }

    public void Upload()
    {
        if (count > 0)
        {
            buffer!.CopyFrom(stream, HostView, targetOffsetInBytes: 0);
        }
    }

    public void Download() => buffer!.CopyTo(stream, sourceOffsetInBytes: 0, HostView);

    /// <summary>Zeroes the device's side.</summary>
    public void Clear() => View.MemSetToZero(stream);
}
