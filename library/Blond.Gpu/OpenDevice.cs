using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Blond.Gpu;

/// <summary>A device that is in use. It stays open until the process ends, and all simulations on it share its compiled kernels and take turns.</summary>
internal sealed class OpenDevice(Accelerator accelerator, string name, int devicesOnMachine)
{
    /// <summary>Left for bins, passes and the driver.</summary>
    private const long Reserve = 128 << 20;

    private readonly List<WeakReference<MemoryBuffer>> buffers = [];
    private readonly Dictionary<Type, object> kernels = [];

    /// <summary>To be held during any use.</summary>
    public Lock Gate { get; } = new();

    /// <summary>For the manifest.</summary>
    public string Name => name;

    public AcceleratorStream Stream => accelerator.DefaultStream;

    /// <summary>The threads of a group: a power of two.</summary>
    public int GroupSize { get; } = 1 << BitOperations.Log2((uint)Math.Min(Segment.MostThreads, accelerator.MaxNumThreadsPerGroup));

    /// <summary>How many groups keep the device busy.</summary>
    public int GroupsWanted => IsEmulated ? 1 : 8 * accelerator.NumMultiprocessors;

    private bool IsEmulated => accelerator.AcceleratorType == AcceleratorType.CPU;

    private long InUse => buffers.Sum(reference => reference.TryGetTarget(out var buffer) && !buffer.IsDisposed ? buffer.LengthInBytes : 0);

    private long Size => IsEmulated ? MemoryRoom.OfHost(0).Bytes : accelerator.MemorySize;

    private long Free => accelerator is CudaAccelerator cuda ? cuda.GetFreeMemory() : Size - InUse;

    /// <summary>The most bytes in one buffer.</summary>
    private long Largest => accelerator.Device is CLDevice openCL ? openCL.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE) : Size;

    public KernelSet<T, TReal> Kernels<T, TReal>() where T : unmanaged, IFloatingPointIeee754<T> where TReal : struct, IReal<T>
    {
        lock (Gate)
        {
            return (KernelSet<T, TReal>)(kernels[typeof(T)] = kernels.GetValueOrDefault(typeof(T)) ?? new KernelSet<T, TReal>(accelerator));
        }
    }

    /// <summary>The memory for a beam, in two buffers, that already has so many bytes.</summary>
    public MemoryRoom Room(long own, int bytesPerParticle)
    {
        lock (Gate)
        {
            if (InUse - own > Size / 8)
            {
                Reclaim();
            }

            // A rank may see only its own card, as device 0, so CUDA's are told apart by their place on the bus. OpenCL has no such name.
            var (place, alike) = accelerator.Device is CudaDevice card ? ($" at {card.NVMLPCIBusId}", 1) : ("", devicesOnMachine);
            return new($"the free memory of the device ({name}){place}", Math.Clamp(Free + own - Reserve, 0, 2 * Largest), bytesPerParticle, alike);
        }
    }

    /// <summary>Memory with undefined content, for at least one element, since a kernel can take no empty view. It is freed when the collector finds it unused.</summary>
    public MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long count, string purpose) where T : unmanaged
    {
        var bytes = Math.Max(count, 1) * Interop.SizeOf<T>();
        buffers.RemoveAll(reference => !reference.TryGetTarget(out var buffer) || buffer.IsDisposed);
        if (bytes > Free)
        {
            Reclaim();
        }

        if (Math.Min(Free, Largest) is var available && bytes > available)
        {
            throw new InputException($"{purpose} need another {Format.Quantity(bytes, "B", 3)} on the device ({name}), which can give only {Format.Quantity(Math.Max(available, 0), "B", 3)}. " +
                "Use fewer, set SinglePrecision, or share the beam among several devices with mpirun.");
        }

        var allocated = accelerator.Allocate1D<T>(Math.Max(count, 1));
        buffers.Add(new(allocated));
        return allocated;
    }

    /// <summary>Frees what simulations have left that are no longer in use. The collector sees only their few bytes on the host, and so feels no need.</summary>
    private static void Reclaim()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }
}
