using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>Answers what a front end asks about the code that is being typed.</summary>
internal static class EditorReplies
{
    public static JsonObject Complete(Message request, ICellEngine engine)
    {
        var (start, items) = engine.Complete(request.Code, request.Cursor);
        var from = request.CodePoints(start);
        var to = request.CodePoints(request.Cursor);
        var kinds = items.Select(item => new JsonObject
        {
            ["text"] = item.Text,
            ["type"] = item.Kind.ToLowerInvariant(),
            ["start"] = from,
            ["end"] = to,
        });
        return new JsonObject
        {
            ["status"] = "ok",
            ["matches"] = new JsonArray([.. items.Select(item => JsonValue.Create(item.Text))]),
            ["cursor_start"] = from,
            ["cursor_end"] = to,
            ["metadata"] = new JsonObject { ["_jupyter_types_experimental"] = new JsonArray([.. kinds]) },
        };
    }

    /// <summary>The name at the cursor or just before it; failing that, the call around it.</summary>
    public static JsonObject Inspect(Message request, ICellEngine engine)
    {
        var text = MeaningOfName(request.Code, request.Cursor, engine);
        if (text is null)
        {
            var overloads = engine.Signatures(request.Code, request.Cursor).Overloads;
            text = string.Join("\n\n", overloads.Select(CellHelp.Describe));
        }

        return new JsonObject
        {
            ["status"] = "ok",
            ["found"] = text.Length > 0,
            ["data"] = text.Length > 0 ? new JsonObject { ["text/plain"] = text } : [],
            ["metadata"] = new JsonObject(),
        };
    }

    public static JsonObject IsComplete(Message request, ICellEngine engine) => engine.IsComplete(request.Code)
        ? new JsonObject { ["status"] = "complete" }
        : new JsonObject { ["status"] = "incomplete", ["indent"] = "" };

    private static string? MeaningOfName(string code, int cursor, ICellEngine engine)
    {
        if (IsInName(code, cursor))
        {
            return engine.Inspect(code, cursor);
        }

        return IsInName(code, cursor - 1) ? engine.Inspect(code, cursor - 1) : null;
    }

    private static bool IsInName(string code, int index) =>
        index >= 0 && index < code.Length && (char.IsLetterOrDigit(code[index]) || code[index] == '_');
}
