"""The page's tables: the plan, and the orders that are late, skipped or in conflict."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from .._base.calendar import SECONDS, time_of, written
from .._base.result import Result, Row, Verdict, columns_of
from .._base.words import figure, printable
from .._views.run_lists import run_lists
from .._views.view import MOMENTS, View

Table = dict[str, Any]
_LENGTHS = "setup_time", "changeover_time", "late_by", "misses_deadline_by", "duration"
_OF_LATE_ORDERS = "line", "due", "end", "late_by", "late_cost", "tardiness_cost", "covered_by"


def _table(view: View, columns: Mapping[str, Sequence[Any]]) -> Table:
    """Columns with nothing in them are left out. With a calendar, lengths of time are in hours."""
    calendar, heads, cells = view.calendar, [], []
    for key, values in columns.items():
        if all(value is None for value in values):
            continue
        title = key.replace("_", " ").capitalize()
        if own := view.titles.get(key):
            title = own
        kind = "moment" if key in MOMENTS else "length" if key in _LENGTHS else "number"
        if key == "day":
            kind, values = "day", [day and time_of(day, calendar) for day in values]
        elif key in ("start", "end") and any(columns.get("day", ())):
            kind = "time"
        elif key == own or any(isinstance(value, str) for value in values):
            kind, values = "text", [None if value is None else printable(_text(value)) for value in values]
        elif kind == "length" and calendar:
            title, values = f"{title} (h)", [v and v * SECONDS[calendar.unit] / 3600 for v in values]
        days = [(time, time_of(day, calendar)) for time, day in view.days.get(key, {}).items()]
        heads.append({"key": key, "title": printable(title), "kind": kind} | ({"days": days} if days else {}))
        cells.append(values)
    return {"columns": heads, "rows": list(zip(*cells, strict=True))}


def _text(cell: object) -> str:
    return written(cell) if isinstance(cell, datetime) else figure(cell)


def printed_run_lists(view: View, rows: Sequence[Row]) -> list[Table]:
    lists = run_lists(view, rows) if rows else {}
    return [
        {"lane": printable(lane), **_table(view, steps)} for lane, steps in lists.items() if steps["step"]
    ]


def _orders(view: View, names: Sequence[str], *fields: str) -> Table:
    columns, keys = view.orders(names), (view.name_key, view.group_key, "duration", "release", *fields)
    return _table(view, {key: columns[key] for key in keys if key in columns})


def tables(view: View, plan: Result | Verdict) -> dict[str, Table]:
    """Those that have rows. The plan's rows keep their places, by which the chart's bars refer to them."""
    found = {}
    if plan.schedule:
        unlisted = "setup_start", "setup_end", *view.unlisted(plan)  # the chart shows the first two
        columns = columns_of(plan.schedule)
        columns = {
            key: cells for key, cells in columns.items() if key not in unlisted and key[-5:] != "_date"
        }
        columns["late_by"] = [by or None for by in columns.get("late_by", [0] * len(plan.schedule))]
        found["plan"] = _table(view, columns)
        worst = sorted(view.late_orders(plan.schedule), key=lambda each: -each[1]["late_by"])
        keys = view.name_key, view.group_key, *_OF_LATE_ORDERS
        found["late"] = _table(view, {key: [row.get(key) for _, row in worst] for key in keys})
        found["late"]["places"] = [place for place, _ in worst]
    found["skipped"] = _orders(view, plan.skipped, "due", "deadline", "skip_cost")
    if isinstance(plan, Result) and plan.conflict:
        found["conflict"] = _orders(view, plan.conflict.jobs, "deadline")
    return {name: table for name, table in found.items() if table["rows"]}
