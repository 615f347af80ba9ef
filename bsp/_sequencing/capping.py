"""Keep huge earliness weights from swamping the other costs.

The engine for lines works out a job's holding cost as a difference of amounts as large as its weight times
its date, so the other costs lose digits. Where that matters, the search begins again with the largest weights
capped. No plan costs more for that, so every bound stays true. A cheapest plan seldom pays such a weight,
and is then the cheapest at the true weights too.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.run import PRECISION, ROUNDING_HIDES_PROOF, Run
from .lines.ticks import PlantTicks
from .model.checker import check
from .model.problem import Problem
from .model.tolerance import holding_noise, negligible_cost

_ROOM = 4  # the plans may get so many times cheaper before the weights are capped again
_STEP_SHARE = 0.01  # of the costs' common unit: less noise than this cannot mix two costs up


def search_with_caps(problem: Problem, run: Run, search: Callable[[Problem], None]) -> None:
    """`search` reports to `run`, which ends it at a plan so cheap that rounding could matter."""
    capped, plans = problem, []
    run.harmless_noise = negligible = negligible_cost(problem)
    while True:
        run.cost_noise = float(holding_noise(capped).sum())
        if not run.swamped:
            search(capped)
        if run.plan is None or (capped is problem and not run.swamped):
            return
        plans.append(check(problem, run.plan()))
        if not run.swamped:
            break
        if capped is problem and run.cost_noise <= _STEP_SHARE * PlantTicks(problem).objective_step:
            run.harmless_noise = run.cost_noise
        else:
            capped = _capped(problem, max(PRECISION * run.cost, negligible) / _ROOM)
        run.restart(check(capped, plans[-1].schedule))
    proved, bound = run.proved, run.cost if run.proved else run.bound
    run.restart(min(plans, key=lambda plan: plan.cost))
    run.raise_bound(min(bound, run.cost))
    if proved and run.cost <= bound * (1 + PRECISION) + negligible:
        run.prove(run.cost)
    elif proved:
        run.reason = ROUNDING_HIDES_PROOF


def _capped(problem: Problem, total: float) -> Problem:
    """With the largest weights cut until their noise is at one level, and adds up to `total` for all jobs."""
    amounts = holding_noise(problem)
    smaller = np.append(0, np.cumsum(np.sort(amounts))[:-1])
    level = float(((total - smaller) / np.arange(len(amounts), 0, -1)).max())
    jobs = [
        replace(job, weight=_first_digit(weight * level / amount)) if amount > level else job
        for job, weight, amount in zip(
            problem.jobs, problem._columns.weight.tolist(), amounts.tolist(), strict=True
        )
    ]
    return problem._with(jobs=tuple(jobs))


def _first_digit(weight: float) -> float:
    """Rounded down, so that the costs keep a common unit."""
    digits, exponent = f"{weight:e}".split("e")
    return float(f"{math.floor(float(digits))}e{exponent}")
