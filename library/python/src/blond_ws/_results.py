"""Converts what the library gives to Python's values."""

from collections.abc import Callable
from typing import Any

from blond_ws import _arrays
from blond_ws._elements import ParticleBlock
from blond_ws._objects import class_for
from blond_ws._runtime import dotnet, guarded

_converters: dict[type, Callable[[Any], Any]] = dict.fromkeys([type(None), bool, int, float, str], lambda value: value)


def to_python(value: Any) -> Any:
    kind = type(value)
    if kind not in _converters:
        _converters[kind] = _converter_for(value.GetType())
    return _converters[kind](value)


def _converter_for(kind: Any) -> Callable[[Any], Any]:
    if kind.IsArray:
        holds_numbers = kind.GetElementType().Name in _arrays.DTYPES
        return _arrays.to_numpy if holds_numbers else lambda items: tuple(map(to_python, items))
    if kind.IsEnum:
        return lambda member: class_for(kind)(int(member))
    if kind.IsSubclassOf(dotnet().System.Delegate):
        return lambda function: lambda argument: to_python(guarded(function, float(argument)))

    match kind.Name:
        case "Complex":
            return lambda number: complex(number.Real, number.Imaginary)
        case "Callback":
            return lambda callback: callback.Source.function
        case "LentBlock":
            return ParticleBlock
        case _:
            wrap: Callable[[Any], Any] = class_for(kind)._of
            return wrap
