"""Drives the installed kernel with jupyter_client, on loopback. A failed assertion says what was wrong."""
import ipaddress
import os
import signal
import subprocess
import sys
from pathlib import Path

import zmq
from jupyter_client.manager import KernelManager
from jupyter_client.session import Session

PATIENCE = 300  # Seconds. Only there to turn a hang into a failure.

manager = KernelManager(kernel_name="blond-ws", ip="127.0.0.1")
manager.start_kernel()
client = manager.client()
client.start_channels()


def outputs(request, until=lambda message: message["content"].get("execution_state") == "idle"):
    found = []
    while not found or not until(found[-1]):
        message = client.get_iopub_msg(timeout=PATIENCE)
        if message["parent_header"].get("msg_id") == request:
            found.append(message)
    return found


def reply(request):
    while (message := client.get_shell_msg(timeout=PATIENCE))["parent_header"]["msg_id"] != request:
        pass
    return message["content"]


def text(message):
    content = message["content"]
    return content.get("text") or content.get("evalue") or content.get("data", {}).get("text/plain")


def run(code, status="ok", **options):
    request = client.execute(code, **options)
    shown = [message for message in outputs(request) if message["msg_type"] not in ("status", "execute_input")]
    assert reply(request)["status"] == status, (code, shown)
    return shown


def value(code):
    return next(text(message) for message in run(code) if message["msg_type"] == "execute_result")


def html(code, cell):
    request = client.session.send(client.shell_channel.socket, "execute_request", {"code": code}, metadata={"cellId": cell})["msg_id"]
    return next(message for message in outputs(request) if message["msg_type"] == "execute_result")["content"]["data"]["text/html"]


def outputs_come_in_order():
    request = client.execute('var x = 6; Console.WriteLine("one"); Show("two"); Console.Error.Write("three µ"); x * 7')
    assert [(message["msg_type"], text(message) or message["content"].get("execution_state")) for message in outputs(request)] == [
        ("status", "busy"), ("execute_input", None), ("stream", "one\n"), ("display_data", "two"), ("stream", "three µ"), ("execute_result", "42"), ("status", "idle")]
    assert reply(request)["execution_count"] == 1
    assert run('Show("unseen"); x', silent=True) == []
    assert run("x")[0]["content"]["execution_count"] == 2
    assert "".join(map(text, run("for (var i = 0; i < 20000; i++) Console.WriteLine(i);"))).split() == [str(i) for i in range(20000)]


def output_streams_while_the_cell_runs():
    request = client.execute('Console.WriteLine("waiting"); while (!File.Exists("go")) System.Threading.Thread.Sleep(20);')
    outputs(request, until=lambda message: text(message) == "waiting\n")
    Path("go").touch()
    assert reply(request)["status"] == "ok"


def values_are_rich_and_stay_text():
    assert "<td class=\"text\">&lt;/script&gt;</td>" in html('Table.From([new { name = "</script>" }])', "table")
    assert "Ring of 26.658883 km</strong>" in html("Presets.LhcInjection", "ring")
    plot = 'Plot.Line(Table.From([new { x = 1, y = 2 }]), "x", "y", title: "</script>")'
    first, second, first_again = (html(plot, cell) for cell in ["first", "second", "first"])
    assert ["plotly.js v" in page for page in (first, second, first_again)] == [True, False, True]
    assert second.count("</script>") == 1


def errors_keep_the_kernel_and_stop_the_cells_behind():
    assert "(2,9): error CS0103" in value_of_error("\nvar y = missing;")
    assert "(2): error: InvalidOperationException: on purpose" in value_of_error('var kept = 5;\nthrow new InvalidOperationException("on purpose");')
    assert "OverflowException" in value_of_error("var big = int.MaxValue; big + x")
    assert "FormatException" in value_of_error('new[] { "a" }.Select(int.Parse)')
    request = client.execute('new System.Threading.Thread(() => throw new Exception("aside")).Start();')
    outputs(request, until=lambda message: "error on another thread: Exception: aside" in (text(message) or "") and message["msg_type"] == "stream")
    for stop, expected in [(True, "aborted"), (False, "ok")]:
        failing, behind = client.execute('System.Threading.Thread.Sleep(500); throw new Exception("first");', stop_on_error=stop), client.execute("kept++;")
        assert (reply(failing)["status"], reply(behind)["status"]) == ("error", expected)
    assert value("kept") == "6"


def value_of_error(code):
    return text(run(code, status="error")[-1])


def the_editor_is_helped():
    code = 'var smile = "😀"; Presets.LhcI; x'
    cursor = code.index("; x")
    completion = reply(client.complete(code, cursor))
    assert (completion["matches"], completion["cursor_start"], completion["cursor_end"]) == (["LhcInjection"], cursor - 4, cursor), completion
    run("var well = Bucket.Of(Presets.LhcInjection).Potential;")
    assert reply(client.complete('Plot.Line(well, x: "'))["matches"] == ["dt", "potential"]
    assert "CoherentRadiation" in "".join(map(text, run("#help csr")))
    assert "in Hz" in reply(client.inspect("Bucket.Of(Presets.LhcInjection).SynchrotronFrequency"))["data"]["text/plain"]
    assert "shuntImpedance" in reply(client.inspect("new Resonator(1, "))["data"]["text/plain"]
    assert not reply(client.inspect(" "))["found"]
    assert [reply(client.is_complete(code))["status"] for code in ["if (x > 1) {", "x"]] == ["incomplete", "complete"]
    assert reply(client.history())["history"] == [] and reply(client.comm_info())["comms"] == {}


def an_interrupted_run_goes_on_to_the_same_bits():
    run("""
        var bunch = new Bunch { Intensity = 0, Macroparticles = 1000, Distribution = Distribution.Gaussian(BunchSize.Rms(0.2.ns)) };
        var simulation = new Simulation(Presets.LhcInjection, bunch);""")
    for interrupt in [manager.interrupt_kernel, lambda: os.kill(manager.provisioner.pid, signal.SIGINT)]:
        request = client.execute("simulation.Run(turns: 1_000_000_000_000);")
        progress = outputs(request, until=lambda message: message["msg_type"] == "update_display_data")[-2:]
        assert "particle-turns/s" in text(progress[1]) and progress[0]["content"]["transient"] == progress[1]["content"]["transient"], progress
        assert client.hb_channel.is_beating()
        interrupt()
        assert reply(request)["ename"] == "Interrupted"
    assert value("""
        simulation.Run(turns: 10);
        var straight = new Simulation(Presets.LhcInjection, bunch);
        straight.Run(simulation.Turn);
        simulation.Turn > 10 && straight.Beam.DeltaT.SequenceEqual(simulation.Beam.DeltaT)""") == "true"


def only_signed_messages_count():
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.connect(f"tcp://127.0.0.1:{manager.shell_port}")
        own = Session(key=manager.session.key)
        frames = lambda session, code: session.serialize(session.msg("execute_request", {"code": code}))
        once = frames(own, "x += 1;")
        for message in [frames(Session(key=b"another"), "x += 10;"), frames(Session(key=b""), "x += 100;"), [b"no message"], once, once, frames(own, "x += 0;")]:
            socket.send_multipart(message)
        for _ in range(2):
            assert socket.poll(PATIENCE * 1000) and own.recv(socket)[1]["content"]["status"] == "ok"
    assert value("x") == "7"


def it_listens_only_where_it_was_told():
    if sys.platform != "linux":
        return
    process = Path(f"/proc/{manager.provisioner.pid}")
    own = {os.path.realpath(link).rsplit("/", 1)[-1] for link in (process / "fd").iterdir()}
    rows = [line.split() for name in ["tcp", "tcp6"] if (process / "net" / name).exists() for line in (process / "net" / name).read_text().splitlines()[1:]]
    listening = [row[1].split(":") for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in own]
    found = {(str(ipaddress.ip_address(bytes.fromhex(address)[::-1])), int(port, 16)) for address, port in listening}
    assert found == {("127.0.0.1", port) for port in manager.ports}, found


def a_restart_forgets_and_a_shutdown_ends():
    first = manager.provisioner.process
    manager.restart_kernel()
    assert first.returncode == 0, first.returncode
    client.wait_for_ready(timeout=PATIENCE)
    assert "CS0103" in value_of_error("x")
    outputs(client.execute('Console.WriteLine("busy"); System.Threading.Thread.Sleep(-1);'), until=lambda message: text(message) == "busy\n")
    assert client.shutdown(reply=True, timeout=PATIENCE)["content"]["status"] == "ok"
    assert manager.provisioner.process.wait(PATIENCE) == 0


def it_does_not_outlive_its_launcher():
    # The kernel inherits the pipe, which therefore closes only when that has ended too.
    launcher = "import os, jupyter_client.manager as m; started = m.start_new_kernel(kernel_name='blond-ws', startup_timeout=300); print('ready', flush=True); os._exit(0)"
    assert subprocess.run([sys.executable, "-c", launcher], stdout=subprocess.PIPE, text=True, timeout=PATIENCE).stdout == "ready\n"


try:
    client.wait_for_ready(timeout=PATIENCE)
    for check in [
        outputs_come_in_order, output_streams_while_the_cell_runs, values_are_rich_and_stay_text, errors_keep_the_kernel_and_stop_the_cells_behind, the_editor_is_helped,
        an_interrupted_run_goes_on_to_the_same_bits, only_signed_messages_count, it_listens_only_where_it_was_told, a_restart_forgets_and_a_shutdown_ends, it_does_not_outlive_its_launcher,
    ]:
        check()
        print(check.__name__, flush=True)
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
