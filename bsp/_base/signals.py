"""Ctrl-C, and the signals that act as it does: those of `kill` and of a terminal that is closed."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .run import STOP_SIGNALS, Run

_PATIENCE = 10  # seconds after a first signal, from which on another is raised, since something is stuck
_held: list[float] = []
"""When each signal came."""


@contextmanager
def _replacing(old: Any, new: Any) -> Iterator[None]:
    """Any other handler stays, such as the one by which `nohup` ignores a signal."""
    may_set = threading.current_thread() is threading.main_thread()
    replaced = [each for each in STOP_SIGNALS if may_set and signal.getsignal(each) is old]
    for each in replaced:
        signal.signal(each, new)
    try:
        yield
    finally:
        for each in replaced:
            signal.signal(each, old)


@contextmanager
def signals_as_ctrl_c() -> Iterator[None]:
    with _replacing(signal.SIG_DFL, signal.default_int_handler):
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
        with _replacing(signal.default_int_handler, _hold):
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
