"""Ctrl-C, and the signals that act as it does: those of `kill` and of a terminal that is closed."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .run import Run, handlers_replaced

_PATIENCE = 10  # seconds after a first signal, from which on another is raised, since something is stuck
_held: list[float] = []
"""When each signal came."""


@contextmanager
def signals_as_ctrl_c() -> Iterator[None]:
    with handlers_replaced(signal.SIG_DFL, signal.default_int_handler):
        yield


@contextmanager
def children_deaf_to_hangup() -> Iterator[None]:
    """Processes that are started inside outlive the terminal, until their parent ends them."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])  # they inherit the mask
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def signals_held() -> Iterator[None]:
    """They end a search as a limit does, and interrupt nothing, so that its plan is checked and saved."""
    try:
        with handlers_replaced(signal.default_int_handler, _hold):
            yield
    finally:
        _held.clear()


def _hold(*_: object) -> None:
    _held.append(time.monotonic())
    if _held[-1] - _held[0] > _PATIENCE:
        raise KeyboardInterrupt


def stop_at_held_signal(run: Run) -> None:
    if _held:
        run.stop()
