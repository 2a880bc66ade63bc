using System.CommandLine;
using Blond.Workbench.Scripts;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws check study.csx</c>: runs a study up to its first <c>Run</c>, and says what that would do and cost.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command(
            "check",
            "Runs a study up to its first Run, and prints derived values, warnings, and the estimated time, memory and " +
            "disk space. Writes no results.");
        var options = new StudyOptions(command);
        command.SetAction(parsed =>
        {
            var request = options.Read(parsed);
            var diverted = new DivertedFiles(Directory.CreateTempSubdirectory("blond-check-").FullName);
            try
            {
                return Check(request, diverted);
            }
            finally
            {
                diverted.Delete();
            }
        });
        return command;
    }

    private static int Check(StudyRequest request, DivertedFiles diverted)
    {
        // Quiet, since the notes of a run would repeat what the check's findings say.
        using var display = new ConsoleDisplay(quiet: true);
        using var context = (RunContext.Current with { Diverted = diverted }).Enter();
        using var runner = new ScriptRunner(request.Script, request.Threads);
        var check = new StudyCheck(request.Parameters, display, runner.Halt)
        {
            ScanSettings = new ScanSettings { Origin = Origin.Unique(), IsRehearsal = true },
        };

        void WindUp(StudyOutcome outcome)
        {
            display.End(outcome);
            if (outcome.Status == StudyStatus.Completed)
            {
                Console.Out.WriteLine(check.Findings());
            }
        }

        return ExitCode.Of(runner.Run(check, WindUp).Status);
    }
}
