"""Costs of very different sizes, against an exhaustive search in fractions."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest

import bsp
from bsp._base.records import set_fields
from bsp._base.run import ROUNDING_HIDES_PROOF, Run
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import rescaled
from tests.shop import oracle as shops

HORIZON = 16


def mixed_cost(rng, unit):
    return rng.choice([1e9, 1e12, 3e14, 1e15]) if rng.random() < 0.25 else rng.randint(0, 9) * unit


def mixed_problem(seed, plant):
    rng = random.Random(seed)
    unit = rng.choice([1, 0.01, 0.37])
    jobs = [
        bsp.Job(rng.randrange(3), rng.randint(1, 3), rng.randint(6, HORIZON), mixed_cost(rng, unit))
        for _ in range(5)
    ]
    if plant:
        jobs = [
            replace(
                job,
                due=rng.randint(3, HORIZON),
                late_cost=mixed_cost(rng, unit),
                skip_cost=rng.choice([None, mixed_cost(rng, 20 * unit)]),
            )
            for job in jobs
        ]
    times = [[rng.randint(0, 2) * (g != i) for i in range(3)] for g in range(3)]
    costs = [[mixed_cost(rng, 5 * unit) * (g != i) for i in range(3)] for g in range(3)]
    return bsp.Problem(list("ABC"), jobs, times, costs)


def exact_optimum(problem):
    """Of one line: every next job, at every whole time."""
    family = ["ABC".index(job.family) for job in problem.jobs]
    in_order = sorted(range(len(family)), key=lambda j: (family[j], problem.jobs[j].deadline))
    before = dict(pairwise(reversed(in_order))) if problem.family_order == "deadline" else {}

    @cache
    def rest(left, last, free):
        skips = [problem.jobs[j].skip_cost for j in left]
        best = math.inf if None in skips else sum(map(Fraction, skips))
        for j in left:
            if before.get(j) in left and family[before[j]] == family[j]:
                continue
            job, change = problem.jobs[j], (family[j] if last is None else last, family[j])
            due = int(job.deadline if job.due is None else job.due)
            for end in range(free + int(problem.setup_time[change] + job.duration), int(job.deadline) + 1):
                own = Fraction(job.weight if end < due else job.late_cost) * abs(due - end)
                best = min(
                    best, Fraction(problem.setup_cost[change]) + own + rest(left - {j}, family[j], end)
                )
        return best

    return rest(frozenset(range(len(family))), None, 0)


def assert_true_claims(result, optimum):
    assert result.bound <= optimum * (1 + 2e-9) + 1e-7
    assert result.cost >= optimum * (1 - 2e-9) - 1e-7


@pytest.mark.parametrize(("plant", "method"), [(True, "auto"), (False, "auto"), (False, "sabsp")])
def test_claims_hold_at_any_size_of_costs_and_times(plant, method):
    for seed in range(SEEDS):
        problem = mixed_problem(seed, plant)
        if (optimum := exact_optimum(problem)) == math.inf:
            continue
        result = bsp.solve(problem, method)
        assert result.status == "optimal"
        assert_true_claims(result, optimum)
        if plant:
            assert_true_claims(bsp.solve(rescaled(problem, 2 ** (seed % 36)), work_limit=0.1), optimum)


def test_a_shop_with_huge_weights():
    for seed in range(SEEDS // 2):
        rng, shop = random.Random(seed), shops.tiny_shop(seed)
        keys = "tardiness_weight", "earliness_weight"
        lots = [replace(lot, **{key: mixed_cost(rng, 1) for key in keys}) for lot in shop.lots]
        set_fields(shop, lots=tuple(lots))
        assert_true_claims(bsp.solve(shop), shops.optimum(shop))


def far_order(weight):
    jobs = [
        bsp.Job("A", 60, 1440),
        bsp.Job("B", 61, 1440),
        bsp.Job("C", 60, None, weight, due=2419200, late_cost=1),
    ]
    return bsp.Problem(list("ABC"), jobs, None, [[0, 500, 0], [300, 0, 0], [5000, 5000, 0]])


@pytest.mark.parametrize("weight", [1e9, 1e12, 1e15])
def test_a_weight_that_no_good_plan_pays_hides_nothing(weight):
    result = bsp.solve(far_order(weight))
    assert (result.status, result.cost) == ("optimal", 300)
    assert bsp.solve(far_order(weight), start=result).cost == 300
    assert bsp.solve(far_order(weight), "local-search", options={"iterations": 1000}).cost == 300


@pytest.mark.parametrize("order", ["free", "deadline"])
def test_whole_costs_are_proved_over_a_long_horizon(order):
    result = bsp.solve(bsp.Problem(["A"], [bsp.Job("A", 1, 1e12, 1)] * 2, family_order=order))
    assert (result.status, result.cost) == ("optimal", 1)


def test_no_proof_is_claimed_if_a_capped_weight_is_paid():
    jobs = [bsp.Job("A", 1, 1e12, 1), bsp.Job("A", 1, 1e12, 1000 * math.pi)]
    result = bsp.solve(bsp.Problem(["A"], jobs, family_order="free"))
    assert (result.status, result.cost, result.reason) == ("feasible", 1, ROUNDING_HIDES_PROOF)
    assert 0 < result.bound < 1


@pytest.mark.parametrize("proved_cost", [10.0, math.inf])
def test_a_cheaper_plan_withdraws_the_proof_of_an_outside_solver(proved_cost):
    run = Run()
    run.offer(proved_cost, list)
    run.prove_outside(proved_cost)
    assert run.proved
    run.offer(9.0, list)
    assert not run.proved
    run.prove_outside(proved_cost)
    assert not run.proved
