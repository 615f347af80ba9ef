"""The dominance of swaps within a family, and the lines' networks on several threads."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

import bsp
from bsp._base.limits import Limits
from bsp._base.run import Run
from bsp._sequencing.lines.incumbent import PlantIncumbent
from bsp._sequencing.lines.prove.cut_pool import CutPool
from bsp._sequencing.lines.prove.grid import Periods
from bsp._sequencing.lines.prove.relaxation import Multipliers, PlantRelaxation
from bsp._sequencing.lines.prove.relaxed import Horizon, RelaxedPlant
from bsp._sequencing.lines.prove.threads import LineThreads
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import optimum, random_table


@cache
def batches(seed):
    """Few families, with breaks and releases. Weights are often in step with durations, so that swaps tie."""
    rng = random.Random(seed)
    size, ties, late = rng.choice([1, 1, 2]), rng.random() < 0.5, rng.choice([2, 9])

    def job(k):
        duration, due = rng.randint(seed % 5 > 0, 5), rng.choice([rng.randint(0, 30), 12, 24])
        weight = 0.1 * duration if ties else rng.randint(0, 3)
        deadline = due + rng.randint(3, 20) if rng.random() < 0.2 else None
        release, late_cost = rng.choice([0, 0, rng.randint(0, 15)]), rng.randint(0, late)
        return bsp.Job(k % size, duration, deadline, weight, release=release, due=due, late_cost=late_cost)

    starts = sorted(rng.sample(range(2, 34, 4), rng.choice([0, 1, 3])))
    breaks = tuple((start, start + rng.randint(1, 3)) for start in starts)
    problem = bsp.Problem(
        [f"F{i}" for i in range(size)],
        map(job, range(rng.randint(3, 6))),
        random_table(rng, size, 3),
        random_table(rng, size, 5),
        lines=[bsp.Line(name, breaks=breaks) for name in "AB"[: rng.choice([1, 1, 1, 2])]],
        over_breaks=rng.choice(["pause", "pause", "never"]),
        family_order="free",
    )
    return problem, optimum(problem)


def bound_of(problem, scale, swaps=True, threads=None):
    best = PlantIncumbent(problem, Run())
    ticks = best.ticks
    plant = RelaxedPlant(ticks, ticks.family, Horizon(ticks.horizon, ticks.horizon), 1e9, None, True)
    plant.swaps &= swaps
    start = Multipliers(np.zeros(len(ticks.family)), CutPool(Periods(plant, 2), ticks.family))
    relaxation = PlantRelaxation(plant, best.view, start, best.limits, threads)
    for temperature in scale * np.geomspace(0.3, 0.002, 10):
        relaxation.improve(temperature)
        relaxation.evaluate()
    return ticks.in_costs(relaxation.best.bound)


@pytest.mark.parametrize("cell", [1, 2, 3])
def test_swaps_raise_the_bound_but_never_above_the_optimum(cell, monkeypatch):
    monkeypatch.setattr(RelaxedPlant, "_cell_size", lambda *_: cell)
    tight = raised = 0
    for seed in range(SEEDS // cell):
        problem, cost = batches(seed)
        if cost is not None:
            bound = bound_of(problem, cost / 4 + 1)
            assert bound <= cost + 1e-9, seed
            tight += bound > 0.99 * cost
            raised += seed < 30 and bound > bound_of(problem, cost / 4 + 1, swaps=False) + 0.01 * cost
    assert cell > 1 or (tight > SEEDS // 3 and raised)


def test_helpers_leave_the_bound_as_it_is():
    problem = bsp.generate.order_book(lines=3, families=4, orders=12, days=2, load=0.3)
    with ThreadPoolExecutor(2) as pool:
        threads = LineThreads(pool)
        threads.helpers = 2
        assert bound_of(problem, 50, threads=threads) == bound_of(problem, 50) > 0


def test_an_error_in_a_helper_reaches_the_caller():
    with ThreadPoolExecutor(1) as pool, pytest.raises(ZeroDivisionError):
        threads = LineThreads(pool)
        threads.helpers = 1
        threads.map(lambda line, _: 1 / (line - 2), 4, Limits(lambda: False, 1e9))
