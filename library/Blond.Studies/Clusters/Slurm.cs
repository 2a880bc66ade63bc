using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Submits a study to Slurm: a job array for the shares, and a last job that waits for the whole array.</summary>
internal sealed class Slurm : Scheduler
{
    private const string SharesFile = "shares.sh";
    private const string SharesLog = "share-%a.log";
    private const string LastFile = "last.sh";
    private const string LastLog = "last.log";

    public override string Submitter => "sbatch";

    public override IReadOnlyList<JobFile> Files(Submission submission)
    {
        if (submission.Results.Contains('\\', StringComparison.Ordinal))
        {
            throw new InputException(
                $"Slurm cannot write a log into {submission.Results}, since it drops every backslash from the path. " +
                "Name another folder with --out.");
        }

        var last = new JobFile(LastFile, Script(submission, Submission.LastJob, $"--output={LastLog}"));
        if (submission.Shares == 0)
        {
            return [last];
        }

        var arrayOption = Invariant($"--array=0-{submission.Shares - 1}");
        var shares = new JobFile(SharesFile, Script(submission, "\"$SLURM_ARRAY_TASK_ID\"", arrayOption, $"--output={SharesLog}"));
        return [shares, last];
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
            // With afterok in place of afterany, the last job would wait for ever once a share has failed.
            var last = Batch(jobsFolder, LastLog, Invariant($"--dependency=afterany:{array}"), LastFile);
            return [array, last];
        }
        catch (InputException refusal)
        {
            try
            {
                Ask("scancel", Invariant($"{array}"));
            }
            catch (InputException)
            {
                throw new InputException(
                    $"{refusal.Message}\nThe jobs that share the points are still queued. End them with {CancelCommand([array])}.",
                    refusal);
            }

            throw;
        }
    }

    public override IReadOnlyList<string> States(IReadOnlyList<long> jobs)
    {
        try
        {
            var states = Ask("squeue", "--noheader", "--array", "--format=%T", $"--jobs={string.Join(',', jobs)}");
            return [.. states.Select(state => state.ToLowerInvariant())];
        }
        catch (InputException answer) when (answer.Message.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase))
        {
            // That is how Slurm says that it has forgotten a job, some minutes after its end.
            return [];
        }
    }

    public override string CancelCommand(IReadOnlyList<long> jobs) => $"scancel {string.Join(' ', jobs)}";

    public override int Requeue()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable("SLURM_" + name);

        // One task of an array has the number of the whole array as its SLURM_JOB_ID, which would requeue every task.
        var task = Variable("ARRAY_TASK_ID");
        var job = task is null ? Variable("JOB_ID") : $"{Variable("ARRAY_JOB_ID")}_{task}";
        Call(folder: null, "scontrol", "requeue", job ?? "");
        return 0;
    }

    protected override void Rehearse(Submission submission, string folder)
    {
        foreach (var file in Files(submission))
        {
            Call(folder, Submitter, "--test-only", file.Name);
        }
    }

    private static string Script(Submission submission, string share, params string[] ownDirectives)
    {
        string?[] directives =
        [
            "--job-name=blond-ws",
            .. ownDirectives,
            "--open-mode=append",
            "--requeue",
            Invariant($"--cpus-per-task={submission.Cores}"),
            submission.MemoryBytes is { } bytes ? Invariant($"--mem={Megabytes(bytes)}M") : null,
            TimeDirective(submission),
            .. Options(submission, option => option.StartsWith('-'), "--partition=long"),
        ];
        var directiveLines = directives.OfType<string>().Select(directive => "#SBATCH " + directive);
        return Lines(["#!/bin/sh", .. directiveLines, JobLine(submission, share)]);
    }

    // A job that knows its time limit watches the clock itself. Any other asks for SIGUSR1 ahead of the limit,
    // since SIGTERM would not tell the limit from scancel.
    private static string TimeDirective(Submission submission)
    {
        if (submission.Seconds is not { } seconds)
        {
            return Invariant($"--signal=B:USR1@{Job.LongestMargin.TotalSeconds}");
        }

        var minutes = (seconds + 59) / 60;
        return Invariant($"--time={minutes}");
    }

    // Slurm expands each '%' in the whole path of a log, its folder included,
    // and a job whose log Slurm cannot open dies without a word. So a '%' in the folder is doubled.
    private static string[] LogOption(string folder, string log)
    {
        if (!folder.Contains('%', StringComparison.Ordinal))
        {
            return [];
        }

        var escapedFolder = folder.Replace("%", "%%", StringComparison.Ordinal);
        return [$"--output={Path.Combine(escapedFolder, log)}"];
    }

    /// <summary>Queues one job file, and gives the job's number.</summary>
    private long Batch(string folder, string log, params string[] arguments)
    {
        var answer = Call(folder, Submitter, ["--parsable", .. LogOption(Path.GetFullPath(folder), log), .. arguments]);
        var number = Regex.Match(answer, "^[0-9]+(?=;|$)", RegexOptions.Multiline);
        if (!number.Success)
        {
            throw new InputException(
                $"{Submitter} gave no job number, but \"{answer.Trim()}\". Check the options given with --option.");
        }

        return long.Parse(number.Value, CultureInfo.InvariantCulture);
    }
}
