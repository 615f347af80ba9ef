import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import bsp
from bsp._base.run import Run
from bsp._sequencing.conflict.busiest_window import busiest_window
from bsp._sequencing.conflict.overloads import worst_overload
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import in_free_order, optimum, tiny_plant
from tests.sequencing.machine.oracle import random_problem


def test_the_busiest_window_is_the_worst_of_all():
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        release, work = rng.integers(0, 5, 8).astype(np.intp), rng.integers(0, 9, 8).astype(float)
        to_release, to_deadline = np.sort(rng.random(5) * 20), np.sort(rng.random(8) * 30)
        excess = {
            (first, last): work[: last + 1] @ (release[: last + 1] >= first)
            - to_deadline[last]
            + to_release[first]
            for last in range(8)
            for first in release[: last + 1]
        }
        most, *window = busiest_window(release, work, to_release, to_deadline)
        assert most == pytest.approx(max(excess.values())) == excess[tuple(window)]


def test_an_overload_has_no_plan_alone_or_with_less_than_its_delay():
    found = 0
    for seed in range(8 * SEEDS):
        plant = tiny_plant(seed) if seed % 4 else in_free_order(random_problem(seed, jobs=6))
        if overload := worst_overload(plant, Run()):
            found += 1
            delay = int(overload.least_delay(plant) - 1e-6)
            jobs = tuple(replace(job, deadline=job.deadline + delay) for job in overload.jobs)
            assert optimum(plant) is None
            assert optimum(plant._with(jobs=jobs)) is None
    assert found > SEEDS // 8


def least_time(table):
    """For fractions of the jobs on their lines."""
    jobs, lines = table.shape
    loads = np.column_stack([*(np.diag(row) for row in np.nan_to_num(table)), -np.ones(lines)])
    whole = np.column_stack([np.kron(np.eye(jobs), np.ones(lines)), np.zeros(jobs)])
    bounds = [(0, 0 if np.isnan(time) else 1) for time in table.ravel()] + [(0, None)]
    return linprog(np.eye(len(bounds))[-1], loads, np.zeros(lines), whole, np.ones(jobs), bounds).fun


@pytest.mark.parametrize("speeds", ["equal", "by line", "by job"])
def test_any_set_of_lines_is_found_that_a_linear_program_finds(speeds):
    for seed in range(SEEDS // 2):
        rng, names = np.random.default_rng(seed), [f"L{k}" for k in range(8)]
        pace = {"equal": 1, "by line": rng.uniform(1, 3, 8), "by job": rng.uniform(1, 3, (80, 8))}[speeds]
        table, able = rng.integers(5, 15, (80, 1)) * pace * np.ones(8), np.zeros((80, 8), bool)
        for row in able:
            row[rng.choice(rng.choice([5, 5, 5, 8]), 2, replace=False)] = True
        table[~able] = np.nan
        least = least_time(table)
        durations = [{names[k]: row[k] for k in np.flatnonzero(row > 0)} for row in table]
        others = [bsp.Job("A", 3, 20 * k + 600, release=20 * k) for k in range(50)]
        for share, is_overload in ((0.998, True), (1.001, False)):
            jobs = [bsp.Job("A", each, 300 + share * least, release=300) for each in durations]
            plant = bsp.Problem(["A"], jobs + others, lines=names)
            assert (worst_overload(plant, Run()) is not None) == is_overload


def test_sixteen_orders_overload_their_only_line():
    jobs = [bsp.Job("A", {"L2": 100}, 1450) for _ in range(16)]
    optional = bsp.Job("A", {"L2": 100}, 1450, skip_cost=1)
    result = bsp.solve(bsp.Problem(["A"], [*jobs, optional, bsp.Job("A", 5, 1450)], lines=["L1", "L2"]))
    assert result.status == "infeasible"
    assert result.conflict == bsp.Conflict(
        jobs=tuple(f"J{k + 1}" for k in range(16)), shortfall=150, exact=True
    )
    assert "Between 0 and 1450 that is 1,600 of work, but line 'L2' has only 1,450: 150 too" in result.reason


def test_the_orders_with_most_of_the_work_are_named_first():
    rng = random.Random(0)
    jobs = [bsp.Job("A", 10, rng.randint(100, 900)) for _ in range(40)]
    jobs += [bsp.Job("B", 10, 950, name=f"rush {k}") for k in range(100)]
    result = bsp.solve(bsp.Problem(["A", "B"], jobs, [[0, 7], [7, 0]]))
    assert result.reason.startswith("Orders 'rush 0', 'rush 1'")
    assert "1,400 of work and at least 7 of changeovers, but the machine has only 950" in result.reason
    assert result.conflict.shortfall == 457
