using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Templates;

/// <summary>
/// A study to start from. It is kept as a script, whose paragraphs of comments become the Markdown cells of its notebook.
/// </summary>
internal sealed record Template(string Name, string Script)
{
    private const string Comment = "// ";

    /// <summary>The first is the default.</summary>
    public static IReadOnlyList<string> Names { get; } = ["acceleration", "impedance", "scan", "electrons"];

    public static Template Named(string name)
    {
        var known = Names.FirstOrDefault(one => one.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"There is no template \"{name}\". Choose one of {string.Join(", ", Names)}.");
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream($"{known}.csx")!);
        return new Template(known, reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    /// <summary>The text of an <c>.ipynb</c> file, laid out as Jupyter saves one.</summary>
    public string Notebook()
    {
        List<(bool IsText, string Source)> cells = [];
        foreach (var paragraph in Script.TrimEnd().Split("\n\n"))
        {
            var lines = paragraph.Split('\n');
            var isText = lines.All(line => line.StartsWith(Comment, StringComparison.Ordinal));
            var source = isText ? string.Join('\n', lines.Select(line => line[Comment.Length..])) : paragraph;
            var continuesLastCell = cells.Count > 0 && cells[^1].IsText == isText;
            if (continuesLastCell)
            {
                cells[^1] = (isText, $"{cells[^1].Source}\n\n{source}");
            }
            else
            {
                cells.Add((isText, source));
            }
        }

        var notebook = new JsonObject
        {
            ["cells"] = new JsonArray([.. cells.Select((cell, index) => Cell(cell.IsText, cell.Source, index + 1))]),
            ["metadata"] = new JsonObject { ["kernelspec"] = KernelSpec.InNotebook(), ["language_info"] = KernelSpec.Language() },
            ["nbformat"] = 4,
            ["nbformat_minor"] = 5,
        };
        var asJupyterSaves = new JsonSerializerOptions
        {
            WriteIndented = true,
            IndentSize = 1,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        return notebook.ToJsonString(asJupyterSaves) + "\n";
    }

    private static JsonObject Cell(bool isText, string source, int number)
    {
        var cell = new JsonObject
        {
            ["cell_type"] = isText ? "markdown" : "code",
            ["id"] = Invariant($"cell-{number}"),
            ["metadata"] = new JsonObject(),
        };
        if (!isText)
        {
            cell["execution_count"] = null;
            cell["outputs"] = new JsonArray();
        }

        // Every line but the last keeps its line break.
        var lines = source.Split('\n');
        var withBreaks = lines.SkipLast(1).Select(line => line + "\n").Append(lines[^1]);
        cell["source"] = new JsonArray([.. withBreaks.Select(line => JsonValue.Create(line))]);
        return cell;
    }
}
