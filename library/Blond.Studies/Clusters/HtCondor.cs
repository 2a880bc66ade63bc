using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Submits a study to HTCondor as a DAG: a node for each share, and a final node that runs however the shares end.</summary>
/// <remarks>The shares cannot be the jobs of one node, since a job that fails removes the other jobs of its node.</remarks>
internal sealed class HtCondor : Scheduler
{
    private const string GraphFile = "study.dag";
    private const string SubmitFile = "job.sub";
    private const string ScriptFile = "job.sh";

    /// <summary>The exit code with which a job stays in the queue.</summary>
    private const int RunAgain = 85;

    // The values of a job's attribute JobStatus.
    private const string Idle = "1";
    private const string Running = "2";
    private const string Held = "5";
    private const string Suspended = "7";

    public override string Submitter => "condor_submit_dag";

    public override IReadOnlyList<JobFile> Files(Submission submission)
    {
        var macro = Regex.Match(submission.Results, @"\$\w*\(");
        if (macro.Success)
        {
            throw new InputException(
                $"The results folder {submission.Results} has \"{macro.Value}\" in its path, " +
                "which HTCondor would expand as a macro. Name another with --out.");
        }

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

    private static string Graph(Submission submission)
    {
        List<string> lines = [];
        for (var share = 0; share < submission.Shares; share++)
        {
            lines.AddRange(Node("JOB", Invariant($"share-{share}"), Invariant($"{share}")));
        }

        var kindOfLast = submission.Shares == 0 ? "JOB" : "FINAL";
        lines.AddRange(Node(kindOfLast, Submission.LastJob, Submission.LastJob));
        return Lines(lines);
    }

    private static string[] Node(string kind, string name, string share) =>
        [$"{kind} {name} {SubmitFile}", $"VARS {name} share=\"{share}\" logname=\"{name}\""];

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
            Invariant($"on_exit_remove = ExitBySignal || ExitCode != {RunAgain}"),
            .. Options(submission, option => option.Contains('=', StringComparison.Ordinal), "'+JobFlavour = \"tomorrow\"'"),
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
