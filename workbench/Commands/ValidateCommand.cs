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
        var cases = new Option<string[]>("--case")
        {
            Description = "Runs only the cases whose names start so, such as robinson, landau or fcc. May be repeated.",
            HelpName = "NAME",
        };
        var full = new Option<bool>("--full")
        {
            Description = "Uses up to a million particles and tighter tolerances. Takes far longer.",
        };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object a line, in place of the table." };
        var output = new Option<string>("--out")
        {
            Description = "The results folder.",
            HelpName = "DIR",
            DefaultValueFactory = _ => Path.Combine("results", "validate"),
        };
        var quiet = new Option<bool>("--quiet")
        {
            Description = "Print no progress and no notes. Warnings and errors are still printed.",
        };
        var command = new Command("validate", "Compares tracking with theory on this machine, into a table and a report.")
        {
            cases, full, json, output, ThreadsOption.Create(), EngineOption.Create(), quiet,
        };
        command.SetAction(parsed =>
        {
            var effort = new Effort(parsed.GetValue(full));
            var chosen = Choose(parsed.GetValue(cases) ?? [], effort);
            var folder = RunCommand.RequireFolderName(parsed.GetValue(output));
            return Run(chosen, effort, folder, ThreadsOption.Read(parsed), parsed.GetValue(json), parsed.GetValue(quiet));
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

        // A validation is stored as a study whose code is the library of cases, so that it gets a manifest and never
        // replaces earlier results.
        var noParameters = new ParameterSet(new Dictionary<string, string>(), []);
        var caseLibrary = SourceFile.Read(typeof(Case).Assembly.Location);
        var run = new StudyRun(noParameters, display, folder, [caseLibrary])
        {
            Name = "validate",
            Arguments = Environment.GetCommandLineArgs()[1..],
            ScanSettings = new ScanSettings { Engine = EngineOption.Chosen },
            Launched = Stopwatch.GetTimestamp(),
            PrintsNumerics = false,
        };
        var context = RunContext.Current with { Observer = run, Threads = threads, Cancellation = interruption.Token };
        using var entered = context.Enter();
        List<CaseResult> results = [];
        foreach (var entry in cases.TakeWhile(_ => !interruption.IsCancellationRequested))
        {
            display.Note(Invariant($"Case {results.Count + 1} of {cases.Count}: {entry.Name}"));
            if (CaseResult.Of(entry, effort, run.Warnings) is { } result)
            {
                results.Add(result);
                if (json)
                {
                    Console.Out.Write(CheckText.Json(result));
                }
            }
        }

        if (!json)
        {
            Console.Out.Write(CheckText.Aligned(results));
        }

        var outcome = OutcomeOf(results, cases.Count);
        display.End(outcome);
        var duration = Durations.Write(run.Elapsed);
        display.Note(outcome.Status == StudyStatus.Completed
            ? $"{Format.Count(results.Count, "case")} passed in {duration}."
            : $"It took {duration}.");

        run.Save("validation", CheckText.Numbers(results));
        run.Finish(outcome);
        AtomicFile.Write(folder.Inside(ResultsFolder.ReportName), ValidationReport.Of(results, effort, run).Write);
        return ExitCode.Of(outcome.Status);
    }

    private static StudyOutcome OutcomeOf(List<CaseResult> results, int casesChosen)
    {
        var failed = results.Where(result => !result.Passed).Select(result => result.Case.Name).ToArray();
        var failures = failed.Length == 0
            ? null
            : $"{failed.Length} of {Format.Count(results.Count, "case")} failed: {string.Join(", ", failed)}.";
        if (results.Count < casesChosen)
        {
            return new StudyOutcome(StudyStatus.Interrupted, failures);
        }

        return new StudyOutcome(failures is null ? StudyStatus.Completed : StudyStatus.Failed, failures);
    }

    private static Case[] Choose(string[] names, Effort effort)
    {
        Case[] offered = [.. Catalog.All.Where(entry => effort.IsFull || !entry.OnlyFull)];
        if (names.Length == 0)
        {
            return offered;
        }

        // Each case once, in the catalog's order.
        var named = names.SelectMany(name => CasesNamed(name, offered));
        return [.. Catalog.All.Intersect(named)];
    }

    private static Case[] CasesNamed(string name, Case[] offered)
    {
        // A whole name picks that case alone, even if other names start with it, and even if it belongs to the full set.
        if (Catalog.All.FirstOrDefault(entry => entry.Name == name) is { } exact)
        {
            return [exact];
        }

        Case[] family = [.. offered.Where(entry => entry.Name.StartsWith(name, StringComparison.Ordinal))];
        if (family.Length == 0)
        {
            var allNames = string.Join(", ", Catalog.All.Select(entry => entry.Name));
            throw new InputException($"No case is named \"{name}\", or starts so. Use one of: {allNames}.");
        }

        return family;
    }
}
