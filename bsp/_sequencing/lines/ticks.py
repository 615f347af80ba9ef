"""A plant in whole ticks and flat arrays, and its plans in those terms."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from ..._base.common_unit import common_unit
from ..._base.errors import InputError
from ..._base.fields import MAX_NUMBER, Floats, Ints
from ..._base.run import Plan
from ..model.problem import Problem
from ..model.working_time import WorkingTime

Indexes = NDArray[np.int32]
_BITS = 44  # of the horizon in ticks, so that a sum over all jobs is far from overflow


@dataclass(frozen=True)
class Sequences:
    """A plan. Line l makes `jobs[first[l] : first[l + 1]]`, and those after the last line's are skipped."""

    jobs: Indexes
    first: Indexes
    ends: Ints
    """By position, in the line's working time."""


@dataclass(frozen=True)
class Covers:
    """The covered orders that have a late cost, by the `job` that they wait for. See `Cover` for the rest."""

    job: Ints
    due: Floats
    late_cost: Floats
    fixed_cost: Floats
    own_job: Ints


class PlantTicks:
    """The arrays of `Plant` in `instance.pxd`, for a problem that has a job.

    Jobs are numbered by date and then by content, families by their first job, and lines by name, so
    that no search depends on the order of the rows. Times that share a unit are counted in it. Others go
    on a fine grid, rounded so that an exact fit stays one. Costs are the problem's own.

    `checkpoint` is called between the steps, and may raise an exception to end the work.
    """

    def __init__(self, problem: Problem, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.problem = problem
        self.lines = sorted(problem.lines, key=lambda line: line.name)
        self.reset, self.never = problem.idle == "reset", problem.over_breaks == "never"
        self.makespan, self.ordered = problem.objective == "makespan", problem.family_order == "deadline"
        release, due, deadline, weight, late_cost, skip_cost = numbers = self._job_numbers()
        duration = self._durations()
        checkpoint()
        self.order = self._canonical_order(numbers, duration)
        """The problem's position of each job."""
        numbers[:], duration = numbers[:, self.order], duration[:, self.order]
        times, self.setup_cost = self._setup_tables()
        """[table, from, to]. The last row is the initial setups, and the last column the line's end."""
        breaks = {line._break_array.tobytes(): line._break_array for line in self.lines}
        checkpoint()

        self._choose_tick(duration, times, numbers, np.concatenate(list(breaks.values())).ravel())
        checkpoint()
        counted = {key: self._count(each, np.ceil) for key, each in breaks.items()}
        calendars = {key: WorkingTime(each[each[:, 0] <= self.horizon]) for key, each in counted.items()}
        self.calendars = [calendars[line._break_array.tobytes()] for line in self.lines]
        """Lines with equal breaks share one."""
        self.setup_time = self._count(times * (1 - 1e-13), np.floor)
        """A setup that can never fit is longer than the horizon."""
        self.duration = np.where(duration < 0, -1, self._count(duration * (1 - 1e-13), np.floor))
        """[line, job]; -1 where the line cannot make it."""
        self.release, self.deadline = self._count(release, np.floor), self._count(deadline, np.ceil)
        self.deadline = np.minimum(self.deadline, self.horizon)
        target = np.where(np.isfinite(due), due, deadline)
        self.dated = np.isfinite(target)
        self.due = np.where(self.dated, target, target.max(where=self.dated, initial=0)) / float(self.tick)
        """On the clock: what earliness and lateness are measured from. It may lie outside the horizon."""
        self.due = (np.rint if self.exact else np.floor)(  # no rounding may make a job late
            np.where(weight * self.dated > 0, self.due, np.minimum(self.due, self.horizon + 1))
        )
        self.weight, self.late_cost = weight * self.dated * float(self.tick), late_cost * float(self.tick)
        self.covers = self._covers()
        self.skip_cost = skip_cost
        """Infinite for a job that must be made."""
        checkpoint()
        self._set_windows()
        self.fixed_cost = 0.0
        """What every plan costs beyond what the kernels count."""
        if self.makespan and self.reset and not release.any():  # it never has to wait: only setups matter
            self.makespan, self.setup_cost, self.fixed_cost = False, times, float(duration.sum())

    def _job_numbers(self) -> Floats:
        jobs = self.problem._columns
        skip_cost = [math.inf if job.skip_cost is None else job.skip_cost for job in self.problem.jobs]
        numbers = np.array([jobs.release, jobs.due, jobs.deadline, jobs.weight, jobs.late_cost, skip_cost])
        numbers[np.isnan(numbers)] = np.inf
        return numbers

    def _covers(self) -> Covers:
        columns, number = self.problem._columns, np.append(np.argsort(self.order), -1)
        rows = sorted(
            (number[k], order.due, order.least_late_by, order.late_cost, number[own])
            for k, order in columns.covers
            if order.late_cost
            for own in [columns.position.get(order.name, -1)]
        )
        job, due, least, late_cost, own_job = np.array(rows, float).reshape(-1, 5).T
        due = np.minimum((due + least) / float(self.tick), self.horizon + 1)
        return Covers(
            job=job.astype(np.int64),
            due=np.rint(due) if self.exact else np.floor(due),
            late_cost=late_cost * float(self.tick),
            fixed_cost=late_cost * least,
            own_job=own_job.astype(np.int64),
        )

    def _durations(self) -> Floats:
        """[line, job]. MAX_NUMBER forbids a line to a job that has another, as it forbids a setup."""
        position = {line.name: k for k, line in enumerate(self.lines)}
        table = np.full((len(self.problem.jobs), len(position)), -1.0)
        by_lines: dict[tuple[str, ...], dict[int, Iterable[float]]] = {}
        for k, job in enumerate(self.problem.jobs):
            if isinstance(job.duration, float | int):
                table[k] = job.duration
            else:
                by_lines.setdefault(tuple(job.duration), {})[k] = job.duration.values()
        for names, rows in by_lines.items():
            times = np.fromiter(chain.from_iterable(rows.values()), float).reshape(len(rows), -1)
            table[np.array(list(rows))[:, None], [position[name] for name in names]] = times
        endless = table >= MAX_NUMBER
        table[endless & ((table >= 0) & ~endless).any(axis=1, keepdims=True)] = -1
        return table.T

    def _canonical_order(self, numbers: Floats, duration: Floats) -> Ints:
        problem = self.problem
        family = np.argsort(np.argsort([each.name for each in problem.families]))[problem._family_of]
        names = [str(job.name) for job in problem.jobs]
        by_name = np.argsort(sorted(range(len(names)), key=names.__getitem__))
        mixed = np.sqrt(np.arange(2, len(duration) + 2)) @ duration
        order = np.lexsort((by_name, family, *numbers, mixed, np.minimum(numbers[1], numbers[2])))
        if self.ordered:  # each family's places go to its jobs in the order in which they must run
            order[np.argsort(problem._family_of[order], kind="stable")] = np.argsort(problem._rank)
        return order

    def _setup_tables(self) -> tuple[Floats, Floats]:
        """Also numbers the families, and gives each line its `table` and its `start_family`."""
        problem = self.problem
        named = {family.name: i for i, family in enumerate(problem.families)}
        of_job = problem._family_of[self.order]
        initial = [named[line.initial_family] for line in self.lines if line.initial_family is not None]
        kept = list(dict.fromkeys([*of_job.tolist(), *initial]))
        number = np.full(len(named), -1, np.int32)
        number[kept] = np.arange(len(kept))
        self.family, self.families = number[of_job], len(kept)
        self.start_family = [
            len(kept) if line.initial_family is None else int(number[named[line.initial_family]])
            for line in self.lines
        ]
        own = [line for line in self.lines if line.setup_time is not None or line.setup_cost is not None]
        self.table = [next((k for k, each in enumerate(own, 1) if each is line), 0) for line in self.lines]
        tables = np.zeros((2, 1 + len(own), len(kept) + 1, len(kept) + 1))
        for table, key in zip(tables, ("setup_time", "setup_cost"), strict=True):
            table[:, -1, :-1] = [getattr(problem.families[i], f"initial_{key}") for i in kept]
            for k, owner in enumerate([problem, *own]):
                square = getattr(problem if getattr(owner, key) is None else owner, key)
                table[k, :-1, :-1] = np.asarray(square)[np.ix_(kept, kept)]
        return tables[0], tables[1]

    def _choose_tick(self, duration: Floats, setups: Floats, numbers: Floats, breaks: Floats) -> None:
        """Set `tick`, whether it is `exact`, and a `horizon` by which some cheapest plan has ended."""
        problem, (release, due, deadline, weight) = self.problem, numbers[:4]
        tables = [np.asarray(line.setup_time) for line in self.lines if line.setup_time is not None]
        initial = [family.initial_setup_time for family in problem.families]
        parts: list[Floats] = [duration[duration > 0], np.abs(numbers[:3]), breaks, problem.setup_time]
        parts.append(np.abs([order.due + order.least_late_by for _, order in problem._columns.covers]))
        times = np.concatenate([initial, [problem._unit], *(part.ravel() for part in parts + tables)])
        unit = common_unit(times[times < MAX_NUMBER])
        work = duration.max(axis=0).sum()
        setup = setups.max(axis=(0, 1), where=setups < MAX_NUMBER, initial=0)[self.family].sum()

        def last(*dates: Floats) -> float:
            every = np.concatenate([release, breaks[breaks < MAX_NUMBER], *dates])
            return float(every.max(where=np.isfinite(every), initial=0))

        span = reach = deadline.max()
        if math.isinf(reach):
            span = last(due, deadline) + work
            reach = span + setup
        if unit is None or reach > unit * 2**_BITS:  # a far date matters only if its job gains by waiting
            needed = last(np.where(np.isfinite(due), due, deadline)[weight > 0]) + work
            reach = min(reach, needed + setup)
        self.exact = unit is not None and reach <= unit * 2**_BITS
        self.tick = unit if unit and self.exact else Fraction(2) ** (math.frexp(reach)[1] - _BITS)
        if not self.exact and reach > 500 * span:
            raise InputError(
                f"setup_time: {setups.max(where=setups < MAX_NUMBER, initial=0):g} is too long beside the"
                " other times to be counted exactly; to forbid a changeover, give it the time"
                f" {MAX_NUMBER:g}"
            )
        self.horizon = math.ceil(reach / float(self.tick) - 0.01 * self.exact)

    def _count(self, times: Floats, rounding: np.ufunc) -> Ints:
        """In ticks, up to one past the horizon. `rounding` is for a grid that is not exact."""
        ticks = np.clip(times / float(self.tick), -1, self.horizon + 2)
        return (np.rint(ticks) if self.exact else rounding(ticks)).astype(np.int64)

    def _set_windows(self) -> None:
        """[line, job]: the earliest and latest end in working time, and the last that is not late."""
        self.earliest, self.latest, self.ideal = np.empty((3, *self.duration.shape), np.int64)
        due = np.clip(self.due, -1, self.deadline).astype(np.int64)
        for calendar in set(self.calendars):
            lines = np.array([each is calendar for each in self.calendars])
            duration = self.duration[lines]
            instant = duration == 0 if (duration == 0).any() else np.zeros(1, bool)
            self.earliest[lines] = calendar.working(self.release) + duration
            self.latest[lines] = calendar.last_end(self.deadline, instant)
            self.ideal[lines] = calendar.last_end(due, instant)

    @cached_property
    def lines_of(self) -> NDArray[np.uint64]:
        """[job]: a bit for each line that can make it."""
        bits = np.uint64(1) << np.arange(len(self.lines), dtype=np.uint64)
        return np.asarray(bits @ (self.duration >= 0), np.uint64)

    @cached_property
    def setup_costs_into(self) -> NDArray[np.float32]:
        """[table, to, from], for a search that runs through many ways into one family."""
        return self.setup_cost.transpose(0, 2, 1).astype(np.float32, order="C")

    @property
    def cost_unit(self) -> float:
        """Of the searches' objective, in the problem's costs: they count a makespan in ticks."""
        return float(self.tick) if self.makespan else 1

    @cached_property
    def objective_step(self) -> float:
        """The searches' objective is a whole multiple of this; zero if no such number is known."""
        if self.makespan:
            return 1.0
        setups = self.setup_cost[self.setup_time <= self.horizon]
        costs = np.concatenate([self.weight, self.late_cost, self.skip_cost[self.skip_cost < np.inf], setups])
        costs = np.concatenate([costs, self.covers.late_cost, self.covers.fixed_cost])
        return float(common_unit(costs) or 0) if self.exact else 0.0

    def clock_ends(self, plan: Sequences) -> Floats:
        """By job; infinite for one that is skipped."""
        found = np.full(len(self.order), np.inf)
        for line, (begin, end) in enumerate(pairwise(plan.first.tolist())):
            jobs = plan.jobs[begin:end]
            found[jobs] = self.calendars[line].clock(plan.ends[begin:end], self.duration[line, jobs] == 0)
        return found

    def cost_of_waiting(self, jobs: Indexes, first: Indexes, ends: Ints) -> float:
        """What partly covered orders pay in a plan because their own jobs are not the last to end."""
        covers = self.covers
        if not (partly := covers.own_job >= 0).any():
            return 0.0
        clock = self.clock_ends(Sequences(jobs, first, ends))
        covering = np.nan_to_num(clock[covers.job], posinf=0)
        waits = np.maximum(covering - np.maximum(clock[covers.own_job], covers.due), 0)
        return float(covers.late_cost @ (waits * partly))

    def in_costs(self, objective: float) -> float:
        return objective * self.cost_unit + self.fixed_cost

    def rows(self, plan: Sequences) -> Plan:
        """A plan in the user's jobs, lines and times."""
        top, bottom = map(float, self.tick.as_integer_ratio())
        names, rows = self.problem._columns.shown[self.order, 0], []
        for line, (begin, end) in enumerate(pairwise(plan.first.tolist())):
            jobs, ends, clock = plan.jobs[begin:end], plan.ends[begin:end], self.calendars[line].clock
            duration, name = self.duration[line, jobs], self.lines[line].name
            times = np.array([clock(ends - duration, True), clock(ends, duration == 0)]) * top / bottom
            rows += [
                {"job": job, "line": name, "start": start, "end": finish}
                for job, start, finish in zip(names[jobs].tolist(), *times.tolist(), strict=True)
            ]
        return rows

    def sequences(self, rows: Plan) -> Sequences:
        """A valid plan's rows in these terms, with its ends rounded to ticks."""
        number = {self.problem.jobs[k].name: job for job, k in enumerate(self.order.tolist())}
        by_line: dict[str, list[tuple[int, float]]] = {line.name: [] for line in self.lines}
        for row in rows:
            by_line[row.get("line", self.lines[0].name)].append((number.pop(row["job"]), row["end"]))
        jobs = [job for made in by_line.values() for job, _ in made] + list(number.values())
        ends = [
            calendar.working(self._count(np.array([end for _, end in made]), np.rint))
            for calendar, made in zip(self.calendars, by_line.values(), strict=True)
        ]
        first = np.cumsum([0, *map(len, ends)], dtype=np.int32)
        return Sequences(np.array(jobs, np.int32), first, np.concatenate([*ends, np.zeros(len(number), int)]))
