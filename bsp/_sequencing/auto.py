"""The methods `auto` and `local-search`, and `cp` on a plant: which searches run, and for how long."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial

from .._base.run import Run, repeatable
from . import turns
from .capping import search_with_caps
from .conflict import prove_no_plan, prove_overload
from .lines import cp as lines_cp
from .lines.local_search.driver import LocalSearch
from .lines.makespan.driver import minimise_makespan
from .lines.plans_and_bounds import PlansAndBounds
from .lines.preparation import prepare
from .lines.prove.waiting import branch_on_waiting
from .machine.search.user_rules import RuleBase
from .model.problem import Problem

_CYCLES_WITHOUT_LIMIT = 50  # after which `local-search` ends if it has no limit of time, work or iterations
# The most that the local search gets before a proof is tried that there is no plan.
_FIRST_PLAN_CYCLES = 4
_FIRST_PLAN_MOVES = 8000  # a job
_FIRST_PLAN_SHARE = 0.1  # of the time left


@repeatable
def solve(problem: Problem, run: Run, *, rules: Sequence[RuleBase] = ()) -> None:
    """On one machine in deadline order the two engines take turns. All else goes to the one for lines."""
    if not problem._plant_fields:
        turns.solve(problem, run, rules)
    else:
        search_with_caps(problem, run, partial(_solve_plant, run=run))


@repeatable
def local_search(problem: Problem, run: Run, *, iterations: int = 0) -> None:
    """With `iterations`, the cooling follows the moves alone, and other limits only cut it short."""
    search_with_caps(problem, run, partial(_anneal, run=run, iterations=iterations))


def cp(problem: Problem, run: Run, *, confirm: bool = True) -> None:
    """For a plant. Its sequences are timed by the engine for lines."""
    search_with_caps(problem, run, partial(lines_cp.solve, run=run, confirm=confirm))


def _solve_plant(problem: Problem, run: Run) -> None:
    if best := prepare(problem, run):
        with closing(LocalSearch(best)) as search:
            if run.plan is None and prove_overload(problem, run):
                return
            minimise_makespan(best)
            both = PlansAndBounds(search)
            _exhaust(both.first_steps())
            if run.plan is None:
                _first_plan_or_conflict(problem, run, search)
            branch_on_waiting(best)
            _exhaust(both.steps())
            run.over()


def _anneal(problem: Problem, run: Run, iterations: int) -> None:
    if best := prepare(problem, run):
        with closing(LocalSearch(best)) as search:
            if run.plan is None and prove_overload(problem, run):
                return
            moves = math.inf if run.budget < math.inf else _CYCLES_WITHOUT_LIMIT * search.cycle_moves
            _exhaust(search.rounds(iterations) if iterations else search.rounds(moves, run.budget))
            run.over()


def _first_plan_or_conflict(problem: Problem, run: Run, search: LocalSearch) -> None:
    """If a few cycles give no valid plan, try to prove that there is none, from the jobs left late."""
    moves = min(_FIRST_PLAN_CYCLES * search.cycle_moves, _FIRST_PLAN_MOVES * search.jobs)
    _exhaust(search.rounds(moves, run.clock + _FIRST_PLAN_SHARE * run.left))
    if run.plan is None and not search.best.finished:
        prove_no_plan(problem, run, search.late_jobs())


def _exhaust(steps: Iterator[None]) -> None:
    for _ in steps:
        pass
