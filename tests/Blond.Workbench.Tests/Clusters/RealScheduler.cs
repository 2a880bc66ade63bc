using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond.Workbench.Tests;

public sealed class SlurmTests
{
    [NeedsFact(NeedsFactAttribute.Slurm)]
    public void A_scan_with_an_evicted_job_and_one_at_its_limit_gives_the_local_tables()
    {
        using var slurm = new RealScheduler("slurm", NeedsFactAttribute.Slurm);
        slurm.GivesTheLocalTables(option: "--comment=one", refusedOption: "--partition=absent", evict: array => slurm.Call("scontrol", "requeue", $"{array}_0"));
    }
}

public sealed class HtCondorTests
{
    [NeedsFact(NeedsFactAttribute.HtCondor)]
    public void A_scan_with_an_evicted_job_and_one_at_its_limit_gives_the_local_tables()
    {
        using var condor = new RealScheduler("htcondor", NeedsFactAttribute.HtCondor);
        condor.GivesTheLocalTables(option: "+Comment = \"one\"", refusedOption: "universe = absent", evict: _ => condor.Call("condor_vacate_job", "-constraint", "DAGNodeName == \"share-0\""));
    }
}

/// <summary>Submits a scan to a scheduler whose commands lie in the folder that an environment variable names.</summary>
internal sealed class RealScheduler(string name, string variable) : IDisposable
{
    private const string Label = "label=a 'b' \"$(c)\"";
    private const int LimitIsNear = 10;

    // A point that finds its file "hold-n" waits there, in the middle of its run, for the signal that ends its job.
    private const string Script = """
        using System.Runtime.InteropServices;
        using System.Threading;

        var (label, root) = (Param("label", ""), Threshold("root", 0, 2, 0.1, x => x * x > 2));
        var table = Scan("lengths", Enumerable.Range(0, 7).Select(n => new { n, label }), point =>
        {
            var bunch = new Bunch { Intensity = point.n == 6 ? -1 : 1e11, Macroparticles = 1000, Distribution = Distribution.BiGaussian(root * 0.1.ns) };
            var simulation = new Simulation(Presets.LhcInjection.WithImpedances(new Resonator(25.kOhm, 1.GHz, 1)), bunch);
            var statistics = simulation.Record(Probe.Statistics, every: 10);
            simulation.Every(100, now =>
            {
                File.AppendAllText($"turns-{point.n}", $"{now.Turn} ");
                if (now.Turn == 200 && File.Exists($"hold-{point.n}"))
                {
                    var signalled = new ManualResetEventSlim();
                    using var handler = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => signalled.Set());
                    File.Copy("/proc/self/stat", $"hold-{point.n}", overwrite: true);
                    File.Move($"hold-{point.n}", $"held-{point.n}");
                    signalled.Wait();
                    Thread.Sleep(1000);
                }
            }, stateless: true);
            simulation.Run(400);
            Save("statistics", statistics);
            return new { length = statistics["sigma_dt"][^1] };
        });
        Show(Plot.Line(table, "n", "length"));
        """;

    private readonly Workspace workspace = new();
    private readonly string commands = Environment.GetEnvironmentVariable(variable)!;

    // HTCondor would expand the macro, and is refused such a folder.
    private string Results => $"it's \"$HOME\" {(name == "slurm" ? "$$(x)" : "(x)")} %j ..";

    public void Dispose() => workspace.Dispose();

    public void Call(string program, params string[] arguments) => ChildProcess.Run(workspace.Command(Path.Combine(commands, program), arguments)).Expect(0);

    /// <param name="option">A harmless line in the scheduler's language.</param>
    /// <param name="refusedOption">A line that the scheduler refuses.</param>
    /// <param name="evict">Takes the number of the submission's first job, and has the scheduler stop share 0 and run it again.</param>
    public void GivesTheLocalTables(string option, string refusedOption, Action<long> evict)
    {
        string[] study = [workspace.Write("my $tudy.csx", Script), "--set", Label];
        workspace.Run([.. study, "--out", "local"]).Expect(0);
        Array.ForEach(Directory.GetFiles(workspace.Folder, "turns-*"), File.Delete);

        Tool(["submit", .. study, "--to", name, "--option", refusedOption, "--out", "local"]).Expect(2, "the results folder is as it was");
        Assert.Equal("completed", (string?)workspace.Manifest("local")["status"]);

        // Share 0 has the points 0, 2, 4 and 6, and share 1 the others.
        workspace.Write("hold-2", "");
        workspace.Write("hold-3", "");
        Tool(["submit", .. study, "--to", name, "--jobs", "2", "--memory", "1G", "--option", option, "--out", Results]).Expect(0);
        WaitFor("held-2");
        WaitFor("held-3");

        var status = Tool("status", Results).Expect(0).Output;
        Assert.Contains("2 running", status);
        Assert.Contains("Scan \"lengths\": 2 done, 0 failed, 5 missing", status);
        Tool([.. study, "--out", Results]).Expect(2, "in use by jobs");

        var submission = Submission.Read(workspace.PathOf($"{Results}/jobs"))!;
        evict(submission.Jobs[0]);
        var parent = workspace.ReadText("held-3").Split(") ")[^1].Split(' ')[1];
        ChildProcess.Send(int.Parse(parent, CultureInfo.InvariantCulture), LimitIsNear);
        WaitFor($"{Results}/jobs/ended-{submission.Id}");

        Assert.Matches("(?s)starts.*was stopped by a signal.*starts.*exit code 0", workspace.ReadText($"{Results}/jobs/share-0.log"));
        Assert.Matches("(?s)starts.*met its time limit.*starts.*exit code 0", workspace.ReadText($"{Results}/jobs/share-1.log"));
        if (name == "htcondor")
        {
            // The log names the node of each job that is submitted. The time limit makes a new job, and an eviction does not.
            var log = workspace.ReadText($"{Results}/jobs/study.dag.nodes.log");
            var nodes = Regex.Matches(log, @"Job submitted .*\s+DAG Node: (\S+)").Select(node => node.Groups[1].Value);
            Assert.Equal(["last", "share-0", "share-1", "share-1"], nodes.Order(StringComparer.Ordinal));
        }

        Assert.Contains("Scan \"lengths\": 6 done, 1 failed, 0 missing", Tool("status", Results).Expect(0).Output);
        Assert.Equal(workspace.Tables("local"), workspace.Tables(Results));
        Assert.All(workspace.Manifest(Results)["scans"]!.AsArray(), scan => Assert.Equal(0, (int?)scan!["computed"]));
        Assert.Contains("<div class=\"figure\"", workspace.ReadText($"{Results}/report.html"));

        Assert.All(["share-0.log", "last.log", "submission.json"], file => Assert.DoesNotContain(workspace.Folder, workspace.ReadText($"{Results}/jobs/{file}")));

        // No turn was tracked twice.
        Assert.All(Enumerable.Range(0, 6), n => Assert.Equal("100 200 300 400 ", workspace.ReadText(Invariant($"turns-{n}"))));
    }

    private Finished Tool(params string[] arguments)
    {
        var tool = workspace.Tool(arguments);
        tool.Environment["PATH"] = commands + Path.PathSeparator + tool.Environment["PATH"];
        return ChildProcess.Run(tool);
    }

    private void WaitFor(string file)
    {
        var waited = Stopwatch.StartNew();
        while (!File.Exists(workspace.PathOf(file)))
        {
            if (waited.Elapsed > TimeSpan.FromMinutes(5))
            {
                Assert.Fail($"{file} did not appear.\n{string.Join('\n', Directory.GetFiles(workspace.PathOf($"{Results}/jobs"), "*.log").Select(File.ReadAllText))}");
            }

            Thread.Sleep(200);
        }
    }
}
