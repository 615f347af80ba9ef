"""Other solvers for the public lot-sizing instances. Each runs in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import bsp

from .lots import Outcome

PEERS = {"HiGHS": "highs", "CP-SAT": "cp_sat", "didppy CABS": "didp", "Annealing": "annealing"}
_GRACE = 60  # seconds for imports, compiling and the model, none of which count


def run(peer: str, path: Path, seconds: float, threads: int) -> Outcome:
    """The peer's plan is priced by our checker. A peer that will not stop is killed, and has nothing."""
    line = [sys.executable, "-m", "peers", PEERS[peer], str(path.resolve()), str(seconds), str(threads)]
    folder = Path(__file__).parent.parent
    with subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            printed = process.communicate(timeout=seconds + _GRACE)[0]
        except subprocess.TimeoutExpired:
            return Outcome(seconds)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        raise bsp.InputError(f'{peer} failed on {path}. The peers need  pip install ".[peers]"')
    outcome = Outcome(**json.loads(printed.splitlines()[-1]))
    if outcome.periods is not None:
        outcome.cost = _price(bsp.read(path), outcome.periods)
    return outcome


def _price(problem: object, periods: list[int]) -> float | None:
    assert isinstance(problem, bsp.Problem)
    by_deadline = sorted(problem.jobs, key=lambda job: job.deadline)
    waiting = [iter([job.name for job in by_deadline if job.family == f.name]) for f in problem.families]
    rows = [
        {"job": next(waiting[i], "none"), "start": t, "end": t + 1} for t, i in enumerate(periods) if i >= 0
    ]
    verdict = bsp.check(problem, rows)
    return verdict.cost if verdict.valid else None
