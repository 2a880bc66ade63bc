using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Blond.Gpu;

/// <summary>A device that is in use. It stays open until the process ends, and all simulations on it share its compiled kernels.</summary>
internal sealed class OpenDevice(Accelerator accelerator, string name, int devicesOnMachine, bool hasDoubles = true)
{
    /// <summary>Left for bins, passes and the driver.</summary>
    private const long Reserve = 128 << 20;

    private readonly List<WeakReference<MemoryBuffer>> buffers = [];
    private readonly Dictionary<Type, object> kernels = [];

    /// <summary>To be held while a kernel is compiled or queued.</summary>
    public Lock Gate { get; } = new();

    /// <summary>For the manifest.</summary>
    public string Name => name;

    /// <summary>Whether its kernels may compute in double precision.</summary>
    public bool HasDoubles => hasDoubles;

    /// <summary>The threads of a group: a power of two.</summary>
    public int GroupSize { get; } = 1 << BitOperations.Log2((uint)Math.Min(Segment.MostThreads, accelerator.MaxNumThreadsPerGroup));

    /// <summary>How many groups fill the device: the registers of a multiprocessor hold four.</summary>
    public int GroupsWanted => IsEmulated ? 1 : 4 * accelerator.NumMultiprocessors;

    private bool IsEmulated => accelerator.AcceleratorType == AcceleratorType.CPU;

    private long InUse => buffers.Sum(reference => reference.TryGetTarget(out var buffer) && !buffer.IsDisposed ? buffer.LengthInBytes : 0);

    private long Size => IsEmulated ? MemoryRoom.OfHost(0).Bytes : accelerator.MemorySize;

    private long Free => accelerator is CudaAccelerator cuda ? cuda.GetFreeMemory() : Size - InUse;

    /// <summary>The most bytes in one buffer.</summary>
    private long Largest => accelerator.Device is CLDevice openCL ? openCL.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE) : Size;

    public LocalEngine CreateEngine(int threads, bool singlePrecision)
    {
        if (singlePrecision)
        {
            return new DeviceEngine<float, SingleReal>(this, threads);
        }

        if (!hasDoubles)
        {
            throw new InputException(
                $"The device ({name}) has no double precision. Set SinglePrecision in the SimulationOptions, " +
                "or give bench --single-precision. Or use --engine cpu.");
        }

        return new DeviceEngine<double, DoubleReal>(this, threads);
    }

    /// <summary>A queue of copies and launches that waits for no other.</summary>
    public AcceleratorStream CreateStream() => accelerator.CreateStream();

    /// <summary>Keeps memory of the host in its place until the result is disposed.</summary>
    public IDisposable LockPages(nint start, long bytes) => accelerator.CreatePageLockFromPinned<byte>(start, bytes);

    /// <summary>Memory of the host as a buffer, which does not own it.</summary>
    public MemoryBuffer WrapHostMemory(nint start, long bytes) => CPUMemoryBuffer.Create(accelerator, start, bytes, elementSize: 1);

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
        lock (Gate)
        {
            buffers.RemoveAll(reference => !reference.TryGetTarget(out var buffer) || buffer.IsDisposed);
            RequireFree(bytes, purpose);
            try
            {
                var allocated = accelerator.Allocate1D<T>(Math.Max(count, 1));
                buffers.Add(new(allocated));
                return allocated;
            }
            catch (AcceleratorException error)
            {
                throw DriverFailure.Of(
                    $"{purpose} need another {Format.Quantity(bytes, "B", 3)} on the device ({name}), which its driver refuses",
                    error,
                    "Check what else uses the card.");
            }
        }
    }

    private void RequireFree(long bytes, string purpose)
    {
        var free = Free;
        if (bytes > free)
        {
            Reclaim();
            free = Free;
        }

        var available = Math.Clamp(free, 0, Largest);
        if (bytes > available)
        {
            throw new InputException(
                $"{purpose} need another {Format.Quantity(bytes, "B", 3)} on the device ({name}), " +
                $"which can give only {Format.Quantity(available, "B", 3)}. " +
                "Use fewer, set SinglePrecision, or share the beam among several devices with mpirun.");
        }
    }

    /// <summary>Frees what simulations have left that are no longer in use. The collector sees only their few bytes on the host, and so feels no need.</summary>
    private static void Reclaim()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }
}
