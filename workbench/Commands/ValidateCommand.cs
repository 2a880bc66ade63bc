using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Blond.Validation;
using Blond.Workbench.Terminal;
using Blond.Workbench.Validation;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws validate</c>: tracks the benchmark cases on this machine, and judges them by theory.</summary>
internal static class ValidateCommand
{
    public static Command Create()
    {
        var cases = new Option<string[]>("--case") { Description = "Runs only the cases whose names start so, such as robinson, landau or fcc. May be repeated.", HelpName = "NAME" };
        var full = new Option<bool>("--full") { Description = "Uses up to a million particles and tighter tolerances. Takes far longer." };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object a line, in place of the table." };
        var output = new Option<string>("--out") { Description = "The results folder.", HelpName = "DIR", DefaultValueFactory = _ => Path.Combine("results", "validate") };
        var quiet = new Option<bool>("--quiet") { Description = "Print no progress and no notes. Warnings and errors are still printed." };
        var command = new Command("validate", "Compares tracking with theory on this machine, into a table and a report.") { cases, full, json, output, ThreadsOption.Create(), EngineOption.Create(), quiet };
        command.SetAction(parsed =>
        {
            var effort = new Effort(parsed.GetValue(full));
            var chosen = Choose(parsed.GetValue(cases) ?? [], effort);
            return string.IsNullOrWhiteSpace(parsed.GetValue(output))
                ? throw new InputException("--out is empty. Name a folder, or leave the option out.")
                : Run(chosen, effort, parsed.GetValue(output)!, ThreadsOption.Read(parsed), parsed.GetValue(json), parsed.GetValue(quiet));
        });
        return command;
    }

    internal static int Run(IReadOnlyList<Case> cases, Effort effort, string output, int? threads, bool json, bool quiet)
    {
        using var folder = new ResultsFolder(output);
        using var display = new ConsoleDisplay(quiet);
        using var interruption = new CancellationTokenSource();
        void Interrupt(PosixSignalContext signal)
        {
            // A second signal ends the process, should a case be busy outside a run.
            signal.Cancel = !interruption.IsCancellationRequested;
            interruption.Cancel();
        }

        using var signals = new Interruptions(Interrupt);

        // It is stored as a study whose code is the library of cases, so that it gets a manifest and never replaces earlier results.
        var run = new StudyRun(new(new Dictionary<string, string>(), []), display, folder, [SourceFile.Read(typeof(Case).Assembly.Location)])
        {
            Name = "validate",
            Arguments = Environment.GetCommandLineArgs()[1..],
            ScanSettings = new ScanSettings { Engine = EngineOption.Chosen },
            Launched = Stopwatch.GetTimestamp(),
            PrintsNumerics = false,
        };
        using var context = (RunContext.Current with { Observer = run, Threads = threads, Cancellation = interruption.Token }).Enter();
        List<CaseResult> results = [];
        foreach (var entry in cases.TakeWhile(_ => !interruption.IsCancellationRequested))
        {
            display.Note(Invariant($"Case {results.Count + 1} of {cases.Count}: {entry.Name}"));
            if (CaseResult.Of(entry, effort, run.Warnings) is { } result)
            {
                results.Add(result);
                Console.Out.Write(json ? CheckText.Json(result) : "");
            }
        }

        var failed = results.Where(result => !result.Passed).Select(result => result.Case.Name).ToArray();
        var verdict = failed.Length == 0 ? null : $"{failed.Length} of {Format.Count(results.Count, "case")} failed: {string.Join(", ", failed)}.";
        StudyOutcome outcome = new(results.Count < cases.Count ? StudyStatus.Interrupted : verdict is null ? StudyStatus.Completed : StudyStatus.Failed, verdict);
        Console.Out.Write(json ? "" : CheckText.Aligned(results));
        display.End(outcome);
        display.Note(outcome.Status == StudyStatus.Completed ? $"{Format.Count(results.Count, "case")} passed in {Durations.Write(run.Elapsed)}." : $"It took {Durations.Write(run.Elapsed)}.");

        run.Save("validation", CheckText.Numbers(results));
        run.Finish(outcome);
        AtomicFile.Write(folder.Inside(ResultsFolder.ReportName), ValidationReport.Of(results, effort, run).Write);
        return ExitCode.Of(outcome.Status);
    }

    // A whole name picks that case alone, even if other names start with it, and even if it belongs to the full set.
    private static Case[] Choose(string[] names, Effort effort)
    {
        Case[] offered = [.. Catalog.All.Where(entry => effort.IsFull || !entry.OnlyFull)];
        Case[] Named(string name) => Catalog.All.FirstOrDefault(entry => entry.Name == name) is { } exact ? [exact]
            : offered.Where(entry => entry.Name.StartsWith(name, StringComparison.Ordinal)).ToArray() is { Length: > 0 } family ? family
            : throw new InputException($"No case is named \"{name}\", or starts so. Use one of: {string.Join(", ", Catalog.All.Select(entry => entry.Name))}.");
        return names.Length == 0 ? offered : [.. Catalog.All.Intersect(names.SelectMany(Named))];
    }
}
