using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>Runs the cells that Jupyter sends, one at a time, and publishes their outputs.</summary>
/// <param name="engine">Gives what runs the cells, once the compiler has been loaded.</param>
/// <param name="context">The threads and the engine to track on, and the notebook's folder.</param>
/// <param name="publish">Takes a message's type, the request that caused it, and its content.</param>
[SuppressMessage("Design", "CA1001", Justification = "A thread that a cell started may still hold its token.")]
internal sealed class CellRunner(Func<ICellEngine> engine, RunContext context, Action<string, Message, JsonObject> publish)
{
    private readonly NotebookHtml html = new();

    private volatile CancellationTokenSource? running;

    /// <summary>The channel of the latest cell, which also gets what threads print between cells.</summary>
    public CellChannel Channel { get; private set; } = SilentChannel();

    public int ExecutionCount { get; private set; }

    /// <summary>Returns the content of the reply.</summary>
    public JsonObject Execute(Message request)
    {
        var isSilent = request.Flag("silent", otherwise: false);
        if (!isSilent && request.Flag("store_history", otherwise: true))
        {
            ExecutionCount++;
        }

        var interruption = new CancellationTokenSource();
        running = interruption;
        var channel = isSilent ? SilentChannel() : new CellChannel((type, content) => publish(type, request, content));
        if (!isSilent)
        {
            Channel.Flush();
            Channel = channel;
            BeginCell(request.Metadata);
        }

        channel.Send("execute_input", new JsonObject { ["code"] = request.Code, ["execution_count"] = ExecutionCount });

        // A silent cell's figure reaches no front end, so it must not be the one that carries plotly.js.
        var page = isSilent ? new NotebookHtml() : html;
        var outcome = Run(request.Code, channel, page, interruption.Token);
        running = null;
        channel.Flush();
        if (outcome.Status == StudyStatus.Completed)
        {
            return new JsonObject
            {
                ["status"] = "ok",
                ["execution_count"] = ExecutionCount,
                ["payload"] = new JsonArray(),
                ["user_expressions"] = new JsonObject(),
            };
        }

        if (outcome.Status == StudyStatus.Interrupted)
        {
            outcome = outcome with { Error = "Interrupted. Every variable is kept, and Run goes on from the turn that was reached." };
        }

        channel.Send(CellOutputs.ErrorType, CellOutputs.Error(outcome));
        return ErrorReply(outcome);
    }

    /// <summary>The content of the reply to a request that has failed.</summary>
    public JsonObject ErrorReply(StudyOutcome outcome)
    {
        var reply = CellOutputs.Error(outcome);
        reply["status"] = "error";
        reply["execution_count"] = ExecutionCount;
        return reply;
    }

    /// <summary>Ends the running cell's run at the end of a turn. For any thread.</summary>
    public void Interrupt()
    {
        if (running is not { } cell)
        {
            return;
        }

        if (cell.IsCancellationRequested)
        {
            Channel.Print(
                "stderr",
                "This code has not reached the end of a turn. Wait for it, or restart the kernel, which loses every variable.\n");
        }

        _ = cell.CancelAsync();
    }

    private static CellChannel SilentChannel() => new(publish: (_, _) => { });

    // One figure carries plotly.js for the whole page. That figure is gone once its cell is deleted or run again, so
    // NotebookHtml is told of both.
    private void BeginCell(JsonObject metadata)
    {
        var deletedCells = metadata["deletedCells"] as JsonArray ?? [];
        foreach (var cell in deletedCells.Append(metadata["cellId"]))
        {
            html.BeginCell(Notebook.Text(cell));
        }
    }

    private StudyOutcome Run(string code, CellChannel channel, NotebookHtml page, CancellationToken cancellation)
    {
        var cells = engine();
        var name = Invariant($"In[{ExecutionCount}]");
        var session = new InteractiveSession(channel)
        {
            Presenter = shown => channel.Send(CellOutputs.DisplayType, CellOutputs.Display(shown, page)),
        };
        var cellContext = context with { Observer = session, Cancellation = cancellation };
        try
        {
            var (outcome, value) = cells.Execute(code, name, cellContext);
            if (outcome.Status == StudyStatus.Completed && value is not null)
            {
                // Printing runs the user's code too: a query is worked out only now, and may track.
                using var entered = cellContext.Enter();
                channel.Send(CellOutputs.ResultType, CellOutputs.Result(ShownValue.Of(value), page, ExecutionCount));
            }

            return outcome;
        }
        catch (Exception error)
        {
            if (cancellation.IsCancellationRequested && error.GetBaseException() is OperationCanceledException)
            {
                return new StudyOutcome(StudyStatus.Interrupted);
            }

            return cells.Describe(error, name);
        }
        finally
        {
            channel.EndProgress(session.Simulations);
        }
    }
}
