"""The members that cannot be generated: indexers, generic methods, and the way to pandas."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from blond_ws._arguments import converter_for_value
from blond_ws._calls import call
from blond_ws._objects import Wrapper, class_for
from blond_ws._results import to_python
from blond_ws._runtime import dotnet, guarded
from blond_ws._tables import Rows

if TYPE_CHECKING:
    import pandas

    from blond_ws.api import CavityController, CavityLoop, IProbe, Simulation, Table


def _converted(type_name: str, argument: str, value: Any) -> Any:
    kind = dotnet().Members.TypeNamed(type_name)
    try:
        return class_for(kind)._of(converter_for_value(kind)(value))
    except TypeError as error:
        raise TypeError(f"The argument {argument} {error}.") from None


class TableExtras(Wrapper):
    @staticmethod
    def from_(rows: Rows) -> Table:
        """A table of a data frame, a dictionary of columns, or a list of dictionaries with a row each."""
        table: Table = _converted("Table", "rows", rows)
        return table

    def __getitem__(self, column: str) -> NDArray[Any]:
        """A read-only copy of a column, in that column's unit."""
        if not isinstance(column, str):
            raise TypeError(f'A table takes the name of a column, as in table["turn"][-1], but got {column!r}.')
        cells = np.asarray(to_python(guarded(dotnet().Values.Cells, self._handle, column)))
        return cells.view(bool) if cells.dtype == np.uint8 else cells

    def __iter__(self) -> Iterator[str]:
        """The names of the columns."""
        return (column.name for column in call("Table.get_Columns", self))

    def __len__(self) -> int:
        """The number of rows."""
        return int(call("Table.get_RowCount", self))

    def __array__(self, *arguments: object, **settings: object) -> NoReturn:
        """NumPy and pandas would otherwise take the names of the columns for the data."""
        raise TypeError('A table is no array. Use table.to_pandas(), or one column, as in table["turn"].')

    def to_pandas(self) -> pandas.DataFrame:
        """A copy as a data frame, with the unit of each column in `attrs["units"]`."""
        import pandas

        frame = pandas.DataFrame({name: self[name] for name in self})
        frame.attrs["description"] = call("Table.get_Description", self)
        frame.attrs["units"] = {column.name: column.unit for column in call("Table.get_Columns", self)}
        return frame


class ProbeExtras(Wrapper):
    @staticmethod
    def of(row: Callable[[Simulation], Table | Rows]) -> IProbe:
        """A probe of your own, such as `Probe.of(lambda s: {"peak": s.profile["density"].max()})`."""
        probe: IProbe = _converted("IProbe", "row", row)
        return probe


class CavityControllerExtras(Wrapper):
    def without(self, loop: type[CavityLoop]) -> CavityController:
        """A copy without the loops of one class, as in `without(Feedforward)`."""
        from blond_ws.api import CavityLoop

        if not (isinstance(loop, type) and issubclass(loop, CavityLoop)):
            raise TypeError(f"The argument loop must be a class of cavity loop, such as Feedforward, but is {loop!r}.")
        members = dotnet().Members
        controller: CavityController = to_python(
            guarded(members.Without, self._handle, members.TypeNamed(loop.__name__))
        )
        return controller
