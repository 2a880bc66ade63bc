using System.CommandLine;
using Blond.Workbench.Reproducing;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws reproduce DIR</c>: runs a stored study again from its copies, and compares every table.</summary>
internal static class ReproduceCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The results folder of a script or a notebook. It is left as it is." };
        var output = new Option<string?>("--out") { Description = "The folder for the new results. By default, results/<name of DIR>-reproduced.", HelpName = "DIR" };
        var quiet = new Option<bool>("--quiet") { Description = "Print no progress and no notes." };
        Command command = new("reproduce", "Runs a stored study again from its source folder, and compares every table with the stored one.")
        {
            folder, output, ThreadsOption.Create(), EngineOption.Create(byDefault: "that of the stored run"), quiet,
        };
        command.SetAction(parsed =>
        {
            var stored = StoredResults.Read(parsed.GetValue(folder)!);
            string[] options = [$"{EngineOption.Name}={EngineOption.Given(parsed) ?? stored.Engine}", .. ThreadsOption.Words(parsed), .. parsed.GetValue(quiet) ? [quiet.Name] : Array.Empty<string>()];
            return Finishing(() => Reproduce(stored, parsed.GetValue(output), options));
        });
        return command;
    }

    // A script that ends by Environment.Exit(0) must not end the process before its tables are compared.
    private static int Finishing(Func<int> command)
    {
        var exitCode = new TaskCompletionSource<int>();
        ScriptRunner.Sequel = exitCode.Task;
        try
        {
            exitCode.SetResult(command());
            return exitCode.Task.Result;
        }
        finally
        {
            exitCode.TrySetResult(ExitCode.Failed);
        }
    }

    private static int Reproduce(StoredResults stored, string? output, IEnumerable<string> options)
    {
        output ??= Path.Combine("results", Path.GetFileName(stored.Folder) + "-reproduced");
        if (stored.Tables.Count == 0)
        {
            throw new InputException($"{ShortPath.Of(stored.Folder)} holds no table, so there is nothing to compare. Have the study Save what it finds.");
        }

        if (!string.IsNullOrWhiteSpace(output) && IsSame(stored, output))
        {
            throw new InputException($"--out {output} is the folder that is to be reproduced. Name another one.");
        }

        using var copy = new WorkingCopy(stored);
        int code;
        using (new RunContext { StoredCopy = copy.Find }.Enter())
        {
            code = CommandLine.Execute(RunCommand.Create(), [copy.Script, "--out", output, .. options, .. stored.Settings(copy.Folder).Select(setting => $"--set={setting}")]);
        }

        if (code == ExitCode.Interrupted)
        {
            return code;
        }

        // A study that does not start leaves the folder as it was, perhaps with an earlier reproduction.
        var now = Manifest.Read(Path.Combine(output, Manifest.FileName)) is not null && StoredResults.Read(output) is var found && found.ScriptFolderHash == Digest.Of(copy.Folder) ? found : null;
        var verdict = Verdict.Of(stored, now, copy.Changes);
        Console.Out.WriteLine($"\n{verdict.Text}");
        return verdict.IsReproduced ? ExitCode.Done : now is null && code == ExitCode.Refused ? code : ExitCode.Failed;
    }

    // By the manifest, since a link may lead to the same folder.
    private static bool IsSame(StoredResults stored, string output) =>
        FileHashes.Compute(Path.Combine(output, Manifest.FileName)) == FileHashes.Compute(Path.Combine(stored.Folder, Manifest.FileName));
}
