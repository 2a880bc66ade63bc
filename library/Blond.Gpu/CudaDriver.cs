using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;

namespace Blond.Gpu;

/// <summary>Asks NVIDIA's driver what is wrong. ILGPU drops the answers, and just lists no card.</summary>
internal static unsafe class CudaDriver
{
    public const string LinuxLibrary = "libcuda.so.1";

    private const int OutOfMemory = 2;
    private const int NoDevice = 100;

    /// <summary>The cause and the remedy, for a driver that has offered no card; null if none is installed.</summary>
    public static string? Fault()
    {
        if (!NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : LinuxLibrary, out var library))
        {
            return null;
        }

        var start = (delegate* unmanaged<uint, int>)NativeLibrary.GetExport(library, "cuInit");
        var explain = (delegate* unmanaged<int, nint*, int>)NativeLibrary.GetExport(library, "cuGetErrorString");
        var error = start(0);
        if (error is 0 or NoDevice)
        {
            return "NVIDIA's driver is installed, but shows no card. In a batch job ask for a GPU, and check CUDA_VISIBLE_DEVICES.";
        }

        nint text = 0;
        explain(error, &text);
        var cause = Invariant($"{Marshal.PtrToStringUTF8(text)} (CUDA error {error})");
        var remedy = error == OutOfMemory
            ? "It reserves far more address space than it uses, so lift any limit from ulimit -v."
            : "Its library must be that of the running kernel module: restart the machine after an update of the driver, " +
              "and keep other copies of libcuda, such as a container's or the toolkit's stub, out of LD_LIBRARY_PATH.";
        return $"NVIDIA's driver is installed, but does not start: {cause}. {remedy}";
    }

    /// <summary>Why a card that the driver offers cannot be used, if so.</summary>
    public static string? DefectOf(CudaDevice card) =>
        card.InstructionSet is null ? $"its driver is for CUDA {card.DriverVersion}, and needs an update" : null;
}
