"""Arrays between NumPy and .NET."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from blond_ws._runtime import dotnet

DTYPES = {"Boolean": "bool", "Byte": "uint8", "Double": "float64", "Int32": "int32", "Int64": "int64"}
"""NumPy's name for each of .NET's types of number."""

_DOTNET_NAMES = {dtype: name for name, dtype in DTYPES.items()}


def unmasked(values: Any) -> NDArray[Any]:
    """As `numpy.asarray`, which would drop a mask and expose the numbers under it."""
    parts = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part) for part in parts):
        raise TypeError("has masked entries. Leave them out, or give them values with numpy.ma.filled")
    return np.asarray(values)


def to_dotnet(array: NDArray[Any]) -> Any:
    """A copy of an array whose type is one of `DTYPES`."""
    contiguous = np.ascontiguousarray(array)
    element = getattr(dotnet().System, _DOTNET_NAMES[array.dtype.name])
    return dotnet().Values.Copied(element, contiguous.ctypes.data, list(contiguous.shape))


def to_numpy(array: Any) -> NDArray[Any]:
    """Takes over an array that the library has made for this call, without copying it.

    The result is read-only, since writing to it would silently fail to change the beam or the table.
    """
    result = np.asarray(memoryview(array))
    result.flags.writeable = False
    return result
