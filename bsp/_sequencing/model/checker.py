"""Price a machine's or a plant's plan and name each rule that it breaks.

It shares only the arithmetic of breaks with the solvers, and it alone decides what is late.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError, shown
from ..._base.fields import MAX_NUMBER, Floats, Ints, label, row_columns, signed
from ..._base.garbage import collector_paused
from ..._base.result import Row, Verdict, Violation, tidy, tidy_all
from .covered import covered_rows
from .lines import Line
from .problem import Problem
from .tolerance import Tolerance
from .working_time import WorkingTime

_NONE, _CHANGEOVER, _INITIAL = range(3)
_SETUPS = np.array(["none", "changeover", "initial"], object)


def _each(found: NDArray[np.bool_]) -> list[int]:
    return np.flatnonzero(found).tolist()  # type: ignore[no-any-return]


def _positions(names: list[str], position: Mapping[Any, int]) -> Ints:
    """-1 for a name that is unknown."""
    return np.fromiter(map(position.get, names, repeat(-1)), np.int64, len(names))


class _Checker:
    """Gathers the violations of one plan."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tolerance = problem, Tolerance(problem)
        self.family_number = {family.name: i for i, family in enumerate(problem.families)}
        self.initial_time = np.array([family.initial_setup_time for family in problem.families])
        self.initial_cost = np.array([family.initial_setup_cost for family in problem.families])
        self.violations: list[Violation] = []
        self.skipped: list[int] = []

    def broken(self, rule: str, job: int, message: str) -> None:
        self.violations.append(Violation(rule=rule, message=f"job {self.name(job)} {message}"))

    def when(self, time: float) -> str:
        if self.problem.calendar:
            with suppress(InputError):  # a break may last beyond the calendar
                return self.problem.calendar.text(time)
        return f"{time:.15g}"

    def name(self, job: int) -> str:
        return repr(self.problem.jobs[job].name)

    def place(self, rows: Sequence[Mapping[str, Any]]) -> list["_LinePlan"]:
        """Sort out the rows by line. Those of an unknown job or line go no further."""
        jobs, lines, position = self.problem.jobs, self.problem.lines, self.problem._columns.position
        given = row_columns(rows, job=label, start=signed, end=signed, **{"line": label} if lines[1:] else {})
        job = _positions(given["job"], position)
        line = np.zeros(len(rows), np.int64)
        if "line" in given:
            line = _positions(given["line"], {each.name: k for k, each in enumerate(lines)})
        repeated = np.ones(len(rows), bool)
        repeated[np.unique(job, return_index=True)[1]] = False
        names_family = np.array(["family" in row for row in rows], bool)
        for k in _each((job < 0) | names_family | repeated | (line < 0)):
            if job[k] < 0:
                message = f"the problem has no job {given['job'][k]!r}"
                self.violations.append(Violation(rule="unknown", message=message))
                continue
            if names_family[k] and rows[k]["family"] != (family := jobs[job[k]].family):
                self.broken("family", job[k], f"belongs to {family!r}, not {shown(rows[k]['family'])}")
            if repeated[k]:
                self.broken("duplicate", job[k], "is planned more than once")
            if line[k] < 0:
                self.broken("line", job[k], f"is on {given['line'][k]!r}, but the problem has no such line")
        for absent in _each(np.bincount(job[job >= 0], minlength=len(jobs)) == 0):
            if jobs[absent].skip_cost is None:
                self.broken("missing", absent, "is not in the plan")
            else:
                self.skipped.append(absent)
        start, end = np.array(given["start"]), np.array(given["end"])
        on_line = (np.flatnonzero((line == k) & (job >= 0)) for k in range(len(lines)))
        return [
            _LinePlan(self, each, job[own], start[own], end[own])
            for each, own in zip(lines, on_line, strict=True)
        ]

    def check_order(self, sequence: Ints) -> None:
        jobs, rank, family = self.problem.jobs, self.problem._rank, self.problem._family_of.tolist()
        latest: dict[int, int] = {}
        for job in sequence.tolist():
            before = latest.get(family[job], job)
            if rank[before] > rank[job]:
                due = f"due at {self.when(jobs[job].deadline)}"
                self.broken("order", job, f"({due}) must run before {self.name(before)} of the same family")
            latest[family[job]] = job


class _LinePlan:
    """One line's jobs in time order. Rows that begin together keep their order, as far as they can."""

    def __init__(self, checker: _Checker, line: Line, job: Ints, start: Floats, end: Floats) -> None:
        self.checker, self.problem, self.line, self.when = checker, checker.problem, line, checker.when
        if (start[1:] < end[:-1] - checker.tolerance.at(end[:-1])).any():
            order = np.lexsort((end, start))
            job, start, end = job[order], start[order], end[order]
        self.job, self.start, self.end = job, start, end
        self.free_from = np.append(0.0, end)[:-1]
        self.clock = WorkingTime(self.problem._line_until(line, np.max([start, end], initial=0))._break_array)
        self.faults: list[tuple[int, str, str]] = []

    def check(self) -> None:
        self.check_durations()
        self.check_dates()
        self.check_setups()
        self.place_setups()
        for k, rule, message in sorted(self.faults, key=lambda fault: fault[0]):
            self.checker.broken(rule, self.job[k], message)

    def break_text(self, count: int) -> str:
        since, until = self.clock.breaks[count - 1]
        return f"the break of {self.line.name!r} from {self.when(since)} to {self.when(until)}"

    def check_durations(self) -> None:
        jobs, name, start, end = self.problem.jobs, self.line.name, self.start, self.end
        duration = np.array([jobs[job].duration_on(name) for job in self.job.tolist()], float)
        for k in _each(np.isnan(duration)):
            self.faults.append((k, "line", f"is on {name!r}, which cannot make it"))
        noise = self.checker.tolerance.at(end, np.nan_to_num(duration))
        paused = self.clock.paused_between(start, end)
        for k in _each(np.abs(end - start - paused - duration) > noise):
            span = f"from {self.when(start[k])} to {self.when(end[k])}"
            span += f", which is {end[k] - start[k] - paused[k]:.15g} of working time" if paused[k] else ""
            self.faults.append((k, "duration", f"runs {span}, but takes {duration[k]:.15g}"))
        if len(self.clock.breaks):
            self.check_breaks(duration, paused, noise)

    def check_breaks(self, duration: Floats, paused: Floats, noise: Floats) -> None:
        start, end = self.start, self.end
        (first, _, first_to), (last, last_from, last_to) = map(self.clock.last_break, (start, end))
        starts_inside = start < first_to - self.checker.tolerance.in_writing(start)
        ends_inside = (duration > 0) & (end > last_from + noise) & (end <= last_to)
        spans = (paused > noise) & (self.problem.over_breaks == "never")
        for k in _each(starts_inside | ends_inside | spans):
            if starts_inside[k]:
                message = f"starts at {self.when(start[k])}, in {self.break_text(first[k])}"
            elif ends_inside[k]:
                message = f"ends at {self.when(end[k])}, in {self.break_text(last[k])}"
            else:
                message = f"runs over {self.break_text(min(first[k] + 1, last[k]))}, and jobs may not pause"
            self.faults.append((k, "break", message))

    def check_dates(self) -> None:
        jobs, start, end, noise = self.problem._columns, self.start, self.end, self.checker.tolerance.at
        release, deadline = jobs.release[self.job], jobs.deadline[self.job]
        for k in _each((release > 0) & (start < release - noise(start))):
            message = f"starts at {self.when(start[k])}, before its release at {self.when(release[k])}"
            self.faults.append((k, "release", message))
        for k in _each(end - deadline > noise(end, jobs.longest[self.job])):
            message = f"ends at {self.when(end[k])}, after its deadline {self.when(deadline[k])}"
            self.faults.append((k, "deadline", message))

    def changeovers(self, key: str, before: Ints, family: Ints) -> Floats:
        own = getattr(self.line, key)
        return (getattr(self.problem, key) if own is None else own)[before, family]  # type: ignore[no-any-return]

    def check_setups(self) -> None:
        """Also sets the kind, time and cost of the setup in front of each job."""
        problem, family = self.problem, self.problem._family_of[self.job]
        at_first = self.checker.family_number.get(self.line.initial_family or "", -1)
        before = np.append(at_first, family)[:-1]
        time, cost = (self.changeovers(key, before, family) for key in ("setup_time", "setup_cost"))
        initial_time, initial_cost = self.checker.initial_time[family], self.checker.initial_cost[family]

        gap = self.start - self.free_from - self.clock.paused_between(self.free_from, self.start)
        noise = self.checker.tolerance.at(self.start, np.abs(gap))
        overlaps = self.start - self.free_from < -noise
        changes, restarts = gap >= time - noise, gap >= initial_time - noise
        initial = before < 0
        if problem.idle == "reset":  # a changeover leaves no pause, and the initial setup is open to any job
            changes &= gap <= time + noise
            initial |= np.where(changes, restarts & (initial_cost < cost), restarts | (gap >= time))
        self.setup = np.where(initial, _INITIAL, np.where(before == family, _NONE, _CHANGEOVER))
        self.setup_time = np.where(initial, initial_time, time)
        self.setup_cost = np.where(initial, initial_cost, cost)
        forbidden = (self.setup_time >= MAX_NUMBER) & bool(problem._plant_fields)
        for k in _each(~np.where(initial, restarts, changes) | overlaps | forbidden):
            rule, cause = self.setup_fault(k, overlaps[k])
            self.faults.append((k, rule, f"starts at {self.when(self.start[k])}, {cause}"))

    def place_setups(self) -> None:
        """Each takes the last working time before its job. One of no time lies at the job's start."""
        start, worked = self.start, self.clock.working(self.start)
        since, until = self.clock.clock(worked - self.setup_time, True), self.clock.clock(worked, False)
        noise, takes_time = self.checker.tolerance.in_writing(start), self.setup_time > 0
        self.setup_start, self.setup_end = np.where(takes_time, self.free_from, start), start.copy()
        for times, found in ((self.setup_start, since), (self.setup_end, until)):
            differs = takes_time & (np.abs(found - times) > noise)  # else it is a neighbour's own time
            times[differs] = tidy_all(found[differs])

    def setup_fault(self, k: int, overlaps: bool) -> tuple[str, str]:
        time, initial = self.setup_time[k], self.setup[k] == _INITIAL
        takes = "is forbidden" if time >= MAX_NUMBER and self.problem._plant_fields else f"takes {time:.15g}"
        takes += " of working time" if self.line.breaks and time < MAX_NUMBER else ""
        if k == 0 and overlaps:
            return "setup", f"before the problem's start at {self.when(0)}"
        if k == 0 and not initial:
            return "setup", f"but the changeover from {self.line.initial_family!r} {takes}"
        if k == 0:
            lasts = takes if self.line.breaks or time >= MAX_NUMBER else f"lasts until {self.when(time)}"
            return "setup", f"but its initial setup {lasts}"
        after = f"{self.checker.name(self.job[k - 1])} ends at {self.when(self.end[k - 1])}"
        if overlaps:
            return "overlap", f"before {after}"
        if initial:
            return "setup", f"but {after}: the pause resets the machine, and the initial setup {takes}"
        return "setup", f"but {after} and the changeover {takes}"


def _columns(problem: Problem, tolerance: Tolerance, plans: list[_LinePlan]) -> dict[str, list[Any]]:
    """The fields of the rows of all lines, in time order. Scripts count on the order of the fields."""
    order = np.argsort(np.concatenate([np.maximum.accumulate(plan.start) for plan in plans]), kind="stable")
    job, start, end, setup, setup_time, setup_cost, setup_start, setup_end = (
        np.concatenate([getattr(plan, key) for plan in plans])[order]
        for key in ("job", "start", "end", "setup", "setup_time", "setup_cost", "setup_start", "setup_end")
    )
    line = np.repeat(np.array([each.name for each in problem.lines], object), [len(p.job) for p in plans])
    jobs = problem._columns
    name, family, deadline, due = jobs.shown[job].T.tolist()
    earliness = np.nan_to_num(np.where(np.isnan(jobs.due), jobs.deadline, jobs.due)[job] - end)
    if problem._plant_fields:
        earliness[np.abs(earliness) <= 2 * np.spacing(end)] = 0
    late_by = np.where(end - jobs.due[job] > tolerance.in_lateness(end), -earliness, 0)
    columns = {
        "job": name,
        "family": family,
        "line": line[order].tolist(),
        "start": start.tolist(),
        "end": end.tolist(),
        "deadline": deadline,
        "due": due,
        "setup": _SETUPS[setup].tolist(),
        "setup_time": setup_time.tolist(),
        "setup_cost": setup_cost.tolist(),
        "holding_cost": tidy_all(jobs.weight[job] * np.maximum(earliness, 0)).tolist(),
        "late_cost": tidy_all(jobs.late_cost[job] * late_by).tolist(),
    }
    for row in covered_rows(problem, name, end):
        columns["late_cost"][row.place] = tidy(columns["late_cost"][row.place] + row.added_cost)
    last = {
        "setup_start": np.where(setup_time < MAX_NUMBER, setup_start, np.array(None)).tolist(),
        "setup_end": np.where(setup_time < MAX_NUMBER, setup_end, np.array(None)).tolist(),
        "late_by": tidy_all(late_by).tolist(),
    }
    if not problem._plant_fields:
        del columns["line"], columns["due"], columns["late_cost"], last["late_by"]
    if not (calendar := problem.calendar):
        return columns | last
    dated = {key: columns[key] for key in ("start", "end", "deadline", "due") if key in columns}
    first_day = calendar.time(datetime(1, 1, 2, tzinfo=calendar.start.tzinfo))
    since = np.where((setup_time < MAX_NUMBER) & (setup_start > first_day), setup_start, np.array(None))
    times = [*chain(*dated.values()), *since.tolist(), *last["setup_end"]]
    texts = iter(calendar.texts(times))  # together, as they share many dates
    columns |= {f"{key}_date": list(islice(texts, len(job))) for key in dated} | last
    return columns | {f"setup_{key}_date": list(islice(texts, len(job))) for key in ("start", "end")}


def _costs(problem: Problem, columns: Mapping[str, list[Any]], skipped: list[int]) -> dict[str, float]:
    parts: dict[str, Iterable[Any]]
    if problem.objective == "makespan":
        parts = {"makespan": [max(columns["end"], default=0.0)]}
    elif problem.objective == "setup-time":
        parts = {"setup_time": columns["setup_time"]}
    else:
        parts = {"setup": columns["setup_cost"], "holding": columns["holding_cost"]}
        if problem._plant_fields:
            parts |= {"late": columns["late_cost"], "skipped": [problem.jobs[k].skip_cost for k in skipped]}
    return {kind: tidy(math.fsum(part)) for kind, part in parts.items()}


@collector_paused()
def check(problem: Problem, rows: Sequence[Mapping[str, Any]]) -> Verdict:
    """Judge rows with `job`, `start`, `end` and, with several lines, `line`.

    Setups and costs are worked out here, never read.
    """
    checker = _Checker(problem)
    plans = checker.place(rows)
    for plan in plans:
        plan.check()
    if problem.family_order == "deadline":
        checker.check_order(plans[0].job)
    columns = _columns(problem, checker.tolerance, plans)
    return Verdict(
        violations=tuple(checker.violations),
        costs=_costs(problem, columns, checker.skipped),
        schedule=Row._from_columns(columns),
        skipped=tuple(str(problem.jobs[k].name) for k in checker.skipped),
    )
