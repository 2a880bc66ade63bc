"""Converts Python's values to the types that the library takes.

A converter refuses a value with a TypeError whose text continues a sentence, as in "must be a number, but is 'x'".
"""

import enum
import numbers
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from functools import cache, partial
from typing import Any, NoReturn

import numpy as np

from blond_ws import _arrays
from blond_ws._objects import Wrapper
from blond_ws._results import to_python
from blond_ws._runtime import dotnet, guarded
from blond_ws._tables import table_of

Converter = Callable[[Any], Any]

_LISTS = ("IEnumerable`1", "IReadOnlyList`1")


@cache
def converter_for(kind: Any) -> Converter:
    """The converter to a `System.Type`."""
    if kind.Name == "Nullable`1":
        return _or_none(converter_for(kind.GenericTypeArguments[0]))
    convert = converter_for_value(kind)
    return convert if kind.IsValueType else _or_none(convert)


def is_list(value: object) -> bool:
    """NumPy's polynomials can be iterated too, but stand for functions."""
    is_other_collection = isinstance(value, str | bytes | Set | Mapping | Wrapper)
    return isinstance(value, Iterable) and not is_other_collection and not callable(value)


def converter_for_value(kind: Any) -> Converter:
    """As `converter_for`, but it refuses None."""
    if kind.Name in _PLAIN:
        return _PLAIN[kind.Name]
    if kind.IsEnum:
        return partial(_enum, kind)
    if kind.IsArray:
        return partial(_list, kind.GetElementType(), kind.GetArrayRank())
    if kind.Name in _LISTS:
        return partial(_list, kind.GenericTypeArguments[0], 1)
    if kind.Name == "ValueTuple`2":
        return partial(_pair, kind)
    return partial(_object, kind)


def _or_none(convert: Converter) -> Converter:
    return lambda value: None if value is None else convert(value)


def _refuse(expected: str, value: object) -> NoReturn:
    if isinstance(value, Wrapper):
        found = f"of type {type(value).__name__}"
    elif isinstance(value, np.ndarray):
        found = f"an array of {value.dtype} with shape {value.shape}"
    else:
        found = reprlib.repr(value)
    raise TypeError(f"must be {expected}, but is {found}")


def _scalar(value: Any) -> Any:
    """SciPy's interpolators give an array without dimensions for one number."""
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def _is_number(value: object, kind: type = numbers.Real) -> bool:
    """NumPy counts a duration as a whole number, whatever its unit."""
    scalar = _scalar(value)
    return isinstance(scalar, kind) and not isinstance(scalar, bool | np.timedelta64)


def _real(value: Any) -> float:
    if not (isinstance(value, float) or _is_number(value)):
        _refuse("one real number", value)
    return float(value)


def _complex(value: Any) -> Any:
    if not _is_number(value, numbers.Complex):
        _refuse("one complex number", value)
    number = complex(value)
    return dotnet().Values.ComplexOf(number.real, number.imag)


def _whole(name: str, value: Any) -> Any:
    """Takes 1e6 too, as physicists write a count."""
    limits = np.iinfo(_arrays.DTYPES[name])
    if not (_is_number(value) and float(value).is_integer()):
        _refuse("a whole number", value)
    if not limits.min <= int(value) <= limits.max:
        _refuse(f"between {limits.min} and {limits.max}", value)
    return getattr(dotnet().System, name)(int(value))


def _flag(value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        _refuse("True or False", value)
    return bool(value)


def _text(value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        _refuse("a string", value)
    return str(os.fspath(value))


def _letter(value: Any) -> Any:
    if not (isinstance(value, str) and len(value) == 1):
        _refuse("one character", value)
    return dotnet().System.Char(value)


_PLAIN: dict[str, Converter] = {
    "Boolean": _flag,
    "Char": _letter,
    "Complex": _complex,
    "Double": _real,
    "Int32": partial(_whole, "Int32"),
    "Int64": partial(_whole, "Int64"),
    "String": _text,
}


def _enum(kind: Any, value: Any) -> Any:
    if not (isinstance(value, enum.Enum) and type(value).__name__ == kind.Name):
        _refuse(f"a member of blond_ws.{kind.Name}", value)
    return dotnet().System.Enum.ToObject(kind, value.value)


def _list(item_type: Any, dimensions: int, value: Any) -> Any:
    if not is_list(value):
        _refuse("a list or an array", value)
    if item_type.Name != "Double":
        # Iterating over a data frame would give the labels of its columns.
        if getattr(value, "ndim", 1) != 1:
            _refuse("a list or a 1-dimensional array", np.asarray(value))
        convert = converter_for_value(item_type)
        try:
            items = [convert(item) for item in value]
        except TypeError as error:
            raise TypeError(f"has an item that {error}") from None
        return dotnet().Values.Typed(item_type, items)

    array = _arrays.unmasked(value if hasattr(value, "__array__") else list(value))
    if array.ndim != dimensions or array.dtype.kind not in "iuf":
        _refuse(f"a {dimensions}-dimensional array of real numbers", array)
    return _arrays.to_dotnet(array.astype(np.float64, copy=False))


def _pair(kind: Any, value: Any) -> Any:
    if not (isinstance(value, tuple) and len(value) == 2):
        _refuse("a tuple of two", value)
    try:
        first = converter_for_value(kind.GenericTypeArguments[0])(value[0])
        second = converter_for_value(kind.GenericTypeArguments[1])(value[1])
    except TypeError as error:
        raise TypeError(f"has an item that {error}") from None
    return dotnet().Values.PairOf(kind, first, second)


def _object(kind: Any, value: Any) -> Any:
    if isinstance(value, Wrapper) and kind.IsInstanceOfType(value._handle):
        return value._handle

    name = kind.Name
    is_function = callable(value) and not isinstance(value, type)
    if name == "Curve":
        return _curve(kind, value, is_function)
    if name == "FileColumn":
        column = _text(value) if isinstance(value, str) else _whole("Int32", value)
        return dotnet().Values.FileColumnOf(column)
    if name == "Table" and not isinstance(value, Wrapper):
        return table_of(value)
    if name.startswith(("Func`", "Action`")) or name in _RESULTS_OF_PARTS:
        if not is_function:
            _refuse(f"a function or an {name}" if name in _RESULTS_OF_PARTS else "a function", value)
        return Function(value, kind.AssemblyQualifiedName).callback().As(kind)
    _refuse(f"of type {name}", value)


def _curve(kind: Any, value: Any, is_function: bool) -> Any:
    if is_function:
        maker = kind.GetMethod("Of")
        return guarded(maker.Invoke, None, [_object(maker.GetParameters()[0].ParameterType, value)])
    if not _is_number(value):
        _refuse("a number, a function of time, or a Curve such as Curve.linear(times, values)", value)
    return dotnet().Values.CurveOf(float(value))


def _rows_of_probe(value: Any) -> Any:
    if isinstance(value, Wrapper):
        return _object(dotnet().Members.TypeNamed("Table"), value)

    # A column keeps the kind of its first row, but a Python function may give 0 at first and 0.5 later.
    return table_of(value, has_whole_numbers=False)


def _nothing(value: Any) -> None:
    """The result of an action is dropped."""


def _nothing_from_element(value: Any) -> None:
    if value is not None:
        _refuse("None, since an element changes its block in place", value)


_RESULTS_OF_PARTS: dict[str, Converter] = {
    "IElement": _nothing_from_element,
    "IImpedance": _complex,
    "IProbe": _rows_of_probe,
}


class Function:
    """A Python function in the role of an interface or a delegate of the library. It pickles if the function does."""

    def __init__(self, function: Callable[[Any], Any], role: str) -> None:
        self.function = function
        self.role = role

    def callback(self) -> Any:
        system = dotnet().System
        convert = self._converter_of_results(system.Type.GetType(self.role))

        def call(argument: Any) -> Any:
            result = self.function(to_python(argument))
            try:
                return convert(result)
            except TypeError as error:
                name = getattr(self.function, "__name__", self.function)
                raise TypeError(f"The result of {name} {error}.") from None

        return dotnet().Callback(self, system.Func[system.Object, system.Object](call))

    @staticmethod
    def _converter_of_results(role: Any) -> Converter:
        if role.Name in _RESULTS_OF_PARTS:
            return _RESULTS_OF_PARTS[role.Name]
        return converter_for_value(role.GenericTypeArguments[1]) if role.Name == "Func`2" else _nothing
