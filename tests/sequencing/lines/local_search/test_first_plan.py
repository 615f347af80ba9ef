"""The search in stages for a first valid plan, and its annealer."""

import numpy as np
import pytest

import bsp
from bsp._base.run import Run
from bsp._sequencing.lines.local_search.driver import LocalSearch
from bsp._sequencing.lines.local_search.first_plan import FirstPlanSearch, suits_time_warp
from bsp._sequencing.lines.local_search.time_warp import TimeWarpAnnealer
from bsp._sequencing.lines.preparation import prepare
from tests.conftest import SEEDS
from tests.sequencing.lines.local_search.test_local_search import planted
from tests.sequencing.lines.oracle import optimum, tiny_plant
from tests.sequencing.machine.oracle import by_time_steps, random_problem


def work_and_warps(problem, lines):
    """From the problem itself, which has whole times and no breaks."""
    work, warps = 0, {}
    for jobs in lines:
        time, family = 0, None
        for job in jobs:
            own = "ABCDE".index(job.family) if isinstance(job.family, str) else job.family
            step = job.duration + (0 if family is None else problem.setup_time[family][own])
            work, time, family = work + step, time + step, own
            warps[job.name] = max(time - job.deadline, 0)
            time = min(time, job.deadline)
    return work, warps


@pytest.mark.parametrize("seed", range(SEEDS // 20))
def test_a_cold_move_never_costs_more_nor_makes_a_firm_job_late(seed):
    problem, weight = planted(seed, 2 + seed % 2, 30, 2), 3
    best = prepare(problem, Run())
    jobs = [best.ticks.problem.jobs[k] for k in best.ticks.order]
    lines = np.array_split(np.random.default_rng(seed).permutation(len(jobs)), len(problem.lines))

    def state(lines):
        work, warps = work_and_warps(problem, [[jobs[k] for k in line] for line in lines])
        return work + weight * sum(warps.values()), np.array([warps[job.name] for job in jobs])

    score, warps = state(lines)
    firm, first = (warps == 0) & (seed % 3 > 0), score
    annealer = TimeWarpAnnealer(best.view, best.limits, lines, firm, seed)
    for _ in range(300):
        annealer.anneal(1, 0, weight)
        before, (score, warps) = score, state(annealer.lines())
        assert sorted(np.concatenate(annealer.lines())) == list(range(len(jobs)))
        assert annealer.warp == warps.sum()
        assert score <= before
        assert not warps[firm].any()
    assert score < first


@pytest.mark.parametrize(
    ("make", "oracle"),
    [(tiny_plant, optimum), (lambda seed: random_problem(seed, idle="keep"), by_time_steps)],
    ids=["plant", "deadline order"],
)
def test_the_stages_end_with_a_valid_plan_nearly_whenever_there_is_one(make, oracle):
    tried, missed = 0, []
    for seed in range(SEEDS):
        problem, run = make(seed), Run()
        if not (best := prepare(problem, run)) or not suits_time_warp(best.ticks):
            continue
        start = LocalSearch(best)
        best = prepare(problem, run := Run())  # without the plan that the start may be
        search = FirstPlanSearch(best, start.plan, start.scales, start.rng)
        for _ in range(12):
            if not search.ended:
                search.take([search.attempt()()])
        tried += 1
        if search.ended:
            assert bsp.check(problem, run.plan()).valid
        elif oracle(problem) is not None:
            missed.append(seed)
    assert tried > SEEDS // 4
    assert len(missed) <= SEEDS // 40
