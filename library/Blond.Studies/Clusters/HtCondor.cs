using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A DAG with a node for each share, since one failed job removes the others of its node, and a final node that runs whatever became of them.</summary>
internal sealed class HtCondor : Scheduler
{
    private const string GraphFile = "study.dag", SubmitFile = "job.sub", ScriptFile = "job.sh";
    private const int RunAgain = 85;

    public override string Submitter => "condor_submit_dag";

    public override IReadOnlyList<JobFile> Files(Submission submission)
    {
        if (Regex.Match(submission.Results, @"\$\w*\(") is { Success: true } macro)
        {
            throw new InputException($"The results folder {submission.Results} has \"{macro.Value}\" in its path, which HTCondor would expand as a macro. Name another with --out.");
        }

        static string[] Node(string kind, string name, string share) => [$"{kind} {name} {SubmitFile}", $"VARS {name} share=\"{share}\" logname=\"{name}\""];
        var shares = Enumerable.Range(0, submission.Shares).SelectMany(share => Node("JOB", Invariant($"share-{share}"), Invariant($"{share}")));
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

        // The scheduler's own output file would begin anew at each start.
        return
        [
            new(GraphFile, Lines([.. shares, .. Node(submission.Shares == 0 ? "JOB" : "FINAL", Submission.LastJob, Submission.LastJob)])),
            new(SubmitFile, Lines(commands)),
            new(ScriptFile, Lines("#!/bin/sh", JobLine(submission, "\"$1\" >>\"$2.log\" 2>&1"))),
        ];
    }

    public override IReadOnlyList<long> Submit(Submission submission, string jobsFolder) =>
        Call(jobsFolder, Submitter, "-force", "-batch-name", "blond-ws", GraphFile) is var answer && Regex.Match(answer, "to cluster ([0-9]+)") is { Success: true } number
            ? [long.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture)]
            : throw new InputException($"{Submitter} gave no job number, but \"{answer.Trim()}\". See condor_q for what it did.");

    // The DAG's manager is a job too. It counts only while there is no other, as before the first node and between two.
    public override IReadOnlyList<string> States(IReadOnlyList<long> jobs)
    {
        string[] Of(string attribute) => Ask("condor_q", "-constraint", Invariant($"{attribute} == {jobs[0]}"), "-autoformat", "JobStatus");
        var states = Of("DAGManJobId") is { Length: > 0 } nodes ? nodes : [.. Of("ClusterId").Select(state => state == "2" ? "1" : state)];
        return [.. states.Select(state => state switch { "1" => "pending", "2" => "running", "5" => "held", "7" => "suspended", _ => "completing" })];
    }

    public override string CancelCommand(IReadOnlyList<long> jobs) => Invariant($"condor_rm {jobs[0]}");

    public override int Requeue() => RunAgain;

    // A dry run reads the job's options, which the DAG would do only when a node starts, but it does not call the scheduler.
    protected override void Rehearse(Submission submission, string folder)
    {
        Call(folder, Submitter, "-no_submit", GraphFile);
        Call(folder, "condor_submit", "-dry-run", "dry-run.txt", $"share={Submission.LastJob}", $"logname={Submission.LastJob}", SubmitFile);
        Ask("condor_q", "-totals");
    }
}
