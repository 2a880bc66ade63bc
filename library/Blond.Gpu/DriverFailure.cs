using ILGPU.Backends;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Blond.Gpu;

/// <summary>Turns a driver's refusal into a message with its own words.</summary>
internal static class DriverFailure
{
    /// <param name="failure">What could not be done, as a sentence without its full stop.</param>
    /// <param name="error">What ILGPU threw.</param>
    /// <param name="remedy">Whole sentences.</param>
    public static InputException Of(string failure, Exception error, string remedy)
    {
        var cause = error switch
        {
            CudaException cuda => $"{cuda.Message} ({cuda.Error})",
            CLException openCL => openCL.Error.ToString(),
            _ => error.Message.TrimEnd('.'),
        };

        // The fault is the machine's and not the study's. A scan tries a point again if one of its causes is an IOException.
        return new InputException($"{failure}: {cause}. {remedy}", new IOException(cause, error));
    }

    public static InputException OfLoading(Accelerator accelerator, CompiledKernel kernel, AcceleratorException error)
    {
        var log = CompilerLog(accelerator, kernel)?.Split('\0')[0].Trim();
        var remedy = "The driver compiles the kernels, so install all of it, in a container too, or update it. Or use --engine cpu.";
        return Of(
            $"The driver of {accelerator.Name.Trim()} cannot load the tracking kernels",
            error,
            string.IsNullOrEmpty(log) ? remedy : $"{remedy} Its compiler says:\n{log}");
    }

    /// <summary>ILGPU's exception lacks the log, so the driver is asked to load the kernel once more.</summary>
    private static string? CompilerLog(Accelerator accelerator, CompiledKernel kernel)
    {
        string? log = null;
        if (kernel is PTXCompiledKernel ptx)
        {
            CudaAPI.CurrentAPI.LoadModule(out _, ptx.PTXAssembly, out log);
        }
        else if (kernel is CLCompiledKernel source)
        {
            CLKernel.LoadKernel((CLAccelerator)accelerator, source.Name, source.Source, source.CVersion, out _, out _, out log);
        }

        return log;
    }
}
