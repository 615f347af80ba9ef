"""Save a result: as JSON, a CSV table, a workbook or a report."""

from ._errors import InputError, shown
from ._io import json_text
from ._io.files import PathLike, as_path, write_atomically
from ._kinds import AnyProblem
from ._report import report
from ._result import Result
from ._tables.plans import plan_table
from ._tables.writing import csv_text, workbook
from ._words import outcome


def plan_format(path: PathLike) -> str:
    suffix = as_path(path).suffix.lower() or ".json"
    if suffix not in (".json", ".csv", ".xlsx", ".html"):
        raise InputError(f"{path}: a plan is saved as .json, .csv, .xlsx or .html, not {suffix}")
    return suffix


def save(problem: AnyProblem, result: Result, path: PathLike) -> None:
    """Save a result as `.json`, `.csv`, `.xlsx` or an `.html` report, told by the path's ending."""
    form = plan_format(path)
    if not isinstance(result, Result):
        raise InputError(f"expected a result, such as bsp.solve() returns, got {shown(result)}")
    if form == ".json":
        data = (json_text.render(result.to_dict()) + "\n").encode()
    elif form == ".html":
        data = report(problem, result).encode()
    elif form == ".csv":
        text = csv_text(plan_table(problem, result.schedule))
        data = text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark
    else:
        summary = [
            ("status", result.status),
            ("meaning", outcome(result)),
            ("cost", result.cost),
            *((f"{kind} cost", cost) for kind, cost in result.costs.items()),
            *((key, getattr(result, key)) for key in ("bound", "gap", "method", "seconds")),
        ]
        data = workbook({"plan": plan_table(problem, result.schedule), "summary": summary})
    write_atomically(path, data)
