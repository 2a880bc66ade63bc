using System.Reflection;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;

namespace Blond.Gpu;

/// <summary>Turns the method of a kernel into code for a device.</summary>
internal static class KernelCompiler
{
    /// <summary>All cards share one context of ILGPU, with its caches, so only one compiles at a time.</summary>
    private static readonly Lock Compiling = new();

    /// <summary>The settings under which kernels are compiled.</summary>
    public static Context.Builder Settings() => Context.Create().Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    /// <summary>Compiles a kernel, and returns what launches it.</summary>
    public static TLauncher Load<TLauncher>(Accelerator accelerator, Delegate kernel) where TLauncher : Delegate
    {
        lock (Compiling)
        {
            var compiled = Compile(accelerator.GetBackend(), kernel.Method);
            try
            {
                return accelerator.LoadKernel(compiled).CreateLauncherDelegate<TLauncher>();
            }
            catch (AcceleratorException error)
            {
                throw DriverFailure.OfLoading(accelerator, compiled, error);
            }
        }
    }

    public static CompiledKernel Compile(Backend backend, MethodInfo kernel)
    {
        var compiled = backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);
        if (compiled is PTXCompiledKernel ptx)
        {
            // At O2, ILGPU promises that all threads of a warp take a branch alike even where they do not, which PTX forbids.
            // O1 makes no such promise, but its sweep is a tenth slower on an H100.
            TextOf(ptx) = ptx.PTXAssembly.Replace("bra.uni", "bra", StringComparison.Ordinal);
        }

        return compiled;
    }

    // ILGPU has no public way to load edited PTX. A test fails if a new version renames this field.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<PTXAssembly>k__BackingField")]
    private static extern ref string TextOf(PTXCompiledKernel kernel);
}
