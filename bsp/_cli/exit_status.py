"""How a command ends. The statuses 0, 1 and 3 are answers, so no failure may end with one of them.

Python, Typer and Rich each exit with 1 on some failure of their own; all of those are turned away here.
"""

import errno
import io
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from typer import Exit

from .. import __version__
from .._base.errors import InputError
from .._base.words import printable

_ANSWERS = (0, 1, 3)
_BAD_INPUT = 2
_BUG, _NO_MEMORY, _CANNOT_WRITE = 70, 71, 74  # as in sysexits.h
_INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


class _OutputLost(BaseException):
    """Ends a command whose output goes nowhere. It is no OSError, so that Typer and Rich let it pass."""


class _WatchedStream:
    """A standard stream that remembers a failed write. If it is `essential`, that also ends the command."""

    def __init__(self, stream: TextIO | None, essential: bool) -> None:
        # Python gives None for a closed stream, and drops what is printed to it. Writing to this one fails.
        self._stream = stream or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", errors="backslashreplace")
        self._essential = essential
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self.error = error
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # or the flush at exit fails again
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._essential:
                raise _OutputLost from error


def exit_status(command: Callable[[], None]) -> int:
    """Run a Typer application, report its failure if it fails, and return the status to exit with."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    output, errors = _WatchedStream(sys.stdout, essential=True), _WatchedStream(sys.stderr, essential=False)
    with redirect_stdout(cast(TextIO, output)), redirect_stderr(cast(TextIO, errors)):
        status = _status_of(command)
        flushed = _status_of(output.flush)
        if output.error and not isinstance(output.error, BrokenPipeError):
            _say(f"standard output cannot be written: {output.error.strerror}")
        errors.flush()
    if status not in _ANSWERS:
        return status
    lost = output.error or errors.error
    return _status_of_lost_output(lost) if lost else flushed or status


def _status_of(action: Callable[[], None]) -> int:
    try:
        action()
    except SystemExit as stop:
        # Typer exits while it handles a command's `Exit` or a usage error, but also on any EOFError or EPIPE.
        if isinstance(stop.__context__, Exit) or stop.code == _BAD_INPUT:
            return int(stop.code or 0)
        return report_failure(stop)
    except BaseException as error:  # a panic in a Rust library is no Exception
        return report_failure(error)
    return 0


def _status_of_lost_output(error: BaseException | None) -> int:
    return CLOSED_PIPE if isinstance(error, BrokenPipeError) else _CANNOT_WRITE


def report_failure(error: BaseException) -> int:
    """Say what went wrong, and return its status."""
    code = error.errno if isinstance(error, OSError) else None
    if isinstance(error, _OutputLost):
        return _status_of_lost_output(error.__cause__)
    if isinstance(error, KeyboardInterrupt):
        return _INTERRUPTED
    if isinstance(error, InputError):
        _say(str(error))
        return _BAD_INPUT
    if isinstance(error, MemoryError) or code == errno.ENOMEM:
        traceback.clear_frames(error.__traceback__)  # frees what the command held
        _say("out of memory")
        return _NO_MEMORY
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        _say(f"a file cannot be written: {os.strerror(code)}")
        return _CANNOT_WRITE
    with suppress(MemoryError):
        traceback.print_exception(error)
    if isinstance(error, ImportError):
        _say("the installation is broken; install bsp again")
    else:
        _say(f"this is a bug in bsp {__version__}; please report it, with the traceback above and your input")
    return _BUG


def _say(message: str) -> None:
    with suppress(MemoryError):
        print(f"bsp: error: {printable(message)}", file=sys.stderr)
