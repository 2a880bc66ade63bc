"""lab.py CHROMIUM NOTEBOOK: opens an executed notebook in JupyterLab, and then runs it anew there.

For each of the two it prints the number of figures that were drawn, and saves a screenshot beside the notebook.
The server listens on loopback and fetches nothing, and the browser can reach nothing else.
"""
import base64
import itertools
import json
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

import websocket

PATIENCE = 300  # Seconds. Only there to turn a hang into a failure.

chromium, notebook = sys.argv[1], Path(sys.argv[2]).resolve()
profile, token, numbers, errors = Path("browser").resolve(), secrets.token_hex(), itertools.count(), []


def wait(what, find):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}. The console has: {errors}"
        time.sleep(0.5)
    return found


def call(method, session=None, **parameters):
    number = next(numbers)
    devtools.send(json.dumps({"id": number, "method": method, "params": parameters} | ({"sessionId": session} if session else {})))
    while (message := json.loads(devtools.recv())).get("id") != number:
        event = message.get("params", {})
        if message.get("method") == "Runtime.exceptionThrown" or event.get("type") == "error" or event.get("entry", {}).get("level") == "error":
            errors.append(event)
    assert "error" not in message, message
    return message["result"]


def evaluate(expression):
    result = call("Runtime.evaluate", page, expression=expression, awaitPromise=True, returnByValue=True)
    assert "exceptionDetails" not in result, result
    return result["result"].get("value")


def report(name):
    # JupyterLab puts the cells on the page one by one.
    held = evaluate("""jupyterapp.shell.currentWidget.content.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
        .filter(output => String(output.data?.['text/html']).includes('class="figure')).length""")
    wait("the figures", lambda: evaluate(f"(all => all.length >= Math.max(1, {held}) && all.every(figure => figure.querySelector('.js-line, image')))([...document.querySelectorAll('.figure')])"))
    print(name, evaluate("document.querySelectorAll('.figure').length"), flush=True)
    notebook.with_name(f"{name}.png").write_bytes(base64.b64decode(call("Page.captureScreenshot", page)["data"]))


# JupyterLab's own debugger extension throws after every cell of a kernel that offers no debugger.
settings = Path(os.environ["JUPYTER_CONFIG_DIR"], "labconfig")
settings.mkdir(parents=True)
(settings / "page_config.json").write_text(json.dumps({"disabledExtensions": {"@jupyterlab/debugger-extension": True}}))

subprocess.run([sys.executable, "-c", "from nbformat.sign import TrustNotebookApp; TrustNotebookApp.launch_instance()", notebook], check=True, stdout=sys.stderr)
server = subprocess.Popen([
    sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser", f"--IdentityProvider.token={token}",
    f"--ServerApp.root_dir={notebook.parent}", "--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly",
], stdout=sys.stderr)
browser = subprocess.Popen([
    chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-port=0", f"--user-data-dir={profile}", "--window-size=1300,5400",
    *(["--no-sandbox"] if os.geteuid() == 0 else []), "about:blank",
], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
try:
    announced = lambda file: file.exists() and file.read_text()
    address = json.loads(wait("the server", lambda: announced(Path(os.environ["JUPYTER_RUNTIME_DIR"], f"jpserver-{server.pid}.json"))))["url"]
    port, path = wait("the browser", lambda: announced(profile / "DevToolsActivePort")).split()
    devtools = websocket.create_connection(f"ws://127.0.0.1:{port}{path}", timeout=PATIENCE, suppress_origin=True, http_no_proxy=["127.0.0.1"])
    page = call("Target.attachToTarget", targetId=call("Target.createTarget", url="about:blank")["targetId"], flatten=True)["sessionId"]
    call("Runtime.enable", page)
    call("Log.enable", page)
    call("Page.navigate", page, url=f"{address}lab/tree/{notebook.name}?token={token}")
    wait("the kernel", lambda: evaluate("window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"))
    report("trusted")

    # Without the library of the first view, so that the kernel must send it.
    evaluate("delete window.Plotly; delete window.blondFigures; jupyterapp.commands.execute('notebook:clear-all-cell-outputs').then(() => null)")
    assert evaluate("document.querySelectorAll('.figure').length") == 0
    assert evaluate("jupyterapp.commands.execute('notebook:run-all-cells')"), "A cell failed."
    evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0).then(() => null)")
    report("live")

    # One error of our own shows that the console is being heard.
    evaluate("console.error('the end')")
    assert len(errors) == 1 and "the end" in str(errors[0]), errors
finally:
    for process in [browser, server]:
        process.terminate()
        process.wait(PATIENCE)
