using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using NetMQ;
using NetMQ.Sockets;

namespace Blond.Workbench.Jupyter;

/// <summary>Sends the reply to one request, on the channel that it came by. For any thread.</summary>
internal delegate void Reply(JsonObject content);

/// <summary>The kernel's five sockets. Only the thread in <see cref="Serve"/> touches them; the others send through a queue.</summary>
internal sealed class KernelSockets : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    // Taken before the console is diverted: this is Jupyter's log, and no cell's output.
    private readonly TextWriter log = Console.Error;
    private readonly RouterSocket shell = new();
    private readonly RouterSocket control = new();
    private readonly RouterSocket input = new();
    private readonly RouterSocket heartbeat = new();
    private readonly PublisherSocket output = new();
    private readonly NetMQQueue<Action> outgoing = new();
    private readonly NetMQPoller poller = [];
    private readonly Wire wire;

    public KernelSockets(ConnectionFile connection)
    {
        wire = new Wire(connection.Key);
        Bind(shell, connection.Address("shell"));
        Bind(control, connection.Address("control"));
        Bind(input, connection.Address("stdin"));
        Bind(heartbeat, connection.Address("hb"));
        Bind(output, connection.Address("iopub"));

        // A front end that connects again keeps its name, and must take over from its old connection.
        shell.Options.RouterHandover = true;
        control.Options.RouterHandover = true;
        input.Options.RouterHandover = true;
    }

    /// <summary>Returns after <see cref="Stop"/>. No callback may wait for anything.</summary>
    /// <param name="onShell">Gets the requests that must wait for the cells before them.</param>
    /// <param name="onControl">Gets the requests that must not wait.</param>
    /// <param name="onTick">Called ten times a second.</param>
    public void Serve(Action<Message, Reply> onShell, Action<Message, Reply> onControl, Action onTick)
    {
        var timer = new NetMQTimer(Tick);
        timer.Elapsed += (_, _) => onTick();
        shell.ReceiveReady += (_, _) => Receive(shell, onShell);
        control.ReceiveReady += (_, _) => Receive(control, onControl);
        input.ReceiveReady += (_, _) => input.SkipMultipartMessage();
        heartbeat.ReceiveReady += (_, _) => heartbeat.SendMultipartBytes(heartbeat.ReceiveMultipartBytes());
        outgoing.ReceiveReady += (_, _) => outgoing.Dequeue()!.Invoke();
        ISocketPollable[] polled = [shell, control, input, heartbeat, outgoing];
        foreach (var source in polled)
        {
            poller.Add(source);
        }

        poller.Add(timer);
        poller.Run();
    }

    /// <summary>Tells every front end. For any thread.</summary>
    public void Publish(string type, Message? parent, JsonObject content)
    {
        var topic = Encoding.ASCII.GetBytes(type);
        Send(output, wire.Write([topic], type, parent, content));
    }

    /// <summary>Ends <see cref="Serve"/> once all that was sent before has left. For any thread.</summary>
    public void Stop() => outgoing.Enqueue(poller.StopAsync);

    // The outgoing queue is not disposed, since a cell may still be printing.
    public void Dispose()
    {
        poller.Dispose();
        NetMQSocket[] sockets = [shell, control, input, heartbeat, output];
        foreach (var socket in sockets)
        {
            socket.Dispose();
        }

        Task.Run(() => NetMQConfig.Cleanup()).Wait(Linger);
    }

    private static void Bind(NetMQSocket socket, string address)
    {
        // Zero means no limit. With one, a burst of output would be dropped in silence, and perhaps the "idle" after it.
        socket.Options.SendHighWatermark = 0;
        socket.Options.Linger = Linger;
        try
        {
            socket.Bind(address);
        }
        catch (Exception error) when (error is NetMQException or SocketException or ArgumentException)
        {
            throw new InputException(
                $"The kernel cannot listen on {address}: {error.Message.TrimEnd('.')}. " +
                "If another program has taken that port, start the kernel again.",
                error);
        }
    }

    private void Send(NetMQSocket socket, byte[][] frames) => outgoing.Enqueue(() => socket.SendMultipartBytes(frames));

    private void Receive(RouterSocket socket, Action<Message, Reply> handle)
    {
        try
        {
            var request = wire.Read(socket.ReceiveMultipartBytes());
            var replyType = request.Type.Replace("_request", "_reply", StringComparison.Ordinal);
            handle(request, content => Send(socket, wire.Write(request.Routes, replyType, request, content)));
        }
        catch (InvalidDataException refusal)
        {
            log.WriteLine($"The kernel has ignored a message, since {refusal.Message}.");
        }
    }
}
