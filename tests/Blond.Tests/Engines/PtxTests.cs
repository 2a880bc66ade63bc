using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using Blond.Gpu;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using Xunit.Abstractions;

namespace Blond.Tests;

/// <summary>What can be known of the CUDA path without a card: that ILGPU compiles every kernel, and NVIDIA's assembler takes it.</summary>
public partial class PtxTests(ITestOutputHelper output)
{
    private const string Ptxas = NeedsFactAttribute.Ptxas;

    private static readonly Lazy<(MethodInfo Kernel, string Ptx)[]> Compiled = new(() =>
    {
        using var context = KernelCompiler.Settings().CPU().ToContext();
        using var backend = new PTXBackend(context, CudaArchitecture.SM_75, CudaInstructionSet.ISA_80, null!);
        return [.. Kernels.Select(kernel => (kernel, ((PTXCompiledKernel)KernelCompiler.Compile(backend, kernel)).PTXAssembly))];
    });

    /// <summary>The public methods of every class of kernels, in both precisions.</summary>
    private static IEnumerable<MethodInfo> Kernels =>
        from type in typeof(GpuEngine).Assembly.GetTypes()
        where type.Name.EndsWith("Kernels`2", StringComparison.Ordinal)
        from closed in new[] { type.MakeGenericType(typeof(double), typeof(DoubleReal)), type.MakeGenericType(typeof(float), typeof(SingleReal)) }
        from method in closed.GetMethods(BindingFlags.Public | BindingFlags.Static)
        select method;

    [Fact]
    public void No_branch_promises_that_all_threads_take_it_alike() => Assert.All(Compiled.Value, compiled =>
    {
        Assert.Matches(@"\sbra\s", compiled.Ptx);
        Assert.DoesNotContain("bra.uni", compiled.Ptx, StringComparison.Ordinal);
    });

    [NeedsFact(Ptxas)]
    public void Every_kernel_assembles_for_four_generations_of_cards_without_spills()
    {
        Assert.Equal(2 * typeof(KernelSet<,>).GetProperties().Length, Kernels.Count());
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            foreach (var (kernel, ptx) in Compiled.Value)
            {
                var path = Path.Combine(folder.FullName, "kernel.ptx");
                File.WriteAllText(path, ptx);
                foreach (var card in new[] { "sm_75", "sm_80", "sm_90", "sm_120" })
                {
                    var report = Assemble(path, card);
                    var registers = int.Parse(Registers().Match(report).Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture);
                    output.WriteLine($"{kernel.Name} in {kernel.DeclaringType!.GenericTypeArguments[0].Name} for {card}: {registers} registers");
                    Assert.NotEmpty(Frames().Matches(report));
                    Assert.All(Frames().Matches(report), frame => Assert.Equal("0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads", frame.Value));

                    // A multiprocessor has 65,536 registers, and must hold two groups to hide the wait for memory.
                    Assert.InRange(registers, 1, 65_536 / (2 * Segment.MostThreads));
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Assemble(string path, string card)
    {
        using var process = Process.Start(new ProcessStartInfo(Environment.GetEnvironmentVariable(Ptxas)!, ["-v", $"-arch={card}", "-o", path + ".cubin", path]) { RedirectStandardError = true })!;
        var report = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, report);
        return report;
    }

    [GeneratedRegex(@"Used (\d+) registers")]
    private static partial Regex Registers();

    [GeneratedRegex(@"\d+ bytes stack frame.*loads")]
    private static partial Regex Frames();
}
