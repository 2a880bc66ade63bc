using Blond.Gpu;

namespace Blond;

/// <summary>Tracks on a GPU, through CUDA or OpenCL. Without one it is an error: it never falls back on the CPU.</summary>
public sealed record GpuEngine : Engine
{
    /// <summary>A number from <c>blond-ws devices</c>. By default that in the environment variable BLOND_GPU, or else the first GPU; the points of a scan, and the ranks of a machine under MPI, take its GPUs in turn.</summary>
    public int? Device { get; init; }

    /// <inheritdoc/>
    public override string ToString() => "GPU engine" + (Device is { } device ? Invariant($" on device {device}") : "");

    internal override IEngine Create(int threads, bool singlePrecision = false) => Devices.CreateEngine(Pick(), threads, singlePrecision);

    /// <summary>The number of the device that a simulation gets now.</summary>
    internal int Pick()
    {
        var variable = Environment.GetEnvironmentVariable(DeviceChoice.Variable);
        return DeviceChoice.Pick(Devices.All, Device, variable, WorkerPlace.Of(RunContext.Current), Devices.CudaFault);
    }
}

/// <summary>Adds the GPU's engines to <see cref="Engine"/>.</summary>
public static class GpuEngines
{
    extension(Engine)
    {
        /// <summary>A GPU, through CUDA or OpenCL. Its results agree with the CPU's within a tolerance, not to the bit.</summary>
        public static GpuEngine Gpu => new();

        /// <summary>The GPU's kernels on ILGPU's CPU accelerator. Hundreds of times slower than <see cref="Engine.Cpu"/>, and meant for trying a study without a GPU.</summary>
        public static Engine GpuEmulated => new Emulated();
    }

    private sealed record Emulated : Engine
    {
        public override string ToString() => "Emulated GPU engine";

        internal override IEngine Create(int threads, bool singlePrecision = false) => Devices.CreateEngine(null, threads, singlePrecision);
    }
}
