"""Narrow a problem that has no plan down to a few jobs, and say by how much they fall short."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..._base.common_unit import common_unit
from ..._base.fields import MAX_NUMBER
from ..._base.names import some
from ..._base.result import Conflict
from ..._base.run import Run
from ..._base.words import figure, rounded
from ..model.parts import Job
from ..model.problem import Problem
from .misfits import first_misfit
from .overloads import Overload, worst_overload
from .relaxation import durations, with_shortest_setups
from .trials import Trials, mandatory_jobs

_MOST_SECONDS = 10
_OVERLOAD_SECONDS = 1  # for an exact shortfall, where a lower limit is known
_MOST_NAMED = 12


def explain(problem: Problem, run: Run) -> None:
    """Give `run` the conflict of a problem that is proved infeasible, as far as time allows.

    If it has a conflict already, but no reason, that is narrowed down.
    """
    if run.reason or (not run.conflict and prove_overload(problem, run)):
        return
    trials, actual = Trials(run, _MOST_SECONDS), _without_costs(problem)
    jobs = mandatory_jobs(actual)
    proved = []  # jobs that are known to conflict whatever others are made
    if misfit := first_misfit(problem, jobs, lambda: trials.left):
        proved = [misfit[0]]
    elif run.conflict:
        proved = [job for job in jobs if job.name in run.conflict.jobs]
    basis = with_shortest_setups(actual, lambda: trials.left) or actual
    if not proved and trials.feasible(basis, jobs) is not False:
        basis = actual
    jobs = proved or jobs
    for brief in (True, False) if problem._plant_fields else (False,):
        jobs = _deletion_filter(trials, basis, jobs, brief)
    shortfall, exact = _shortfall(trials, basis, jobs)
    if exact and shortfall < math.inf and basis is not actual:
        exact = bool(trials.feasible(actual, jobs, shortfall))
    _report(problem, run, jobs, shortfall, exact, cause=misfit[1] if misfit else "")


def prove_overload(problem: Problem, run: Run) -> bool:
    """If some lines have too little time for their jobs, give `run` that proof and its reason."""
    if (overload := worst_overload(problem, run)) is None:
        return False
    run.proved, actual, trials = True, _without_costs(problem), Trials(run, _OVERLOAD_SECONDS)
    shortfall, exact = overload.least_delay(actual), False
    if basis := with_shortest_setups(actual, lambda: trials.left):
        shortfall, exact = _shortfall(trials, basis, overload.jobs, shortfall)
    if exact and shortfall < math.inf:
        exact = bool(trials.feasible(actual, overload.jobs, shortfall))
    _report(problem, run, overload.heaviest_first(), shortfall, exact, _in_words(problem, overload))
    return True


def _report(
    problem: Problem, run: Run, jobs: Sequence[Job], shortfall: float, exact: bool, cause: str
) -> None:
    """Set `run.conflict` and `run.reason`. A shortfall of zero is unknown."""
    known = None if shortfall in (0, math.inf) else float(f"{shortfall:.9g}")
    run.conflict = Conflict(jobs=tuple(str(job.name) for job in jobs), shortfall=known, exact=exact)
    named = _named(run.conflict.jobs)
    run.reason = f"Order {named} cannot be met" if len(jobs) == 1 else f"Orders {named} cannot all be met"
    if known is not None:
        unit = f" {problem.calendar.unit}" if problem.calendar else ""
        run.reason += f": the time falls short by {'at least ' * (not exact)}{figure(known)}{unit}"
    run.reason += ", at any deadlines: a changeover is forbidden." if shortfall == math.inf else "."
    run.reason += f" {cause}" * bool(cause)


def _in_words(problem: Problem, overload: Overload) -> str:
    calendar, prices = problem.calendar, overload.prices
    unit = f" {calendar.unit}" if calendar else ""
    begin, end = (calendar.text(time) if calendar else figure(time) for time in overload.window)
    lines = [line.name for line, price in zip(problem.lines, prices, strict=True) if price]
    who = f"line {_named(lines)} has" if len(lines) == 1 else f"lines {_named(lines)} have"
    who = who if problem._plant_fields else "the machine has"
    needs = f"{rounded(overload.work)}{unit} of work"
    needs += f" and at least {rounded(overload.setups)} of changeovers" * (overload.setups > 0)
    words = f"Between {begin} and {end} that is {needs}, but {who} only {rounded(overload.capacity)}"
    if not np.isin(prices, (0, 1)).all():
        words += f", counted at the pace of {problem.lines[prices.argmax()].name!r}"
    return f"{words}: {rounded(overload.excess)}{unit} too little."


def _named(names: Sequence[str]) -> str:
    return some(list(map(repr, names)), most=_MOST_NAMED)


def _without_costs(problem: Problem) -> Problem:
    """The trials drop a plant's costs themselves, but need its breaks beyond the deadlines."""
    return problem._for_any_dates() if problem._plant_fields else problem.with_objective("feasibility")


def _deletion_filter(trials: Trials, problem: Problem, jobs: list[Job], brief: bool) -> list[Job]:
    """Drop ever smaller runs of jobs, the latest first, while the rest still has no plan."""
    size, until = len(jobs), trials.left / 3
    while size > 1 and trials.left > until:
        size, end = (size + 1) // 2, len(jobs)
        while end > 0 and trials.left > until:
            rest = jobs[: max(end - size, 0)] + jobs[end:]
            if rest and trials.feasible(problem, rest, brief=brief) is False:
                jobs = rest
            end -= size
    return jobs


def _delays(problem: Problem, jobs: list[Job]) -> tuple[float, Fraction | None]:
    """A delay of the deadlines beyond which none helps, and the unit of which the least is a multiple."""
    tables = [np.asarray(line.setup_time) for line in problem.lines if line.setup_time is not None]
    initial = [family.initial_setup_time for family in problem.families]
    setups = np.concatenate([initial, np.unique(problem.setup_time), *map(np.unique, tables)])
    setups, lengths = setups[setups < MAX_NUMBER], durations(problem, jobs)
    lengths[np.isinf(lengths)] = 0
    waits = np.concatenate(
        [[job.release for job in jobs], *(line._break_array.ravel() for line in problem.lines)]
    )
    most = waits.max(initial=0) + lengths.max(axis=1).sum() + len(jobs) * setups.max(initial=0)
    deadlines = [job.deadline or 0 for job in jobs]
    return float(most), common_unit(np.concatenate([setups, lengths.ravel(), waits, deadlines]))


def _shortfall(trials: Trials, problem: Problem, jobs: list[Job], least: float = 0) -> tuple[float, bool]:
    """The least delay of all deadlines that gives a plan, and whether it is exact or only a lower limit.

    A delay of `least` is known to be too short.
    """
    if problem._plant_fields and not trials.left:
        return least, False
    most, common = _delays(problem, jobs)
    unit = float(common or most * 1e-9) or 1.0
    low, high = math.floor(least / unit * (1 - 1e-7)), math.ceil(most / unit) + 1
    if least and trials.feasible(problem, jobs, (low + 1) * unit):
        return (low + 1) * unit, True
    if (exact := trials.feasible(problem, jobs, high * unit)) is False:
        return math.inf, True
    while high - low > 1:
        middle = (low + high) // 2
        if (answer := trials.feasible(problem, jobs, middle * unit)) is False:
            low = middle
        else:
            high, exact = middle, answer
        if (
            answer is None and not problem._plant_fields
        ):  # out of time; on a plant, a shorter delay may be refuted
            break
    return (high * unit, True) if exact else ((low + bool(common)) * unit, False)
