"""The libraries' exceptions and warnings, as Python's own."""

import inspect
import warnings
from collections import deque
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

pending_warnings: deque[str] = deque()
"""Warnings wait here for the end of a turn or a call, since a filter may make an exception of one."""


def translate(error: Any) -> Exception:
    """The Python exception for one of .NET's, which could be neither caught by kind nor pickled."""
    kind = error.GetType()
    while kind is not None:
        if kind.FullName in _PYTHON_TYPES:
            return _PYTHON_TYPES[kind.FullName](error.Message)
        kind = kind.BaseType
    return RuntimeError(error.ToString())


def give_warnings() -> None:
    """Gives the pending warnings, at the user's line that called the package."""
    while pending_warnings:
        warnings.warn(pending_warnings.popleft(), BlondWarning, stacklevel=_level_of_user())


def _level_of_user() -> int:
    level = 0
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    return level
