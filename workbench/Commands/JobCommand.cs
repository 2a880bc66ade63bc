using System.CommandLine;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws job ID SHARE</c>: what the job files of <c>submit</c> run, in the folder of jobs.</summary>
internal static class JobCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("ID");
        var share = new Argument<string>("SHARE");
        var command = new Command(Scheduler.JobCommand, "Runs one job of a submitted study.") { id, share };
        command.Hidden = true;
        command.SetAction(parsed => Run(parsed.GetRequiredValue(id), parsed.GetRequiredValue(share)));
        return command;
    }

    private static int Run(string id, string share)
    {
        var folder = Environment.CurrentDirectory;
        var submission = Submission.Read(folder);
        if (submission is null || submission.Id != id || LatestIdIn(submission.Results) != id)
        {
            throw new InputException(
                "This job belongs to a submission that is not the latest in its results folder, " +
                $"or does not run in its folder of jobs, but in {folder}. Submit the study again.");
        }

        var index = JobPart.Number(share);
        var isKnownShare = share == Submission.LastJob || index < submission.Shares;
        if (!isKnownShare)
        {
            throw new InputException(
                Invariant($"The submission has {submission.Shares} shares, and none is \"{share}\". ") +
                "Choose their number with --jobs, and not with the scheduler's own options.");
        }

        return new Job(submission, index, folder, Console.Error).Run();
    }

    private static string? LatestIdIn(string results) => Submission.Read(Path.Combine(results, Submission.FolderName))?.Id;
}
