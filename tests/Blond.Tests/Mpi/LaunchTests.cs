using System.Diagnostics;

namespace Blond.Tests;

/// <summary>Each launcher's variables stand in for that launcher.</summary>
public class LaunchTests
{
    [Theory]
    [InlineData("OMPI_COMM_WORLD_SIZE=4 PMIX_RANK=1 SLURM_STEP_NUM_TASKS=2", 4, "Open MPI")]
    [InlineData("PMI_SIZE=3 MPI_LOCALRANKID=0 SLURM_STEP_NUM_TASKS=1", 3, "MPICH")]
    [InlineData("PMI_SIZE=8 SLURM_STEP_NUM_TASKS=8", 8, "MPICH, Open MPI")]
    [InlineData("PMIX_RANK=0 SLURM_STEP_NUM_TASKS=8", 8, "Open MPI, MPICH")]
    [InlineData("PALS_RANKID=0 SLURM_STEP_NUM_TASKS=8", 8, "MPICH, Open MPI")]
    [InlineData("PMIX_RANK=0", null, "Open MPI, MPICH")]
    [InlineData("PALS_RANKID=3 PMIX_RANK=3", null, "MPICH, Open MPI")]
    [InlineData("OMPI_COMM_WORLD_SIZE=2 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000", 2, "Open MPI")]
    [InlineData("PMI_SIZE=2 MPI_LOCALRANKID=1 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000", 2, "MPICH")]
    public void The_launcher_gives_the_count_and_the_libraries_to_try(string variables, int? count, string families)
    {
        var launch = Of(variables)!;

        Assert.Equal(count, launch.Count);
        Assert.Equal(families, string.Join(", ", launch.Families.Select(family => family.Name)));
    }

    [Theory]
    [InlineData("SLURM_NTASKS=16 SLURM_PROCID=0")]
    [InlineData("SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0")]
    [InlineData("OMPI_COMM_WORLD_SIZE=1 SLURM_STEP_NUM_TASKS=4")]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000")]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000 PMIX_RANK=0")]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000 PMI_SIZE=4")]
    [InlineData("OMPI_COMM_WORLD_SIZE=4 BLOND_MPI=off")]
    public void A_batch_job_a_single_task_a_shell_and_a_task_farm_run_alone(string variables) => Assert.Null(Of(variables));

    [Fact]
    public void An_srun_inside_a_shell_of_Slurm_still_starts_ranks()
    {
        const string inherited = "SLURM_PTY_PORT=4000 SLURM_STEP_NUM_TASKS=2 PMIX_RANK=0";
        Assert.Equal(2, Of($"{inherited} SLURM_TASK_PID={Environment.ProcessId}")!.Count);
        if (OperatingSystem.IsLinux())
        {
            // The task is a wrapper script, which srun has started without a terminal.
            Assert.Equal(2, InTask(inherited, "setsid", "sh", "-c")!.Count);

            // The task is the shell itself, during a loop that reads a file. The program script gives it a terminal.
            Assert.Null(InTask(inherited, "script", "--quiet", "/dev/null", "--command"));
        }
    }

    [Fact]
    public void A_switch_that_is_neither_on_nor_off_is_refused() =>
        Assert.Contains("Use on or off", Assert.Throws<InputException>(() => Of("BLOND_MPI=0")).Message);

    [Fact]
    public void Tasks_of_srun_without_MPI_are_refused()
    {
        var refusal = Assert.Throws<InputException>(() => MpiLibrary.Load(Of("SLURM_STEP_NUM_TASKS=4")!, chosen: null));

        Assert.Matches("srun started 4 processes without MPI.*--mpi=pmix.*BLOND_MPI=off", refusal.Message);
    }

    [Theory]
    [InlineData("OMPI_COMM_WORLD_SIZE=2", "libopenmpi3")]
    [InlineData("PMI_SIZE=2 MPI_LOCALRANKID=0", "libmpich12")]
    [InlineData("PALS_RANKID=1", "Load the module")]
    public void A_missing_library_is_named_with_its_remedy(string variables, string remedy)
    {
        var refusal = Assert.Throws<InputException>(() => MpiLibrary.Load(Of(variables)!, "libabsent.so.1"));

        Assert.Matches($"libabsent.so.1 cannot be loaded.*{remedy}", refusal.Message);
    }

    [Theory]
    [InlineData("libmpi.so.40", "Open MPI v4.1.4", "Open MPI")]
    [InlineData("libmpi.12.dylib", "MPICH 4.3.0", "MPICH")]
    [InlineData("libmpi.so.12", "Intel(R) MPI Library 2021.6 for Linux* OS", "MPICH")]
    [InlineData("libmpi.so.12", "MVAPICH2 Version : 2.3.7", "MPICH")]
    [InlineData("libmpi_cray.so.12", "MPI VERSION : CRAY MPICH version 8.1.28 (ANL base 3.4a2)", "MPICH")]
    public void A_library_is_known_by_its_version(string file, string version, string family) =>
        Assert.Equal(family, MpiFamily.Of(file, version).Name);

    [Theory]
    [InlineData("libmpi.so", "HPE MPT 2.23")]
    [InlineData("msmpi.dll", "Microsoft MPI 10.1")]
    [InlineData("/opt/lib/libmpi_abi.so.1", "MPICH 5.0.0")]
    public void A_library_with_other_handles_is_refused(string file, string version) =>
        Assert.Contains("binary interface", Assert.Throws<InputException>(() => MpiFamily.Of(file, version)).Message);

    [Fact]
    public void The_library_of_a_loaded_module_comes_first_and_those_of_Cray_and_macOS_are_tried()
    {
        var families = Of("PMI_SIZE=8 SLURM_STEP_NUM_TASKS=8")!.Families;
        var module = Directory.CreateTempSubdirectory();
        var openMpi = Path.Combine(module.FullName, "libmpi.so.40");
        File.WriteAllText(openMpi, "");
        var onLinux = MpiFamily.Candidates(families, module.FullName, isMac: false);
        module.Delete(recursive: true);

        Assert.Equal([openMpi, "libmpi.so.12"], onLinux[..2]);
        Assert.Contains("libmpi_cray.so.12", onLinux);
        Assert.Equal(["libmpi.12.dylib", "libmpi.40.dylib"], MpiFamily.Candidates(families, searchPath: null, isMac: true)[^2..]);
    }

    /// <summary>The launch if Slurm's task is a shell that this command starts, and whose input is no terminal.</summary>
    private static Launch? InTask(string variables, params string[] command)
    {
        const string code = "exec </dev/null; echo $$; exec sleep 60";
        var start = new ProcessStartInfo(command[0], [.. command[1..], code]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["SHELL"] = "/bin/sh";
        using var task = Process.Start(start)!;
        var launch = Of($"{variables} SLURM_TASK_PID={task.StandardOutput.ReadLine()}");
        task.Kill(entireProcessTree: true);
        return launch;
    }

    private static Launch? Of(string variables)
    {
        var values = variables.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        return Launch.Of(values.GetValueOrDefault);
    }
}
