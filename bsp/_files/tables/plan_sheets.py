"""The sheets of a plan's workbook: the plan, its summary, run lists, and late and skipped orders."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ..._base.fields import MAX_NUMBER
from ..._base.result import Result, Row, Verdict, columns_of, tidy
from ..._base.words import outcome
from ..._kinds import AnyProblem, view_of
from ..._views.run_lists import RUN, run_lists
from ..._views.view import Columns, View
from .headers import header_key
from .plans import plan_table
from .writing import Formatted, Rows, Worksheet, storable_text

_AMOUNT = "#,##0.00"
_EDITS = "Edits count only on the sheet 'plan'."
_MOST_RUN_LISTS = 50  # more share one sheet
_MOST_LISTED_ROWS = 30_000  # with the run lists of many more, the workbook would be too large to read back
_RESERVED = "summary", "plan", "late", "skipped", "netting", "history"  # the last by Excel
_NOT_IN_TITLES = re.compile(r"[][:*?/\\'\U00010000-\U0010ffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TITLE = 31


def plan_sheets(problem: AnyProblem, plan: Result | Verdict) -> dict[str, Worksheet]:
    view, table = view_of(problem), plan_table(problem, plan.schedule, plan.skipped, whole_days=True)
    orders = _late_and_skipped(view, plan) if plan.cost is not None else {}
    summary = [*_outcome(plan), *_totals(view, plan.schedule)]
    summary += [(f"{name} orders", len(sheet.rows) - 1) for name, sheet in orders.items()]
    summary.append(("editing", f"{_EDITS} bsp check reads it back; the other sheets do not follow it."))
    missed = {k for k, row in enumerate(plan.schedule, 1) if row.get("misses_deadline_by")}
    # Scripts read the first sheet.
    sheets = {"plan": _sheet(table, shaded=missed), "summary": Worksheet(summary, labelled=True)}
    if len(plan.schedule) > _MOST_LISTED_ROWS:
        summary.append(("run lists", f"Left out, as the plan has over {_MOST_LISTED_ROWS:,} rows."))
    elif plan.schedule:
        sheets |= _run_sheets(view, plan.schedule)
    if netting := view.netting():
        orders["netting"] = _sheet(_rows(view, netting), "How stock and lot sizes cover the orders.")
    return sheets | orders


def _sheet(rows: Rows, explanation: str = "", shaded: Collection[int] = ()) -> Worksheet:
    amounts = [
        key for key in rows[0] if key.endswith("cost") or key.startswith(("duration", "late by", "late_by"))
    ]
    return Worksheet(rows, explanation, dict.fromkeys(amounts, _AMOUNT), shaded)


def _outcome(plan: Result | Verdict) -> list[tuple[str, Any]]:
    rows: list[tuple[str, Any]]
    if isinstance(plan, Result):
        status, meaning = str(plan.status), outcome(plan, exact=False)
        rows = [("bound", Formatted(plan.bound, _AMOUNT)), ("gap", Formatted(plan.gap, "0.00%"))]
        rows += [("method", plan.method), ("seconds", Formatted(plan.seconds, "0.000"))]
    else:
        count = len(plan.violations)
        status = "not valid" if count else "valid"
        meaning = f"The plan has {count:,} fault{'s' * (count > 1)}." if count else "The plan breaks no rule."
        rows = [("violation", str(each)) for each in plan.violations]
    return [
        ("status", status),
        ("meaning", meaning),
        ("cost", Formatted(plan.cost, _AMOUNT)),
        *((f"{kind} cost", Formatted(cost, _AMOUNT)) for kind, cost in plan.costs.items()),
        *rows,
        *(("note", text) for text in plan.notes),
    ]


def _totals(view: View, rows: Sequence[Row]) -> list[tuple[str, Any]]:
    if not rows:
        return []
    columns, moment = columns_of(rows), view.moment
    setups = tidy(sum(time for time in columns["setup_time"] if time < MAX_NUMBER))
    setups += sum(columns.get("changeover_time", ()))
    return [
        ("runs", len(rows)),
        ("first start", moment(min(columns["start"]))),
        ("last end", moment(max(columns["end"]))),
        (view.with_unit("changeover time"), Formatted(setups, _AMOUNT)),
    ]


def _rows(view: View, columns: Columns) -> list[Sequence[Any]]:
    """With a header. The user's own headers stay as they are."""

    def header(key: str) -> str:
        words = key if view.titles.get(key) == key else key.replace("_", " ")
        return view.with_unit(words) if key in ("duration", "late_by") else words

    return [list(map(header, columns)), *zip(*map(view.cells, columns, columns.values()), strict=True)]


def _run_sheets(view: View, rows: Sequence[Row]) -> dict[str, Worksheet]:
    def sheet(steps: Columns, name: str) -> Worksheet:
        setups = {k for k, step in enumerate(steps["step"], 1) if not step.startswith(RUN)}
        found = _sheet(_rows(view, steps), f"{warning}Run list of {name[:200]}. {_EDITS}", setups)
        periods = list(zip(*(steps[key] for key in ("machine", "day", "shift") if key in steps), strict=True))
        groups = [k + 1 for k, period in enumerate(periods) if k and period != periods[k - 1]]
        times = dict.fromkeys(("start", "end") if "day" in steps else (), "hh:mm")
        return replace(found, formats={**found.formats, **times}, groups=groups, narrow=True)

    warning = "NOT VALID: this plan misses deadlines. " * ("misses_deadline_by" in rows[0])
    lists = run_lists(view, rows)
    if len(lists) > _MOST_RUN_LISTS:
        joined: Columns = {"machine": [name for name, steps in lists.items() for _ in steps["step"]]}
        for key in next(iter(lists.values())):
            joined[key] = [cell for steps in lists.values() for cell in steps[key]]
        return {"run lists": sheet(joined, "each machine")}
    sheets: dict[str, Worksheet] = {}
    for name, table in lists.items():
        sheets[_title(name, sheets)] = sheet(table, name)
    return sheets


def _title(name: str, taken: Collection[str]) -> str:
    """A name that Excel allows for a sheet, and that no other has in any case."""
    stem = _NOT_IN_TITLES.sub("-", storable_text(name)).strip()[:_LONGEST_TITLE]
    if not stem or stem.casefold() in _RESERVED or header_key(stem) in _RESERVED:
        stem = f"run list {stem}"[:_LONGEST_TITLE]
    title, count, used = stem, 1, {each.casefold() for each in taken}
    while title.casefold() in used:
        count += 1
        title = f"{stem[: _LONGEST_TITLE - 5]} ({count})"
    return title


def _late_and_skipped(view: View, plan: Result | Verdict) -> dict[str, Worksheet]:
    def sheet(columns: Columns, some: str, none: str) -> Worksheet:
        return _sheet(rows := _rows(view, columns), some if rows[1:] else none)

    sheets, things, thing = {}, view.things.capitalize(), view.things.removesuffix("s")
    if late := view.late(plan):
        sheets["late"] = sheet(
            late, f"{things} that end after they are due.", f"No {thing} ends after it is due."
        )
    if view.skips:
        orders, keys = (
            view.orders(plan.skipped),
            (view.name_key, view.group_key, "due", "deadline", "skip_cost"),
        )
        sheets["skipped"] = sheet(
            {key: orders[key] for key in keys if key in orders},
            f"{things} that the plan leaves out, at their skip cost.",
            f"No {thing} is skipped.",
        )
    return sheets
