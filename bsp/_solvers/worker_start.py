"""The worker's main program. It loads the bsp that it belongs to, and libraries from the parent's folders."""

import pickle
import signal
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

if __name__ == "__main__":
    # A service manager signals all processes, and so does a console on Windows. The parent ends this one.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    sys.path[:] = pickle.load(sys.stdin.buffer)
    spec = PathFinder.find_spec("bsp", [str(Path(__file__).parents[2])])
    assert spec and spec.loader
    spec.loader.exec_module(sys.modules.setdefault("bsp", module_from_spec(spec)))
    import_module("bsp._solvers.worker_loop").serve()
