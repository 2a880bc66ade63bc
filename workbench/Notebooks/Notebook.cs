using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Blond.Workbench.Notebooks;

/// <summary>A cell of a notebook.</summary>
/// <param name="Number">From 1, over the cells of every kind.</param>
/// <param name="Kind">"code", "markdown" or "raw".</param>
/// <param name="Source">Its text.</param>
/// <param name="Json">Its place in the document.</param>
internal sealed record Cell(int Number, string Kind, string Source, JsonObject Json)
{
    public bool IsCode => Kind == "code";
}

/// <summary>
/// A notebook as valid nbformat 4.5, without outputs. It is edited as JSON, so that attachments, tags and raw cells stay as
/// they are.
/// </summary>
internal sealed partial class Notebook
{
    private const int MinorWithCellIds = 5;

    private readonly string name;
    private readonly HashSet<string> ids = [];

    private Notebook(string name, JsonNode? parsed)
    {
        this.name = name;
        Json = parsed as JsonObject ?? throw Malformed("it is not a JSON object");
        if (WholeNumber(Json["nbformat"]) is not { } format)
        {
            throw Malformed("it has no \"nbformat\" number");
        }

        if (format != 4)
        {
            throw new InputException(
                Invariant($"{name} has nbformat {format}, and only 4 is read. Open it in Jupyter and save it again."));
        }

        var metadata = MetadataOf(Json, whose: "its");
        var language = TextIn(metadata["kernelspec"], "language") ?? TextIn(metadata["language_info"], "name");
        RefuseOtherLanguage("It", language);
        var cells = Json["cells"] as JsonArray ?? throw Malformed("it has no list of \"cells\"");
        Cells = [.. cells.Select((cell, index) => ReadCell(cell, index + 1))];
        foreach (var cell in Cells.Where(cell => cell.Json["id"] is null))
        {
            cell.Json["id"] = ClaimFreeId(cell.Number);
        }

        Json["nbformat_minor"] = Math.Max(MinorWithCellIds, WholeNumber(Json["nbformat_minor"]) ?? 0);
        metadata["kernelspec"] = KernelSpec.InNotebook();
        metadata["language_info"] = KernelSpec.Language();
        KeepOnly(Json, "cells", "metadata", "nbformat", "nbformat_minor");
    }

    public JsonObject Json { get; }

    public IReadOnlyList<Cell> Cells { get; }

    /// <summary>Reads an <c>.ipynb</c> or a <c>.dib</c> file, or refuses it with the cause.</summary>
    public static Notebook Read(SourceFile file)
    {
        var name = ShortPath.Of(file.Path);
        try
        {
            var isDib = file.Path.EndsWith(".dib", StringComparison.OrdinalIgnoreCase);
            var strict = new JsonDocumentOptions { AllowDuplicateProperties = false };
            var json = isDib ? DibFormat.ToJson(file.Text()) : JsonNode.Parse(file.Text(), documentOptions: strict);
            return new Notebook(name, json);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error is JsonException { LineNumber: { } line } ? Invariant($" at line {line + 1}") : "";
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new InputException(
                $"{name} is not a notebook: its JSON is broken{place}. {cause} Mend it, or go back to an earlier version.", error);
        }
    }

    /// <summary>A string, or a list of strings to be joined, as the format allows for every text; otherwise null.</summary>
    public static string? Text(JsonNode? node) => node switch
    {
        JsonValue value when value.GetValueKind() == JsonValueKind.String => value.GetValue<string>(),
        JsonArray lines when lines.All(line => line?.GetValueKind() == JsonValueKind.String) => string.Concat(lines.Select(Text)),
        _ => null,
    };

    /// <summary>The text under this key; null if there is none, or if the owner is no JSON object.</summary>
    private static string? TextIn(JsonNode? owner, string key) => owner is JsonObject members ? Text(members[key]) : null;

    private static int? WholeNumber(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue<int>(out var number) ? number : null;

    private static void KeepOnly(JsonObject node, params string[] keys)
    {
        foreach (var key in node.Select(member => member.Key).Except(keys).ToArray())
        {
            node.Remove(key);
        }
    }

    [GeneratedRegex(@"\A[a-zA-Z0-9_-]{1,64}\z")]
    private static partial Regex ValidId();

    private Cell ReadCell(JsonNode? node, int number)
    {
        var subject = Invariant($"cell {number}");
        var cell = node as JsonObject ?? throw Malformed($"{subject} is not a JSON object");
        var kind = Text(cell["cell_type"]);
        if (kind is not ("code" or "markdown" or "raw"))
        {
            throw Malformed($"{subject} has no \"cell_type\" of code, markdown or raw");
        }

        var source = Text(cell["source"]) ?? throw Malformed($"{subject} has no text as its \"source\"");
        var metadata = MetadataOf(cell, whose: $"{subject}'s");
        if (!TryClaimId(cell["id"]))
        {
            cell.Remove("id");
        }

        if (kind == "code")
        {
            RefuseOtherLanguage($"Its {subject}", TextIn(metadata["polyglot_notebook"], "kernelName"));
            cell["outputs"] = new JsonArray();
            cell["execution_count"] = null;

            // Jupyter keeps the times of an earlier execution there.
            metadata.Remove("execution");
            KeepOnly(cell, "id", "cell_type", "metadata", "source", "outputs", "execution_count");
        }
        else
        {
            KeepOnly(cell, "id", "cell_type", "metadata", "source", "attachments");
        }

        return new Cell(number, kind, source, cell);
    }

    /// <summary>False if the id is not valid, or if an earlier cell has it.</summary>
    private bool TryClaimId(JsonNode? node)
    {
        var id = node is JsonValue ? Text(node) : null;
        return id is not null && ValidId().IsMatch(id) && ids.Add(id);
    }

    private string ClaimFreeId(int firstNumber)
    {
        for (var number = firstNumber; ; number++)
        {
            var id = Invariant($"cell-{number}");
            if (ids.Add(id))
            {
                return id;
            }
        }
    }

    /// <summary>The metadata of the notebook or of a cell, which is added if it is missing.</summary>
    private JsonObject MetadataOf(JsonObject owner, string whose)
    {
        owner["metadata"] ??= new JsonObject();
        return owner["metadata"] as JsonObject ?? throw Malformed($"{whose} \"metadata\" is not a JSON object");
    }

    private void RefuseOtherLanguage(string subject, string? language)
    {
        if (language?.ToUpperInvariant() is not (null or "" or "C#" or "CSHARP"))
        {
            throw new InputException(
                $"{name} cannot be run. {subject} is in {language}, and blond-ws runs only C#. " +
                $"Write it in C#, with the kernel \"{KernelSpec.DisplayName}\".");
        }
    }

    private InputException Malformed(string cause) =>
        new($"{name} is not a notebook: {cause}. Mend it, or go back to an earlier version.");
}
