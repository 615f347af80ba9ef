"""Run one peer: MODULE FILE SECONDS THREADS. The last line printed is its outcome."""

import json
import sys
from importlib import import_module

from .lots import Lots

if __name__ == "__main__":
    module, path, seconds, threads = sys.argv[1:]
    outcome = import_module(f"peers.{module}").solve(Lots.read(path), float(seconds), int(threads))
    print("\n" + json.dumps(vars(outcome)))
