"""Plans as users hand them in: a result, its JSON object, bare rows, or a file."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .._errors import InputError, located, shown
from .._fields import listed
from .._kinds import AnyProblem
from .._result import Result, Verdict
from .._tables.plans import table_rows
from .._tables.settings import Settings
from .._tables.sheets import is_workbook, text_sheet, workbook_sheets
from . import json_text
from .encodings import decode
from .files import PathLike, read_bytes

AnyPlan = Result | Verdict | Mapping[str, Any] | Iterable[Mapping[str, Any]] | PathLike


def plan_rows(
    problem: AnyProblem, plan: AnyPlan, settings: Settings | None = None
) -> list[Mapping[str, Any]]:
    if not isinstance(plan, str | os.PathLike):
        return _rows(plan)
    settings = settings or Settings()
    with located(plan):
        data = read_bytes(plan)
        text = "" if is_workbook(data) else decode(data, plan, settings.encoding)
        if text.lstrip().startswith(("{", "[")):
            return _rows(json_text.parse(text))
    return table_rows(problem, [text_sheet(text, plan)] if text else workbook_sheets(data, plan), settings)


def _rows(given: object) -> list[Mapping[str, Any]]:
    if isinstance(given, Result | Verdict):
        given = given.schedule
    elif isinstance(given, Mapping):
        if "schedule" not in given:
            raise InputError("the key 'schedule' is missing; is this a plan?")
        given = given["schedule"]
    rows = listed(given, "schedule")
    for k, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"schedule[{k}]: expected an object with named fields, got {shown(row)}")
    return rows
