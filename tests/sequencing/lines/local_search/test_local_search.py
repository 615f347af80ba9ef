import math
import random
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.lines.local_search import parts
from bsp._sequencing.lines.local_search.driver import LocalSearch
from bsp._sequencing.lines.preparation import prepare
from bsp._sequencing.lines.ticks import Sequences
from bsp.generate import order_book
from tests.conftest import SEEDS, press_ctrl_c
from tests.sequencing.lines.oracle import in_free_order, optimum, tiny_plant
from tests.sequencing.machine.oracle import by_time_steps, random_problem


def search(problem, iterations, threads=1, **settings):
    return bsp.solve(problem, "local-search", None, threads, options={"iterations": iterations}, **settings)


@pytest.mark.parametrize(
    ("make", "oracle"),
    [
        (tiny_plant, optimum),
        (lambda seed: tiny_plant(seed).with_objective("makespan"), optimum),
        (lambda seed: random_problem(seed, idle="keep"), by_time_steps),
        (lambda seed: random_problem(seed, idle="reset"), by_time_steps),
        (lambda seed: in_free_order(random_problem(seed, jobs=6, idle="reset")), optimum),
    ],
    ids=["plant", "makespan", "keep", "reset", "reset in free order"],
)
def test_plans_are_valid_and_nearly_always_optimal(make, oracle):
    missed = []
    for seed in range(SEEDS // 3):
        problem = make(seed)
        result, best = search(problem, 20_000), oracle(problem)
        if best is None:
            assert result.cost is None
            continue
        assert result.bound <= best + 1e-9
        if result.cost is not None:
            assert bsp.check(problem, result).valid
            assert result.cost >= best - 1e-9
        if result.cost != pytest.approx(best):
            missed.append(seed)
    assert len(missed) <= SEEDS // 40


def planted(seed, lines, count, slack):
    """Jobs whose deadlines are the ends of a plan without a pause, and a little more."""
    rng, jobs = random.Random(seed), []
    table = [[0 if g == i else rng.randint(2, 9) for i in range(5)] for g in range(5)]
    for _ in range(lines):
        time, family = 0, rng.randrange(5)
        for _ in range(count // lines):
            before, family = family, rng.choice([family, rng.randrange(5)])
            time += table[before][family] + (duration := rng.randint(1, 9))
            jobs.append(bsp.Job(family, duration, time + rng.randint(0, slack), 1))
    return bsp.Problem(list("ABCDE"), jobs, table, table, lines=[f"L{k}" for k in range(lines)])


@pytest.mark.parametrize(
    "shape",
    [
        (1, 1, 40, 4),
        (1, 3, 45, 15),
        (2, 3, 45, 4),
        (0, 2, 150, 4),
        (0, 1, 40, 15),
        (1, 2, 150, 4),
    ],
)
def test_a_first_plan_is_found_where_deadlines_are_tight(shape):
    assert search(planted(*shape), 1_000_000, objective="feasibility").status == "optimal"


def shuffled(plant, seed):
    rng = np.random.default_rng(seed)
    order = rng.permutation(len(plant.families))
    return bsp.Problem(
        [plant.families[i] for i in order],
        [plant.jobs[k] for k in rng.permutation(len(plant.jobs))],
        plant.setup_time[np.ix_(order, order)],
        plant.setup_cost[np.ix_(order, order)],
        lines=plant.lines[::-1],
    )


@pytest.mark.parametrize(("lines", "orders", "threads"), [(2, 9, 1), (3, 40, 2), (2, 260, 2), (5, 260, 2)])
def test_a_run_is_repeatable_whatever_the_order_of_the_rows(lines, orders, threads):
    plant = order_book(lines=lines, orders=orders, optional=0.2)
    results = [search(each, 60_000, threads, seed=3) for each in (plant, plant, shuffled(plant, 1))]
    plans = [sorted((row["job"], row["line"], row["end"]) for row in each.schedule) for each in results]
    assert plans[0]
    assert plans[0] == plans[1] == plans[2]


@pytest.mark.parametrize(("lines", "whole_lines"), [(1, True), (3, True), (8, True), (8, False)])
@pytest.mark.parametrize("threads", [2, 3])
def test_parts_keep_every_job(lines, whole_lines, threads):
    best = prepare(order_book(lines=lines, orders=50, optional=0.5, load=1.5), Run())
    plan, rng = LocalSearch(best).plan, np.random.default_rng(0)
    for _ in range(10):
        before = parts.split(best.ticks, plan, threads, rng, whole_lines)
        same = parts.join(before, before)
        assert (same.jobs[: plan.first[-1]] == plan.jobs[: plan.first[-1]]).all()
        after = []
        for part in before:
            jobs = part.plan.jobs.copy()
            free = [
                k for first, span in zip(plan.first, part.free, strict=True) for k in range(*first + span)
            ]
            jobs[free] = rng.permutation(jobs[free])
            after.append(replace(part, plan=Sequences(jobs, plan.first, plan.ends)))
        joined = parts.join(before, after)
        assert sorted(joined.jobs) == list(range(50))
        assert (joined.jobs != same.jobs).any()


@pytest.mark.parametrize("shape", [{"optional": 0.3}, {"lines": 1, "shifts": False, "deadlines": True}])
def test_a_start_is_never_made_worse(shape):
    book = order_book(orders=60, **shape)
    first = search(book, 100_000)
    assert search(book, 1).cost != first.cost
    assert search(book, 1, start=first).cost <= first.cost


def annealed(problem, moves, ruins=True):
    with closing(LocalSearch(prepare(problem, Run(threads=1, time_limit=math.inf)))) as local:
        local.scales.ruins = ruins
        for _ in local.rounds(moves):
            pass
    return local


def test_ruin_and_recreate_beats_the_simple_moves_on_a_large_book():
    book = order_book(lines=6, families=100, orders=600, days=14)
    assert annealed(book, 1_000_000).best.cost < 0.98 * annealed(book, 1_000_000, ruins=False).best.cost


def test_the_population_fills_though_each_cycle_starts_from_the_best_plan():
    assert annealed(order_book(families=30, orders=40, load=0.9), 900_000)._population.full


def test_a_plan_that_stays_invalid_goes_back_to_the_best():
    local = annealed(order_book(deadlines=True), 1000)
    stuck, local._invalid_rounds = replace(local.plan), [0]
    assert local._revert_if_stuck([stuck], [None], [None])[0] is stuck
    assert local._revert_if_stuck([stuck], [None], [None])[0] is local.best.plan


def test_auto_proves_an_optimal_start():
    for seed in range(SEEDS // 4):
        if (first := bsp.solve(plant := tiny_plant(seed))).cost is not None:
            again = bsp.solve(plant, start=first)
            assert (again.status, again.cost) == ("optimal", first.cost)


@pytest.mark.parametrize("method", ["auto", "local-search"])
def test_a_limit_leaves_a_plan(method):
    plant = order_book(orders=200)
    pressed = bsp.solve(plant, method, None, progress=press_ctrl_c())
    assert (pressed.status, pressed.stopped) == ("feasible", "interrupt")
    for seconds in (0, 0.1):
        result = bsp.solve(plant, method, seconds)
        assert (result.status, result.stopped) == ("feasible", "time")


def test_ctrl_c_is_heard_while_a_large_plant_is_prepared():
    jobs = [bsp.Job("A", 1, due=k, late_cost=1) for k in range(5000)]
    plant = bsp.Problem(["A"], jobs, lines=[f"L{k}" for k in range(50)])
    result = bsp.solve(plant, progress=press_ctrl_c(lambda _: True))
    assert (result.status, result.stopped, result.stats) == ("unknown", "interrupt", {})


@pytest.mark.parametrize("method", ["auto", "beam"])
def test_on_an_order_book_only_auto_feeds_the_beam(method):
    book, reports = order_book(lines=1, orders=100, days=14, shifts=False, deadlines=True), []

    def sixth_report(state):
        reports.append(state)
        return sum(each.cost is not None for each in reports) > 5

    result = bsp.solve(book, method, progress=press_ctrl_c(sixth_report))
    assert ("iterations" in result.stats) == (method == "auto")
