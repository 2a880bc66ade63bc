using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using Blond.Workbench.Mpi;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary>Parses the arguments and runs a command. Any command may throw <see cref="InputException"/> to refuse its input.</summary>
internal static class CommandLine
{
    public const string ToolName = "blond-ws";

    public static int Execute(Command root, string[] arguments)
    {
        // While there is nothing to wind up, as during compilation. A handler registered later comes first, and can cancel this one.
        static void EndAtOnce(PosixSignalContext signal)
        {
            if (!signal.Cancel)
            {
                Environment.Exit(ExitCode.Interrupted);
            }
        }

        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, EndAtOnce);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, EndAtOnce);

        // Without this, an argument that starts with '@' would be read as a file of arguments.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

        // The help of a subcommand would list the script of a plain run too.
        foreach (var argument in root.Arguments)
        {
            argument.Hidden = parsed.CommandResult != parsed.RootCommandResult;
        }

        try
        {
            MpiJob.Join();

            // The library's own handling of bad usage exits with 1, and prints help on standard output.
            using var engine = (Misuse(parsed) ?? MisuseOfRanks(parsed)) is { } misuse ? throw new InputException($"{misuse} See {ToolName} --help.") : EngineOption.Enter(parsed);
            var code = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            return Math.Max(code, End(new(StudyStatus.Completed)));
        }
        catch (CompileException refusal)
        {
            return End(new(StudyStatus.Refused, refusal.Message));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException or RankEndedException)
        {
            return End(new(error is InputException ? StudyStatus.Refused : StudyStatus.Failed, $"error: {error.Message}", error.ToString()));
        }
    }

    private static int End(StudyOutcome own) => ExitCode.Of(MpiJob.End(own, outcome =>
    {
        if (outcome.Error is { } error)
        {
            Console.Error.WriteLine(error);
        }
    }).Status);

    private static string? MisuseOfRanks(ParseResult parsed)
    {
        var isStudy = parsed.CommandResult == parsed.RootCommandResult && parsed.CommandResult.Children.OfType<ArgumentResult>().Any(argument => argument.Tokens.Count > 0);
        return MpiJob.Current is null || isStudy || parsed.CommandResult.Command.Name == "bench" || parsed.Action != parsed.CommandResult.Command.Action ? null
            : "Only a study and bench run on several ranks. Start anything else without mpirun.";
    }

    private static string? Misuse(ParseResult parsed)
    {
        // The parser takes an unknown option for a file's name, and ignores what stands before a subcommand.
        var names = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        if (names.FirstOrDefault(token => token.Value.StartsWith('-')) is { } unknown)
        {
            return $"There is no option {unknown.Value}.";
        }

        return parsed.CommandResult != parsed.RootCommandResult && parsed.Tokens[0].Type != TokenType.Command
            ? $"The command {parsed.CommandResult.Command.Name} must come first, before {parsed.Tokens[0].Value}."
            : parsed.Errors.Select(error => error.Message).FirstOrDefault();
    }
}
