using System.Text.RegularExpressions;

namespace Blond;

/// <summary>A study as it was handed to a scheduler: the file <c>jobs/submission.json</c> of its results.</summary>
/// <remarks>
/// The user's paths and settings stand here and not in the job files, where a scheduler or a shell would interpret them.
/// </remarks>
internal sealed record Submission
{
    public const string FolderName = "jobs";

    /// <summary>Stands for the number of a share in the job that runs the whole script.</summary>
    public const string LastJob = "last";

    /// <summary>The file that holds the study's code as it was submitted.</summary>
    public const string ScriptFile = "script.json";

    private const string FileName = "submission.json";
    private const string EndedName = "ended";
    private static readonly StoredHeading Known = new("blond-submission", 1);

    public string Format { get; init; } = Known.Format;

    public int FormatVersion { get; init; } = Known.FormatVersion;

    /// <summary>Tells its jobs from those of an earlier submission to the same folder.</summary>
    public string Id { get; init; } = Guid.NewGuid().ToString("N")[..8];

    /// <summary>A name that <see cref="Blond.Scheduler.Named"/> takes.</summary>
    public required string Scheduler { get; init; }

    /// <summary>The command that starts <c>blond-ws</c>, by full paths.</summary>
    public required IReadOnlyList<string> Tool { get; init; }

    public required IReadOnlyList<string> Arguments { get; init; }

    /// <summary>The full path of the results folder.</summary>
    public required string Results { get; init; }

    public required string WorkingDirectory { get; init; }

    /// <summary>Environment variables, which a job sets if the scheduler has started it without them.</summary>
    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    /// <summary>The jobs that share the points. With none, the last job does everything.</summary>
    public required int Shares { get; init; }

    public required int Cores { get; init; }

    /// <summary>The wall time of one start of a job; null for the scheduler's default.</summary>
    public long? Seconds { get; init; }

    public long? MemoryBytes { get; init; }

    /// <summary>Lines for the job files, in the scheduler's own language.</summary>
    public IReadOnlyList<string> Options { get; init; } = [];

    /// <summary>The scheduler's numbers, once it has taken the jobs.</summary>
    public IReadOnlyList<long> Jobs { get; init; } = [];

    /// <summary>Null if there is none in this folder of jobs.</summary>
    public static Submission? Read(string jobsFolder) => StoredJson.Read<Submission>(Path.Combine(jobsFolder, FileName), Known);

    /// <summary>Where a share keeps what comes before the scan, which every share does for itself.</summary>
    public static string FolderOfShare(string resultsFolder, int share) =>
        Path.Combine(resultsFolder, FolderName, Invariant($"share-{share}"));

    public static bool IsIn(string jobsFolder) => File.Exists(Path.Combine(jobsFolder, FileName));

    /// <summary>The state of each job of these results that the scheduler still has.</summary>
    /// <exception cref="InputException">The scheduler cannot be asked.</exception>
    public static IReadOnlyList<string> JobsLeft(string resultsFolder)
    {
        if (Unended(resultsFolder) is not { } submission)
        {
            return [];
        }

        return Blond.Scheduler.Named(submission.Scheduler).States(submission.Jobs);
    }

    /// <summary>Keeps a run out of a folder that jobs will use.</summary>
    /// <remarks>The folder's lock cannot do so, since a job that waits in the queue holds no lock.</remarks>
    public static void RefuseIfJobsAreLeft(string resultsFolder)
    {
        if (Unended(resultsFolder) is not { } submission)
        {
            return;
        }

        var scheduler = Blond.Scheduler.Named(submission.Scheduler);
        var jobsFolder = Path.Combine(resultsFolder, FolderName);
        IReadOnlyList<string> states;
        try
        {
            states = scheduler.States(submission.Jobs);
        }
        catch (InputException error)
        {
            throw new InputException(
                $"The folder {ShortPath.Of(resultsFolder)} may be in use by jobs, " +
                $"and the scheduler cannot be asked: {error.Message.TrimEnd('.')}. " +
                "Try again later, or name another folder with --out. " +
                $"If you know that no job is left, make an empty file {ShortPath.Of(submission.EndMark(jobsFolder))}.",
                error);
        }

        if (states.Count > 0)
        {
            throw new InputException(
                $"The folder {ShortPath.Of(resultsFolder)} is in use by jobs that are queued or running. " +
                $"Wait for them, end them with \"{scheduler.CancelCommand(submission.Jobs)}\", or name another folder with --out.");
        }

        submission.Retire(jobsFolder);
    }

    public void Write(string jobsFolder) => StoredJson.Write(Path.Combine(jobsFolder, FileName), this);

    /// <summary>
    /// To be called once no job is left. It removes the paths and the names of machines that the jobs needed,
    /// and marks the submission as ended, so that later runs need not ask the scheduler.
    /// </summary>
    public void Retire(string jobsFolder)
    {
        var script = Arguments.Count > 0 ? Arguments[0] : null;
        var shareable = new Shareable(Path.GetDirectoryName(script) ?? jobsFolder);
        var retired = this with
        {
            Tool = [],
            Arguments = [.. Arguments.Select(shareable.Text)],
            Options = [.. Options.Select(shareable.Text)],
            Results = "",
            WorkingDirectory = "",
            Variables = new Dictionary<string, string>(),
        };
        retired.Write(jobsFolder);
        File.Delete(Path.Combine(jobsFolder, ScriptFile));
        foreach (var file in Directory.GetFiles(jobsFolder).Where(IsLogOrJobFile))
        {
            var text = shareable.Text(File.ReadAllText(file));

            // When Slurm ends a job it names the node, as in "*** JOB 12 ON node7 CANCELLED".
            var withoutNode = Regex.Replace(text, @"(?<=\*\*\* \w+ \S+) ON \S+", "");

            // The file is rewritten in place, since the scheduler may still be appending to a log.
            File.WriteAllText(file, withoutNode);
        }

        AtomicFile.Write(EndMark(jobsFolder), _ => { });
    }

    // The files with ".dag." in their names belong to the manager of HTCondor's DAG.
    private static bool IsLogOrJobFile(string file) =>
        (Path.GetExtension(file) is ".log" or ".sh" or ".sub") && !file.Contains(".dag.", StringComparison.Ordinal);

    /// <summary>The submission of these results, if the scheduler has taken its jobs and it is not marked as ended.</summary>
    private static Submission? Unended(string resultsFolder)
    {
        var jobsFolder = Path.Combine(resultsFolder, FolderName);
        var submission = Read(jobsFolder);
        if (submission is null || submission.Jobs.Count == 0)
        {
            return null;
        }

        return File.Exists(submission.EndMark(jobsFolder)) ? null : submission;
    }

    private string EndMark(string jobsFolder) => Path.Combine(jobsFolder, $"{EndedName}-{Id}");
}
