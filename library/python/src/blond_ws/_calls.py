"""Binds Python's arguments to one of a member's overloads, and calls it. The generated classes forward to this."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from blond_ws._arguments import Converter, converter_for, is_list
from blond_ws._objects import Wrapper
from blond_ws._results import to_python
from blond_ws._runtime import dotnet, guarded

_Value = TypeVar("_Value")
_WrapperType = TypeVar("_WrapperType", bound=Wrapper)


class _Default:
    def __repr__(self) -> str:
        return "DEFAULT"


DEFAULT: Any = _Default()
"""Stands for an argument that was left out, and whose value C# knows."""


class _Parameter(NamedTuple):
    name: str
    convert: Converter
    is_optional: bool
    takes_rest: bool


class _Overload:
    def __init__(self, method: Any) -> None:
        self.invoke = method.Invoke
        self.parameters = [
            _Parameter(parameter.Name, converter_for(parameter.Type), parameter.IsOptional, parameter.TakesRest)
            for parameter in method.Parameters()
        ]

    def __str__(self) -> str:
        return f"({', '.join(parameter.name for parameter in self.parameters if parameter.name != 'self')})"

    def bind(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> list[Any]:
        """The converted value of each parameter. Raises TypeError if the arguments do not fit."""
        positional = list(arguments)
        named = dict(keywords)
        bound = []
        for parameter in self.parameters:
            if parameter.takes_rest and positional:
                value = positional[0] if len(positional) == 1 and is_list(positional[0]) else positional
                positional = []
            elif positional:
                value = positional.pop(0)
            else:
                value = named.pop(parameter.name, [] if parameter.takes_rest else DEFAULT)
            bound.append(_converted(parameter, value))

        if named:
            raise TypeError(f"{next(iter(named))} is no argument, or is given twice")
        if positional:
            raise TypeError("there are too many arguments")
        return bound


def _converted(parameter: _Parameter, value: Any) -> Any:
    if value is DEFAULT:
        if not parameter.is_optional:
            raise TypeError(f"{parameter.name} is missing")
        return dotnet().System.Type.Missing
    try:
        return parameter.convert(value)
    except TypeError as error:
        raise TypeError(f"{parameter.name} {error}") from None


@cache
def _overloads(target: str) -> list[_Overload]:
    """`target` lists compiled names, such as "Bucket.Of BucketOfSimulation.Of"."""
    members = dotnet().Members
    return [_Overload(method) for name in target.split() for method in members.Overloads(*name.split(".", 1))]


def _invoke(target: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    # An overload that does not fit must not use up a generator.
    arguments = tuple(map(_reusable, arguments))
    keywords = {name: _reusable(value) for name, value in keywords.items()}
    refusals = {}
    for overload in _overloads(target):
        try:
            bound = overload.bind(arguments, keywords)
        except TypeError as error:
            refusals[str(overload)] = str(error)
        else:
            return guarded(overload.invoke, bound)

    if len(refusals) == 1:
        raise TypeError(f"The argument {refusals.popitem()[1]}.")
    reasons = "".join(f"\n  {signature}: {reason}" for signature, reason in refusals.items())
    raise TypeError(f"The arguments fit none of these forms:{reasons}")


def _reusable(value: Any) -> Any:
    return list(value) if isinstance(value, Iterator) else value


def call(target: str, /, *arguments: Any, **keywords: Any) -> Any:
    return to_python(_invoke(target, arguments, keywords))


def construct(wrapper: Wrapper, /, *arguments: Any, **keywords: Any) -> None:
    """Calls a constructor. Keywords that no constructor takes set properties, as braces do in C#."""
    target = f"{type(wrapper).__name__}..ctor"
    names = {parameter.name for overload in _overloads(target) for parameter in overload.parameters}
    handle = _invoke(target, arguments, {name: value for name, value in keywords.items() if name in names})
    _set(handle, {name: value for name, value in keywords.items() if name not in names})
    vars(wrapper)["_handle"] = handle


def replaced(wrapper: _WrapperType, /, **changes: Any) -> _WrapperType:
    """What `with` gives in C#."""
    handle = dotnet().Members.Copy(wrapper._handle)
    _set(handle, changes)
    return wrapper._of(handle)


def _set(handle: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if value is not DEFAULT:
            invoke, parameter = _setter(handle.GetType(), name)
            try:
                converted = _converted(parameter, value)
            except TypeError as error:
                raise TypeError(f"The argument {error}.") from None
            guarded(invoke, [handle, converted])


@cache
def _setter(kind: Any, name: str) -> tuple[Any, _Parameter]:
    method = dotnet().Members.Setter(kind, name)
    if method is None:
        raise TypeError(f"{kind.Name} has no argument {name}.")
    overload = _Overload(method)
    return overload.invoke, overload.parameters[1]._replace(name=name)


class Static(Generic[_Value]):
    """A property of a class, such as a preset."""

    def __init__(self, target: str) -> None:
        self._target = target

    def __get__(self, instance: object, owner: type) -> _Value:
        value: _Value = call(self._target)
        return value
