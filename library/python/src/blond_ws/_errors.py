"""The libraries' exceptions and warnings, as Python's own."""

import inspect
import threading
import warnings
from typing import Any


class InputException(ValueError):
    """Input that cannot be simulated. The message gives the value, the cause and the remedy."""


class TrackingException(RuntimeError):
    """A run that cannot go on. The message gives the turn and the cause."""


class BlondWarning(UserWarning):
    """Something doubtful that did not stop the work. Its text begins with its code, such as `wake-cut`."""


_PYTHON_TYPES: dict[str, type[Exception]] = {
    "Blond.TrackingException": TrackingException,
    "System.ArgumentException": InputException,
    "System.IO.IOException": OSError,
    "System.OutOfMemoryException": MemoryError,
    "System.UnauthorizedAccessException": PermissionError,
}

_pending_warnings: dict[int, list[str]] = {}
"""Warnings wait here for the end of a turn or a call, since a filter may make an exception of one.

They are kept by the thread that made the call, so that simulations on other threads do not get them.
"""


def translate(error: Any) -> Exception:
    """The Python exception for one of .NET's, which could be neither caught by kind nor pickled."""
    kind = error.GetType()
    while kind is not None:
        if kind.FullName in _PYTHON_TYPES:
            return _PYTHON_TYPES[kind.FullName](error.Message)
        kind = kind.BaseType
    return RuntimeError(error.ToString())


def note_warning(text: str) -> None:
    _pending_warnings.setdefault(threading.get_ident(), []).append(text)


def give_warnings() -> None:
    """Gives this thread's pending warnings, at the user's line that called the package."""
    # All are taken at once. If the first becomes an exception, the others must not fail a later call.
    for text in _pending_warnings.pop(threading.get_ident(), []):
        warnings.warn(text, BlondWarning, stacklevel=_level_of_user())


def _level_of_user() -> int:
    level = 0
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    return level
