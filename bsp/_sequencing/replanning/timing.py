"""Times for a plan that gives only the sequence on each line."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._base.fields import MAX_NUMBER, Floats, label, row_columns
from ..._base.limits import Limits
from ..._base.notes import note
from ..._base.run import Plan, Run
from ..lines.instance import PlantView
from ..lines.ticks import PlantTicks, Sequences
from ..lines.timing import Timing
from ..model.covered import in_sequence
from ..model.lines import Line
from ..model.parts import START, Job, least_duration
from ..model.problem import Problem


def with_times(problem: Problem, plan: Plan) -> Plan:
    """A plan with any time is left as it is. What else is wrong with one is left to the checker."""
    if not plan or any(row.get(key) is not None for row in plan for key in ("start", "end")):
        return plan
    lines, position = problem.lines, problem._columns.position
    plan = [row for row in plan if row.get("skipped") not in (True, "yes")]
    if START in position and all(row.get("job") != START for row in plan):  # it is no order of the user's
        plan = [{"job": START, "line": lines[0].name}, *plan]
    given = row_columns(plan, job=label, **{"line": label} if lines[1:] else {})
    on_line: dict[str, list[int]] = {line.name: [] for line in lines}
    for k, (job, name) in enumerate(
        zip(given["job"], given.get("line") or [*on_line] * len(plan), strict=True)
    ):
        if job in position and name in on_line:
            on_line[name].append(k)
    rows = [{**row, "start": 0.0, "end": 0.0} for row in plan]
    unit = float(PlantTicks(problem).tick) if any(line.breaks for line in lines) and problem.jobs else 0.0
    note("plan", "it has no times, so the jobs were timed at least cost, in the order of the rows")
    for line in (line for line in lines if on_line[line.name]):
        jobs = [problem.jobs[position[given["job"][k]]] for k in on_line[line.name]]
        for k, timed in zip(on_line[line.name], _timed_line(problem, line, jobs, unit), strict=True):
            rows[k].update(start=timed["start"], end=timed["end"])
    return rows


def _timed_line(problem: Problem, line: Line, jobs: Sequence[Job], unit: float) -> Plan:
    """At least cost; or as early as can be, if that is the objective or if no times are valid."""

    def duration(job: Job) -> float:
        return least_duration(job.duration) if (own := job.duration_on(line.name)) is None else own

    own = tuple(replace(job, name=str(k), duration=duration(job)) for k, job in enumerate(in_sequence(jobs)))
    alone = problem._with(jobs=own, lines=(line,), family_order="free", objective="cost", _unit=unit)
    cheapest = _cheapest_times(alone)
    if cheapest and problem.objective != "makespan":
        return cheapest
    if not cheapest:
        where = f" on {line.name!r}" * (len(problem.lines) > 1)
        note("plan", f"no times make the sequence{where} valid, so its jobs run as early as they can")
    if earliest := _cheapest_times(_earliest_ends(alone._for_any_dates())):
        return earliest
    raise InputError(f"the jobs on {line.name!r} cannot be timed: a break or a job never ends")


def _earliest_ends(problem: Problem) -> Problem:
    """A problem of one line where only the ends cost, with no deadline and no forbidden changeover."""
    (line,) = problem.lines
    times = np.asarray(problem.setup_time if line.setup_time is None else line.setup_time)
    initial = np.array([each.initial_setup_time for each in problem.families])
    if problem.idle == "reset":  # the shorter of the two setups
        times = np.minimum(times, initial)
    return problem._with(
        jobs=tuple(
            replace(job, deadline=None, weight=0.0, due=0.0, late_cost=1.0, covers=()) for job in problem.jobs
        ),
        families=tuple(
            replace(each, initial_setup_time=time, initial_setup_cost=0.0)
            for each, time in zip(problem.families, _allowed(initial).tolist(), strict=True)
        ),
        setup_time=_allowed(times),
        setup_cost=np.zeros_like(times),
        lines=(line._with(setup_time=None, setup_cost=None),),
        idle="keep",
    )


def _allowed(times: Floats) -> Floats:
    return np.where(times < MAX_NUMBER, times, 0.0)


def _cheapest_times(problem: Problem) -> Plan | None:
    """Of the jobs of a problem of one line, in their order."""
    ticks, run = PlantTicks(problem), Run()
    count, limits = len(problem.jobs), Limits(run.over, run.memory)
    plan = Sequences(
        np.argsort(ticks.order).astype(np.int32), np.array([0, count], np.int32), np.zeros(count, np.int64)
    )
    cost = Timing(PlantView(ticks), limits).time_plan(plan.jobs, plan.first, plan.ends, 0)
    limits.rethrow()
    return ticks.rows(plan) if cost < math.inf else None
