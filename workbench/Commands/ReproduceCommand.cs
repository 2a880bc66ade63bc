using System.CommandLine;
using Blond.Workbench.Reproducing;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws reproduce DIR</c>: runs a stored study again from its copies, and compares every table.</summary>
internal static class ReproduceCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The results folder of a script or a notebook. It is left as it is.",
        };
        var output = new Option<string?>("--out")
        {
            Description = "The folder for the new results. By default, results/<name of DIR>-reproduced.",
            HelpName = "DIR",
        };
        var quiet = new Option<bool>("--quiet") { Description = "Print no progress and no notes." };
        var command = new Command(
            "reproduce", "Runs a stored study again from its source folder, and compares every table with the stored one.")
        {
            folder, output, ThreadsOption.Create(), EngineOption.Create(byDefault: "that of the stored run"), quiet,
        };
        command.SetAction(parsed =>
        {
            var stored = StoredResults.Read(parsed.GetValue(folder)!);
            var engine = EngineOption.Given(parsed) ?? stored.Engine;
            List<string> options = [$"{EngineOption.Name}={engine}", .. ThreadsOption.Words(parsed)];
            if (parsed.GetValue(quiet))
            {
                options.Add(quiet.Name);
            }

            return ScriptRunner.RunWithSequel(() => Reproduce(stored, parsed.GetValue(output), options));
        });
        return command;
    }

    private static int Reproduce(StoredResults stored, string? output, IEnumerable<string> options)
    {
        output ??= Path.Combine("results", Path.GetFileName(stored.Folder) + "-reproduced");
        if (stored.Tables.Count == 0)
        {
            throw new InputException(
                $"{ShortPath.Of(stored.Folder)} holds no table, so there is nothing to compare. Have the study Save what it finds.");
        }

        if (!string.IsNullOrWhiteSpace(output) && IsSameFolder(stored.Folder, output))
        {
            throw new InputException($"--out {output} is the folder that is to be reproduced. Name another one.");
        }

        using var copy = new WorkingCopy(stored);
        var runCode = RunAgain(stored, copy, output, options);
        if (runCode == ExitCode.Interrupted)
        {
            return runCode;
        }

        var newResults = ResultsMadeFrom(copy, output);
        var verdict = Verdict.Of(stored, newResults, copy.Changes);
        Console.Out.WriteLine($"\n{verdict.Text}");
        if (verdict.IsReproduced)
        {
            return ExitCode.Done;
        }

        var wasRefusedAtStart = newResults is null && runCode == ExitCode.Refused;
        return wasRefusedAtStart ? ExitCode.Refused : ExitCode.Failed;
    }

    private static int RunAgain(StoredResults stored, WorkingCopy copy, string output, IEnumerable<string> options)
    {
        using var context = new RunContext { StoredCopy = copy.Find, Variation = stored.Varied?.Variation }.Enter();
        var settings = stored.Settings(copy.Folder).Select(setting => $"--set={setting}");
        return CommandLine.Execute(RunCommand.Create(), [copy.Script, "--out", output, .. options, .. settings]);
    }

    /// <summary>Null if the study did not start. The folder is then as it was, perhaps with an earlier reproduction.</summary>
    private static StoredResults? ResultsMadeFrom(WorkingCopy copy, string output)
    {
        if (Manifest.Read(Path.Combine(output, Manifest.FileName)) is null)
        {
            return null;
        }

        var found = StoredResults.Read(output);
        return found.ScriptFolderHash == Digest.Of(copy.Folder) ? found : null;
    }

    // It compares the manifests and not the paths, since a link may lead to the same folder.
    private static bool IsSameFolder(string stored, string output) =>
        FileHashes.Compute(Path.Combine(output, Manifest.FileName)) == FileHashes.Compute(Path.Combine(stored, Manifest.FileName));
}
