using System.CommandLine;
using Blond.Workbench.Reference;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws help WORD…</c>: searches the names of the library, their documentation and the warnings.</summary>
internal static class HelpCommand
{
    public static Command Create()
    {
        var words = new Argument<string[]>("WORD")
        {
            Description = "A name such as Resonator, a warning's code, or words such as: multi-turn wake.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = new Command("help", "Searches the library's names, their documentation and the warnings.") { words };
        command.SetAction(parsed => Print(string.Join(' ', parsed.GetValue(words) ?? []).Trim(), parsed.RootCommandResult.Command));
        return command;
    }

    private static int Print(string topic, Command root)
    {
        const string tool = CommandLine.ToolName;
        if (topic.Length == 0)
        {
            Console.Out.WriteLine($"{HelpText.Overview($"{tool} help")}\n\nFor the commands and their options, see {tool} --help.");
            return ExitCode.Done;
        }

        Console.Out.WriteLine(HelpText.On(topic));
        if (root.Subcommands.Any(command => command.Name == topic && !command.Hidden))
        {
            Console.Out.WriteLine($"\nFor the command of that name, see {tool} {topic} --help.");
        }

        return ExitCode.Done;
    }
}
