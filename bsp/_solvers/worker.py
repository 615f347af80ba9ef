"""Run a method in a process of its own.

Outside solvers can overrun their time limit, ignore Ctrl-C, print, crash, or clash with each other's
libraries. In a worker, none of that reaches the user: its findings stream back, and it can be killed.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from .._base.errors import InputError
from .._base.run import Run

_GRACE = 0.7  # seconds past the limit in which a solver may still hand in its last bound
_SERVER = Path(__file__).with_name("worker_start.py")
_idle: dict[tuple[int, str], list["_Worker"]] = {}


def _library_folders() -> list[str]:
    """`sys.path` without the user's own folders, where a file may bear the name of a library's module."""
    own = {Path.cwd(), Path(sys.argv[0] if sys.argv else "").resolve().parent}
    folders = [folder for folder in sys.path if Path(folder).resolve() not in own]
    return [*folders, str(Path(np.__file__).parents[1])]  # unless the libraries are installed there


class _Worker:
    def __init__(self) -> None:
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(_SERVER)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.errors,
            start_new_session=True,  # signals are for the parent; the worker also ignores them
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": ""},
        )
        self.messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.send(_library_folders())
        threading.Thread(target=self._listen, args=[self.process.stdout], daemon=True).start()

    def send(self, message: object) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):  # the listener reports a worker that has gone
            self.process.stdin.write(pickle.dumps(message))
            self.process.stdin.flush()

    def _listen(self, stream: IO[bytes]) -> None:
        with stream, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.messages.put(pickle.load(stream))
        self.messages.put(("gone", None))

    def memory(self) -> float:
        """Its resident bytes, or none if it has gone."""
        import psutil  # type: ignore[import-untyped]

        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            # In a virtual environment on Windows, python.exe only starts the real interpreter.
            children = process.children() if sys.platform == "win32" else []
            return float(sum(each.memory_info().rss for each in [process, *children]))
        return 0

    def last_words(self) -> str:
        """How a worker that has gone ended, with the last lines of its standard error."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.errors.seek(max(self.errors.seek(0, os.SEEK_END) - 600, 0))
        lines = [line.strip() for line in self.errors.read().decode(errors="replace").splitlines()]
        code = self.process.returncode or 0
        ending = f"was ended by signal {-code}" if code < 0 else f"ended with status {code}"
        return ": ".join([ending, " | ".join(filter(None, lines[-3:]))]).removesuffix(": ")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self.errors.close()
        with suppress(OSError):
            assert self.process.stdin
            self.process.stdin.close()


@atexit.register
def _kill_idle_workers() -> None:
    for (owner, _), workers in _idle.items():
        while workers and owner == os.getpid():
            workers.pop().kill()


def isolated(solver: str, method: Callable[..., None], problem: object, run: Run, **options: object) -> None:
    """Call `method(problem, run, **options)` in a worker that only ever loads this `solver`."""
    if run.over():
        return
    idle = _idle.setdefault((os.getpid(), solver), [])
    try:
        worker = idle.pop()
    except IndexError:
        worker = _Worker()
    if worker.process.poll() is not None:
        worker.kill()
        worker = _Worker()
    limits = time.time() + run.time_limit - run.seconds, run.memory, run.threads, run.seed, run.cost
    threading.Thread(target=worker.send, args=[(method, problem, limits, options)], daemon=True).start()
    finished = False
    try:
        finished = _forward_messages(worker, run, solver)
    finally:
        idle.append(worker) if finished else worker.kill()


def _forward_messages(worker: _Worker, run: Run, solver: str) -> bool:
    """Pass a worker's findings on. False if it must be killed."""
    while not run.over() or (run.stopped == "time" and run.seconds < run.time_limit + _GRACE):
        try:
            kind, content = worker.messages.get(timeout=0.03)
        except queue.Empty:
            if worker.memory() > run.memory + 2e8:  # the libraries themselves do not count
                run.stopped = "memory"
            continue
        if kind == "plan":
            run.offer(content[0], content[1].copy)
        elif kind == "bound":
            run.raise_bound(*content)
        elif kind == "done":
            run.proved, run.stopped = content[0], run.stopped or content[1]
            run.stats.update(content[2])
            run.reason = content[3]
            return True
        elif kind == "refused":
            raise InputError(content)
        elif kind == "failed":
            raise RuntimeError(f"a bug in bsp: its {solver} model failed:\n{content}")
        elif kind == "gone":
            run.stopped, run.reason = "solver", f"The process of {solver} {worker.last_words()}"
    return False
