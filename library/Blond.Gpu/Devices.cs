using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Blond.Gpu;

/// <summary>The devices of this machine. Using this class is what loads ILGPU and the drivers.</summary>
internal static class Devices
{
    private static readonly Lazy<(Context Context, Device[] Devices, DeviceFacts[] Facts)> Found = new(Find);
    private static readonly Lazy<OpenDevice> Emulator = new(() => Emulate(hasDoubles: true));
    private static readonly Lazy<string?> FaultOfDriver = new(CudaDriver.Fault);
    private static readonly Dictionary<int, OpenDevice> Opened = [];
    private static readonly Lock Gate = new();

    /// <summary>CUDA's first, and then OpenCL's.</summary>
    public static IReadOnlyList<DeviceFacts> All => Found.Value.Facts;

    /// <summary>Why an installed NVIDIA driver offers no card; null if it offers one, or there is no such driver.</summary>
    public static string? CudaFault => Found.Value.Devices.OfType<CudaDevice>().Any() ? null : FaultOfDriver.Value;

    public static IEngine CreateEngine(int? device, int threads, bool singlePrecision)
    {
        var open = device is { } number ? Open(number) : Emulator.Value;
        return open.CreateEngine(threads, singlePrecision);
    }

    /// <summary>ILGPU's CPU accelerator has a thread for each member of a group, so the smallest group is the fastest.</summary>
    public static OpenDevice Emulate(bool hasDoubles)
    {
        var device = new CPUDevice(2, 1, 1);
        var context = KernelCompiler.Settings().CPU(device).ToContext();
        var accelerator = device.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel);
        return new OpenDevice(accelerator, "gpu-emulated", devicesOnMachine: 1, hasDoubles);
    }

    private static OpenDevice Open(int number)
    {
        lock (Gate)
        {
            if (Opened.TryGetValue(number, out var open))
            {
                return open;
            }

            var (context, devices, all) = Found.Value;
            var facts = all[number];
            try
            {
                var accelerator = devices[number].CreateAccelerator(context);
                var devicesOnMachine = Math.Max(DeviceChoice.Candidates(all).Length, 1);
                open = new OpenDevice(accelerator, $"gpu, {facts.Interface}, {facts.Name}", devicesOnMachine, facts.HasDoubles);
            }
            catch (Exception error) when (error is AcceleratorException or NotSupportedException)
            {
                throw DriverFailure.Of(
                    Invariant($"Device {number}, {facts.Name}, cannot be opened"),
                    error,
                    "Check its driver, and that no other program holds it alone.");
            }

            Opened[number] = open;
            return open;
        }
    }

    private static (Context, Device[], DeviceFacts[]) Find()
    {
        // ILGPU asks for the names that only a development package provides, and without them finds no device and says nothing.
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (assembly, name) =>
            assembly == typeof(Context).Assembly && name is "libcuda.so" or "libOpenCL.so" or "cuda" or "OpenCL"
                && NativeLibrary.TryLoad(name.Contains("cuda", StringComparison.Ordinal) ? CudaDriver.LinuxLibrary : "libOpenCL.so.1", out var library) ? library : 0;

        var context = KernelCompiler.Settings().Cuda(_ => true).OpenCL(_ => true).ToContext();
        Device[] devices = [.. context.Devices.OfType<CudaDevice>(), .. context.Devices.OfType<CLDevice>()];
        return (context, devices, [.. devices.Select(Describe)]);
    }

    private static DeviceFacts Describe(Device device, int number)
    {
        var name = device.Name.Trim();
        if (device is not CLDevice openCL)
        {
            return new DeviceFacts(number, "CUDA", name, device.MemorySize, IsProcessor: false, CudaDriver.DefectOf((CudaDevice)device));
        }

        var isProcessor = (openCL.DeviceType & CLDeviceType.CL_DEVICE_TYPE_CPU) != 0;
        var defect = openCL.Capabilities switch
        {
            { GenericAddressSpace: false } => "its driver lacks the generic address space of OpenCL 2",
            { Int64_Atomics: false } => "it has no 64-bit atomic operations",
            _ => null,
        };
        return new DeviceFacts(number, "OpenCL", name, device.MemorySize, isProcessor, defect, openCL.Capabilities.Float64);
    }
}
