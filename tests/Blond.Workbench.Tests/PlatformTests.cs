using System.Diagnostics;

namespace Blond.Workbench.Tests;

/// <summary>What other systems and clusters do to a study.</summary>
public sealed class PlatformTests(Workspace workspace) : IClassFixture<Workspace>
{
    [Fact]
    public void A_manifest_that_cannot_be_replaced_during_the_run_does_not_end_the_study()
    {
        // No system renames a file over a folder. That stands in for a file that another program holds open on Windows.
        var study = workspace.Write("held.csx", """
            var table = Table.From([new { x = 1.0 }]);
            Save("before", table);
            File.Delete("held/manifest.json");
            Directory.CreateDirectory("held/manifest.json");
            Save("during", table);
            Directory.Delete("held/manifest.json");
            """);

        workspace.Run(study, "--out", "held").Expect(0);

        var files = workspace.Manifest("held")["tables"]!.AsArray().Select(table => (string?)table!["file"]);
        Assert.Equal(["before.parquet", "during.parquet"], files);
    }

    [LongLinuxFact]
    public void Under_a_limit_on_the_address_space_a_study_runs_or_is_refused_with_that_cause()
    {
        var study = workspace.Write("limited.csx", """
            var bunch = new Bunch { Intensity = 1e11, Macroparticles = Param("particles", 2000), Distribution = Distribution.BiGaussian(0.1.ns) };
            new Simulation(Presets.LhcInjection, bunch).Run(10);
            Scan("points", Linspace(1e10, 1e11, 16), intensity =>
            {
                new Simulation(Presets.LhcInjection, bunch with { Intensity = intensity }).Run(10);
                return intensity;
            });
            """);
        ProcessStartInfo Under(string kilobytes, params string[] options) =>
            Limited(kilobytes, [study, "--out", "limited", "--threads", "64", .. options]);

        Under("2000000").Run().Expect(0, "16 computed, 0 found stored and 0 failed");
        Under("2000000", "--set", "particles=50000000").Run().Expect(2, "under its ulimit -v");

        // Without the variable, .NET itself may fail to start under so low a limit.
        Under("1150000").With("MALLOC_ARENA_MAX", "1").Run().Expect(2, "limited to 1150000 kB by ulimit -v");
    }

    [LongLinuxFact]
    public void Under_a_limit_on_the_address_space_an_engine_that_asks_for_many_threads_gets_those_that_fit()
    {
        // The stacks of 128 threads would take 1 GB, which is four times what is spare.
        var study = workspace.Write("threads.csx", """
            var bunch = new Bunch { Intensity = 1e11, Macroparticles = 5_000_000, Distribution = Distribution.BiGaussian(0.1.ns) };
            new Simulation(Presets.LhcInjection, bunch, new() { Engine = Engine.Cpu with { Threads = 128 } }).Run(1);
            """);

        Limited("2000000", study, "--out", "threads").Run().Expect(0);
    }

    private ProcessStartInfo Limited(string kilobytes, params string[] arguments)
    {
        var tool = workspace.Tool(arguments);
        string[] shell = ["-c", $"ulimit -v {kilobytes} && exec \"$@\"", "sh", tool.FileName, .. tool.ArgumentList];

        // The coverage's counters would take address space of their own.
        return workspace.Command("/bin/sh", shell).With("CORECLR_ENABLE_PROFILING", "0");
    }

    private sealed class LongLinuxFactAttribute : FactAttribute
    {
        public LongLinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? LongTests.ReasonToSkip : "Needs Linux.";
    }
}
