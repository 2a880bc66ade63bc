using System.CommandLine;
using System.CommandLine.Help;
using System.Diagnostics;
using Blond.Workbench.Format1;
using Blond.Workbench.Mpi;
using Blond.Workbench.Reproducing;
using Blond.Workbench.Scripts;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws study.csx</c>: runs a study into its results folder.</summary>
internal static class RunCommand
{
    public const string ReuseHelp =
        "Take stored points, and with --resume checkpoints, although what they depend on has changed or cannot be known.";

    public static Command Create()
    {
        var launched = Stopwatch.GetTimestamp();

        // Not a RootCommand, whose help would call the tool by the name of its assembly.
        var command = new Command(
            CommandLine.ToolName,
            "Simulates the longitudinal motion of beams in synchrotrons: runs a study into tables and a report.");
        var options = new StudyOptions(command);
        var output = new Option<string?>("--out")
        {
            Description = "The results folder. By default, results/<study> under the current directory.",
            HelpName = "DIR",
        };
        var reuse = new Option<bool>("--reuse") { Description = ReuseHelp };
        var resume = new Option<bool>("--resume") { Description = "Go on from the checkpoints in the results folder, if it has any." };
        command.Options.Add(output);
        command.Options.Add(reuse);
        command.Options.Add(resume);
        command.Options.Add(new HelpOption());
        command.Options.Add(new VersionOption());
        command.SetAction(parsed =>
        {
            var part = JobPart.Take(parsed.GetValue(output));
            var request = options.Read(parsed, part);
            return Run(request, part, parsed.GetValue(output), parsed.GetValue(reuse), parsed.GetValue(resume), launched);
        });
        return command;
    }

    /// <summary>The results folder, from the value of <c>--out</c>.</summary>
    public static string ResultsPath(StudyRequest request, string? output)
    {
        if (output is null)
        {
            // A name of dots alone would lead out of "results".
            var name = Path.GetFileNameWithoutExtension(request.Script.Path);
            return Path.Combine("results", name.Trim('.').Length > 0 ? name : "study");
        }

        return RequireFolderName(output);
    }

    /// <summary>Refuses an <c>--out</c> that is empty.</summary>
    public static string RequireFolderName(string? output)
    {
        if (string.IsNullOrWhiteSpace(output))
        {
            throw new InputException("--out is empty. Name a folder, or leave the option out.");
        }

        return output;
    }

    /// <summary>Runs the study in the current <see cref="RunContext"/>, and gives the exit code.</summary>
    public static int Run(StudyRequest request, JobPart? part, string? output, bool reuse, bool resume, long launched)
    {
        var script = request.Script;
        var path = ResultsPath(request, output);
        var scans = new ScanSettings
        {
            Origin = OriginOf(request, part),
            Engine = EngineOption.Chosen,
            Variation = RunContext.Current.Variation,
            Reuse = reuse,
            CompareSource = (record, kind) => new SourceComparison(script.Sources, request.Parameters).Differences(record, kind),
            Explain = error => script.Describe(error).Error,
        };
        if (MpiJob.Current is { Ranks.Rank: > 0 } job)
        {
            job.Folder = path;
            return Follow(request, path, scans, resume);
        }

        if (part is null)
        {
            Submission.RefuseIfJobsAreLeft(path);
        }
        else if (part.Share is not null)
        {
            return part.RunShare(request, scans);
        }

        ScriptFolders.Remember(Path.GetDirectoryName(script.Path)!);
        var compileAhead = script is CompiledScript ? CompileAhead.Start(ScriptCache.MethodList(script.Path)) : null;
        using var folder = new ResultsFolder(path) { GoesOn = resume || part is not null };
        using var display = new ConsoleDisplay(request.Quiet);
        using var runner = new ScriptRunner(script, request.Threads);
        var run = new StudyRun(request.Parameters, display, folder, script.Sources)
        {
            Name = Path.GetFileNameWithoutExtension(script.Path),
            Arguments = Environment.GetCommandLineArgs()[1..],
            Launched = launched,
            ScanSettings = scans,
        };

        void WindUp(StudyOutcome outcome)
        {
            display.End(outcome);
            if (MpiJob.Current is { } job)
            {
                display.Note(job.Summary);
            }

            run.Finish(outcome);
        }

        var status = runner.Run(run, WindUp).Status;

        // A run that ended early has not called all the methods that later runs will.
        if (status == StudyStatus.Completed)
        {
            compileAhead?.Store();
        }

        return ExitCode.Of(status);
    }

    private static Origin OriginOf(StudyRequest request, JobPart? part)
    {
        // All jobs of a submission count as one run, and so do all ranks of a job.
        var submission = part is null ? null : Submission.Read(Path.Combine(part.Results, Submission.FolderName));
        var runName = submission?.Id ?? Origin.NewName();
        if (MpiJob.Current?.Ranks is IRanks ranks)
        {
            runName = ranks.FirstText(runName) ?? runName;
        }

        var sourcesHash = Digest.Of(request.Script.Sources.Select(file => file.Sha256));
        return new Origin(runName, sourcesHash, Manifest.Arithmetic);
    }

    /// <summary>Runs the study on a rank other than 0, which prints nothing and writes no results.</summary>
    private static int Follow(StudyRequest request, string folder, ScanSettings scans, bool resume)
    {
        using var display = new ConsoleDisplay(quiet: true);
        using var runner = new ScriptRunner(request.Script, request.Threads);
        var session = new FollowerSession(request.Parameters, display, folder) { ScanSettings = scans, Resumes = resume };
        return ExitCode.Of(runner.Run(session, windUp: _ => { }).Status);
    }
}
