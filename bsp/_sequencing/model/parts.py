"""Families and jobs, and their validation from the forms that users write."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..._base.errors import InputError, shown, unknown
from ..._base.fields import label, listed, names, number, plain_numbers, record, signed
from ..._base.records import fields_of, set_fields

MAX_FAMILIES = 500
MAX_JOBS = 20_000
START = "(start)"  # the job and family that stand for the first setup, where a pause would reset it


@dataclass(frozen=True)
class Family:
    """A product family. Its initial setup is the one from a machine that is not set up."""

    name: str
    holding_cost: float = 0.0
    initial_setup_time: float = 0.0
    initial_setup_cost: float = 0.0


class LineDurations(dict[str, float]):
    """A job's duration on each line that can make it. Immutable and hashable."""

    __slots__ = ()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a job's durations cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return LineDurations, (dict(self),)


class CoveredOrder(NamedTuple):
    """An order that waits for another's job. If it has a job of its own too, the two have one name."""

    name: str
    due: float
    late_cost: float
    least_late_by: float = 0.0
    """Only in a part of a problem: how late it is already, through a job that the part lacks."""


@dataclass(frozen=True)
class Job:
    """An order. `duration` is one number, or a mapping with a number for each line that can make it.

    It starts no sooner than `release` and ends by `deadline`. Each unit of time that it ends after `due`
    costs `late_cost`. Each unit before `due`, or else before `deadline`, costs `weight`: by default holding
    cost times its least duration. With a `skip_cost` it may be left out at that price.

    It `covers` other orders that take of what it makes, each a mapping with `name`, `due` and `late_cost`.

    `family` is a name or a position from 0. In a Problem's own jobs it is the name, and `weight` and `name`
    are filled in.
    """

    family: str | int
    # `Any` stands for what only a plant has, so that code for one machine need not rule it out.
    duration: float | Any
    deadline: float | Any = None
    weight: float | None = None
    name: str | None = None
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    late_cost: float = 0
    skip_cost: float | None = None
    covers: Sequence[Any] = ()

    def __post_init__(self) -> None:
        if type(self.duration) not in (float, LineDurations) and isinstance(self.duration, Mapping):
            set_fields(self, duration=LineDurations(self.duration))

    def duration_on(self, line: str) -> float | None:
        """Its working time on the line of that name, or None if that line cannot make it."""
        return self.duration.get(line) if isinstance(self.duration, LineDurations) else self.duration


class JobColumns:
    """A problem's jobs as arrays. Among the numbers, NaN stands for a date that a job lacks."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.position = {job.name: k for k, job in enumerate(jobs)}
        self.shown = np.array([(j.name, j.family, j.deadline, j.due) for j in jobs], object).reshape(-1, 4)
        """What a plan's row repeats of each job."""
        rows = [(job.release, job.due, job.deadline, job.weight, job.late_cost) for job in jobs]
        numbers = np.array(rows, float).reshape(-1, 5).T
        self.release, self.due, self.deadline, self.weight, self.late_cost = numbers
        durations = [d.values() if isinstance(d := job.duration, LineDurations) else (d,) for job in jobs]
        self.longest = np.array(list(map(max, durations)), float)
        self.shortest = np.array(
            [min(each) or min(filter(None, each), default=0) for each in durations], float
        )
        """Its least duration above zero, if it has one."""
        self.covers: list[tuple[int, CoveredOrder]] = [
            (k, order) for k, job in enumerate(jobs) for order in job.covers
        ]
        """Each covered order, after the position of the job that it waits for."""


FAMILY_NUMBERS = ("holding_cost", "initial_setup_time", "initial_setup_cost")
PLANT_JOB_DEFAULTS = {"release": 0, "due": None, "late_cost": 0, "skip_cost": None, "covers": ()}
_JOB_KEYS = ("family", "duration", "deadline", "weight", "name")
_OPTIONAL_JOB_KEYS = (*_JOB_KEYS[2:], *PLANT_JOB_DEFAULTS)


def least_duration(duration: float | Mapping[str, float]) -> float:
    return min(duration.values()) if isinstance(duration, Mapping) else duration


def valid_families(given: object) -> tuple[Family, ...]:
    """Families from Family objects, names or mappings."""
    records = []
    for k, entry in enumerate(listed(given, "families", MAX_FAMILIES)):
        if isinstance(entry, Family | str):
            entry = {"name": entry} if isinstance(entry, str) else fields_of(entry)
        records.append(record(entry, f"families[{k}]", (), ("name", *FAMILY_NUMBERS)))
    labels = names([entry.get("name") for entry in records], "families", "F")
    return tuple(
        Family(labels[k], *(number(entry.get(key, 0), f"families[{k}].{key}") for key in FAMILY_NUMBERS))
        for k, entry in enumerate(records)
    )


def valid_jobs(given: object, families: tuple[Family, ...], lines: Collection[str]) -> tuple[Job, ...]:
    """Jobs with every default filled in, from Job objects, tuples or mappings."""
    records = [_job_record(entry, f"jobs[{k}]") for k, entry in enumerate(listed(given, "jobs", MAX_JOBS))]
    labels = names([entry.get("name") for entry in records], "jobs", "J")
    by_name, known_lines = {family.name: family for family in families}, dict.fromkeys(lines)
    jobs = []
    for k, entry in enumerate(records):
        try:
            family = family_named(entry["family"], "family", families, by_name)
            jobs.append(_job(labels[k], family, _duration(entry["duration"], known_lines), entry))
        except InputError as error:
            named = f" (job {shown(labels[k])})" if entry.get("name") else ""
            raise InputError(f"jobs[{k}].{error}{named}") from None
    _check_covered_orders(jobs)
    return tuple(jobs)


def _check_covered_orders(jobs: Sequence[Job]) -> None:
    """No order may pay twice, or by two different dates."""
    by_name, seen = {job.name: job for job in jobs}, set()
    for k, job in enumerate(jobs):
        for order in job.covers:
            place, own = f"jobs[{k}].covers: {shown(order.name)}", by_name.get(order.name)
            if order.name in seen or own is job:
                raise InputError(f"{place} is covered twice")
            if own and (own.due, own.late_cost) != (order.due, order.late_cost):
                raise InputError(f"{place} is also a job, and must have that job's due and late_cost")
            seen.add(order.name)


def _job_record(entry: object, place: str) -> Mapping[str, Any]:
    if isinstance(entry, Job):
        return fields_of(entry)
    if isinstance(entry, tuple | list) and 3 <= len(entry) <= len(_JOB_KEYS):
        return dict(zip(_JOB_KEYS, entry, strict=False))
    return record(entry, place, _JOB_KEYS[:2], _OPTIONAL_JOB_KEYS)


def _job(name: str, family: Family, duration: float | LineDurations, entry: Mapping[str, Any]) -> Job:
    given: dict[str, Any] = {
        key: (signed if key == "due" else number)(value, key)
        for key in ("deadline", "weight", "release", "due", "late_cost", "skip_cost")
        if (value := entry.get(key)) is not None
    }
    if given.get("late_cost") and "due" not in given:
        raise InputError("late_cost: needs a 'due', from which lateness is counted")
    if "weight" not in given:
        given["weight"] = number(family.holding_cost * least_duration(duration), "weight")
    if (covers := entry.get("covers")) not in (None, ()):
        orders = enumerate(listed(covers, "covers", MAX_JOBS))
        given["covers"] = tuple(_covered_order(order, f"covers[{k}]") for k, order in orders)
    if given.get("covers") and "skip_cost" in given:
        raise InputError("skip_cost: a job that covers other orders must be made")
    return Job(family.name, duration, name=name, **given)


def _covered_order(given: object, place: str) -> CoveredOrder:
    if isinstance(given, CoveredOrder):
        given = covered_record(given)
    entry = record(given, place, ("name", "due"), ("late_cost",))
    return CoveredOrder(
        label(entry["name"], f"{place}.name"),
        signed(entry["due"], f"{place}.due"),
        number(entry.get("late_cost", 0), f"{place}.late_cost"),
    )


def covered_record(order: CoveredOrder) -> dict[str, Any]:
    return {"name": order.name, "due": order.due, "late_cost": order.late_cost}


def _duration(given: object, lines: Mapping[str, None]) -> float | LineDurations:
    if type(given) in (int, float) or not isinstance(given, Mapping):
        return number(given, "duration")
    if not given:
        raise InputError("duration: names no line, so no line can make the job")
    if not given.keys() <= lines.keys():
        stranger = next(line for line in given if line not in lines)
        raise InputError(f"duration: {unknown('line', stranger, lines)}")
    if plain_numbers(given.values()):
        return LineDurations(zip(given, map(float, given.values()), strict=True))
    return LineDurations({line: number(time, f"duration[{line!r}]") for line, time in given.items()})


def family_named(
    key: object, place: str, families: tuple[Family, ...], by_name: Mapping[str, Family]
) -> Family:
    """The family that a name, a position or a Family stands for."""
    if isinstance(key, Family):
        key = key.name
    if isinstance(key, str) and key in by_name:
        return by_name[key]
    if isinstance(key, Integral) and not isinstance(key, bool) and 0 <= int(key) < len(families):
        return families[int(key)]
    raise InputError(f"{place}: {unknown('family', key, by_name)}")
