using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Submits a study to HTCondor as a DAG: a node for each share, and a last node that runs however the shares end.</summary>
/// <remarks>
/// The shares cannot be the jobs of one node, since a job that fails removes the other jobs of its node.
/// A node that meets its time limit is retried as a new job, since CERN removes a job that has started more than ten times.
/// </remarks>
internal sealed class HtCondor : Scheduler
{
    private const string GraphFile = "study.dag";
    private const string SubmitFile = "job.sub";
    private const string ScriptFile = "job.sh";

    /// <summary>The exit code with which a job asks for another.</summary>
    private const int RunAgain = 85;

    /// <summary>No study gets this far, and a job that has stored nothing new does not ask for another.</summary>
    private const int MostRetries = 1_000_000;

    // The values of a job's attribute JobStatus.
    private const string Idle = "1";
    private const string Running = "2";
    private const string Held = "5";
    private const string Suspended = "7";

    public override string Submitter => "condor_submit_dag";

    public override string WithoutTimeLimit =>
        "Without --time, a job does not know its limit, and is not continued if the site removes it. " +
        "CERN does so after 20 minutes by default.";

    public override IReadOnlyList<JobFile> Files(Submission submission)
    {
        RequireUsablePath(submission.Results);

        // The script appends to a log itself, since HTCondor's own output file would begin anew at each start of the job.
        var script = Lines("#!/bin/sh", JobLine(submission, "\"$1\" >>\"$2.log\" 2>&1"));
        return
        [
            new JobFile(GraphFile, Graph(submission)),
            new JobFile(SubmitFile, SubmitDescription(submission)),
            new JobFile(ScriptFile, script),
        ];
    }

    public override IReadOnlyList<long> Submit(Submission submission, string jobsFolder)
    {
        var answer = Call(jobsFolder, Submitter, "-force", "-batch-name", "blond-ws", GraphFile);
        var number = Regex.Match(answer, "to cluster ([0-9]+)");
        if (!number.Success)
        {
            throw new InputException($"{Submitter} gave no job number, but \"{answer.Trim()}\". See condor_q for what it did.");
        }

        return [long.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture)];
    }

    public override IReadOnlyList<string> States(IReadOnlyList<long> jobs)
    {
        var manager = jobs[0];
        var statuses = StatusesWhere("DAGManJobId", manager);
        if (statuses.Length == 0)
        {
            // The DAG's manager is a job too. It counts only while no node is in the queue, as before the first node
            // and between two nodes. While the manager runs alone, the study is still waiting.
            statuses = [.. StatusesWhere("ClusterId", manager).Select(status => status == Running ? Idle : status)];
        }

        return [.. statuses.Select(StateName)];
    }

    public override string CancelCommand(IReadOnlyList<long> jobs) => Invariant($"condor_rm {jobs[0]}");

    public override int Requeue() => RunAgain;

    protected override void Rehearse(Submission submission, string folder)
    {
        Call(folder, Submitter, "-no_submit", GraphFile);

        // A dry run reads the job's options, which the DAG would do only when a node starts.
        const string lastJob = Submission.LastJob;
        Call(folder, "condor_submit", "-dry-run", "dry-run.txt", $"share={lastJob}", $"logname={lastJob}", SubmitFile);

        // A dry run does not call the scheduler, so a question must show that the scheduler answers.
        Ask("condor_q", "-totals");
    }

    private static void RequireUsablePath(string results)
    {
        var macro = Regex.Match(results, @"\$\w*\(");
        if (macro.Success)
        {
            throw new InputException(
                $"The results folder {results} has \"{macro.Value}\" in its path, " +
                "which HTCondor would expand as a macro. Name another with --out.");
        }

        if (IsOnEos(results))
        {
            throw new InputException(
                $"The results folder {results} lies on EOS, from which CERN's standard HTCondor schedulers take no job. " +
                "Name a folder on AFS with --out, and copy the results to EOS afterwards. The script and its inputs may stay on EOS.");
        }
    }

    /// <summary>Whether a path, which need not exist, lies under /eos or has a link that leads there.</summary>
    private static bool IsOnEos(string path)
    {
        for (var folder = new DirectoryInfo(path); folder is not null; folder = folder.Parent)
        {
            var target = folder.LinkTarget is null ? null : folder.ResolveLinkTarget(returnFinalTarget: true);
            if (folder.FullName == "/eos" || (target is not null && IsOnEos(target.FullName)))
            {
                return true;
            }
        }

        return false;
    }

    private static string Graph(Submission submission)
    {
        List<string> lines = [.. Node(Submission.LastJob, Submission.LastJob)];
        for (var share = 0; share < submission.Shares; share++)
        {
            var name = Invariant($"share-{share}");
            lines.AddRange(Node(name, Invariant($"{share}")));
            lines.Add($"PARENT {name} CHILD {Submission.LastJob}");
        }

        return Lines(lines);
    }

    // The POST script decides whether a node has failed. It fails only one that asks for another job, so no other is retried,
    // and the last node runs after a share's crash too. A FINAL node would do the latter, but cannot be retried.
    private static string[] Node(string name, string share) =>
    [
        $"JOB {name} {SubmitFile}",
        $"VARS {name} share=\"{share}\" logname=\"{name}\"",
        Invariant($"SCRIPT POST {name} /usr/bin/env test $RETURN != {RunAgain}"),
        Invariant($"RETRY {name} {MostRetries}"),
    ];

    private static string SubmitDescription(Submission submission)
    {
        string?[] commands =
        [
            "executable = /bin/sh",
            $"arguments = \"{ScriptFile} $(share) $(logname)\"",
            "transfer_executable = false",
            "should_transfer_files = NO",
            Invariant($"request_cpus = {submission.Cores}"),
            submission.MemoryBytes is { } bytes ? Invariant($"request_memory = {Megabytes(bytes)}") : null,

            // CERN's name for the time limit. Other sites ignore it.
            submission.Seconds is { } seconds ? Invariant($"+MaxRuntime = {seconds}") : null,
            .. Options(submission, option => option.Contains('=', StringComparison.Ordinal), "'request_disk = 10G'"),
            "queue",
        ];
        return Lines(commands);
    }

    /// <summary>The JobStatus of each job in the queue whose attribute has this value.</summary>
    private static string[] StatusesWhere(string attribute, long value) =>
        Ask("condor_q", "-constraint", Invariant($"{attribute} == {value}"), "-autoformat", "JobStatus");

    private static string StateName(string status) => status switch
    {
        Idle => "pending",
        Running => "running",
        Held => "held",
        Suspended => "suspended",
        _ => "completing",
    };
}
