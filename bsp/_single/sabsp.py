"""SABSP, the depth-first branch and bound of Jordan and Drexl (1997)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from .._archive import Archive
from .._core import DepthFirst
from .._run import Run
from .._timings import Timings
from ..rules import Rule
from .incumbent import Incumbent
from .problem import Problem
from .ticks import Ticks


def solve(
    problem: Problem,
    run: Run,
    *,
    rules: Sequence[Rule] = (),
    feasibility_bound: bool = True,
    cost_bound: bool = True,
    regenerative: bool | Literal["always"] = True,
    theorem_5: bool = True,
    theorem_6: bool = True,
    printed: bool = False,
) -> None:
    best = Incumbent.prepare(problem, run)
    if best is None:
        return
    ticks = best.ticks
    clings = ticks.clings.copy()
    if regenerative is not True or printed:
        clings[:] = regenerative == "always" or (regenerative and _equal_holding_costs(ticks))
        clings[ticks.first[1:][ticks.used] - 1] = False
    exact = not printed and not (clings & ~ticks.clings).any()
    ticks.clings[:] = clings  # in place, as the model has borrowed the array
    best.raise_bound(ticks.least_cost.sum())

    archive = Archive(best.model, best.watch, rules, theorem_5, theorem_6, printed)
    search = DepthFirst(Timings(best.model, best.watch, printed), archive, feasibility_bound, cost_bound)
    while not best.finished and (moves := search.next_plan(best.cutoff)) is not None:
        best.offer(moves)
    run.stats.update(search.counters, table_size=archive.size)
    if search.complete:
        run.proved = run.proved or exact
    elif not best.finished:
        run.stopped = "memory"


def _equal_holding_costs(ticks: Ticks) -> bool:
    longest = ticks.duration.argmax()
    weight, duration = ticks.weight[longest], float(ticks.duration[longest])
    return bool(np.allclose(ticks.weight * duration, weight * ticks.duration, rtol=1e-12, atol=0))
