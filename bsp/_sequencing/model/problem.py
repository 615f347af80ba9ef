"""The problem of a single machine or of a plant."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.calendar import Calendar, valid_calendar
from ..._base.errors import InputError, located, unknown
from ..._base.fields import MAX_NUMBER, Floats, Ints, choice, frozen, listed, vector, whole
from ..._base.garbage import collector_paused
from ..._base.notes import Noted
from ..._base.records import fields_of, set_fields
from ..._base.result import tidy
from .changeovers import TABLES, Changeovers, family_rows, valid_table
from .horizon import with_enough_breaks
from .lines import ONE_LINE, Line, valid_lines
from .parts import MAX_JOBS, Family, Job, JobColumns, LineDurations, valid_families, valid_jobs
from .shifts import MAX_SHIFTS, Shift, WorkingHours, valid_shift

Families = Iterable[Family | str | Mapping[str, Any]]
OBJECTIVES = ("both", "setup", "earliness", "feasibility", "setup-time", "makespan")
FAMILY_ORDERS = ("deadline", "free")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem(Noted):
    """Jobs of several families on one machine or several lines, with changeovers. Immutable.

    `setup_time` and `setup_cost` are square tables (row = from, column = to), mappings from every
    pair of names, or None for zeros. `idle` says whether a pause keeps the setup or resets it.
    `calendar` gives plans dates too, as in `{"start": "2027-03-01 06:00", "unit": "hours"}`.
    `over_breaks` says whether a job may `pause` over a line's break, or `never`. `family_order` says whether
    a family's jobs run in `deadline` order or are `free`, as they are by default with any field of a plant.
    With `shifts`, such as `[("Mon-Fri", "06:00", "22:00")]`, the lines work only in those, week after week.
    """

    families: tuple[Family, ...]
    jobs: tuple[Job, ...]
    setup_time: Floats
    setup_cost: Floats
    idle: str
    calendar: Calendar | None
    periods: int | None = field(init=False)
    """The number of periods if the problem was made from demand, else None."""
    lines: tuple[Line, ...] = ONE_LINE
    over_breaks: str = "pause"
    family_order: str = "deadline"
    objective: str = "cost"
    """`cost`, `setup-time` or `makespan`, as `with_objective` sets it."""
    shifts: tuple[Shift, ...] = ()
    """The lines' breaks hold the time between them, for as long as a cheapest plan can run."""
    origin = None
    """What outputs need of the `Plant` that the problem was made from. It is no part of its value."""
    _unit = 0.0
    """Of a part of a problem: the unit of the whole's times, in which its plans are counted too."""

    @collector_paused()
    def __init__(
        self,
        families: Families,
        jobs: Iterable[Job | Sequence[Any] | Mapping[str, Any]],
        setup_time: Changeovers = None,
        setup_cost: Changeovers = None,
        idle: str = "keep",
        *,
        calendar: Mapping[str, Any] | Calendar | None = None,
        lines: Iterable[Line | str | Mapping[str, Any]] | None = None,
        over_breaks: str = "pause",
        family_order: str | None = None,
        objective: str = "cost",
        shifts: Iterable[Shift | Sequence[Any] | Mapping[str, Any]] = (),
    ) -> None:
        known = valid_families(families)
        plant = valid_lines(lines, known)
        set_fields(
            self,
            families=known,
            lines=plant,
            jobs=valid_jobs(jobs, known, [line.name for line in plant]),
            setup_time=valid_table(setup_time, "setup_time", known),
            setup_cost=valid_table(setup_cost, "setup_cost", known),
            idle=choice(idle, "idle", ("keep", "reset")),
            over_breaks=choice(over_breaks, "over_breaks", ("pause", "never")),
            calendar=valid_calendar(calendar),
            periods=None,
        )
        if family_order is None:
            family_order = (
                "free" if self._fields_beyond_order() or lines is not None or shifts else "deadline"
            )
        set_fields(self, family_order=family_order)
        self._set_shifts(shifts)
        if choice(objective, "objective", ("cost", "setup-time", "makespan")) != "cost":
            set_fields(self, **fields_of(timed := self.with_objective(objective)), _columns=timed._columns)
        columns = self._columns  # made now, so that no check of a plan has to wait for them
        if self.calendar:
            for place, dates in (
                ("the last deadline", columns.deadline),
                ("the last release", columns.release),
                ("the last due date", columns.due),
            ):
                with located(place):
                    self.calendar.moment(1.02 * float(np.nanmax(dates, initial=0)))
            with located("the first due date"):
                self.calendar.moment(float(np.nanmin(columns.due, initial=0)))

    @classmethod
    def from_arrays(
        cls,
        families: Families,
        *,
        family: ArrayLike,
        duration: ArrayLike,
        deadline: ArrayLike,
        weight: ArrayLike | None = None,
        setup_time: Changeovers = None,
        setup_cost: Changeovers = None,
        idle: str = "keep",
        family_order: str | None = None,
    ) -> "Problem":
        """A problem from columns with an entry a job. `family` holds names or positions from 0."""
        columns = [listed(family, "family", MAX_JOBS)]
        given = {"duration": duration, "deadline": deadline} | ({} if weight is None else {"weight": weight})
        columns += [vector(column, key, len(columns[0]), "job").tolist() for key, column in given.items()]
        jobs = zip(*columns, strict=True)
        return cls(families, jobs, setup_time, setup_cost, idle, family_order=family_order)

    @classmethod
    def from_demand(
        cls,
        families: Families,
        demand: ArrayLike,
        setup_time: Changeovers = None,
        setup_cost: Changeovers = None,
        idle: str = "keep",
        *,
        family_order: str | None = None,
    ) -> "Problem":
        """A lot-sizing problem (DLSP): a row of demand a family, a whole number a period.

        Each unit becomes a job of one period, due at the end of its period (Definition 1, BSPUT).
        """
        known = valid_families(families)
        rows = family_rows(demand, "demand", len(known))
        periods = len(listed(rows[0], "demand[0]")) if rows else 0
        jobs: list[Job] = []
        for i, row in enumerate(rows):
            units = vector(row, f"demand[{i}]", periods, "period")
            for t in np.flatnonzero(units).tolist():
                count = whole(units[t], f"demand[{i}][{t}]")
                if len(jobs) + count > MAX_JOBS:
                    raise InputError(f"demand[{i}][{t}]: total demand passes the limit of {MAX_JOBS:,} jobs")
                jobs += [Job(i, 1, t + 1)] * count
        problem = cls(known, jobs, setup_time, setup_cost, idle, family_order=family_order)
        set_fields(problem, periods=periods)
        return problem

    @collector_paused()
    def with_objective(self, objective: str) -> "Problem":
        """The problem with all of its costs (`both`), or with another objective and no job to skip.

        That is one kind of cost (`setup` or `earliness`), none (`feasibility`), all setup times added up
        (`setup-time`) or the last end (`makespan`).
        """
        if choice(objective, "objective", OBJECTIVES) == "both":
            return self._with()
        changed = self._with(objective=objective if objective in ("setup-time", "makespan") else "cost")
        if objective != "setup":
            changed = changed._with_times_as_costs(1.0 if objective == "setup-time" else 0.0)
        free: dict[str, Any] = {"late_cost": 0, "skip_cost": None}
        if objective != "earliness":
            changed = changed._with(families=tuple(replace(f, holding_cost=0.0) for f in changed.families))
            free["weight"] = 0.0
        jobs = (
            replace(job, **free, covers=tuple(order._replace(late_cost=0.0) for order in job.covers))
            for job in self.jobs
        )
        return changed._with(jobs=tuple(jobs))

    def _with_times_as_costs(self, price: float) -> "Problem":
        """A copy in which each setup costs `price` for each unit of its time, and nothing else."""

        def costs(times: Any) -> Floats | None:
            return None if times is None else frozen(times * price)

        return self._with(
            families=tuple(
                replace(f, initial_setup_cost=f.initial_setup_time * price) for f in self.families
            ),
            setup_cost=costs(self.setup_time),
            lines=tuple(
                line._with(setup_cost=costs(line.setup_time) if price else None) for line in self.lines
            ),
        )

    def _set_shifts(self, given: object) -> None:
        """The last step in making a problem."""
        shifts = [
            valid_shift(each, f"shifts[{k}]") for k, each in enumerate(listed(given, "shifts", MAX_SHIFTS))
        ]
        known = [line.name for line in self.lines]
        for k, shift in enumerate(shifts):
            if not self.calendar:
                raise InputError("shifts: need a calendar")
            for stranger in set(shift.lines).difference(known):
                raise InputError(f"shifts[{k}]: {unknown('line', stranger, known)}")
        set_fields(self, shifts=tuple(shifts))
        set_fields(self, lines=self._planned_from(0).lines)
        if self.idle == "reset" and (used := self._fields_beyond_order()):
            raise InputError(f"idle: 'reset' does not go with a plant's fields ({', '.join(used)})")
        self._valid_order(self.family_order)

    def _hours(self, line: Line) -> WorkingHours | None:
        return WorkingHours(self.shifts, line.name, self.calendar) if self.shifts and self.calendar else None

    def _line_until(self, line: Line, time: float) -> Line:
        """One of its lines, with all its breaks up to that time."""
        return hours.line_until(line, time) if (hours := self._hours(line)) else line

    def _planned_from(self, since: float) -> "Problem":
        """With the breaks that a cheapest plan needs if jobs must wait until that time."""
        if not self.shifts:
            return self
        columns, lines = self._columns, []
        last = float(np.nanmax(np.array([columns.release, columns.due, columns.deadline]), initial=0))
        initial = np.array([family.initial_setup_time for family in self.families])
        for line in self.lines:
            times = np.asarray(self.setup_time if line.setup_time is None else line.setup_time)
            times = np.vstack([times, initial * (line.initial_family is None)])
            longest = times.max(axis=0, initial=0, where=times < MAX_NUMBER).tolist()
            setups: dict[str | int, float] = {f.name: t for f, t in zip(self.families, longest, strict=True)}
            hours, pause = self._hours(line), self.over_breaks == "pause"
            assert hours
            with located(f"line {line.name!r}") if self.lines[1:] else nullcontext():
                lines.append(
                    with_enough_breaks(
                        line, hours, self.jobs, setups, last_date=last, since=since, may_pause=pause
                    )
                )
        return self._with(lines=tuple(lines))

    def _for_any_dates(self) -> "Problem":
        """With the breaks that its jobs need to miss their deadlines, if its shifts go on so long."""
        if self.shifts:
            with suppress(InputError):
                jobs = tuple(replace(job, deadline=None, due=job.deadline or job.due) for job in self.jobs)
                return self._with(lines=self._with(jobs=jobs)._planned_from(0).lines)
        return self

    def _with_family_order(self, order: str) -> "Problem":
        return self if order == self.family_order else self._with(family_order=self._valid_order(order))

    def _valid_order(self, order: str) -> str:
        if choice(order, "family_order", FAMILY_ORDERS) == "deadline" and (
            used := self._fields_beyond_order()
        ):
            raise InputError(
                f"family_order: 'deadline' does not go with a plant's fields ({', '.join(used)})"
            )
        return order

    def _fields_beyond_order(self) -> tuple[str, ...]:
        jobs, lines, first = self.jobs, self.lines, self.lines[0]
        used = {
            "lines": lines[1:]
            or Line(first.name, None, (), first.setup_time, first.setup_cost) != ONE_LINE[0],
            "initial_family": any(line.initial_family is not None for line in lines),
            "breaks": any(line.breaks for line in lines),
            "over_breaks": self.over_breaks != "pause",
            "duration by line": any(isinstance(job.duration, LineDurations) for job in jobs),
            "release": any(job.release for job in jobs),
            "due": any(job.due is not None for job in jobs),
            "late_cost": any(job.late_cost for job in jobs),
            "skip_cost": any(job.skip_cost is not None for job in jobs),
            "covers": any(job.covers for job in jobs),
            "no deadline": any(job.deadline is None for job in jobs),
        }
        return tuple(key for key in used if used[key])

    @cached_property
    def _plant_fields(self) -> tuple[str, ...]:
        """What methods for one machine in deadline order cannot honour. A plant's order is always free.

        Only what is left beside a kept plan may have releases in deadline order.
        """
        if self.family_order == "free":
            return (*self._fields_beyond_order(), "family_order")
        return ("release",) if self._columns.release.any() else ()

    def _refuse_plant(self, who: str, advice: str = "") -> None:
        if self._plant_fields:
            fields = ", ".join(self._plant_fields).replace("family_order", "family_order 'free'")
            raise InputError(f"{who}: cannot honour this problem's fields ({fields}){advice}")

    @cached_property
    def _columns(self) -> JobColumns:
        return JobColumns(self.jobs)

    def _with(self, **changes: object) -> "Problem":
        """A copy with other fields, which must be valid already."""
        changed = object.__new__(Problem)
        set_fields(changed, **fields_of(self), notes=self.notes, origin=self.origin, _unit=self._unit)
        set_fields(changed, **changes)
        set_fields(changed, _columns=JobColumns(changed.jobs) if "jobs" in changes else self._columns)
        return changed

    @cached_property
    def _family_of(self) -> Ints:
        """Each job's family, as a position."""
        position: dict[str | int, int] = {family.name: i for i, family in enumerate(self.families)}
        return np.array([position[job.family] for job in self.jobs], dtype=np.int64)

    @cached_property
    def _rank(self) -> list[int]:
        """Each job's place when they are sorted by family, then deadline, then as given.

        Deadlines that differ by rounding noise alone, like 0.1 + 0.2 and 0.3, are a tie.
        """
        deadline = np.array(list(map(tidy, self._columns.deadline.tolist())))
        return np.argsort(np.lexsort((deadline, self._family_of))).tolist()  # type: ignore[no-any-return]

    def _key(self) -> tuple[object, ...]:
        return (
            self.families,
            self.jobs,
            self.setup_time.tobytes(),
            self.setup_cost.tobytes(),
            self.idle,
            self.calendar,
            self.lines,
            self.over_breaks,
            self.family_order,
            self.objective,
            self.shifts,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __setstate__(self, state: dict[str, Any]) -> None:
        set_fields(self, **state | {key: frozen(state[key]) for key in TABLES})

    def __repr__(self) -> str:
        lines = f"{len(self.lines)} lines, " * (len(self.lines) > 1)
        return f"<Problem: {lines}{len(self.families)} families, {len(self.jobs)} jobs, idle={self.idle!r}>"
