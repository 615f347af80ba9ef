"""The problem of the jobs that are not kept, on a plant and on a single machine."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..._base.common_unit import common_unit
from ..._base.errors import InputError
from ..._base.fields import MAX_NUMBER, Floats, frozen
from ..._base.notes import note
from ..._base.result import Row
from ..lines.ticks import PlantTicks
from ..model import objectives
from ..model.covered import beside_kept
from ..model.lines import Line
from ..model.parts import START, Family, Job
from ..model.problem import Problem
from .words import when


def _rounded_up(time: float, unit: Fraction | None) -> float:
    if unit is None:
        return time
    ticks = time / float(unit)
    return float(math.ceil(ticks - min(1e-11 * ticks, 1e-3)) * unit)


def _first_start(problem: Problem, until: float, unit: Fraction | None) -> float:
    if (first := _rounded_up(until, unit)) > until * (1 + 1e-9):
        note("keep", f"the next start in the common unit of the problem's times is {when(problem, first)}")
    return first


def rest_of_plant(problem: Problem, jobs: tuple[Job, ...], kept: Sequence[Row], until: float) -> Problem:
    """A line's kept jobs become a break. Plans stay in the whole problem's unit of time."""
    ticks = PlantTicks(problem)
    unit = ticks.tick if ticks.exact else None
    first, last = _first_start(problem, until, unit), {row.line: row for row in kept}

    def afterwards(line: Line) -> Line:
        if (row := last.get(line.name)) is None:
            return line
        end = _rounded_up(row.end, unit)
        end = max([end, *(to for begin, to in line.breaks if begin <= end)])
        breaks = [(0.0, end), *(each for each in line.breaks if each[0] > end)]
        return Line(line.name, row.family, breaks[end == 0 :], line.setup_time, line.setup_cost)

    jobs = beside_kept(jobs, {problem.jobs[problem._columns.position[row.job]]: row.end for row in kept})
    return problem._with(
        jobs=tuple(replace(job, release=max(job.release, first)) for job in jobs),
        lines=tuple(map(afterwards, problem.lines)),
        _unit=float(ticks.tick),
    )


def rest_of_machine(
    problem: Problem, jobs: tuple[Job, ...], kept: Sequence[Row], until: float, releases: bool = True
) -> Problem:
    """One job of a family of its own, `START`, fills the time that is taken. So the beam still applies.

    The changeovers from it are what is left of the setups that may follow the last kept job. Under
    `reset` that may not be enough, and the jobs get releases, which the local search does not heed there.
    Without `releases`, `START` lasts longer instead: that loses a few plans, but serves to find a first one.
    """
    if any(job.name == START for job in jobs):
        raise InputError(f"the plan does not begin with {START!r}, which stands for the initial family")
    if problem.objective == "setup-time":  # a setup counts in full, however little of it is left
        problem = objectives.priced_by_time(problem)._with(objective="cost")
    families, free_from = problem.families, kept[-1].end if kept else 0.0
    position = {family.name: i for i, family in enumerate(families)}
    initial, initial_cost = np.array([(f.initial_setup_time, f.initial_setup_cost) for f in families]).T
    time, cost = initial, initial_cost
    if kept:
        time, cost = (table[position[kept[-1].family]] for table in (problem.setup_time, problem.setup_cost))
    parts = [initial, problem.setup_time.ravel(), problem._columns.longest, problem._columns.deadline]
    times = np.concatenate([*parts, [free_from, until * (problem.objective == "makespan")]])
    unit = common_unit(times[times < MAX_NUMBER])
    first = max(_rounded_up(until, unit), free_from)  # no job gains by a start between two units

    def minus(minuend: Floats | float, subtrahend: Floats | float) -> Floats:
        """Without the noise of a subtraction."""
        exact = np.asarray(np.subtract(minuend, subtrahend))
        return exact if unit is None else np.rint(exact / float(unit)) * unit.numerator / unit.denominator

    instant = [job for job in jobs if job.duration == 0]
    idle, taken = minus(first, free_from), first
    if problem.idle == "keep":
        left = np.maximum(minus(time, idle), 0)
        if instant:  # they must not slip in front
            families = tuple(replace(each, initial_setup_time=taken) for each in families)
    else:  # an initial setup may begin when `START` ends, and a changeover must
        begins = np.maximum(minus(first, initial[[position[str(job.family)] for job in jobs]]), free_from)
        taken = float(begins.min() if releases else begins.max())
        if releases and (instant or taken == 0 or taken < begins.max()):
            jobs = tuple(replace(job, release=first) for job in jobs)
        left = minus(time, minus(taken, free_from))
        left[(minus(time, idle) < 0) | (not kept)] = MAX_NUMBER
    left[time >= MAX_NUMBER] = MAX_NUMBER
    name = START
    while name in position:
        name += "'"
    return problem._with(
        families=(*families, Family(name)),
        jobs=(Job(name, taken, taken, 0.0, START), *jobs),
        setup_time=_with_row(problem.setup_time, left),
        setup_cost=_with_row(problem.setup_cost, cost),
        periods=None,
    )


def _with_row(table: Floats, row: Floats) -> Floats:
    """With a last family, to which no job changes over."""
    grown = np.pad(np.vstack([table, row]), ((0, 0), (0, 1)))
    grown[:-1, -1] = grown.max(where=grown < MAX_NUMBER, initial=0)
    return frozen(grown)
