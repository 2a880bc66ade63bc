using System.Text.Json.Nodes;
using Microsoft.DotNet.Interactive.Documents;

namespace Blond.Workbench.Notebooks;

/// <summary>
/// The plain-text notebooks of .NET Interactive, in which a line such as <c>#!csharp</c> or <c>#!markdown</c> begins a cell.
/// </summary>
internal static class DibFormat
{
    // Known only so that their cells are refused by name.
    private static readonly string[] OtherLanguages =
        ["fsharp", "pwsh", "powershell", "javascript", "js", "html", "sql", "kql", "mermaid", "python", "r", "http", "value"];

    public static JsonObject ToJson(string text)
    {
        var csharp = new KernelInfo("csharp", "C#", ["c#", "C#"]);
        KernelInfoCollection languages = [csharp, .. OtherLanguages.Select(language => new KernelInfo(language))];
        languages.DefaultKernelName = "csharp";
        var cells = CodeSubmission.Parse(text, languages).Elements.Select(ToCell);
        return new JsonObject { ["cells"] = new JsonArray([.. cells]), ["nbformat"] = 4 };
    }

    private static JsonObject ToCell(InteractiveDocumentElement element)
    {
        if (element.KernelName is "markdown" or "md")
        {
            return new JsonObject { ["cell_type"] = "markdown", ["source"] = element.Contents };
        }

        return new JsonObject
        {
            ["cell_type"] = "code",
            ["metadata"] = new JsonObject { ["polyglot_notebook"] = new JsonObject { ["kernelName"] = element.KernelName } },
            ["source"] = element.Contents,
        };
    }
}
