from dataclasses import replace

import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.conflict import explain, prove_no_plan
from bsp._sequencing.conflict.relaxation import with_shortest_setups
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import FORBIDDEN, in_free_order, optimum, tiny_plant
from tests.sequencing.machine.oracle import random_problem


def plants(count):
    for seed in range(count):
        yield tiny_plant(seed)
        if seed % 4 == 0:
            yield in_free_order(random_problem(seed, jobs=6))


def fits(plant, names, delay=0):
    jobs = [
        job if job.deadline is None else replace(job, deadline=job.deadline + delay)
        for job in plant.jobs
        if job.name in names
    ]
    return optimum(plant._with(jobs=tuple(jobs))) is not None


def test_conflicts_and_shortfalls_match_exhaustive_search():
    exact = 0
    for plant in plants(4 * SEEDS):
        if optimum(plant) is not None:
            continue
        result = bsp.solve(plant)
        assert result.status == "infeasible"
        conflict = result.conflict
        assert not fits(plant, conflict.jobs)
        if conflict.shortfall:
            assert not fits(plant, conflict.jobs, conflict.shortfall - 1)
            assert fits(plant, conflict.jobs, conflict.shortfall) == conflict.exact
            exact += conflict.exact
        else:
            assert not fits(plant, conflict.jobs, 200)
    assert exact > SEEDS // 8


def test_with_the_shortest_setups_no_job_is_needed_by_the_others():
    for plant in plants(SEEDS):
        if optimum(plant) is not None:
            eased, names = with_shortest_setups(plant, lambda: True), [job.name for job in plant.jobs]
            assert fits(eased, names[::2])
            assert fits(eased, names[-1:])


def test_only_a_plant_without_a_plan_is_proved_to_have_none():
    proofs = infeasible = 0
    for plant in plants(3 * SEEDS):
        prove_no_plan(plant, run := Run(), [job.name for job in plant.jobs])
        has_plan = optimum(plant) is not None
        assert not (run.proved and has_plan)
        assert run.plan is None
        proofs, infeasible = proofs + run.proved, infeasible + (not has_plan)
    assert proofs > 0.7 * infeasible


@pytest.mark.parametrize("initial_family", [None, "A"])
@pytest.mark.parametrize(("line", "proved"), [("East", False), ("West", True)])
def test_an_optional_job_can_bridge_a_forbidden_changeover_on_its_own_line(initial_family, line, proved):
    table = [[0, FORBIDDEN, 1], [FORBIDDEN, 0, 1], [1, 1, 0]]
    jobs = [bsp.Job("A", {"East": 1}, 1), bsp.Job("B", {"East": 1}, 7, name="late")]
    plant = bsp.Problem(
        ["A", "B", "rinse"],
        [*jobs, bsp.Job("rinse", {line: 1}, skip_cost=0)],
        lines=[bsp.Line("East", initial_family, breaks=[(2, 4)], setup_time=table), bsp.Line("West")],
    )
    prove_no_plan(plant, run := Run(), ["late"])
    assert run.proved == proved == (optimum(plant) is None)


def busy_plant(*jobs, **fields):
    """Three hundred jobs that are easily met, and some more."""
    easy = [bsp.Job("ABC"[k % 3], 1, 60 + 10 * k, release=5 * k) for k in range(300)]
    breaks = [(24 * day + 16, 24 * day + 24) for day in range(200)]
    lines = [bsp.Line("East", breaks=breaks), bsp.Line("West", breaks=breaks)]
    return bsp.Problem(list("ABC"), [*easy, *jobs], [[0, 3, 3], [3, 0, 3], [3, 3, 0]], lines=lines, **fields)


RIVALS = [bsp.Job(family, {"East": 4}, 496, name=f"rush {family}", release=480) for family in "ABC"]


def test_three_orders_are_found_among_many():
    plant = busy_plant(*RIVALS)
    prove_no_plan(plant, run := Run(), ["J7", "rush B"])
    assert run.proved
    explain(plant, run)
    assert run.conflict == bsp.Conflict(jobs=("rush A", "rush B", "rush C"), shortfall=10, exact=True)


def test_auto_proves_that_a_large_plant_has_no_plan():
    result = bsp.solve(busy_plant(*RIVALS))
    assert (result.status, result.conflict.jobs) == ("infeasible", ("rush A", "rush B", "rush C"))


def test_a_job_too_long_to_fit_between_breaks_is_named():
    result = bsp.solve(busy_plant(bsp.Job("A", 17, 1000, name="long"), over_breaks="never"))
    assert result.conflict == bsp.Conflict(jobs=("long",), shortfall=24 * 200 + 17 - 1000, exact=True)
    assert "'long'" in result.reason
    assert "It takes 17 and may not pause, so it is too long to fit between breaks" in result.reason


def test_a_release_too_late_for_its_deadline_is_named():
    result = bsp.solve(busy_plant(bsp.Job("A", {"East": 5, "West": 6}, 100, name="tardy", release=97)))
    assert result.conflict == bsp.Conflict(jobs=("tardy",), shortfall=2, exact=True)
    assert "'tardy'" in result.reason
    assert "It takes at least 5, so its release at 97 is too late for its deadline at 100." in result.reason


def test_an_overload_of_many_orders_has_a_shortfall():
    jobs = [bsp.Job("A", 10, 220, release=20) for _ in range(70)]
    result = bsp.solve(bsp.Problem(["A"], jobs, lines=[bsp.Line("East"), bsp.Line("West")]))
    assert result.status == "infeasible"
    assert (len(result.conflict.jobs), result.conflict.shortfall, result.conflict.exact) == (70, 150, True)
