using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Tests;

public sealed class GpuTests(Workspace workspace) : IClassFixture<Workspace>
{
    private string Study => workspace.Write("wakes.csx", """
        var ring = Presets.LhcInjection.WithImpedances(new Resonator(40.kOhm, 2.GHz, 1));
        var bunch = new Bunch { Intensity = 1e11, Macroparticles = 3000, Distribution = Distribution.Binomial(1.5, BunchSize.FullLength(1.2.ns)), PhaseOffset = 0.2 };
        var engines = new Engine[] { null, Engine.Cpu, Engine.GpuEmulated };
        foreach (var (number, engine) in engines.Index())
        {
            var simulation = new Simulation(ring, bunch, new() { Engine = engine });
            simulation.Run(10);
            Save($"particles{number}", simulation.Measure(Probe.Particles()));
        }

        Console.WriteLine(Engine.Gpu with { Device = 1 });
        Console.WriteLine(AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.GetName().Name == "ILGPU"));
        """);

    [Fact]
    public void The_option_chooses_the_engine_of_simulations_that_name_none()
    {
        Assert.Equal(["GPU engine on device 1", "True"], workspace.Run(Study, "--engine", "gpu-emulated", "--out", "emulated").Expect(0).Lines);

        AssertRanOn("emulated", "gpu-emulated");
    }

    [Fact]
    public void A_run_on_the_CPU_does_not_load_ILGPU()
    {
        var script = workspace.Write("plain.csx", """
            new Simulation(Presets.LhcInjection, new Bunch { Intensity = 0, Macroparticles = 10, Distribution = Distribution.BiGaussian(0.2.ns) }).Run(1);
            Console.WriteLine(AppDomain.CurrentDomain.GetAssemblies().Count(assembly => assembly.GetName().Name == "ILGPU"));
            """);

        Assert.Equal(["0"], workspace.Run(script, "--engine", "cpu", "--out", "plain").Expect(0).Lines);
    }

    [Fact]
    public void Without_a_GPU_the_engine_is_refused_before_any_results_are_touched()
    {
        ProcessStartInfo WithoutDevices(params string[] arguments) =>
            workspace.Tool(arguments).With("OCL_ICD_VENDORS", workspace.Folder).With("CUDA_VISIBLE_DEVICES", "-1").With(NeedsFactAttribute.Gpu, "");

        WithoutDevices(Study, "--engine", "gpu", "--out", "none").Run().Expect(2, "No GPU", "driver", "--engine cpu");
        WithoutDevices("validate", "--engine", "gpu", "--out", "none").Run().Expect(2, "No GPU");
        workspace.Run(Study, "--engine", "cuda", "--out", "none").Expect(2, "cpu, continuum, gpu or gpu-emulated");
        Assert.StartsWith("No GPU", WithoutDevices("devices").Run().Expect(0).Output, StringComparison.Ordinal);
        Assert.False(Directory.Exists(workspace.PathOf("none")));
    }

    [Fact]
    public void Bench_compares_another_engine_or_precision_with_the_CPU_in_doubles()
    {
        var row = JsonNode.Parse(workspace.Run("bench", "--case", "small-bunch", "--scale", "1e-4", "--engine", "gpu-emulated", "--single-precision", "--json").Expect(0).Output)!;

        Assert.Equal(("gpu-emulated, single precision", true), ((string?)row["backend"], (bool)row["agrees"]!));
        Assert.InRange((double)row["deviation"]!, Math.ScaleB(1, -24), 1e-5);
    }

    [NeedsFact(NeedsFactAttribute.Gpu)]
    public void The_device_is_listed_and_passes_the_FCC_ee_case()
    {
        var number = Environment.GetEnvironmentVariable(NeedsFactAttribute.Gpu);
        Assert.Matches($@"(?ms)^{number}  (CUDA|OpenCL) .*takes device {number}\.", workspace.Run("devices").Expect(0).Output);

        workspace.Run("validate", "--case", "fcc-ee", "--engine", "gpu", "--out", "validation").Expect(0, "1 case passed");
        Assert.All(workspace.Manifest("validation")["simulations"]!.AsArray(), simulation => Assert.StartsWith("gpu, ", (string?)simulation!["engine"], StringComparison.Ordinal));
    }

    [NeedsFact(NeedsFactAttribute.Gpu, Mpirun.OpenMpi)]
    public void Each_rank_tracks_its_share_on_a_device()
    {
        workspace.OnRanks(Mpirun.OpenMpi, 2, Study, "--engine", "gpu", "--out", "ranks").With("BLOND_MPI_BALANCE", "forced").Run().Expect(0);

        Assert.Contains("2 ranks", AssertRanOn("ranks", "gpu, "), StringComparison.Ordinal);
    }

    /// <summary>Returns the name of the first simulation's engine.</summary>
    private string AssertRanOn(string folder, string engine)
    {
        string[] names = [.. workspace.Manifest(folder)["simulations"]!.AsArray().Select(simulation => (string)simulation!["engine"]!)];
        Assert.All(names.Zip([engine, "cpu", "gpu-emulated"]), pair => Assert.StartsWith(pair.Second, pair.First, StringComparison.Ordinal));

        // The CPU's RF table is within 1e-6 of 6 MV in each of ten turns.
        var (onDevice, onCpu) = (workspace.ReadTable($"{folder}/particles0.parquet")["dE"], workspace.ReadTable($"{folder}/particles1.parquet")["dE"]);
        Assert.InRange(onDevice.Zip(onCpu, (a, b) => Math.Abs(a - b)).Max(), double.Epsilon, 60);
        return names[0];
    }
}
