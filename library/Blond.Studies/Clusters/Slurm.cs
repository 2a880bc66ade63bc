using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A job array for the shares, and a last job that waits for all of it.</summary>
internal sealed class Slurm : Scheduler
{
    private const string SharesFile = "shares.sh", LastFile = "last.sh", SharesLog = "share-%a.log", LastLog = "last.log";

    public override string Submitter => "sbatch";

    public override IReadOnlyList<JobFile> Files(Submission submission)
    {
        if (submission.Results.Contains('\\', StringComparison.Ordinal))
        {
            throw new InputException($"Slurm cannot write a log into {submission.Results}, since it drops every backslash from the path. Name another folder with --out.");
        }

        JobFile last = new(LastFile, Script(submission, Submission.LastJob, $"--output={LastLog}"));
        return submission.Shares == 0 ? [last]
            : [new(SharesFile, Script(submission, "\"$SLURM_ARRAY_TASK_ID\"", Invariant($"--array=0-{submission.Shares - 1}"), $"--output={SharesLog}")), last];
    }

    public override IReadOnlyList<long> Submit(Submission submission, string jobsFolder)
    {
        if (submission.Shares == 0)
        {
            return [Batch(jobsFolder, LastLog, LastFile)];
        }

        var array = Batch(jobsFolder, SharesLog, SharesFile);
        try
        {
            // With afterok it would wait for ever once a share has failed.
            return [array, Batch(jobsFolder, LastLog, Invariant($"--dependency=afterany:{array}"), LastFile)];
        }
        catch (InputException refusal)
        {
            try
            {
                Ask("scancel", Invariant($"{array}"));
            }
            catch (InputException)
            {
                throw new InputException($"{refusal.Message}\nThe jobs that share the points are still queued. End them with {CancelCommand([array])}.", refusal);
            }

            throw;
        }
    }

    public override IReadOnlyList<string> States(IReadOnlyList<long> jobs)
    {
        try
        {
            return [.. Ask("squeue", "--noheader", "--array", "--format=%T", $"--jobs={string.Join(',', jobs)}").Select(state => state.ToLowerInvariant())];
        }
        catch (InputException answer) when (answer.Message.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase))
        {
            // That is how Slurm says that it has forgotten a job, some minutes after its end.
            return [];
        }
    }

    public override string CancelCommand(IReadOnlyList<long> jobs) => $"scancel {string.Join(' ', jobs)}";

    // One task's SLURM_JOB_ID is the number of the whole array, and would requeue every task.
    public override int Requeue()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable("SLURM_" + name);
        Call(null, "scontrol", "requeue", Variable("ARRAY_TASK_ID") is { } task ? $"{Variable("ARRAY_JOB_ID")}_{task}" : Variable("JOB_ID") ?? "");
        return 0;
    }

    protected override void Rehearse(Submission submission, string folder)
    {
        foreach (var file in Files(submission))
        {
            Call(folder, Submitter, "--test-only", file.Name);
        }
    }

    private static string Script(Submission submission, string share, params string[] own)
    {
        string?[] directives =
        [
            "--job-name=blond-ws",
            .. own,
            "--open-mode=append",
            "--requeue",
            Invariant($"--cpus-per-task={submission.Cores}"),
            submission.MemoryBytes is { } bytes ? Invariant($"--mem={Megabytes(bytes)}M") : null,

            // A job that knows its limit watches the clock itself. SIGTERM would not tell the limit from scancel.
            submission.Seconds is { } seconds ? Invariant($"--time={(seconds + 59) / 60}") : Invariant($"--signal=B:USR1@{Job.LongestMargin.TotalSeconds}"),
            .. Options(submission, option => option.StartsWith('-'), "--partition=long"),
        ];
        return Lines(["#!/bin/sh", .. directives.OfType<string>().Select(directive => "#SBATCH " + directive), JobLine(submission, share)]);
    }

    /// <summary>Slurm reads the whole path of a log as a pattern, its folder included, and a job whose log it cannot open dies without a word.</summary>
    private static string[] LogOption(string folder, string log) =>
        folder.Contains('%', StringComparison.Ordinal) ? [$"--output={Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), log)}"] : [];

    private long Batch(string folder, string log, params string[] arguments) =>
        Call(folder, Submitter, ["--parsable", .. LogOption(Path.GetFullPath(folder), log), .. arguments]) is var answer && Regex.Match(answer, "^[0-9]+(?=;|$)", RegexOptions.Multiline) is { Success: true } number
            ? long.Parse(number.Value, CultureInfo.InvariantCulture)
            : throw new InputException($"{Submitter} gave no job number, but \"{answer.Trim()}\". Check the options given with --option.");
}
