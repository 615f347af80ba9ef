"""Plans as users hand them in: a result, its JSON object, bare rows, or a file. And the saving of one."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .._errors import InputError, shown
from .._fields import listed
from .._result import Result, Verdict
from . import json_text
from .files import PathLike, as_path, decode, read_bytes, write_atomically

AnyPlan = Result | Verdict | Mapping[str, Any] | Iterable[Mapping[str, Any]] | PathLike


def plan_rows(plan: AnyPlan) -> list[Mapping[str, Any]]:
    given: object = plan
    if isinstance(given, str | os.PathLike):
        given = json_text.parse(decode(read_bytes(given)))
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


def plan_format(path: PathLike) -> str:
    suffix = as_path(path).suffix.lower() or ".json"
    if suffix != ".json":
        raise InputError(f"{path}: a plan is saved as .json, not {suffix}")
    return suffix


def write_plan(result: Result, path: PathLike) -> None:
    write_atomically(path, (json_text.render(result.to_dict()) + "\n").encode())
