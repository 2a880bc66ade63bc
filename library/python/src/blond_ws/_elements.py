"""What a Python element gets of the beam."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blond_ws import _arrays
from blond_ws._objects import class_for
from blond_ws._runtime import guarded

if TYPE_CHECKING:
    from blond_ws.api import RingState


def _assign(name: str, coordinates: NDArray[np.float64], values: ArrayLike) -> None:
    """Refuses None and complex numbers, of which `coordinates[:] = values` would make NaN and real parts."""
    try:
        np.copyto(coordinates, _arrays.unmasked(values))
    except TypeError as error:
        raise TypeError(f"block.{name} takes real numbers: {error}.") from None


class ParticleBlock:
    """Consecutive macroparticles of one bunch, which an element changes in place. A lost one reads NaN."""

    __slots__ = ("_delta_e", "_delta_t", "_lent")

    def __init__(self, lent: Any) -> None:
        self._lent = lent
        coordinates = np.frombuffer(lent.Coordinates)
        count = len(coordinates) // 2
        self._delta_t = coordinates[:count]
        self._delta_e = coordinates[count:]

    @property
    def delta_t(self) -> NDArray[np.float64]:
        """The arrival times Δt in s."""
        return self._delta_t

    @delta_t.setter
    def delta_t(self, values: ArrayLike) -> None:
        _assign("delta_t", self._delta_t, values)

    @property
    def delta_e(self) -> NDArray[np.float64]:
        """The energies ΔE in eV."""
        return self._delta_e

    @delta_e.setter
    def delta_e(self, values: ArrayLike) -> None:
        _assign("delta_e", self._delta_e, values)

    @property
    def ring(self) -> "RingState":
        """The design particle at the start of this turn."""
        handle = guarded(self._lent.get_Ring)
        state: RingState = class_for(handle.GetType())._of(handle)
        return state

    @property
    def turn(self) -> int:
        """The number of turns made before this one."""
        return int(guarded(self._lent.get_Turn))

    @property
    def bunch(self) -> int:
        """The number of the bunch."""
        return int(guarded(self._lent.get_Bunch))

    @property
    def first_id(self) -> int:
        """The index in the whole beam of the block's first particle."""
        return int(guarded(self._lent.get_FirstId))

    def lose(self, index: Any) -> None:
        """Loses the particles that a NumPy index picks, such as a mask. They count in the column `lost_element`."""
        picked = np.atleast_1d(np.arange(len(self._delta_t), dtype=np.int64)[index])
        if picked.size > 0:
            guarded(self._lent.Lose, _arrays.to_dotnet(picked))
            self._delta_t[picked] = np.nan
            self._delta_e[picked] = np.nan

    def normal(self, *, draw: int = 0) -> NDArray[np.float64]:
        """A standard normal number for each particle, the same on any number of threads.

        Each element and turn has its own. `draw`, from 0 to 255, gives several independent sets in one passage.
        """
        return _arrays.to_numpy(guarded(self._lent.Normals, draw))
