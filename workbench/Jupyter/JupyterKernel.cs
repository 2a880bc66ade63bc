using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Blond.Workbench.Notebooks;
using Blond.Workbench.Repl;

namespace Blond.Workbench.Jupyter;

/// <summary>The Jupyter kernel. Requests on the shell channel are answered in order by a thread of their own, so that a cell holds up no interrupt and no heartbeat.</summary>
internal sealed class JupyterKernel
{
    private readonly KernelSockets sockets;
    private readonly WarmingEngine engine;
    private readonly CellRunner cells;
    private readonly ConcurrentQueue<(Message Request, Reply Reply)> waiting = [];
    private int toAbort;

    private JupyterKernel(KernelSockets sockets, RunContext context, bool optimised)
    {
        this.sockets = sockets;
        cells = new(() => engine!.Wait(), context with { BaseDirectory = Directory.GetCurrentDirectory() }, sockets.Publish);

        // Before the engine starts, which always puts back the console that it found.
        Console.SetOut(new TextSink(text => cells.Channel.Print("stdout", text)));
        Console.SetError(new TextSink(text => cells.Channel.Print("stderr", text)));
        engine = new(optimised);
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

    // Null if Jupyter names none, or one that cannot be seen from here, as from inside a container.
    private static Process? Launcher()
    {
        try
        {
            return !OperatingSystem.IsWindows() && int.TryParse(Environment.GetEnvironmentVariable("JPY_PARENT_PID"), CultureInfo.InvariantCulture, out var id) ? Process.GetProcessById(id) : null;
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
        // A thread that a cell has started would take the process with it, and every variable.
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

        // A launcher that nobody has waited for still seems to run, but its children have a new parent.
        var isChild = launcher is not null && launcher.Id == ParentId();
        var arrived = new SemaphoreSlim(0);
        StudyThread.Start("shell", () => AnswerInOrder(arrived));
        Status("starting", null);
        sockets.Serve(
            onShell: (request, reply) =>
            {
                waiting.Enqueue((request, reply));
                arrived.Release();
            },
            onControl: (request, reply) => Answer(request, reply, AtOnce),
            onTick: () =>
            {
                cells.Channel.Flush();
                if (isChild ? launcher!.Id != ParentId() : launcher is { HasExited: true })
                {
                    sockets.Stop();
                }
            });
    }

    private void AnswerInOrder(SemaphoreSlim arrived)
    {
        while (arrived.Wait(Timeout.Infinite) && waiting.TryDequeue(out var next))
        {
            var isAborted = toAbort > 0;
            toAbort -= isAborted ? 1 : 0;
            Answer(next.Request, next.Reply, request => InOrder(request, isAborted));
        }
    }

    private void Answer(Message request, Reply reply, Func<Message, JsonObject?> answer)
    {
        Status("busy", request);
        try
        {
            if (answer(request) is { } content)
            {
                reply(content);
            }
        }
        catch (Exception error)
        {
            // A front end waits for ever for a reply, and the variables are worth more than one request.
            var failure = CellOutputs.Error(new(StudyStatus.Failed, $"error: The kernel could not answer a {request.Type}. {error.GetType().Name}: {error.Message}"));
            (failure["status"], failure["execution_count"]) = ("error", cells.ExecutionCount);
            reply(failure);
        }

        Status("idle", request);
        if (request.Type == "shutdown_request")
        {
            sockets.Stop();
        }
    }

    private JsonObject? InOrder(Message request, bool isAborted) => request.Type switch
    {
        "execute_request" => isAborted ? new() { ["status"] = "aborted" } : Execute(request),
        "complete_request" => EditorReplies.Complete(request, engine.Wait()),
        "inspect_request" => EditorReplies.Inspect(request, engine.Wait()),
        "is_complete_request" => EditorReplies.IsComplete(request, engine.Wait()),
        _ => AtOnce(request),
    };

    private JsonObject? AtOnce(Message request)
    {
        if (request.Type is "interrupt_request" or "shutdown_request")
        {
            cells.Interrupt();
        }

        return request.Type switch
        {
            "kernel_info_request" => Info(),
            "interrupt_request" => new() { ["status"] = "ok" },
            "shutdown_request" => new() { ["status"] = "ok", ["restart"] = request.Flag("restart", otherwise: false) },
            "history_request" => new() { ["status"] = "ok", ["history"] = new JsonArray() },
            "comm_info_request" => new() { ["status"] = "ok", ["comms"] = new JsonObject() },
            "comm_open" => CloseComm(request),
            _ => null,
        };
    }

    // The kernel has no widgets, and an extension that offers some must be told.
    private JsonObject? CloseComm(Message request)
    {
        sockets.Publish("comm_close", request, new() { ["comm_id"] = request.Content["comm_id"]?.DeepClone(), ["data"] = new JsonObject() });
        return null;
    }

    private JsonObject Execute(Message request)
    {
        var reply = cells.Execute(request);

        // "Run all" has sent the later cells already, and they count on this one.
        if ((string?)reply["status"] == "error" && request.Flag("stop_on_error", otherwise: true) && !request.Flag("silent", otherwise: false))
        {
            toAbort = waiting.Count;
        }

        return reply;
    }

    private void Status(string state, Message? request) => sockets.Publish("status", request, new() { ["execution_state"] = state });
}
