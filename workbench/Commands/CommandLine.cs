using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using Blond.Workbench.Mpi;
using Blond.Workbench.Scripts;

namespace Blond.Workbench.Commands;

/// <summary>Parses the arguments and runs a command, which may throw <see cref="InputException"/> to refuse its input.</summary>
internal static class CommandLine
{
    public const string ToolName = "blond-ws";

    public static int Execute(Command root, string[] arguments)
    {
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, EndAtOnce);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, EndAtOnce);

        // Without this, an argument that starts with '@' would be read as a file of arguments.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

        // The help of a subcommand would list the script of a plain run too.
        foreach (var argument in root.Arguments)
        {
            argument.Hidden = IsSubcommand(parsed);
        }

        try
        {
            if (RunsOnRanks(parsed))
            {
                MpiJob.Join();
            }

            // System.CommandLine's own handling of bad usage would exit with 1, and print help on standard output.
            var misuse = Misuse(parsed);
            if (misuse is not null)
            {
                throw new InputException($"{misuse} See {ToolName} --help.");
            }

            using var engine = EngineOption.Enter(parsed);
            var commandCode = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            var jobCode = End(new StudyOutcome(StudyStatus.Completed));
            return Math.Max(commandCode, jobCode);
        }
        catch (CompileException refusal)
        {
            return End(new StudyOutcome(StudyStatus.Refused, refusal.Message));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException or RankEndedException)
        {
            var status = error is InputException ? StudyStatus.Refused : StudyStatus.Failed;
            return End(new StudyOutcome(status, $"error: {error.Message}", error.ToString()));
        }
    }

    // Handles a signal while there is nothing to wind up, as during compilation. A handler that is registered later, such
    // as ScriptRunner's, is called first, and keeps the process alive by setting Cancel.
    private static void EndAtOnce(PosixSignalContext signal)
    {
        if (!signal.Cancel)
        {
            Environment.Exit(ExitCode.Interrupted);
        }
    }

    /// <summary>Leaves the MPI job if there is one, prints the error if there is one, and gives the exit code.</summary>
    private static int End(StudyOutcome own) => ExitCode.Of(MpiJob.End(own, PrintError).Status);

    private static void PrintError(StudyOutcome outcome)
    {
        if (outcome.Error is { } error)
        {
            Console.Error.WriteLine(error);
        }
    }

    private static bool IsSubcommand(ParseResult parsed) => parsed.CommandResult != parsed.RootCommandResult;

    /// <summary>The words that the parser has taken for arguments of the command, and not for options.</summary>
    private static IEnumerable<Token> ArgumentTokens(ParseResult parsed) =>
        parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);

    /// <summary>Whether it is a study or <c>bench</c>. Any other command runs alone, whatever has started it.</summary>
    private static bool RunsOnRanks(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var isStudy = !IsSubcommand(parsed) && ArgumentTokens(parsed).Any();
        var isHelpOrVersion = parsed.Errors.Count == 0 && parsed.Action != command.Action;
        return (isStudy || command.Name == "bench") && !isHelpOrVersion;
    }

    private static string? Misuse(ParseResult parsed)
    {
        // The parser takes an unknown option for a file's name.
        if (ArgumentTokens(parsed).FirstOrDefault(token => token.Value.StartsWith('-')) is { } unknown)
        {
            return $"There is no option {unknown.Value}.";
        }

        // The parser ignores what stands before a subcommand.
        if (IsSubcommand(parsed) && parsed.Tokens[0].Type != TokenType.Command)
        {
            return $"The command {parsed.CommandResult.Command.Name} must come first, before {parsed.Tokens[0].Value}.";
        }

        return parsed.Errors.Select(error => error.Message).FirstOrDefault();
    }
}
