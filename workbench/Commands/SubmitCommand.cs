using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using Blond.Workbench.Scripts;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws submit study.csx --to slurm|htcondor</c>: runs a study as batch jobs.</summary>
internal sealed class SubmitCommand
{
    private const int DefaultJobs = 10;

    // The environment variables that the submission carries to its jobs, since HTCondor gives a job none of them.
    private static readonly string[] KeptVariables = ["HOME", "PATH", "BLOND_CACHE", "XDG_CACHE_HOME"];

    private readonly Command command = new(
        "submit",
        "Runs a study on a cluster: jobs that share the points of its scan, and a last one that writes the table and the report.");

    private readonly StudyOptions study;
    private readonly Option<string?> to = new("--to") { Description = "The scheduler.", HelpName = "slurm|htcondor" };

    private readonly Option<string?> jobs = new("--jobs")
    {
        Description = Invariant(
            $"The jobs that share the points; {DefaultJobs} by default. With 1, or without a scan, one job does everything."),
        HelpName = "N",
    };

    private readonly Option<string?> cores = new("--cores")
    {
        Description = "The cores of each job. By default as --threads, or else 1.",
        HelpName = "N",
    };

    private readonly Option<string?> time = new("--time")
    {
        Description = "The time limit of each job, such as 90min, 12h or 2d. " +
            "Shortly before it the job checkpoints, and is queued again.",
        HelpName = "TIME",
    };

    private readonly Option<string?> memory = new("--memory")
    {
        Description = "The memory of each job, such as 500M or 4G.",
        HelpName = "SIZE",
    };

    private readonly Option<string[]> extra = new("--option")
    {
        Description = "A line for the job file, such as --partition=long. May be repeated.",
        HelpName = "TEXT",
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The results folder, which the cluster's machines must see. By default, results/<study>.",
        HelpName = "DIR",
    };

    private readonly Option<bool> resume = new("--resume") { Description = "Go on from the checkpoints in the results folder." };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Print the job files, and write and submit nothing." };

    private SubmitCommand()
    {
        study = new StudyOptions(command);
        foreach (var option in Own)
        {
            command.Options.Add(option);
        }

        command.Options.Add(new Option<bool>("--reuse") { Description = RunCommand.ReuseHelp });
        command.SetAction(Submit);
    }

    /// <summary>The options that are not handed on to the jobs as they stand.</summary>
    private Option[] Own => [to, jobs, cores, time, memory, extra, output, resume, dryRun];

    public static Command Create() => new SubmitCommand().command;

    private int Submit(ParseResult parsed)
    {
        var scheduler = Scheduler.Named(parsed.GetValue(to));
        var request = study.Read(parsed);
        var submission = Describe(parsed, request);
        var files = scheduler.Files(submission);
        if (parsed.GetValue(dryRun))
        {
            var listings = files.Select(file => $"==> {Submission.FolderName}/{file.Name} <==\n{file.Text}");
            Console.Out.Write(string.Join('\n', listings));
            return ExitCode.Done;
        }

        scheduler.RequireInstalled();
        Submission.RefuseIfJobsAreLeft(submission.Results);
        scheduler.RequireAccepted(submission);
        using var display = new ConsoleDisplay(request.Quiet);
        var folder = Prepare(submission, request, display, parsed.GetValue(resume));
        foreach (var file in files)
        {
            file.WriteTo(folder);
        }

        submission = submission with { Jobs = scheduler.Submit(submission, folder) };
        submission.Write(folder);
        var what = submission.Shares == 0
            ? "one job"
            : $"{Format.Count(submission.Shares, "job")} that share the points, and a last one that gathers them";
        Console.Out.WriteLine($"Submitted {what}: {string.Join(", ", submission.Jobs)}.");
        if (submission.Shares > 0 && request.Script.Scans > 1)
        {
            display.Note("Only the first scan that the script reaches is shared. The last job does the others alone.");
        }

        if (submission.Seconds is null && scheduler.WithoutTimeLimit is { } risk)
        {
            display.Note(risk);
        }

        display.Note(
            $"Results go to {ShortPath.Of(submission.Results)}, and {CommandLine.ToolName} status tells of that folder. " +
            $"To end the jobs: {scheduler.CancelCommand(submission.Jobs)}");
        return ExitCode.Done;
    }

    /// <summary>Sets up the results folder, and returns the folder of jobs inside it.</summary>
    /// <remarks>The lock on the results folder is given up on return, before any job can start.</remarks>
    private static string Prepare(Submission submission, StudyRequest request, ConsoleDisplay display, bool resumes)
    {
        using var results = new ResultsFolder(submission.Results) { GoesOn = resumes };
        var folder = results.Inside(Submission.FolderName);
        if (Path.Exists(folder) && !Submission.IsIn(folder))
        {
            throw new InputException(
                $"The folder {ShortPath.Of(submission.Results)} holds a \"{Submission.FolderName}\" that is not a study's. " +
                "Name another folder with --out.");
        }

        var continuesUnfinishedRun = resumes && results.Earlier is { IsCompleted: false };
        if (!continuesUnfinishedRun)
        {
            var run = new StudyRun(request.Parameters, display, results, request.Script.Sources)
            {
                Name = Path.GetFileNameWithoutExtension(request.Script.Path),
                Arguments = submission.Arguments,
                ScanSettings = new ScanSettings { Engine = EngineOption.Chosen },
                Launched = Stopwatch.GetTimestamp(),
            };
            run.OpenFolder();
        }

        submission.Write(folder);
        FrozenScript.Write(folder, request.Script);
        return folder;
    }

    private static Dictionary<string, string> ValuesOfKeptVariables()
    {
        Dictionary<string, string> values = [];
        foreach (var name in KeptVariables)
        {
            if (Environment.GetEnvironmentVariable(name) is { } value)
            {
                values[name] = value;
            }
        }

        return values;
    }

    /// <summary>The words of the options that the user gave, and that are not <see cref="Own"/>.</summary>
    private List<string> HandedOn(ParseResult parsed)
    {
        List<string> words = [];
        foreach (var given in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (given.Implicit || Own.Contains(given.Option))
            {
                continue;
            }

            var isFlag = given.Tokens.Count == 0;
            if (isFlag)
            {
                words.Add(given.Option.Name);
            }

            foreach (var token in given.Tokens)
            {
                words.AddRange([given.Option.Name, token.Value]);
            }
        }

        return words;
    }

    private Submission Describe(ParseResult parsed, StudyRequest request)
    {
        var resultsPath = RunCommand.ResultsPath(request, parsed.GetValue(output));
        var results = Path.TrimEndingDirectorySeparator(Path.GetFullPath(resultsPath));
        var jobCount = JobLimits.Count(jobs.Name, parsed.GetValue(jobs)) ?? DefaultJobs;
        var coreCount = JobLimits.Count(cores.Name, parsed.GetValue(cores)) ?? request.Threads ?? 1;
        string[] defaultThreads = request.Threads is null ? [ThreadsOption.Name, Invariant($"{coreCount}")] : [];
        return new Submission
        {
            Scheduler = parsed.GetValue(to)!,
            Tool = [DotnetInstallation.Program, typeof(SubmitCommand).Assembly.Location],
            Arguments = [request.Script.Path, "--out", results, .. defaultThreads, .. HandedOn(parsed)],
            Results = results,
            WorkingDirectory = Environment.CurrentDirectory,
            Variables = ValuesOfKeptVariables(),
            Shares = jobCount > 1 && request.Script.Scans > 0 ? jobCount : 0,
            Cores = coreCount,
            Seconds = JobLimits.Seconds(parsed.GetValue(time)),
            MemoryBytes = JobLimits.Bytes(parsed.GetValue(memory)),
            Options = parsed.GetValue(extra) ?? [],
        };
    }
}
