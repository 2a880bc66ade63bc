"""The frozen Python object that stands for one of .NET's."""

import sys
from typing import Any, ClassVar, NoReturn, Self

import numpy as np

from blond_ws import _arrays
from blond_ws._runtime import dotnet, guarded

_API = "blond_ws.api"


class _FrozenClass(type):
    """Keeps presets and constants from being assigned to, which would change them for the whole process."""

    def __setattr__(cls, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"{cls.__name__}.{name} cannot be set. Keep your own value in a variable.")
        super().__setattr__(name, value)

    def __delattr__(cls, name: str) -> NoReturn:
        raise AttributeError(f"{cls.__name__}.{name} cannot be deleted.")


class Wrapper(metaclass=_FrozenClass):
    """The base of the generated classes."""

    _handle: Any

    # Lets `numpy.float64(2) * curve` reach the curve's own operator.
    __array_ufunc__: ClassVar[None] = None

    def __init__(self, *arguments: object, **settings: object) -> None:
        name = type(self).__name__
        raise TypeError(f"{name} has no constructor. help(blond_ws.{name}) lists what it offers.")

    def __init_subclass__(cls) -> None:
        if not cls.__module__.startswith("blond_ws."):
            raise TypeError(
                f"{cls.__name__} cannot derive from a class of blond_ws, since the library would not call its methods. "
                "Give a plain function as a curve, an action, a probe, an impedance or an element."
            )

    @classmethod
    def _of(cls, handle: Any) -> Self:
        wrapper = object.__new__(cls)
        vars(wrapper)["_handle"] = handle
        return wrapper

    def __setattr__(self, name: str, value: object) -> NoReturn:
        kind = type(self).__name__
        remedy = ""
        if hasattr(self, "replace"):
            remedy = f" Make a changed copy with replace({name}=...)."
        elif kind == "Beam":
            remedy = " Move the particles with simulation.set_coordinates(delta_t, delta_e)."
        raise AttributeError(f"{kind}.{name} cannot be set.{remedy}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wrapper) and guarded(self._handle.Equals, other._handle)

    def __hash__(self) -> int:
        return int(guarded(self._handle.GetHashCode))

    def __repr__(self) -> str:
        return str(guarded(self._handle.ToString))

    def __reduce__(self) -> tuple[Any, ...]:
        writer = dotnet().PickleWriter()
        content = bytes(memoryview(guarded(writer.Write, self._handle)))
        return _unpickle, (type(self), content, list(writer.Sources()))

    def _repr_html_(self) -> str:
        """How Jupyter shows it."""
        return _notebook.html_of(self._handle)


def _unpickle(kind: type[Wrapper], content: bytes, functions: list[Any]) -> Wrapper:
    callbacks = [function.callback() for function in functions]
    dotnet_bytes = _arrays.to_dotnet(np.frombuffer(content, np.uint8))
    return kind._of(guarded(dotnet().PickleReader.Read, dotnet_bytes, callbacks))


def class_for(dotnet_type: Any) -> Any:
    """The generated class of a type. An internal type gets that of its nearest public base or interface."""
    bases = []
    kind = dotnet_type
    while kind is not None:
        bases.append(kind)
        kind = kind.BaseType

    interfaces = sorted(dotnet_type.GetInterfaces(), key=lambda interface: -len(interface.GetInterfaces()))
    classes = vars(sys.modules[_API])
    return next(classes[kind.Name] for kind in bases + interfaces if kind.IsPublic and kind.Name in classes)


class _Notebook:
    """Tells the library which cell shows something: running a cell again wipes the plotly.js that it carried."""

    def __init__(self) -> None:
        self._last_request: str | None = None

    def html_of(self, handle: Any) -> str:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        request = getattr(shell, "parent_header", {})
        is_first_of_cell = request.get("msg_id") != self._last_request
        self._last_request = request.get("msg_id")
        cell = request.get("metadata", {}).get("cellId")
        return str(guarded(dotnet().Notebook.Html, handle, cell, is_first_of_cell))


_notebook = _Notebook()
