"""The `bsp/1`, `bsp/2` and `dlsp/1` forms of a problem, as plain objects."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.errors import InputError, shown
from ..._base.fields import listed, record
from ..._base.records import fields_of
from .changeovers import TABLES
from .lines import ONE_LINE, Line
from .parts import MAX_JOBS, PLANT_JOB_DEFAULTS, Job, covered_record, least_duration
from .problem import Problem

_OPTIONAL = ("idle", *TABLES)
_OF_PLANTS = ("lines", "over_breaks", "shifts")
_NEEDS_2 = 'needs the format "bsp/2"'


def from_document(document: Mapping[str, Any]) -> Problem:
    plant = document["format"] == "bsp/2"
    for key in _OF_PLANTS:
        if key in document and not plant:
            raise InputError(f"the key {key!r} {_NEEDS_2}")
    if document["format"] == "dlsp/1":
        record(document, "", ("format", "demand"), ("families", *_OPTIONAL))
        options = {key: document[key] for key in _OPTIONAL if key in document}
        unnamed: list[dict[str, Any]] = [{}] * len(listed(document["demand"], "demand"))
        return Problem.from_demand(document.get("families", unnamed), document["demand"], **options)
    optional = (*_OPTIONAL, "calendar", *(_OF_PLANTS if plant else ["family_order"]))
    record(document, "", ("format", "families", "jobs"), optional)
    for k, job in enumerate(listed(document["jobs"], "jobs", MAX_JOBS)):
        if not isinstance(job, dict):
            raise InputError(f"jobs[{k}]: expected an object with named fields, got {shown(job)}")
        if not plant:
            _refuse_plant_job(job, f"jobs[{k}]")
    options = {key: document[key] for key in optional if key in document}
    if plant and options.get("idle") == "reset":
        raise InputError("idle: is 'keep' in bsp/2, got 'reset'")
    if plant:
        options["family_order"] = "free"
    return Problem(document["families"], document["jobs"], **options)


def _refuse_plant_job(job: dict[str, Any], place: str) -> None:
    for key in PLANT_JOB_DEFAULTS:
        if key in job:
            raise InputError(f"{place}: the key {key!r} {_NEEDS_2}")
    if isinstance(job.get("duration"), dict):
        raise InputError(f"{place}.duration: expected a number; one for each line {_NEEDS_2}")
    if job.get("deadline") is None:
        record(job, place, ("family", "duration", "deadline"), ("weight", "name"))
        raise InputError(f"{place}.deadline: expected a number, got None; a job without one {_NEEDS_2}")


def to_document(problem: Problem, form: str | None) -> dict[str, Any]:
    form = _form(problem, form)
    document = {
        "format": form,
        "idle": problem.idle,
        "families": [fields_of(family) for family in problem.families],
        "setup_time": problem.setup_time.tolist(),
        "setup_cost": problem.setup_cost.tolist(),
    }
    if form == "dlsp/1":
        demand = np.zeros((len(problem.families), problem.periods or 0), dtype=int)
        for family, job in zip(problem._family_of, problem.jobs, strict=True):
            demand[family, int(job.deadline) - 1] += 1
        return document | {"demand": demand.tolist()}
    if problem.calendar:
        document["calendar"] = {"start": str(problem.calendar.start), "unit": problem.calendar.unit}
        if problem.calendar.time_zone:
            document["calendar"]["time_zone"] = problem.calendar.time_zone
    if form == "bsp/2":
        document["over_breaks"] = problem.over_breaks
        if problem.lines != ONE_LINE:
            document["lines"] = [_line_record(line) for line in problem.lines]
        if problem.shifts:
            document["shifts"] = [shift.to_record() for shift in problem.shifts]
    elif problem.family_order == "free":
        document["family_order"] = "free"
    holding = {family.name: family.holding_cost for family in problem.families}
    return document | {"jobs": [_job_record(job, holding[str(job.family)]) for job in problem.jobs]}


def _form(problem: Problem, asked: str | None) -> str:
    """The form that was asked for, if it holds the problem; by default the first that does."""
    if problem.objective == "makespan":
        raise InputError("no file holds the objective makespan; write the problem without it")
    if asked is None:
        if problem._plant_fields:
            return "bsp/2" if problem.idle == "keep" else "bsp/1"
        return "bsp/1" if problem.periods is None else "dlsp/1"
    if asked == "dlsp/1" and problem.periods is None:
        raise InputError("only a problem that was made from demand can be written as dlsp/1")
    if asked == "bsp/2":
        lost = ["idle 'reset'"] * (problem.idle == "reset")
        lost += ["family_order 'deadline'"] * (problem.family_order == "deadline")
    else:
        lost = [key for key in problem._plant_fields if (asked, key) != ("bsp/1", "family_order")]
    if lost:
        raise InputError(f"format: {asked} cannot hold this problem's {', '.join(lost)}")
    return asked


def _line_record(line: Line) -> dict[str, Any]:
    fields = {
        "name": line.name,
        "initial_family": line.initial_family,
        "breaks": line._break_array.tolist() or None,
        **{key: table.tolist() for key in TABLES if (table := getattr(line, key)) is not None},
    }
    return {key: value for key, value in fields.items() if value is not None}


def _job_record(job: Job, holding_cost: float) -> dict[str, Any]:
    fields = {"name": job.name, "family": job.family, "duration": job.duration}
    defaults = {"deadline": None, "weight": holding_cost * least_duration(job.duration), **PLANT_JOB_DEFAULTS}
    fields |= {key: value for key in defaults if (value := getattr(job, key)) != defaults[key]}
    return fields | ({"covers": list(map(covered_record, job.covers))} if job.covers else {})
