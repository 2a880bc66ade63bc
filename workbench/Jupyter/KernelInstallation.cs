using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>The file <c>kernel.json</c>, by which Jupyter finds and starts the kernel.</summary>
/// <param name="prefix">A Python environment or another prefix; null for the user's own Jupyter folder.</param>
internal sealed class KernelInstallation(string? prefix)
{
    private const string Mark = "blond_workbench";

    public string Folder { get; } = Path.GetFullPath(Path.Combine(prefix is null ? UserFolder() : Path.Combine(prefix, "share", "jupyter"), "kernels", KernelSpec.Name));

    private string SpecFile => Path.Combine(Folder, "kernel.json");

    /// <param name="arguments">Those of this tool that start the kernel, without the connection file.</param>
    public void Install(IEnumerable<string> arguments)
    {
        RefuseForeign();

        // An installed tool's launcher outlives an update, and the path of its assembly does not.
        var program = Environment.ProcessPath!;
        string[] command = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [program, typeof(KernelInstallation).Assembly.Location] : [program];
        JsonObject spec = new()
        {
            ["argv"] = new JsonArray([.. command.Concat(arguments).Append("{connection_file}").Select(argument => JsonValue.Create(argument))]),
            ["display_name"] = KernelSpec.DisplayName,
            ["language"] = "C#",
            ["interrupt_mode"] = "message",

            // A Jupyter server seldom has the environment of the user's shell.
            ["env"] = new JsonObject { ["DOTNET_ROOT"] = DotnetInstallation.Root },
            ["metadata"] = new JsonObject { [Mark] = Manifest.ToolVersion },
        };
        AtomicFile.Write(SpecFile, file => file.Write(Encoding.UTF8.GetBytes(spec.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }) + "\n")));
    }

    /// <summary>Returns false if it was not installed. Whatever else the folder holds stays.</summary>
    public bool Uninstall()
    {
        if (!File.Exists(SpecFile))
        {
            return false;
        }

        RefuseForeign();
        File.Delete(SpecFile);
        if (!Directory.EnumerateFileSystemEntries(Folder).Any())
        {
            Directory.Delete(Folder);
        }

        return true;
    }

    private static string UserFolder()
    {
        static string Home() => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) is { Length: > 0 } home
            ? home
            : throw new InputException("You have no home folder for Jupyter's kernels. Set JUPYTER_DATA_DIR, or give --prefix.");
        return Variables.Get("JUPYTER_DATA_DIR") ?? (
            OperatingSystem.IsWindows() ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "jupyter")
            : OperatingSystem.IsMacOS() ? Path.Combine(Home(), "Library", "Jupyter")
            : Path.Combine(Variables.Get("XDG_DATA_HOME") ?? Path.Combine(Home(), ".local", "share"), "jupyter"));
    }

    private void RefuseForeign()
    {
        if (File.Exists(SpecFile) && !IsOurs())
        {
            throw new InputException($"{SpecFile} was not written by this tool, and is left as it is. Rename or remove that folder first.");
        }
    }

    private bool IsOurs()
    {
        try
        {
            return JsonNode.Parse(File.ReadAllText(SpecFile))?["metadata"]?[Mark] is not null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return false;
        }
    }
}
