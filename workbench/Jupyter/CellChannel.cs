using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;
using Blond.Workbench.Terminal;

namespace Blond.Workbench.Jupyter;

/// <summary>What one cell prints and shows, on its way to the front ends and in its order. Any thread may call.</summary>
/// <param name="publish">Takes a message's type and content.</param>
internal sealed class CellChannel(Action<string, JsonObject> publish) : ProgressDisplay
{
    private const int MostCharacters = 10_000_000;

    private static readonly TimeSpan FirstProgress = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(0.25);

    private readonly Lock gate = new();
    private readonly StringBuilder printed = new();
    private string stream = "";
    private long characters;
    private string? progressId;
    private TimeSpan nextProgress = FirstProgress;
    private long? firstStart;

    protected override int? Columns => 120;

    /// <summary>Prints to the stream "stdout" or "stderr".</summary>
    /// <remarks>
    /// The text is kept until <see cref="Flush"/> or the next other output, since a message for each line would choke a browser.
    /// </remarks>
    public void Print(string name, string text)
    {
        lock (gate)
        {
            if (characters > MostCharacters)
            {
                return;
            }

            if (name != stream)
            {
                Flush();
                stream = name;
            }

            printed.Append(text);
            characters += text.Length;
            if (characters > MostCharacters)
            {
                printed.Append("\nWhat this cell printed after this is left out.\n");
            }
        }
    }

    public void Flush()
    {
        lock (gate)
        {
            if (printed.Length > 0)
            {
                publish(CellOutputs.StreamType, CellOutputs.Stream(stream, printed.ToString()));
                printed.Clear();
            }
        }
    }

    public void Send(string type, JsonObject content)
    {
        lock (gate)
        {
            Flush();
            publish(type, content);
        }
    }

    public override void Note(string text) => Print("stdout", text + "\n");

    public override void Warn(Warning warning) => Print("stderr", $"warning {warning}\n");

    /// <summary>Replaces the bar, if there was one, by what was done, since a notebook would keep the last bar for good.</summary>
    public void EndProgress(SimulationLog all)
    {
        if (progressId is not null)
        {
            var whatWasDone = all.Turns > 0 ? $"Tracked {Format.Count(all.Turns, "turn")}" : "Ended";
            var elapsed = Stopwatch.GetElapsedTime(firstStart!.Value);
            Draw($"{whatWasDone} in {Durations.Write(elapsed)}.");
        }
    }

    protected override bool IsDue(long start)
    {
        firstStart ??= start;
        return Stopwatch.GetElapsedTime(firstStart.Value) >= nextProgress;
    }

    protected override void Draw(string line)
    {
        lock (gate)
        {
            // The first line makes a display, and the later ones replace its content.
            var type = progressId is null ? CellOutputs.DisplayType : "update_display_data";
            progressId ??= Guid.NewGuid().ToString();
            var content = CellOutputs.Display(line, html: null);
            content["transient"] = new JsonObject { ["display_id"] = progressId };
            Send(type, content);
            nextProgress = Stopwatch.GetElapsedTime(firstStart!.Value) + ProgressInterval;
        }
    }
}
