using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Blond.Workbench.Repl;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws</c> with no study: the REPL.</summary>
internal static class ReplCommand
{
    private static readonly string[] Options = [ThreadsOption.Name, EngineOption.Name, "--quiet", "--debug"];

    /// <summary>Takes those calls of the root command that name no study, and no option that needs one.</summary>
    public static void AttachTo(Command root)
    {
        var study = (SynchronousCommandLineAction)root.Action!;
        root.Description += " With no study, it is a REPL.";
        root.SetAction(parsed => parsed.CommandResult.Children.All(IsOurs) ? Start(parsed) : study.Invoke(parsed));
    }

    private static bool IsOurs(SymbolResult given) => given is OptionResult option ? option.Implicit || Options.Contains(option.Option.Name) : given.Tokens.Count == 0;

    private static int Start(ParseResult parsed)
    {
        var context = RunContext.Current with { Threads = ThreadsOption.Read(parsed) };
        return new ReplHost(context, optimised: !parsed.GetValue<bool>("--debug"), parsed.GetValue<bool>("--quiet")).Run();
    }
}
