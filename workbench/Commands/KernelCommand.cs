using System.CommandLine;
using Blond.Workbench.Jupyter;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws kernel install</c> and <c>uninstall</c>; and <c>start</c>, which Jupyter calls.</summary>
internal static class KernelCommand
{
    public static Command Create()
    {
        var prefix = new Option<string?>("--prefix") { Description = "A Python environment, such as $CONDA_PREFIX, in place of your own Jupyter folder.", HelpName = "DIR" };
        var debug = new Option<bool>("--debug") { Description = "Compile cells unoptimised, so that every error has its line." };
        var connection = new Argument<string>("connection-file");

        Command install = new("install", "Adds the kernel to Jupyter, or replaces an earlier one.") { prefix, ThreadsOption.Create(), EngineOption.Create(), debug };
        install.SetAction(parsed =>
        {
            var installation = Installation(parsed.GetValue(prefix));
            string[] engine = EngineOption.Given(parsed) is { } name ? [EngineOption.Name, name] : [];
            installation.Install(["kernel", "start", .. ThreadsOption.Words(parsed), .. engine, .. parsed.GetValue(debug) ? [debug.Name] : Array.Empty<string>()]);
            Console.Out.WriteLine($"Installed the kernel \"{KernelSpec.DisplayName}\" in {installation.Folder}.");
        });

        Command uninstall = new("uninstall", "Takes the kernel out of Jupyter.") { prefix };
        uninstall.SetAction(parsed =>
        {
            var installation = Installation(parsed.GetValue(prefix));
            Console.Out.WriteLine(installation.Uninstall() ? $"Removed the kernel from {installation.Folder}." : $"No kernel is installed in {installation.Folder}.");
        });

        Command start = new("start", "Runs the kernel. Jupyter calls this.") { connection, ThreadsOption.Create(), EngineOption.Create(), debug };
        start.SetAction(parsed => JupyterKernel.Run(ConnectionFile.Read(parsed.GetValue(connection)!), RunContext.Current with { Threads = ThreadsOption.Read(parsed) }, optimised: !parsed.GetValue(debug)));
        return new("kernel", "Installs or removes the Jupyter kernel.") { install, uninstall, start };
    }

    private static KernelInstallation Installation(string? prefix) => prefix is null || Directory.Exists(prefix)
        ? new(prefix)
        : throw new InputException($"--prefix \"{prefix}\" is not a folder. Name that of a Python environment, or leave the option out.");
}
