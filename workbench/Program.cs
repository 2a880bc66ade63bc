using System.Text;
using Blond.Workbench;
using Blond.Workbench.Commands;
using Blond.Workbench.Terminal;

if (AddressLimit.Fit() is { } refusal)
{
    // Console.Error would start a thread, for which there may be no room.
    Console.OpenStandardError().Write(Encoding.UTF8.GetBytes($"error: {refusal}\n"));
    Environment.Exit(ExitCode.Refused);
}

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
TerminalStream.Install();

var root = RunCommand.Create();
ReplCommand.AttachTo(root);
root.Subcommands.Add(NewCommand.Create());
root.Subcommands.Add(HelpCommand.Create());
root.Subcommands.Add(CheckCommand.Create());
root.Subcommands.Add(InspectCommand.Create());
root.Subcommands.Add(SubmitCommand.Create());
root.Subcommands.Add(StatusCommand.Create());
root.Subcommands.Add(JobCommand.Create());
root.Subcommands.Add(ValidateCommand.Create());
root.Subcommands.Add(BenchCommand.Create());
root.Subcommands.Add(ReproduceCommand.Create());
root.Subcommands.Add(ConvergeCommand.Create());
root.Subcommands.Add(KernelCommand.Create());
root.Subcommands.Add(DevicesCommand.Create());
root.Subcommands.Add(WriteReferenceCommand.Create());
root.Subcommands.Add(WritePythonCommand.Create());

// Returning would wait for any thread that a script has left behind.
Environment.Exit(CommandLine.Execute(root, args));
