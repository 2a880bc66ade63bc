using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using MathNet.Numerics;

namespace Blond.Gpu;

/// <summary>Several arrays that travel to the device in one copy, since a copy of a few kilobytes costs as much as one of none.</summary>
/// <remarks>For each launch: <see cref="Empty"/>, <see cref="Reserve"/> every array, <see cref="Open"/>, fill them, and upload.</remarks>
internal sealed class Parcel(OpenDevice device, AcceleratorStream stream)
{
    // A kernel may load this many bytes in one instruction, and only from a multiple of it.
    private const int WidestLoad = 16;

    private readonly Mirror<byte> bytes = new(device, stream, "The passes and the grid's bins");
    private int length;

    public void Empty() => length = 0;

    public Section<T> Reserve<T>(int count) where T : unmanaged
    {
        // A view counts its start in elements, and a kernel can take no empty view.
        var size = Interop.SizeOf<T>();
        var alignment = (int)Euclid.LeastCommonMultiple(WidestLoad, size);
        var start = (length + alignment - 1) / alignment * alignment;
        length = checked(start + Math.Max(count, 1) * size);
        return new Section<T>(start, length - start, count);
    }

    /// <summary>Makes room for all that has been reserved.</summary>
    public void Open() => bytes.Resize(length);

    public Span<T> Host<T>(Section<T> section) where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(bytes.Host.Slice(section.Start, section.Bytes))[..section.Count];

    public ArrayView<T> View<T>(Section<T> section) where T : unmanaged => bytes.View.SubView(section.Start, section.Bytes).Cast<T>();

    public void Upload() => bytes.Upload();

    /// <summary>The place of one array: its first byte, its bytes, and its elements.</summary>
    internal readonly record struct Section<T>(int Start, int Bytes, int Count) where T : unmanaged;
}
