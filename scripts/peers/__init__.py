"""Other solvers for the public lot-sizing instances and for plants. Each runs in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import bsp

from .lots import Outcome

PEERS = {"HiGHS": "highs", "CP-SAT": "cp_sat", "didppy CABS": "didp", "Annealing": "annealing"}
PLANT_PEERS = {"`cp`": "cp_plant", "didppy": "didp_plant"}
_HINTED_PEERS = {"PyJobShop": "pyjobshop_model", "PyVRP": "pyvrp_model"}
_GRACE = 60  # seconds for imports, compiling and the model, none of which count
_PLANT_GRACE = 300  # PyJobShop makes a variable for each pair of jobs


def _answer(arguments: list[str], seconds: float) -> tuple[int | None, Any]:
    """Run a module. Its exit status, or None if it had to be killed; and the JSON that it printed last."""
    line, folder = [sys.executable, "-m", *arguments], Path(__file__).parent.parent
    with subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            printed = process.communicate(timeout=seconds)[0]
        except subprocess.TimeoutExpired:
            return None, None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    return process.returncode, None if process.returncode else json.loads(printed.splitlines()[-1])


def _failure(peer: str, path: Path) -> bsp.InputError:
    return bsp.InputError(f'{peer} failed on {path}. The peers need  pip install ".[peers]"')


def run_from_hint(
    peer: str, path: Path, hint: Path, seconds: float, threads: int
) -> tuple[bsp.Verdict | None, str]:
    """Our checker's verdict on the peer's plan if it has one, and how it ended."""
    arguments = [
        f"peers.{_HINTED_PEERS[peer]}",
        *map(str, (path.resolve(), hint.resolve(), seconds, threads)),
    ]
    status, answer = _answer(arguments, seconds + _PLANT_GRACE)
    if status is None:
        return None, "it would not stop"
    if status < 0:  # CP-SAT aborts when it gets no more memory
        return None, f"ended by {signal.Signals(-status).name}"
    if status:
        raise _failure(peer, path)
    return None if answer[1] is None else _checked(peer, path, answer[1]), answer[0]


def _checked(peer: str, path: Path, rows: Any) -> bsp.Verdict:
    if not (verdict := bsp.check(bsp.read(path), rows)):
        raise bsp.InputError(f"{path}: the plan of {peer} breaks a rule: {verdict.violations[0]}")
    return verdict


def run(peer: str, path: Path, seconds: float, threads: int) -> Outcome:
    """The peer's plan is priced by our checker. A peer that will not stop is killed, and has nothing."""
    arguments = ["peers", (PEERS | PLANT_PEERS)[peer], str(path.resolve()), str(seconds), str(threads)]
    status, answer = _answer(arguments, seconds + _GRACE)
    if status is None:
        return Outcome(seconds)
    if status:
        raise _failure(peer, path)
    outcome = Outcome(**answer)
    if outcome.periods is not None:
        outcome.cost = _price(bsp.read(path), outcome.periods)
    if outcome.rows is not None:
        outcome.cost = _checked(peer, path, outcome.rows).cost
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
