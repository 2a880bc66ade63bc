using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;
using Blond.Workbench.Repl;

namespace Blond.Workbench.Jupyter;

/// <summary>
/// The Jupyter kernel. Requests on the shell channel are answered in order by a thread of their own, so that a cell holds up
/// no interrupt and no heartbeat.
/// </summary>
internal sealed class JupyterKernel
{
    private readonly KernelSockets sockets;
    private readonly WarmingEngine engine;
    private readonly CellRunner cells;
    private readonly ConcurrentQueue<(Message Request, Reply Reply)> waiting = [];

    // How many of the waiting requests were sent before a cell failed. The cells among them are not run.
    private int requestsToAbort;

    private JupyterKernel(KernelSockets sockets, RunContext context, bool optimised)
    {
        this.sockets = sockets;
        var inNotebooksFolder = context with { BaseDirectory = Directory.GetCurrentDirectory() };
        cells = new CellRunner(() => engine!.Wait(), inNotebooksFolder, sockets.Publish);

        // The console is diverted before the engine starts, since the engine always puts back the console that it found.
        Console.SetOut(new TextSink(text => cells.Channel.Print("stdout", text)));
        Console.SetError(new TextSink(text => cells.Channel.Print("stderr", text)));
        engine = new WarmingEngine(optimised);
    }

    /// <summary>Returns when a front end has asked it to shut down, or Jupyter has gone.</summary>
    public static void Run(ConnectionFile connection, RunContext context, bool optimised)
    {
        using var sockets = new KernelSockets(connection);
        new JupyterKernel(sockets, context, optimised).Serve();
    }

    private static JsonObject Info() => new()
    {
        ["status"] = "ok",
        ["protocol_version"] = Wire.ProtocolVersion,
        ["implementation"] = KernelSpec.Name,
        ["implementation_version"] = Manifest.ToolVersion,
        ["language_info"] = KernelSpec.Language(),
        ["banner"] = $"Blond.Workbench {Manifest.ToolVersion.Split('+')[0]}: C# with the library loaded.",
        ["help_links"] = new JsonArray(),
    };

    /// <summary>The process that started the kernel.</summary>
    /// <returns>Null if Jupyter names none, or one that cannot be seen from here, as from inside a container.</returns>
    private static Process? Launcher()
    {
        var variable = Environment.GetEnvironmentVariable("JPY_PARENT_PID");
        if (OperatingSystem.IsWindows() || !int.TryParse(variable, CultureInfo.InvariantCulture, out var id))
        {
            return null;
        }

        try
        {
            return Process.GetProcessById(id);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    [DllImport("libc", EntryPoint = "getppid")]
    private static extern int ParentId();

    private void Serve()
    {
        // An exception on a thread that a cell has started would otherwise end the process, and lose every variable.
        ExceptionHandling.SetUnhandledExceptionHandler(error =>
        {
            cells.Channel.Print("stderr", $"error on another thread: {error.GetType().Name}: {error.Message}\n");
            return true;
        });

        // Some front ends interrupt by a signal, whatever the kernel has asked for.
        using var signal = PosixSignalRegistration.Create(PosixSignal.SIGINT, received =>
        {
            received.Cancel = true;
            cells.Interrupt();
        });
        using var launcher = Launcher();

        // A launcher that has ended seems to run on until its own parent waits for it, but its children get a new parent
        // at once. So if this process is its child, the parent's id is the better sign.
        var isChild = launcher is not null && launcher.Id == ParentId();
        bool HasLauncherGone() => isChild ? launcher!.Id != ParentId() : launcher is { HasExited: true };

        var arrived = new SemaphoreSlim(0);
        StudyThread.Start("shell", () => AnswerInOrder(arrived));
        PublishStatus("starting", null);
        sockets.Serve(
            onShell: (request, reply) =>
            {
                waiting.Enqueue((request, reply));
                arrived.Release();
            },
            onControl: (request, reply) => Answer(request, reply, AnswerWithoutEngine),
            onTick: () =>
            {
                cells.Channel.Flush();
                if (HasLauncherGone())
                {
                    sockets.Stop();
                }
            });
    }

    private void AnswerInOrder(SemaphoreSlim arrived)
    {
        while (arrived.Wait(Timeout.Infinite) && waiting.TryDequeue(out var next))
        {
            var isAborted = requestsToAbort > 0;
            if (isAborted)
            {
                requestsToAbort--;
            }

            Answer(next.Request, next.Reply, request => AnswerOnShell(request, isAborted));
        }
    }

    private void Answer(Message request, Reply reply, Func<Message, JsonObject?> answer)
    {
        PublishStatus("busy", request);
        try
        {
            if (answer(request) is { } content)
            {
                reply(content);
            }
        }
        catch (Exception error)
        {
            // Any error becomes a reply: a front end would wait for ever for one, and ending the kernel would lose every variable.
            var message = $"error: The kernel could not answer a {request.Type}. {error.GetType().Name}: {error.Message}";
            reply(cells.ErrorReply(new StudyOutcome(StudyStatus.Failed, message)));
        }

        PublishStatus("idle", request);
        if (request.Type == "shutdown_request")
        {
            sockets.Stop();
        }
    }

    private JsonObject? AnswerOnShell(Message request, bool isAborted) => request.Type switch
    {
        "execute_request" => isAborted ? new JsonObject { ["status"] = "aborted" } : Execute(request),
        "complete_request" => EditorReplies.Complete(request, engine.Wait()),
        "inspect_request" => EditorReplies.Inspect(request, engine.Wait()),
        "is_complete_request" => EditorReplies.IsComplete(request, engine.Wait()),
        _ => AnswerWithoutEngine(request),
    };

    /// <summary>Null for a request that gets no reply.</summary>
    private JsonObject? AnswerWithoutEngine(Message request)
    {
        if (request.Type is "interrupt_request" or "shutdown_request")
        {
            cells.Interrupt();
        }

        return request.Type switch
        {
            "kernel_info_request" => Info(),
            "interrupt_request" => new JsonObject { ["status"] = "ok" },
            "shutdown_request" => new JsonObject { ["status"] = "ok", ["restart"] = request.Flag("restart", otherwise: false) },
            "history_request" => new JsonObject { ["status"] = "ok", ["history"] = new JsonArray() },
            "comm_info_request" => new JsonObject { ["status"] = "ok", ["comms"] = new JsonObject() },
            "comm_open" => CloseComm(request),
            _ => null,
        };
    }

    // The kernel has no widgets, and an extension that offers some must be told.
    private JsonObject? CloseComm(Message request)
    {
        var content = new JsonObject { ["comm_id"] = request.Content["comm_id"]?.DeepClone(), ["data"] = new JsonObject() };
        sockets.Publish("comm_close", request, content);
        return null;
    }

    private JsonObject Execute(Message request)
    {
        var reply = cells.Execute(request);

        // "Run all" has sent the later cells already, and they count on this cell's success.
        var hasFailed = (string?)reply["status"] == "error";
        if (hasFailed && request.Flag("stop_on_error", otherwise: true) && !request.Flag("silent", otherwise: false))
        {
            requestsToAbort = waiting.Count;
        }

        return reply;
    }

    private void PublishStatus(string state, Message? request) =>
        sockets.Publish("status", request, new JsonObject { ["execution_state"] = state });
}
