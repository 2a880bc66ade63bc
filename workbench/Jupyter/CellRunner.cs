using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;

namespace Blond.Workbench.Jupyter;

/// <summary>Runs the cells that Jupyter sends, one at a time, and publishes their outputs.</summary>
/// <param name="engine">Gives what runs the cells, once the compiler has been loaded.</param>
/// <param name="context">The threads and the engine to track on, and the notebook's folder.</param>
/// <param name="publish">Takes a message's type, the request that caused it, and its content.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A thread that a cell started may still hold its token.")]
internal sealed class CellRunner(Func<ICellEngine> engine, RunContext context, Action<string, Message, JsonObject> publish)
{
    private readonly NotebookHtml html = new();

    private volatile CancellationTokenSource? running;

    /// <summary>That of the latest cell, which also gets what threads print between cells.</summary>
    public CellChannel Channel { get; private set; } = new((_, _) => { });

    public int ExecutionCount { get; private set; }

    /// <summary>Returns the content of the reply.</summary>
    public JsonObject Execute(Message request)
    {
        var isSilent = request.Flag("silent", otherwise: false);
        ExecutionCount += !isSilent && request.Flag("store_history", otherwise: true) ? 1 : 0;
        var (interruption, channel) = (running = new(), new CellChannel(isSilent ? (_, _) => { } : (type, content) => publish(type, request, content)));
        if (!isSilent)
        {
            Channel.Flush();
            Channel = channel;
            BeginCell(request.Metadata);
        }

        channel.Send("execute_input", new() { ["code"] = request.Code, ["execution_count"] = ExecutionCount });
        var outcome = Run(request.Code, channel, isSilent ? new() : html, interruption.Token);
        running = null;
        channel.Flush();
        if (outcome.Status == StudyStatus.Completed)
        {
            return new() { ["status"] = "ok", ["execution_count"] = ExecutionCount, ["payload"] = new JsonArray(), ["user_expressions"] = new JsonObject() };
        }

        outcome = outcome.Status == StudyStatus.Interrupted ? outcome with { Error = "Interrupted. Every variable is kept, and Run goes on from the turn that was reached." } : outcome;
        channel.Send(CellOutputs.ErrorType, CellOutputs.Error(outcome));
        var reply = CellOutputs.Error(outcome);
        (reply["status"], reply["execution_count"]) = ("error", ExecutionCount);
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
            Channel.Print("stderr", "This code has not reached the end of a turn. Wait for it, or restart the kernel, which loses every variable.\n");
        }

        _ = cell.CancelAsync();
    }

    // The figure that carried plotly.js is gone once its cell is deleted or run again.
    private void BeginCell(JsonObject metadata)
    {
        foreach (var cell in (metadata["deletedCells"] as JsonArray ?? []).Append(metadata["cellId"]))
        {
            html.BeginCell(Notebook.Text(cell));
        }
    }

    private StudyOutcome Run(string code, CellChannel channel, NotebookHtml page, CancellationToken cancellation)
    {
        var (cells, name) = (engine(), Invariant($"In[{ExecutionCount}]"));
        var session = new InteractiveSession(channel) { Presenter = shown => channel.Send(CellOutputs.DisplayType, CellOutputs.Display(shown, page)) };
        var own = context with { Observer = session, Cancellation = cancellation };
        try
        {
            var (outcome, value) = cells.Execute(code, name, own);
            if (outcome.Status == StudyStatus.Completed && value is not null)
            {
                // Printing runs the user's code too: a query is worked out only now, and may track.
                using var entered = own.Enter();
                channel.Send(CellOutputs.ResultType, CellOutputs.Result(ShownValue.Of(value), page, ExecutionCount));
            }

            return outcome;
        }
        catch (Exception error)
        {
            return cancellation.IsCancellationRequested && error.GetBaseException() is OperationCanceledException ? new(StudyStatus.Interrupted) : cells.Describe(error, name);
        }
        finally
        {
            channel.EndProgress(session.Simulations);
        }
    }
}
