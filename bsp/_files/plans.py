"""Plans as files: JSON, a CSV table or a workbook, in and out."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import islice
from typing import Any

from .._base.calendar import time_of
from .._base.errors import InputError, file_place, located, shown
from .._base.fields import listed, signed
from .._base.garbage import collector_paused
from .._base.keywords import setting
from .._base.result import Result, Verdict, as_shown
from .._kinds import AnyProblem, view_of
from .._planning.compilation import origin_of
from .._planning.documents import TABLE_SETTINGS
from . import json_text
from .disk import PathLike, read_bytes
from .encodings import decode
from .tables.dates import Dates, compact_date, is_date
from .tables.plan_sheets import plan_sheets
from .tables.plans import plan_table, table_rows
from .tables.settings import Settings
from .tables.sheets import text_sheet, workbook_sheets
from .tables.workbooks.reading import is_workbook
from .tables.writing import csv_text, workbook

AnyPlan = Result | Verdict | Mapping[str, Any] | Iterable[Mapping[str, Any]] | str | os.PathLike[str]


def plan_rows(plan: object, problem: AnyProblem) -> list[Mapping[str, Any]]:
    """The rows of a result, a verdict, the JSON object of either, a list, or a saved plan."""
    if isinstance(plan, str | os.PathLike):
        return read_plan(plan, problem)
    if isinstance(plan, Result | Verdict):
        plan = as_shown(plan).schedule
    elif isinstance(plan, Mapping):
        if "schedule" not in plan:
            raise InputError("the key 'schedule' is missing; is this a plan?")
        nearest = plan.get("nearest_plan")
        plan = plan["schedule"] or (
            nearest.get("schedule") if isinstance(nearest, Mapping) else plan["schedule"]
        )
    rows = listed(plan, "schedule")
    for k, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"schedule[{k}]: expected an object with named fields, got {shown(row)}")
    return rows


def _plan_settings(problem: AnyProblem, flags: Settings | None) -> Settings:
    """A plan is written as its plant's tables were, unless the flags say otherwise."""
    stated = origin.plant.table_settings if (origin := origin_of(problem)) else {}
    given = {key: value for key in TABLE_SETTINGS if (value := getattr(flags, key, None))}
    given["columns"] = {**stated.get("columns", {}), **given.get("columns", {})}
    return Settings(**stated | given)


def read_until(when: object, problem: AnyProblem, flags: Settings | None = None) -> float:
    """A number or a date. A date with no time means the start of its day."""
    calendar, place = view_of(problem).calendar, setting("until")
    if isinstance(when, str) and not is_date(when := when.strip()) and not (calendar and compact_date(when)):
        try:
            when = float(when)
        except ValueError:
            raise InputError(
                f"{place}: {when!r} is neither a number nor a date like 2027-03-04 14:30"
            ) from None
    if not isinstance(when, str | date):
        return signed(when, place)
    with located(place):
        return time_of(Dates([when], _plan_settings(problem, flags).date_order).read(when, "start"), calendar)


def read_plan(path: PathLike, problem: AnyProblem, flags: Settings | None = None) -> list[Mapping[str, Any]]:
    """The rows of a saved plan, which a planner may have edited."""
    settings = _plan_settings(problem, flags)
    with located(file_place(path)):
        data = read_bytes(path)
        text = "" if is_workbook(data) else decode(data, path, settings.encoding)
        if text.lstrip().startswith(("{", "[")):
            return plan_rows(json_text.parse(text), problem)
    return table_rows(
        problem, [text_sheet(text, path)] if text else workbook_sheets(data, path, "plan"), settings
    )


def holds_plan(path: PathLike) -> bool:
    """Whether a file of JSON, CSV or a workbook has a plan, of whatever problem. A nearest plan is none."""
    data = read_bytes(path)
    if is_workbook(data):
        sheet = workbook_sheets(data, path, "plan")[0]
    elif (text := decode(data, path, "utf-8")).lstrip().startswith(("{", "[")):
        saved = json_text.parse(text)
        return isinstance(saved, list) or saved.get("status") not in ("infeasible", "unknown")
    else:
        sheet = text_sheet(text, path)
    head = [cells for _, cells in islice(sheet.lines, 2)]
    return len(head) > 1 and "misses_deadline_by" not in head[0]


@collector_paused()
def plan_json(problem: AnyProblem, result: Result | Verdict) -> bytes:
    return (json_text.render(result.to_dict()) + "\n").encode()


@collector_paused()
def plan_csv(problem: AnyProblem, result: Result | Verdict) -> bytes:
    result = as_shown(result)
    text = csv_text(plan_table(problem, result.schedule, result.skipped))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


@collector_paused()
def plan_workbook(problem: AnyProblem, result: Result | Verdict) -> bytes:
    return workbook(plan_sheets(problem, as_shown(result)))
