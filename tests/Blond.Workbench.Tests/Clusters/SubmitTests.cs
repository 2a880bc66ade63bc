using System.Diagnostics;
using System.Runtime.Versioning;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Blond.Workbench.Commands;

namespace Blond.Workbench.Tests;

/// <summary>Submits to a stand-in for Slurm that only takes the files, which the tests then run by hand.</summary>
public sealed class SubmitTests(Workspace workspace) : IClassFixture<Workspace>
{
    private const string Script = Pieces.Listener + """
        var (factor, waits) = (Param("factor", 2), Param("waits", false));
        TextWriter test = new Listener(_ => { if (waits) { Console.WriteLine("waiting"); Console.ReadLine(); } });
        Scan("s", new[] { 1, 2, 0, 3 }, n =>
        {
            test.Write(0L);
            return 6 * factor / n;
        });
        """;

    private static readonly Submission Example = new()
    {
        Id = "id",
        Scheduler = "slurm",
        Tool = ["/it's $HOME/dotnet", "a \"b\".dll"],
        Arguments = [],
        Results = "/results",
        WorkingDirectory = "",
        Variables = new Dictionary<string, string>(),
        Shares = 3,
        Cores = 4,
        Seconds = JobLimits.Seconds("1.5h"),
        MemoryBytes = JobLimits.Bytes("2G"),
    };

    [UnixFact]
    public void Shares_store_their_points_and_the_last_job_does_the_rest_from_the_script_as_submitted()
    {
        const string Results = "a 'b' \"$(c)\" ..";
        Submit(Results, "--jobs", "2", "--set", "factor=10").Expect(0);
        workspace.Write("study.csx", "The next study, half written.");

        Assert.Equal(["path", "sha256", "length", "content", "package"], JsonNode.Parse(workspace.ReadText($"{Results}/jobs/script.json"))!["sources"]![0]!.AsObject().Select(field => field.Key));

        // A scheduler keeps its own copy of a job's file.
        File.Copy(workspace.PathOf($"{Results}/jobs/shares.sh"), workspace.PathOf("spooled.sh"));

        // Slurm hands a job the variables of the shell that submitted it, here one of srun.
        Job(Results, share: 0).With("SLURM_STEP_NUM_TASKS", "4").Run().Expect(0, "2 computed");
        Assert.Equal(
            ["Scan \"s\": 1 done, 1 failed, 2 missing", "  failed: value = 0: DivideByZeroException: Attempted to divide by zero.", "  missing: value = 2", "  missing: value = 3"],
            ChildProcess.Run(WithStandIn(workspace.Tool("status", Results))).Expect(0).Lines[2..]);

        ChildProcess.Run(Job(Results, share: null)).Expect(0, "2 computed, 2 found stored");
        Assert.Equal([60, 30, double.NaN, 20], workspace.ReadTable($"{Results}/s.parquet")["result"]);
        Assert.Equal(["jobs", "manifest.json", "report.html", "s", "s.parquet", "source"], workspace.Entries(Results));
        Assert.Equal(Script, workspace.ReadText($"{Results}/source/study.csx"));
        workspace.AssertSafeToShare(Results);

        // A local run has the same fingerprint, and a job that comes after it must stay out.
        var jobs = Job(Results, share: 1);
        jobs.ArgumentList[0] = workspace.PathOf("spooled.sh");
        workspace.Run(workspace.Write("study.csx", Script), "--set", "factor=10", "--out", Results).Expect(0, "0 computed, 4 found stored");
        jobs.WorkingDirectory = Path.Combine(Directory.GetDirectories(workspace.Folder, Results + ".2*").Single(), "jobs");
        ChildProcess.Run(jobs).Expect(2, "not the latest");

        // Left in place, the completed run would take the new shares' points along when the last job moved it aside.
        Submit(Results, "--resume").Expect(0, "were moved to");
        Assert.Equal(["jobs", "manifest.json", "source"], workspace.Entries(Results));
        Assert.Equal("running", (string?)workspace.Manifest(Results)["status"]);
    }

    [UnixFact]
    public void A_folder_is_in_use_while_its_jobs_are_queued_and_while_a_share_runs()
    {
        Submit("busy", "--set", "waits=true").Expect(0);
        Submit("busy").Expect(2, "in use by jobs", "scancel 7 7");
        ChildProcess.Run(WithStandIn(workspace.Tool("study.csx", "--out", "busy"))).Expect(2, "in use by jobs");

        using var share = new ChildProcess(Job("busy", share: 0));
        share.WaitForLine("waiting");
        Assert.Contains("in use by another run", Assert.Throws<InputException>(() => new ResultsFolder(workspace.PathOf("busy"))).Message);
        ResultsFolder.LockForShare(workspace.PathOf("busy")).Dispose();
        share.Finish().Expect(0);
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void A_scheduler_that_does_not_answer_or_refuses_the_jobs_leaves_the_folder_as_it_is()
    {
        const string Down = "echo 'Unable to contact slurm controller' >&2; exit 1";
        Finished With(string program, string answer, params string[] arguments)
        {
            var file = workspace.PathOf(workspace.Write($"other/{program}", $"#!/bin/sh\n{answer}\n"));
            File.SetUnixFileMode(file, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return WithStandIn(workspace.Tool(arguments)).With("PATH", $"{workspace.PathOf("other")}:{workspace.PathOf("bin")}").Run();
        }

        string[] run = ["study.csx", "--out", "silent/out"], submit = ["submit", .. run, "--to", "slurm"];
        Submit("silent/out").Expect(0);
        With("squeue", Down, run).Expect(2, "the scheduler cannot be asked", "Unable to contact");
        With("squeue", Down, submit).Expect(2, "the scheduler cannot be asked");
        workspace.Tool(run).With("PATH", "").Run().Expect(2, "the scheduler cannot be asked", "ended-");
        Assert.Contains("Jobs: not known", With("squeue", Down, "status", "silent/out").Expect(0).Output);
        Assert.Equal(["out"], workspace.Entries("silent"));

        With("squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", run).Expect(0);
        var folders = workspace.Entries("silent");
        With("sbatch", "echo 'invalid partition specified' >&2; exit 1", submit).Expect(2, "invalid partition", "as it was");

        Assert.Equal(folders, workspace.Entries("silent"));
        Assert.Equal("completed", (string?)workspace.Manifest("silent/out")["status"]);
    }

    [UnixFact]
    public void A_job_that_stores_nothing_within_its_time_limit_fails_and_is_not_queued_again()
    {
        Submit("short", "--set", "waits=true", "--time", "1s").Expect(0);

        using var share = new ChildProcess(Job("short", share: 0));
        share.Finish(closeInput: false).Expect(1, "made no progress", "longer --time");
    }

    [Fact]
    public void A_dry_run_prints_the_files_with_none_of_the_users_text_and_writes_nothing()
    {
        workspace.Run("submit", workspace.Write("study.csx", Script), "--to", "htcondor", "--out", "dry $(x)", "--dry-run").Expect(2, "would expand as a macro");
        var output = workspace.Run("submit", workspace.Write("study.csx", Script), "--to", "htcondor", "--jobs", "2", "--out", "dry $x", "--set", "factor=12345", "--dry-run").Expect(0).Output;

        Assert.Contains("JOB share-1 job.sub", output);
        Assert.Contains("PARENT share-1 CHILD last", output);
        Assert.DoesNotMatch(@"dry \$|factor", output);
        Assert.False(Directory.Exists(workspace.PathOf("dry $x")));
    }

    [Fact]
    public void The_limits_are_written_in_each_schedulers_units()
    {
        var slurm = new Slurm().Files(Example with { Options = ["--partition=long"] })[0].Text.Split('\n');
        Assert.Superset(new HashSet<string> { "#SBATCH --array=0-2", "#SBATCH --cpus-per-task=4", "#SBATCH --mem=2048M", "#SBATCH --time=90", "#SBATCH --partition=long" }, slurm.ToHashSet());
        Assert.Equal("""exec '/it'\''s $HOME/dotnet' 'a "b".dll' job id "$SLURM_ARRAY_TASK_ID" """.TrimEnd(), slurm[^2]);
        Assert.Superset(new HashSet<string> { "request_cpus = 4", "request_memory = 2048", "+MaxRuntime = 5400" }, new HtCondor().Files(Example)[1].Text.Split('\n').ToHashSet());
    }

    [UnixFact]
    public void Thousands_of_shares_take_several_arrays_whose_indices_Slurm_accepts()
    {
        var arrays = new Slurm().Files(Example with { Shares = 2001, Tool = ["echo"] }).SkipLast(1).ToArray();
        string ShareOfTask(JobFile array, string task) =>
            workspace.Command("/bin/sh", "-c", array.Text).With("SLURM_ARRAY_TASK_ID", task).Run().Expect(0).Lines.Single();

        Assert.Equal(["0-999", "0-999", "0-0"], arrays.Select(array => Regex.Match(array.Text, "--array=(.*)").Groups[1].Value));
        Assert.Equal("job id 999", ShareOfTask(arrays[0], "999"));
        Assert.Equal("job id 1007", ShareOfTask(arrays[1], "7"));
        Assert.Equal("job id 2000", ShareOfTask(arrays[2], "0"));
    }

    [UnixFact]
    public void HTCondor_gives_a_new_job_to_each_node_at_its_time_limit_and_to_no_other()
    {
        var files = new HtCondor().Files(Example);
        foreach (var node in new[] { "share-2", "last" })
        {
            // DAGMan retries a node whose POST script fails. It writes -9 for a killed job, and -1002 for a removed one.
            var script = Regex.Match(files[0].Text, $"SCRIPT POST {node} (.*)").Groups[1].Value;
            bool IsRetried(int code) => workspace.Command("/bin/sh", "-c", script).With("RETURN", Invariant($"{code}")).Run().ExitCode != 0;

            Assert.Contains($"RETRY {node} ", files[0].Text);
            Assert.True(IsRetried(new HtCondor().Requeue()));
            Assert.All([0, 1, 130, -9, -1002], code => Assert.False(IsRetried(code)));
        }

        Assert.DoesNotContain("on_exit_remove", files[1].Text);
    }

    [UnixFact]
    public void HTCondor_is_refused_results_on_EOS_also_behind_a_link()
    {
        Directory.CreateSymbolicLink(workspace.PathOf("linked"), "/eos/user/a/anna");
        foreach (var results in new[] { "/eos/user/a/anna/scan", workspace.PathOf("linked/results/scan") })
        {
            var refusal = Assert.Throws<InputException>(() => new HtCondor().Files(Example with { Results = results }));
            Assert.Contains("on AFS with --out", refusal.Message);
        }

        Assert.NotEmpty(new HtCondor().Files(Example with { Results = "/afs/cern.ch/work/eos/scan" }));
    }

    [Fact]
    public void What_a_scheduler_would_misread_is_refused()
    {
        Action[] misuses =
        [
            () => JobLimits.Seconds("90"),
            () => JobLimits.Seconds("1:30:00"),
            () => JobLimits.Seconds("0h"),
            () => JobLimits.Bytes("4"),
            () => JobLimits.Count("--jobs", "0"),
            () => Scheduler.Named("pbs"),
            () => new Slurm().Files(Example with { Options = ["--a\nsecond line"] }),
            () => new Slurm().Files(Example with { Options = ["partition long"] }),
            () => new Slurm().Files(Example with { Results = @"/a\b" }),
            () => new HtCondor().Files(Example with { Options = ["queue 5"] }),
            () => _ = FolderStatus.Lines(workspace.PathOf("nowhere"), 1).ToList(),
        ];
        Assert.All(misuses, misuse => Assert.Throws<InputException>(misuse));
    }

    private Finished Submit(string results, params string[] options) =>
        ChildProcess.Run(WithStandIn(workspace.Tool(["submit", workspace.Write("study.csx", Script), "--to", "slurm", "--out", results, .. options])));

    private ProcessStartInfo Job(string results, int? share)
    {
        var job = WithStandIn(workspace.Command("/bin/sh", share is null ? "last.sh" : "shares.sh"));
        (job.WorkingDirectory, job.Environment["SLURM_ARRAY_TASK_ID"]) = (workspace.PathOf($"{results}/jobs"), Invariant($"{share}"));
        return job;
    }

    // Its jobs stay in the queue for ever.
    private ProcessStartInfo WithStandIn(ProcessStartInfo command)
    {
        foreach (var (program, answer) in new[] { ("sbatch", "7"), ("squeue", "PENDING") })
        {
            if (!OperatingSystem.IsWindows() && !File.Exists(workspace.PathOf($"bin/{program}")))
            {
                File.SetUnixFileMode(workspace.PathOf(workspace.Write($"bin/{program}", $"#!/bin/sh\necho {answer}\n")), UnixFileMode.UserRead | UnixFileMode.UserExecute);
            }
        }

        command.Environment["PATH"] = workspace.PathOf("bin");
        return command;
    }
}
