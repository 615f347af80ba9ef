"""Save a result: as JSON, a CSV table, a workbook or a report."""

import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from itertools import chain
from typing import Any

from .._base.errors import InputError, file_place, located, shown
from .._base.result import Result, Verdict
from .._files.disk import PathLike, as_path, read_bytes, set_aside, write_atomically
from .._files.plans import holds_plan, plan_csv, plan_json, plan_workbook
from .._files.tables.writing import csv_cell, workbook_cell
from .._kinds import AnyProblem, kind_of
from .._planning.order_rows import refuse_other_plan
from .._planning.plant import Plant
from .page import report

_WRITERS: dict[str, Callable[[AnyProblem, Any], bytes]] = {
    ".json": plan_json,
    ".csv": plan_csv,
    ".xlsx": plan_workbook,
    ".html": lambda problem, result: report(problem, result).encode(),
}
_LIBRARIES = {".xlsx": ["openpyxl"], ".html": ["jinja2", "plotly"]}
_CELLS = {".csv": csv_cell, ".xlsx": workbook_cell}
# The data of a report with no plan, and the badge of one with only the nearest plan.
_NO_PLAN = b'"gantt":null', b">Not valid: misses deadlines<"


def plan_format(path: PathLike) -> str:
    suffix = as_path(path).suffix.lower() or ".json"
    if suffix not in _WRITERS:
        raise InputError(f"{path}: a plan is saved as .json, .csv, .xlsx or .html, not {suffix}")
    return suffix


def check_savable(problem: AnyProblem, path: PathLike) -> None:
    """Fail now, and not after the solve, if the format lacks a library or cannot hold the names."""
    form = plan_format(path)
    for library in _LIBRARIES.get(form, ()):
        import_module(library)
    if cell := _CELLS.get(form):
        with located(file_place(path)):
            for name in chain.from_iterable(kind_of(problem).names(problem).values()):
                cell(name)


def lacks_plan(result: Result | Verdict) -> bool:
    """A plan that misses its deadlines is none."""
    return isinstance(result, Result) and result.status in ("infeasible", "unknown")


def keep_old_plan(path: PathLike) -> None:
    """Move the file aside, lest a script take it for the new result, unless it is known to have no plan."""
    if not os.path.isfile(path) or not os.path.getsize(path):
        return
    with suppress(InputError):  # a picture, or a file that cannot be read, may have one
        if plan_format(path) == ".html":
            if any(map(read_bytes(path).count, _NO_PLAN)):
                return
        elif not holds_plan(path):
            return
    warnings.warn(f"{path}: there is no new plan; the old file is now {set_aside(path)}", stacklevel=3)


def save(problem: AnyProblem | Plant, result: Result | Verdict, path: PathLike) -> None:
    """Save a result or a verdict as `.json`, `.csv`, `.xlsx` or an `.html` report, by the path's ending.

    If the result has no plan but `plan.csv` has one, that becomes `plan.previous.csv`, with a warning.
    """
    write = _WRITERS[plan_format(path)]
    if not isinstance(result, Result | Verdict):
        raise InputError(
            f"expected a result, such as bsp.solve() or bsp.check() returns, got {shown(result)}"
        )
    if isinstance(problem, Plant):
        refuse_other_plan(problem := problem.problem(), result)
    with located(file_place(path)):
        data = write(problem, result)
    if lacks_plan(result):
        keep_old_plan(path)
    write_atomically(path, data)
