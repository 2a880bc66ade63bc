using System.CommandLine;
using Blond.Workbench.Jupyter;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws kernel install</c> and <c>uninstall</c>; and <c>start</c>, which Jupyter calls.</summary>
internal static class KernelCommand
{
    public static Command Create()
    {
        var prefix = new Option<string?>("--prefix")
        {
            Description = "A Python environment, such as $CONDA_PREFIX, in place of your own Jupyter folder.",
            HelpName = "DIR",
        };
        var debug = new Option<bool>("--debug") { Description = "Compile cells unoptimised, so that every error has its line." };
        return new Command("kernel", "Installs or removes the Jupyter kernel.")
        {
            CreateInstall(prefix, debug), CreateUninstall(prefix), CreateStart(debug),
        };
    }

    private static Command CreateInstall(Option<string?> prefix, Option<bool> debug)
    {
        var command = new Command("install", "Adds the kernel to Jupyter, or replaces an earlier one.")
        {
            prefix, ThreadsOption.Create(), EngineOption.Create(), debug,
        };
        command.SetAction(parsed =>
        {
            var installation = Installation(parsed.GetValue(prefix));
            List<string> arguments = ["kernel", "start", .. ThreadsOption.Words(parsed)];
            if (EngineOption.Given(parsed) is { } engine)
            {
                arguments.AddRange([EngineOption.Name, engine]);
            }

            if (parsed.GetValue(debug))
            {
                arguments.Add(debug.Name);
            }

            installation.Install(arguments);
            Console.Out.WriteLine($"Installed the kernel \"{KernelSpec.DisplayName}\" in {installation.Folder}.");
        });
        return command;
    }

    private static Command CreateUninstall(Option<string?> prefix)
    {
        var command = new Command("uninstall", "Takes the kernel out of Jupyter.") { prefix };
        command.SetAction(parsed =>
        {
            var installation = Installation(parsed.GetValue(prefix));
            var wasInstalled = installation.Uninstall();
            Console.Out.WriteLine(wasInstalled
                ? $"Removed the kernel from {installation.Folder}."
                : $"No kernel is installed in {installation.Folder}.");
        });
        return command;
    }

    private static Command CreateStart(Option<bool> debug)
    {
        var connectionFile = new Argument<string>("connection-file");
        var command = new Command("start", "Runs the kernel. Jupyter calls this.")
        {
            connectionFile, ThreadsOption.Create(), EngineOption.Create(), debug,
        };
        command.SetAction(parsed =>
        {
            var connection = ConnectionFile.Read(parsed.GetValue(connectionFile)!);
            var context = RunContext.Current with { Threads = ThreadsOption.Read(parsed) };
            JupyterKernel.Run(connection, context, optimised: !parsed.GetValue(debug));
        });
        return command;
    }

    private static KernelInstallation Installation(string? prefix)
    {
        if (prefix is not null && !Directory.Exists(prefix))
        {
            throw new InputException(
                $"--prefix \"{prefix}\" is not a folder. Name that of a Python environment, or leave the option out.");
        }

        return new KernelInstallation(prefix);
    }
}
