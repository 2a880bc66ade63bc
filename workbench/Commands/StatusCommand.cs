using System.CommandLine;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws status DIR</c>: says which points of a study's scans are done, failed and missing.</summary>
internal static class StatusCommand
{
    private const int MostListed = 10;

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The results folder." };
        var all = new Option<bool>("--all")
        {
            Description = Invariant($"List every failed and missing point, and not only the first {MostListed}."),
        };
        var command = new Command(
            "status", "Says how a study and its jobs stand, and which points of its scans are done, failed and missing.")
        {
            folder, all,
        };
        command.SetAction(parsed =>
        {
            var mostListed = parsed.GetValue(all) ? int.MaxValue : MostListed;
            var lines = FolderStatus.Lines(parsed.GetRequiredValue(folder), mostListed);
            Console.Out.WriteLine(string.Join('\n', lines));
            return ExitCode.Done;
        });
        return command;
    }
}
