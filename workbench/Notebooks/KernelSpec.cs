using System.Text.Json.Nodes;

namespace Blond.Workbench.Notebooks;

/// <summary>How our kernel is known to Jupyter.</summary>
internal static class KernelSpec
{
    public const string Name = "blond-ws";
    public const string DisplayName = "C# (Blond.Workbench)";

    public static JsonObject InNotebook() => new() { ["display_name"] = DisplayName, ["language"] = "C#", ["name"] = Name };

    public static JsonObject Language() => new()
    {
        ["name"] = "C#",
        ["version"] = "14.0",
        ["file_extension"] = ".csx",
        ["mimetype"] = "text/x-csharp",
        ["pygments_lexer"] = "csharp",
    };
}
