using System.CommandLine;
using Blond.Workbench.Reference;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws write-reference DIR</c>: remakes the generated pages of the manual, for those who change the library.</summary>
internal static class WriteReferenceCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR");
        var command = new Command("write-reference", "Writes DIR/reference and DIR/warnings.md.") { folder };
        command.Hidden = true;
        command.SetAction(parsed => Write(parsed.GetRequiredValue(folder)));
        return command;
    }

    private static int Write(string folder)
    {
        foreach (var (name, markdown) in Pages.All())
        {
            var path = Path.GetFullPath(Path.Combine(folder, name));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, markdown);
        }

        return ExitCode.Done;
    }
}
