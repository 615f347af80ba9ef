"""Each search for the makespan on lines that never wait, by itself, against a search over all sets."""

import math
import random

import numpy as np
import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.lines.local_search.driver import LocalSearch
from bsp._sequencing.lines.makespan import bounds, driver
from bsp._sequencing.lines.makespan.plans import PlanSearch, Scales
from bsp._sequencing.lines.makespan.steps import steps_of
from bsp._sequencing.lines.preparation import prepare
from tests.conftest import SEEDS
from tests.sequencing.lines.oracle import FORBIDDEN, setups_on


def random_plant(seed, jobs=None, lines=None):
    """Lines may be alike or closed to a job, and setups may be forbidden, initial or zero."""
    rng = random.Random(seed)
    jobs, lines = jobs or rng.randint(4, 11), [f"L{k}" for k in range(lines or rng.randint(2, 5))]
    longest, forbidden, alike = rng.choice([0, 3, 30, 120]), rng.choice([0, 0, 0.15]), rng.random() < 0.2

    def table():
        times = np.array([[rng.randint(0, longest) for _ in range(jobs)] for _ in range(jobs)], float)
        times[np.array([[rng.random() < forbidden for _ in range(jobs)] for _ in range(jobs)])] = FORBIDDEN
        np.fill_diagonal(times, 0)
        return times

    def duration():
        able = rng.sample(lines, rng.choice([len(lines), len(lines), 2]))
        return rng.randint(1, 40) if alike else {line: rng.randint(1, 40) for line in able}

    families = [bsp.Family(f"F{j}", 0, rng.choice([0, 0, rng.randint(0, longest)])) for j in range(jobs)]
    first = [rng.choice([None, None, "F0"]) for _ in lines]
    made = [bsp.Line(*each, setup_time=None if alike else table()) for each in zip(lines, first, strict=True)]
    orders = [bsp.Job(rng.choice([j] * 9 + [0]), duration()) for j in range(jobs)]
    return bsp.Problem(families, orders, table(), lines=made).with_objective("makespan")


def least_makespan(problem):
    count, names = len(problem.jobs), [family.name for family in problem.families]
    family, sets = [names.index(job.family) for job in problem.jobs], np.arange(2**count)
    best = np.where(sets == 0, 0, np.inf)
    for line in problem.lines:
        times = np.where((times := setups_on(problem, line)[0]) < FORBIDDEN, times, np.inf)
        start = -1 if line.initial_family is None else names.index(line.initial_family)
        ends = np.full((len(sets), count), np.inf)  # by the jobs made and the last of them
        for made in sets[1:].tolist():
            for j, job in enumerate(problem.jobs):
                if made >> j & 1 and (duration := job.duration_on(line.name)) is not None:
                    rest = made ^ 1 << j
                    ready = (ends[rest] + times[family, family[j]]).min() if rest else times[start, family[j]]
                    ends[made, j] = ready + duration
        alone = np.where(sets == 0, 0, ends.min(axis=1))
        parts = [sets[sets & whole == sets] for whole in sets]
        best = np.array(
            [np.maximum(best[whole ^ part], alone[part]).min() for whole, part in enumerate(parts)]
        )
    return best[-1]


def with_first_plan(problem):
    if (best := prepare(problem, Run(threads=1))) is not None:
        LocalSearch(best)
    return best if best and best.plan and not best.finished else None


def small(seed):
    return random_plant(seed, random.Random(seed).randint(4, 9))


@pytest.mark.parametrize("few_columns", [1, 20_000])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_bound_alone_rises_to_the_optimum_and_finds_its_plan(seed, few_columns, monkeypatch):
    monkeypatch.setattr(bounds, "_FEW_COLUMNS", few_columns)  # with 1, the paths are made elementary
    if best := with_first_plan(problem := small(seed)):
        search, least = bounds.BoundSearch(best, steps_of(best.ticks)), least_makespan(problem)
        while not (search.ended or best.finished):
            search.step()
            search.report()
            assert best.run.bound <= least
        assert (best.run.proved, best.cost) == (True, least)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_bound_in_coarse_cells_is_true(seed, monkeypatch):
    monkeypatch.setattr(bounds, "_USUAL_CELLS", 15)
    if best := with_first_plan(problem := small(seed)):
        search, least = bounds.BoundSearch(best, steps_of(best.ticks)), least_makespan(problem)
        while not (search.ended or best.finished):
            search.step()
            search.report()
        assert best.run.bound <= least <= best.cost and (best.cost == least or not best.run.proved)


def test_the_annealer_alone_nearly_always_reaches_the_optimum():
    missed = []
    for seed in range(SEEDS):
        if best := with_first_plan(problem := small(seed)):
            steps = steps_of(best.ticks)
            search = PlanSearch(best, steps, Scales(best.ticks, steps), len(problem.jobs), seed)
            for _ in range(10):
                search.aim()
                search.step()
                search.offer()
            assert bsp.check(problem, best.run.plan()).cost == best.cost
            missed += [seed] * bool(best.cost > least_makespan(problem))
    assert len(missed) <= SEEDS // 10


@pytest.mark.parametrize("seed", range(SEEDS // 8))
def test_no_annealed_plan_beats_a_bound_that_needed_branching(seed):
    problem = random_plant(seed, jobs=24, lines=6)
    if (best := with_first_plan(problem)) and (other := with_first_plan(problem)):
        steps = steps_of(best.ticks)
        bound = bounds.BoundSearch(best, steps)
        search = PlanSearch(other, steps, Scales(other.ticks, steps), 24, seed)
        for _ in range(100):
            if not (bound.ended or best.finished):
                bound.step()
                bound.report()
            search.aim()
            search.step()
            search.offer()
        assert 0 < best.run.bound <= other.cost


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_auto_proves_the_optimum(seed, threads, monkeypatch):
    monkeypatch.setattr(driver, "_TINY", 0)
    result, least = bsp.solve(problem := small(seed), threads=threads), least_makespan(problem)
    assert (result.status, result.cost) == (("infeasible", None) if least == math.inf else ("optimal", least))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_limit_on_work_repeats_the_result(threads):
    problem = random_plant(3, jobs=70, lines=4)
    first, second = (bsp.solve(problem, threads=threads, work_limit=0.4) for _ in range(2))
    assert (first.cost, first.bound, first.schedule) == (second.cost, second.bound, second.schedule)


def test_public_instances_with_50_jobs_are_proved(public_data):
    for name, known in (("I_50_20_S_1-124_1", 46), ("I_50_10_S_1-99_1", 105)):
        result = bsp.solve(bsp.read(public_data / "parallel" / f"{name}.txt"), time_limit=None, work_limit=30)
        assert (result.status, result.cost) == ("optimal", known)
