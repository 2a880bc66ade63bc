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
        root.SetAction(parsed => parsed.CommandResult.Children.All(SuitsRepl) ? Start(parsed) : study.Invoke(parsed));
    }

    private static bool SuitsRepl(SymbolResult given)
    {
        if (given is OptionResult option)
        {
            return option.Implicit || Options.Contains(option.Option.Name);
        }

        // The only argument is the study's file.
        return given.Tokens.Count == 0;
    }

    private static int Start(ParseResult parsed)
    {
        var context = RunContext.Current with { Threads = ThreadsOption.Read(parsed) };
        var host = new ReplHost(context, optimised: !parsed.GetValue<bool>("--debug"), quiet: parsed.GetValue<bool>("--quiet"));
        return host.Run();
    }
}
