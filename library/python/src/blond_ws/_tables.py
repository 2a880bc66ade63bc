"""Makes the library's tables of Python's."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from blond_ws import _arrays
from blond_ws._runtime import dotnet, guarded

if TYPE_CHECKING:
    import pandas

Rows: TypeAlias = Union["pandas.DataFrame", Mapping[str, ArrayLike], Iterable[Mapping[str, ArrayLike]]]
"""A data frame, a dictionary of columns or of one row's cells, or a list of such rows."""

_DTYPES_BY_KIND = {"b": "bool", "i": "int64", "u": "int64", "f": "float64"}


def table_of(rows: Any, *, has_whole_numbers: bool = True) -> Any:
    """The table of some `Rows`, with the units and the description that a data frame has in `attrs`."""
    attributes = getattr(rows, "attrs", {})
    units = attributes.get("units", {})
    cells = [(str(name), _arrays.unmasked(values)) for name, values in _columns_of(rows)]
    row_count = next((len(values) for _, values in cells if values.ndim > 0), 1)

    columns = []
    for name, values in cells:
        filled = np.repeat(values, row_count) if values.ndim == 0 else values
        if not has_whole_numbers and filled.dtype.kind in "iu":
            filled = filled.astype(float)
        columns.append(dotnet().Values.ColumnOf(name, units.get(name, ""), _to_dotnet(name, filled)))
    return guarded(dotnet().Values.TableOf, columns, attributes.get("description", ""))


def _columns_of(rows: Any) -> list[tuple[Any, Any]]:
    """The name and the cells of each column. Two of one name are both kept, for the library to refuse."""
    if hasattr(rows, "columns") and hasattr(rows, "index"):
        # After groupby or set_index, a data frame has some of its columns in its index.
        names = [name for name in rows.index.names if name is not None and name not in rows.columns]
        return [(name, rows.index.get_level_values(name)) for name in names] + list(rows.items())
    if hasattr(rows, "items"):
        return list(rows.items())

    listed = list(rows) if isinstance(rows, Iterable) else [rows]
    if not all(isinstance(row, Mapping) and row.keys() == listed[0].keys() for row in listed):
        raise TypeError(
            "must be a Table, a data frame, a dictionary such as {'peak': 1.5}, "
            f"or a list of dictionaries with the same keys, but is {rows!r:.60}"
        )
    return [(name, [row[name] for row in listed]) for name in (listed[0] if listed else [])]


def _to_dotnet(name: str, values: Any) -> Any:
    if values.dtype.kind == "u" and np.any(values > np.iinfo(np.int64).max):
        raise TypeError(f"must have whole numbers below 2**63, but {name!r} has {values.max()}")
    if values.ndim == 1 and values.dtype.kind in _DTYPES_BY_KIND:
        return _arrays.to_dotnet(values.astype(_DTYPES_BY_KIND[values.dtype.kind], copy=False))
    if values.ndim == 1 and all(isinstance(cell, str) for cell in values):
        return dotnet().Values.Typed(dotnet().System.String, values.tolist())
    raise TypeError(
        f"must have real numbers, flags or text in each column, but {name!r} has {values.dtype} of shape {values.shape}"
    )
