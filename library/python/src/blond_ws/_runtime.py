"""Starts .NET inside this process, when the package is first used."""

import atexit
import importlib
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from blond_ws import _errors
from blond_ws._runs import RunWatch

_LIBRARIES = Path(__file__).parent / "lib"
_BRIDGE_TYPES = ["Callback", "LentBlock", "Members", "Notebook", "PickleReader", "PickleWriter", "Values"]

_starting = threading.Lock()
_dotnet: SimpleNamespace | None = None


def dotnet() -> Any:
    """The classes of the bridge by their names, and the namespace `System`."""
    global _dotnet
    if _dotnet is None:
        with _starting:
            _dotnet = _dotnet or _start()
    return _dotnet


def guarded(function: Any, *arguments: Any) -> Any:
    """Calls a method of .NET, and gives its exceptions and warnings as Python's."""
    system = dotnet().System
    try:
        return function(*arguments)
    except system.Exception as error:
        raise _errors.translate(error) from None
    finally:
        _errors.give_warnings()


def _start() -> SimpleNamespace:
    import pythonnet

    try:
        pythonnet.load("coreclr", runtime_config=str(_LIBRARIES / "Blond.Python.runtimeconfig.json"))
    except RuntimeError as error:
        raise RuntimeError(
            "blond_ws needs the .NET 10 runtime, but could not start it. Install it from "
            "https://dotnet.microsoft.com/download. If `dotnet` is not on the PATH, set DOTNET_ROOT to its folder."
        ) from error

    # pythonnet would spend seconds on collecting garbage when the process ends.
    atexit.unregister(pythonnet.unload)
    sys.addaudithook(_refuse_fork)

    system = importlib.import_module("System")
    assemblies = importlib.import_module("System.Reflection").Assembly
    assemblies.LoadFrom(str(_LIBRARIES / "Blond.Python.dll"))
    bridge = importlib.import_module("Blond.Python")

    def watch_run(turns: int) -> Any:
        watch = RunWatch(turns)
        return bridge.RunWatch(system.Action[system.Int64](watch.advanced), system.Action(watch.ended))

    on_warning = system.Action[system.String](_errors.note_warning)
    bridge.PythonHost.Connect(on_warning, system.Func[system.Int64, bridge.RunWatch](watch_run))
    return SimpleNamespace(System=system, **{name: getattr(bridge, name) for name in _BRIDGE_TYPES})


def _refuse_fork(event: str, arguments: tuple[Any, ...]) -> None:
    """A forked child can crash in any code, even before it uses this package, and its pool then waits for ever."""
    if event == "os.fork":
        raise RuntimeError(
            "This process cannot fork, since blond_ws has started .NET in it. Start workers afresh, with "
            'multiprocessing.get_context("spawn").Pool() or '
            'ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")). '
            "For the pools of other packages, such as SciPy's workers, first call "
            'multiprocessing.set_start_method("spawn", force=True). In a notebook, use joblib.'
        )
