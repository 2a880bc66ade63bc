using System.Globalization;
using System.Text.RegularExpressions;

namespace Blond;

/// <summary>Submits a study to Slurm: job arrays for the shares, and a last job that waits for them all.</summary>
internal sealed class Slurm : Scheduler
{
    /// <summary>Slurm refuses an index above 1000 by default, so more shares take several arrays.</summary>
    private const int SharesPerArray = 1000;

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

        JobFile FileOf(ShareArray array) =>
            new(array.File, Script(submission, array.Share, Invariant($"--array=0-{array.Count - 1}"), $"--output={array.Log}"));

        var last = new JobFile(LastFile, Script(submission, Submission.LastJob, $"--output={LastLog}"));
        return [.. Arrays(submission).Select(FileOf), last];
    }

    public override IReadOnlyList<long> Submit(Submission submission, string jobsFolder)
    {
        List<long> arrays = [];
        try
        {
            foreach (var array in Arrays(submission))
            {
                arrays.Add(Batch(jobsFolder, array.Log, array.File));
            }

            // With afterok in place of afterany, the last job would wait for ever once a share has failed.
            string[] dependency = arrays.Count > 0 ? [$"--dependency=afterany:{string.Join(':', arrays)}"] : [];
            return [.. arrays, Batch(jobsFolder, LastLog, [.. dependency, LastFile])];
        }
        catch (InputException refusal) when (arrays.Count > 0)
        {
            try
            {
                Ask("scancel", arrays.Select(array => Invariant($"{array}")));
            }
            catch (InputException)
            {
                throw new InputException(
                    $"{refusal.Message}\nThe jobs that share the points are still queued. End them with {CancelCommand(arrays)}.",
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

    private static IEnumerable<ShareArray> Arrays(Submission submission)
    {
        for (var first = 0; first < submission.Shares; first += SharesPerArray)
        {
            var count = Math.Min(SharesPerArray, submission.Shares - first);
            var thousands = first / SharesPerArray;

            // In the name of a log, %a is the index in the array, and %3a the same in three digits.
            yield return first == 0
                ? new ShareArray("shares.sh", "share-%a.log", "\"$SLURM_ARRAY_TASK_ID\"", count)
                : new ShareArray(
                    Invariant($"shares-{first}.sh"),
                    Invariant($"share-{thousands}%3a.log"),
                    Invariant($"\"$(({first} + SLURM_ARRAY_TASK_ID))\""),
                    count);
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

    /// <param name="File">The name of its job file.</param>
    /// <param name="Log">The name of a task's log, in Slurm's language.</param>
    /// <param name="Share">The number of a task's share, in the shell's language.</param>
    /// <param name="Count">The number of its tasks.</param>
    private sealed record ShareArray(string File, string Log, string Share, int Count);
}
