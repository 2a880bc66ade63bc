using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Blond.Workbench.Notebooks;

/// <summary>
/// Fills a notebook with the outputs of its cells. Any thread may add to it, and it can be written while a cell still runs.
/// </summary>
internal sealed class ExecutedNotebook(Notebook notebook)
{
    private const int MostDisplays = 500;
    private const int MostCharacters = 1_000_000;

    private static readonly JsonWriterOptions AsJupyterSaves = new()
    {
        Indented = true,
        IndentSize = 1,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly Lock gate = new();
    private readonly NotebookHtml html = new();
    private readonly StringBuilder printed = new();
    private string stream = "";
    private int executionCount;

    // These three are of the cell that is running.
    private JsonArray? outputs;
    private int displays;
    private long characters;

    public void Begin(Cell cell)
    {
        lock (gate)
        {
            EndStream();
            executionCount++;
            cell.Json["execution_count"] = executionCount;
            outputs = cell.Json["outputs"]!.AsArray();
            displays = 0;
            characters = 0;
        }
    }

    /// <summary>Returns false once the cell has printed more than a notebook should hold.</summary>
    public bool Print(string name, string text)
    {
        lock (gate)
        {
            if (characters > MostCharacters)
            {
                return false;
            }

            if (name != stream)
            {
                EndStream();
                stream = name;
            }

            printed.Append(text);
            characters += text.Length;
            if (characters > MostCharacters)
            {
                printed.Append("\nWhat this cell printed after this is left out.\n");
            }

            return true;
        }
    }

    /// <summary>Takes what <see cref="ShownValue.Of"/> gives.</summary>
    public void Show(object shown, bool isResult)
    {
        lock (gate)
        {
            EndStream();
            displays++;
            if (isResult)
            {
                Add(CellOutputs.ResultType, CellOutputs.Result(shown, html, executionCount));
            }
            else if (displays <= MostDisplays)
            {
                Add(CellOutputs.DisplayType, CellOutputs.Display(shown, html));
            }
            else if (displays == MostDisplays + 1)
            {
                Add(CellOutputs.StreamType, CellOutputs.Stream("stderr", "What this cell showed after this is left out.\n"));
            }
        }
    }

    /// <summary>An outcome other than completed becomes the error of the cell that ran last.</summary>
    public void Write(Stream file, StudyOutcome outcome)
    {
        lock (gate)
        {
            EndStream();
            if (outcome.Status != StudyStatus.Completed)
            {
                Add(CellOutputs.ErrorType, CellOutputs.Error(outcome));
            }

            using (var writer = new Utf8JsonWriter(file, AsJupyterSaves))
            {
                notebook.Json.WriteTo(writer);
            }

            file.WriteByte((byte)'\n');
        }
    }

    private void EndStream()
    {
        if (printed.Length > 0)
        {
            Add(CellOutputs.StreamType, CellOutputs.Stream(stream, printed.ToString()));
            printed.Clear();
        }
    }

    private void Add(string type, JsonObject output)
    {
        output.Insert(0, "output_type", type);
        outputs?.Add(output);
    }
}
