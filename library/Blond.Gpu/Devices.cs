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
    private static readonly Lazy<OpenDevice> Emulator = new(Emulate);
    private static readonly Dictionary<int, OpenDevice> Opened = [];
    private static readonly Lock Gate = new();

    /// <summary>CUDA's first, and then OpenCL's.</summary>
    public static IReadOnlyList<DeviceFacts> All => Found.Value.Facts;

    public static IEngine CreateEngine(int? device, int threads, bool singlePrecision)
    {
        var open = device is { } number ? Open(number) : Emulator.Value;
        return singlePrecision ? new DeviceEngine<float, SingleReal>(open, threads) : new DeviceEngine<double, DoubleReal>(open, threads);
    }

    private static OpenDevice Open(int number)
    {
        lock (Gate)
        {
            var (context, devices, facts) = Found.Value;
            try
            {
                return Opened.TryGetValue(number, out var open) ? open
                    : Opened[number] = new(devices[number].CreateAccelerator(context), $"gpu, {facts[number].Interface}, {facts[number].Name}", DeviceChoice.Candidates(facts).Length is > 0 and var count ? count : 1);
            }
            catch (Exception error) when (error is AcceleratorException or NotSupportedException)
            {
                throw new InputException(Invariant($"Device {number}, {facts[number].Name}, cannot be opened: {error.Message.TrimEnd('.')}. Check its driver, and that no other program holds it alone."), error);
            }
        }
    }

    /// <summary>ILGPU's CPU accelerator has a thread for each member of a group, so the smallest group is the fastest.</summary>
    private static OpenDevice Emulate()
    {
        var device = new CPUDevice(2, 1, 1);
        return new(device.CreateCPUAccelerator(KernelCompiler.Settings().CPU(device).ToContext(), CPUAcceleratorMode.Parallel), "gpu-emulated", 1);
    }

    private static (Context, Device[], DeviceFacts[]) Find()
    {
        // ILGPU asks for the names that only a development package provides, and without them finds no device and says nothing.
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (assembly, name) =>
            assembly == typeof(Context).Assembly && name is "libcuda.so" or "libOpenCL.so" or "cuda" or "OpenCL"
                && NativeLibrary.TryLoad(name.Contains("cuda", StringComparison.Ordinal) ? "libcuda.so.1" : "libOpenCL.so.1", out var library) ? library : 0;

        var context = KernelCompiler.Settings().Cuda(_ => true).OpenCL(_ => true).ToContext();
        Device[] devices = [.. context.Devices.OfType<CudaDevice>(), .. context.Devices.OfType<CLDevice>()];
        return (context, devices, [.. devices.Select(Describe)]);
    }

    private static DeviceFacts Describe(Device device, int number) => device switch
    {
        CLDevice openCL => new(number, "OpenCL", device.Name.Trim(), device.MemorySize, (openCL.DeviceType & CLDeviceType.CL_DEVICE_TYPE_CPU) != 0, openCL.Capabilities switch
        {
            { GenericAddressSpace: false } => "its driver lacks the generic address space of OpenCL 2",
            { Float64: false } => "it has no double precision",
            { Int64_Atomics: false } => "it has no 64-bit atomic operations",
            _ => null,
        }),
        _ => new(number, "CUDA", device.Name.Trim(), device.MemorySize, false, device is CudaDevice { Architecture: null } or CudaDevice { InstructionSet: null } ? "ILGPU knows no code for it and its driver" : null),
    };
}
