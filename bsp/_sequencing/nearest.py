"""With no valid plan, the one that misses its deadlines least."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from .._base.errors import InputError
from .._base.names import some
from .._base.reduction import Reduction
from .._base.result import NearestPlan, Row, Verdict, columns_of, tidy_all
from .._base.run import Plan, Run
from .._base.words import rounded
from .model.checker import check
from .model.due_date_plan import due_date_plan
from .model.problem import Problem
from .model.tolerance import Tolerance
from .model.working_time import WorkingTime

_MOST_NAMED = 12
_QUICK_SIZE = 100_000  # jobs times lines, that can still be put in order once the time is up


def give_nearest_plan(problem: Problem, reduced: Reduction, run: Run) -> None:
    """Set `run.nearest_plan` and its reason, if the checker finds no fault with it but deadlines.

    It has the local search's nearest sequences, or else the jobs in the order of their dates.
    """
    if run.nearest_sequences is None and len(problem.jobs) * len(problem.lines) > _QUICK_SIZE:
        return
    rest = reduced.problem._for_any_dates()
    try:
        rows = _as_early_as_can_be(rest, (run.nearest_sequences or partial(_by_deadline, rest))())
        verdict = check(problem, reduced.restore(rows))
    except InputError:  # a forbidden changeover takes it beyond the calendar
        return
    if {each.rule for each in verdict.violations} == {"deadline"}:
        run.nearest_plan = _with_misses(problem, verdict)
        run.reason = f"{run.reason or ''} {_in_words(problem, run.nearest_plan.missed_deadlines)}".lstrip()
    elif verdict.valid and run.nearest_sequences:  # a limit came before the search had timed it
        run.offer(check(reduced.problem, rows).cost, lambda: rows)


def _by_deadline(problem: Problem) -> Plan:
    jobs = [replace(job, due=None) if job.deadline is not None else job for job in problem.jobs]
    return due_date_plan(problem._with(jobs=tuple(job for job in jobs if job.skip_cost is None)))


def _as_early_as_can_be(problem: Problem, sequences: Plan) -> Plan:
    rows, whole = [], problem.over_breaks == "never"
    position = {family.name: i for i, family in enumerate(problem.families)}
    for line in problem.lines:
        times = np.asarray(problem.setup_time if line.setup_time is None else line.setup_time)
        clock, end, last = WorkingTime(line._break_array), 0.0, position.get(line.initial_family or "")
        for name in (row["job"] for row in sequences if row["line"] == line.name):
            job = problem.jobs[problem._columns.position[name]]
            family = position[str(job.family)]
            initial = problem.families[family].initial_setup_time
            setup = initial if last is None else times.item(last, family)
            if problem.idle == "reset" and (initial < setup or end + setup < job.release):
                setup = initial
            ready = max(clock.earliest(end, setup)[1], job.release)
            (start, end), last = clock.earliest(ready, job.duration_on(line.name) or 0, whole), family
            rows.append({"job": name, "line": line.name, "start": start, "end": end})
    return rows


def _with_misses(problem: Problem, verdict: Verdict) -> NearestPlan:
    columns = columns_of(verdict.schedule)
    end, jobs = np.array(columns["end"]), [problem._columns.position[name] for name in columns["job"]]
    past = end - problem._columns.deadline[jobs]
    missed = tidy_all(np.where(past > Tolerance(problem).at(end, problem._columns.longest[jobs]), past, 0))
    worst = np.argsort(-missed, kind="stable")[: np.count_nonzero(missed)]
    return NearestPlan(
        missed_deadlines={columns["job"][k]: missed.item(k) for k in worst},
        schedule=Row._from_columns(columns | {"misses_deadline_by": missed.tolist()}),
        skipped=verdict.skipped,
    )


def _in_words(problem: Problem, missed: Mapping[str, float]) -> str:
    unit = f" {problem.calendar.unit}" if problem.calendar else ""
    named = some([f"{name!r} by {rounded(time)}{unit}" for name, time in missed.items()], most=_MOST_NAMED)
    count = f"{len(missed):,} deadline{'s' * (len(missed) > 1)}"
    return f"No valid plan was found, but one may exist. The nearest plan misses {count}: {named}."
