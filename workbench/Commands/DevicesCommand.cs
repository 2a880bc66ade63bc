using System.CommandLine;
using Blond.Gpu;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws devices</c>: lists what <c>--engine gpu</c> can run on, and says which it would take.</summary>
internal static class DevicesCommand
{
    public static Command Create()
    {
        var command = new Command(
            "devices", "Lists the CUDA and OpenCL devices of this machine, and says which --engine gpu takes.");
        command.SetAction(_ => List());
        return command;
    }

    private static int List()
    {
        foreach (var device in Devices.All)
        {
            Console.Out.WriteLine(device);
        }

        try
        {
            var device = Engine.Gpu.Pick();
            if (Devices.CudaFault is { } fault)
            {
                Console.Out.WriteLine(fault);
            }

            Console.Out.WriteLine(Invariant(
                $"--engine gpu takes device {device}. Choose another with the environment variable {DeviceChoice.Variable}."));
        }
        catch (InputException none)
        {
            // That no device suits is an answer to the user's question, and no failure of the command.
            Console.Out.WriteLine(none.Message);
        }

        return ExitCode.Done;
    }
}
