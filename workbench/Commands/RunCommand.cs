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
    public const string ReuseHelp = "Take stored points, and with --resume checkpoints, although what they depend on has changed or cannot be known.";

    public static Command Create()
    {
        var launched = Stopwatch.GetTimestamp();

        // Not a RootCommand, whose help would call the tool by the name of its assembly.
        var command = new Command(CommandLine.ToolName, "Simulates the longitudinal motion of beams in synchrotrons: runs a study into tables and a report.");
        var options = new StudyOptions(command);
        var output = new Option<string?>("--out") { Description = "The results folder. By default, results/<study> under the current directory.", HelpName = "DIR" };
        command.Options.Add(output);
        var reuse = new Option<bool>("--reuse") { Description = ReuseHelp };
        command.Options.Add(reuse);
        var resume = new Option<bool>("--resume") { Description = "Go on from the checkpoints in the results folder, if it has any." };
        command.Options.Add(resume);
        command.Options.Add(new HelpOption());
        command.Options.Add(new VersionOption());
        command.SetAction(parsed =>
        {
            var part = JobPart.Take(parsed.GetValue(output));
            return Run(options.Read(parsed, part), part, parsed.GetValue(output), parsed.GetValue(reuse), parsed.GetValue(resume), launched);
        });
        return command;
    }

    /// <summary>The results folder, from the value of <c>--out</c>.</summary>
    public static string ResultsPath(StudyRequest request, string? output) =>
        output is null ? Path.Combine("results", Path.GetFileNameWithoutExtension(request.Script.Path) is var name && name.Trim('.').Length > 0 ? name : "study")
        : string.IsNullOrWhiteSpace(output) ? throw new InputException("--out is empty. Name a folder, or leave the option out.")
        : output;

    private static int Run(StudyRequest request, JobPart? part, string? output, bool reuse, bool resume, long launched)
    {
        var (name, path) = (Path.GetFileNameWithoutExtension(request.Script.Path), ResultsPath(request, output));
        var scans = new ScanSettings
        {
            Origin = OriginOf(request, part),
            Engine = EngineOption.Chosen,
            Reuse = reuse,
            CompareSource = (record, kind) => new SourceComparison(request.Script.Sources, request.Parameters).Differences(record, kind),
            Explain = error => request.Script.Describe(error).Error,
        };
        if (MpiJob.Current is { Ranks.Rank: > 0 } job)
        {
            return Follow(request, job.Folder = path, scans, resume);
        }

        if (part is null)
        {
            Submission.RefuseIfJobsAreLeft(path);
        }
        else if (part.Share is not null)
        {
            return part.RunShare(request, scans);
        }

        ScriptFolders.Remember(Path.GetDirectoryName(request.Script.Path)!);
        var ahead = request.Script is CompiledScript ? CompileAhead.Start(ScriptCache.MethodList(request.Script.Path)) : null;
        using var folder = new ResultsFolder(path) { GoesOn = resume || part is not null };
        using var display = new ConsoleDisplay(request.Quiet);
        using var runner = new ScriptRunner(request.Script, request.Threads);
        var run = new StudyRun(request.Parameters, display, folder, request.Script.Sources)
        {
            Name = name,
            Arguments = Environment.GetCommandLineArgs()[1..],
            Launched = launched,
            ScanSettings = scans,
        };
        var status = runner.Run(run, outcome =>
        {
            display.End(outcome);
            if (MpiJob.Current is { } job)
            {
                display.Note(job.Summary);
            }

            run.Finish(outcome);
        }).Status;

        // A run that ended early has not called all that later ones will.
        if (status == StudyStatus.Completed)
        {
            ahead?.Store();
        }

        return ExitCode.Of(status);
    }

    private static Origin OriginOf(StudyRequest request, JobPart? part)
    {
        var run = part is null ? null : Submission.Read(Path.Combine(part.Results, Submission.FolderName))?.Id;
        run ??= Origin.NewName();
        var ranks = MpiJob.Current?.Ranks as IRanks;
        return new Origin(ranks?.FirstText(run) ?? run, Digest.Of(request.Script.Sources.Select(file => file.Sha256)), Manifest.Arithmetic);
    }

    private static int Follow(StudyRequest request, string folder, ScanSettings scans, bool resume)
    {
        using var display = new ConsoleDisplay(quiet: true);
        using var runner = new ScriptRunner(request.Script, request.Threads);
        return ExitCode.Of(runner.Run(new FollowerSession(request.Parameters, display, folder) { ScanSettings = scans, Resumes = resume }, _ => { }).Status);
    }
}
