"""Solve a model on HiGHS, through SciPy, without taking its word for anything. For use in a worker."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from .._fields import Floats
from .._run import Run
from .model import LinearModel

Accept = Callable[[Floats], object]
"""Works out the exact plan behind a solution, and offers it to the run."""
TOLERANCE = 1e-7  # of a cost


def minimise(model: LinearModel, run: Run, accept: Accept, confirm: bool = True) -> tuple[float, bool]:
    """A lower bound on the model, and whether the search has shown that nothing in it beats the run's plan.

    A solution that is good only through the solver's tolerances is cut off, and the search repeated.
    HiGHS has returned wrong optima, mostly from presolve. With `confirm`, a second search without presolve
    tries to refute each proof, for up to twice the time that the proof took.
    """
    bound = 0.0
    while not run.over():
        began = run.seconds
        found = _search(model, run, accept, math.inf, presolve=True)
        if confirm and found.proved:
            cost, second = (
                run.cost,
                _search(model, run, accept, 2 * (run.seconds - began) + 1, presolve=False),
            )
            if run.cost < cost * (1 - TOLERANCE) or found.bound > run.cost * (1 + TOLERANCE) + TOLERANCE:
                found = second
        if found.bound <= run.cost * (1 + TOLERANCE) + TOLERANCE or found.proved:
            bound = max(bound, found.bound * (1 - 10 * TOLERANCE))
        if not found.proved:
            run.stopped = run.stopped or ("time" if found.timed_out else "solver")
        elif found.solution is None or run.cost <= found.bound + found.noise:
            return min(bound, run.cost), True
        else:
            model.forbid(found.solution)
    return bound, False


class _Outcome:
    def __init__(self, result: Any, scale: float) -> None:
        self.solution: Floats | None = result.x
        self.proved, self.timed_out = result.status in (0, 2), result.status == 1
        bound = result.fun if result.status == 0 else getattr(result, "mip_dual_bound", None)
        self.bound: float = math.inf if result.status == 2 else max(0, bound or 0) * scale
        self.noise = TOLERANCE * (self.bound + 10 * scale)


def _search(model: LinearModel, run: Run, accept: Accept, seconds: float, presolve: bool) -> _Outcome:
    from scipy.optimize import Bounds, LinearConstraint, milp

    columns, rows = model.columns, model.rows
    costs = columns["cost"]
    sizes = np.abs(costs[costs != 0])
    scale = 2.0 ** round(math.log2(max(sizes.min(), sizes.max() / 1e6))) if len(sizes) else 1.0
    constraints = LinearConstraint(model.matrix(), rows["low"], rows["high"]) if rows.count else None
    with warnings.catch_warnings(), _overheard(run, accept, scale):
        warnings.simplefilter("ignore")  # SciPy warns of the options that it passes on unread
        options = {
            "time_limit": max(min(run.time_limit - run.seconds, seconds), 0.001),
            "presolve": presolve,
            "mip_rel_gap": 0,
            "random_seed": (run.seed + (not presolve)) % 2**31,
        }
        bounds = Bounds(columns["low"], columns["high"])
        result = milp(
            costs / scale,
            integrality=columns["integer"],
            bounds=bounds,
            constraints=constraints,
            options=options,
        )
    if result.x is not None:
        accept(result.x)
    run.stats["nodes"] = run.stats.get("nodes", 0) + int(getattr(result, "mip_node_count", 0) or 0)
    return _Outcome(result, scale)


@contextmanager
def _overheard(run: Run, accept: Accept, scale: float) -> Iterator[None]:
    """Hear of solutions and bounds as they come, so that they show as progress and survive Ctrl-C.

    `milp` has no callback, so this reaches into SciPy. Where that fails, they come at the end alone.
    """
    try:
        from scipy.optimize._highspy import _core

        plain, improved = _core._Highs, _core.cb.kCallbackMipImprovingSolution
        events = improved, _core.cb.kCallbackMipInterrupt
    except (ImportError, AttributeError):
        yield
        return
    next_report = 0.0

    def hear(event: int, _message: str, output: Any, *_: object) -> None:
        nonlocal next_report
        with suppress(AttributeError, TypeError, IndexError):
            if event == int(improved):
                accept(np.array(output.mip_solution))
            if run.seconds > next_report and 0 < output.mip_dual_bound * scale < run.cost:
                next_report = run.seconds + 0.1
                run.raise_bound(output.mip_dual_bound * scale * (1 - 10 * TOLERANCE))

    def listening() -> Any:
        solver = plain()
        with suppress(AttributeError, TypeError):
            solver.setCallback(hear, None)
            for event in events:
                solver.startCallback(event)
        return solver

    _core._Highs = listening
    try:
        yield
    finally:
        _core._Highs = plain
