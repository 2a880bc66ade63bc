using System.CommandLine;
using Blond.Workbench.Inspecting;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws inspect FILE --as KIND</c>: shows how a script would read a file.</summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The file to read." };
        var kind = new Option<string>("--as")
        {
            Description = "What it holds. By default, a table.",
            DefaultValueFactory = _ => "table",
        };
        kind.AcceptOnlyFromAmong(ReadCall.Kinds);
        var set = new Option<string[]>("--set")
        {
            Description = "Give an argument of the Read call, such as timeUnit=ms or column=3. May be repeated.",
            HelpName = "name=value",
        };
        var csv = new Option<bool>("--csv") { Description = "Print a header line and every value, in SI units and eV." };
        var command = new Command("inspect", "Shows how a file is read: its columns, their units and their range.")
        {
            file, kind, set, csv,
        };
        command.SetAction(parsed =>
        {
            var settings = StudyOptions.Settings(parsed.GetValue(set) ?? []);
            var call = new ReadCall(parsed.GetRequiredValue(kind), parsed.GetRequiredValue(file), settings);
            var inspection = Inspection.Of(call);
            foreach (var warning in inspection.Warnings)
            {
                Console.Error.WriteLine($"warning {warning}");
            }

            if (parsed.GetValue(csv))
            {
                using var output = Console.OpenStandardOutput();
                CsvTable.Write(output, inspection.Values);
            }
            else
            {
                Console.Out.WriteLine(inspection);
            }

            return ExitCode.Done;
        });
        return command;
    }
}
