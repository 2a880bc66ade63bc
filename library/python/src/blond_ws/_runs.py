"""Progress and Ctrl+C during a run."""

import multiprocessing
import signal
import sys
import threading
import time
from types import FrameType
from typing import Any

from blond_ws._errors import give_warnings

_SECONDS_WITHOUT_BAR = 1


class RunWatch:
    """Follows one run. The library calls it between two turns, where an exception leaves the simulation whole."""

    def __init__(self, turns: int) -> None:
        self._turns = turns
        self._start = time.monotonic()
        self._bar: Any = None
        self._interrupted = False

        # A KeyboardInterrupt inside a curve or an element would break off half a turn, so Ctrl+C is only noted.
        is_main_thread = threading.current_thread() is threading.main_thread()
        self._holds_interrupts = is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._holds_interrupts:
            signal.signal(signal.SIGINT, self._note_interrupt)

    def advanced(self, turns_done: int) -> None:
        self._raise_interrupt()
        give_warnings()
        if self._bar is not None:
            self._bar.update(turns_done - self._bar.n)
        elif time.monotonic() - self._start > _SECONDS_WITHOUT_BAR and _is_watched():
            from tqdm import tqdm

            self._bar = tqdm(total=self._turns, initial=turns_done, unit=" turns", leave=False)

    def ended(self) -> None:
        if self._holds_interrupts:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self._bar is not None:
            self._bar.close()
        self._raise_interrupt()

    def _note_interrupt(self, number: int, frame: FrameType | None) -> None:
        # A second Ctrl+C does not wait, since the user's own function may never return.
        self._raise_interrupt()
        self._interrupted = True

    def _raise_interrupt(self) -> None:
        if self._interrupted:
            self._interrupted = False
            raise KeyboardInterrupt


def _is_watched() -> bool:
    """Whether this is the main process of a terminal or a notebook."""
    return multiprocessing.parent_process() is None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
