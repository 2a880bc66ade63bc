using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>The file <c>kernel.json</c>, by which Jupyter finds and starts the kernel.</summary>
/// <param name="prefix">A Python environment or another prefix; null for the user's own Jupyter folder.</param>
internal sealed class KernelInstallation(string? prefix)
{
    // The key in the file's metadata that shows it to be ours.
    private const string Mark = "blond_workbench";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public string Folder { get; } = Path.GetFullPath(Path.Combine(JupyterFolder(prefix), "kernels", KernelSpec.Name));

    private string SpecFile => Path.Combine(Folder, "kernel.json");

    /// <param name="arguments">Those of this tool that start the kernel, without the connection file.</param>
    public void Install(IEnumerable<string> arguments)
    {
        RefuseForeign();

        // An installed tool's launcher outlives an update, and the path of its assembly does not.
        var program = Environment.ProcessPath!;
        var isStartedByDotnet = Path.GetFileNameWithoutExtension(program) == "dotnet";
        string[] tool = isStartedByDotnet ? [program, typeof(KernelInstallation).Assembly.Location] : [program];
        string[] command = [.. tool, .. arguments, "{connection_file}"];
        var spec = new JsonObject
        {
            ["argv"] = new JsonArray([.. command.Select(word => JsonValue.Create(word))]),
            ["display_name"] = KernelSpec.DisplayName,
            ["language"] = "C#",
            ["interrupt_mode"] = "message",

            // A Jupyter server seldom has the environment of the user's shell.
            ["env"] = new JsonObject { ["DOTNET_ROOT"] = DotnetInstallation.Root },
            ["metadata"] = new JsonObject { [Mark] = Manifest.ToolVersion },
        };
        var content = Encoding.UTF8.GetBytes(spec.ToJsonString(Indented) + "\n");
        AtomicFile.Write(SpecFile, file => file.Write(content));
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

    private static string JupyterFolder(string? prefix)
    {
        if (prefix is not null)
        {
            return Path.Combine(prefix, "share", "jupyter");
        }

        if (Variables.Get("JUPYTER_DATA_DIR") is { } chosen)
        {
            return chosen;
        }

        if (OperatingSystem.IsWindows())
        {
            return Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "jupyter");
        }

        if (OperatingSystem.IsMacOS())
        {
            return Path.Combine(Home(), "Library", "Jupyter");
        }

        var dataFolder = Variables.Get("XDG_DATA_HOME") ?? Path.Combine(Home(), ".local", "share");
        return Path.Combine(dataFolder, "jupyter");
    }

    private static string Home()
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        if (home.Length == 0)
        {
            throw new InputException("You have no home folder for Jupyter's kernels. Set JUPYTER_DATA_DIR, or give --prefix.");
        }

        return home;
    }

    private void RefuseForeign()
    {
        if (File.Exists(SpecFile) && !IsOurs())
        {
            throw new InputException(
                $"{SpecFile} was not written by this tool, and is left as it is. Rename or remove that folder first.");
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
