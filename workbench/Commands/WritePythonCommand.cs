using System.CommandLine;
using Blond.Workbench.Python;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws write-python</c>: remakes the Python package's classes, for those who change the library.</summary>
internal static class WritePythonCommand
{
    public static Command Create()
    {
        var command = new Command("write-python", $"Writes {PythonModule.Path} in a checkout.") { Hidden = true };
        command.SetAction(_ => File.WriteAllText(PythonModule.Path, PythonModule.Text()));
        return command;
    }
}
