using System.Text.Json.Nodes;

namespace Blond.Workbench.Notebooks;

/// <summary>The outputs of a cell, which have the same content in a notebook's file and in Jupyter's messages.</summary>
internal static class CellOutputs
{
    public const string StreamType = "stream";
    public const string DisplayType = "display_data";
    public const string ResultType = "execute_result";
    public const string ErrorType = "error";

    public static JsonObject Stream(string name, string text) => new() { ["name"] = name, ["text"] = text };

    /// <summary>Takes what <see cref="ShownValue.Of"/> gives.</summary>
    public static JsonObject Display(object shown, NotebookHtml html) =>
        Display(shown.ToString()!, shown is string ? null : html.Of(shown));

    public static JsonObject Display(string text, string? html)
    {
        JsonObject data = new() { ["text/plain"] = text };
        if (html is not null)
        {
            data["text/html"] = html;
        }

        return new JsonObject { ["data"] = data, ["metadata"] = new JsonObject() };
    }

    public static JsonObject Result(object shown, NotebookHtml html, int executionCount)
    {
        var result = Display(shown, html);
        result["execution_count"] = executionCount;
        return result;
    }

    public static JsonObject Error(StudyOutcome outcome)
    {
        var text = outcome.Error ?? "Interrupted.";
        var lines = text.Split('\n');
        return new JsonObject
        {
            ["ename"] = outcome.Status == StudyStatus.Interrupted ? "Interrupted" : "Error",
            ["evalue"] = lines[0],
            ["traceback"] = new JsonArray([.. lines.Select(line => JsonValue.Create(line))]),
        };
    }
}
