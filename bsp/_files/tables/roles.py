"""Which sheets hold the orders, the families, the changeovers and the other tables."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from ..._base.errors import Place, letters
from ..._base.notes import Risk, note
from .columns.topics import heads_lines
from .dates import is_date
from .headers import CHANGEOVERS, FAMILIES, LINES, ORDERS, Fields, header_key
from .matrices import find_matrices
from .names import Names
from .settings import Settings
from .sheets import Line, Sheet, sheets_of
from .table import HEAD, candidates
from .workbooks.layout import NoValue

_SHEET_NAMES = {
    "changeovers": ("changeover", "setup", "matrix", "allowed", "forbidden"),
    "families": ("famil", "products", "items", "skus"),
    "orders": ("order", "jobs", "demand"),
}
_FIELDS = {"orders": ORDERS, "families": FAMILIES, "changeovers": CHANGEOVERS, "lines": LINES}
_CALENDAR_NAMES = {
    "shifts": ("shift", "workinghours", "schicht"),
    "downtime": ("downtime", "holiday", "maintenance", "shutdown", "stillstand"),
}
_SPAN = {"from": "from,start,begin,von", "to": "to,end,until,bis"}
_DAYS = {"days": "days,weekdays"}
OTHER_TABLES = "families", "changeovers", "lines", "shifts", "downtime"
"""Those beside the orders."""
_Heads = dict[Place, list[Line]]
"""The first lines of each sheet, by its place."""


def _has(head: list[Line], settings: Settings, fields: Fields, *wanted: str) -> bool:
    chosen = settings.of_table(next((role for role in _FIELDS if _FIELDS[role] is fields), ""))
    return any(set(wanted) <= set(candidates(cells, fields, chosen)) for _, cells in head)


def _role(sheet: Sheet, head: list[Line], settings: Settings) -> str | None:
    """What a sheet holds, told by its headers, or else its name."""
    has = partial(_has, head, settings)
    if has(ORDERS, "family", "deadline"):
        return "orders"
    name = header_key(sheet.name)
    headers = [cell for _, cells in head[:5] for cell in cells if isinstance(cell, str)]
    if heads_lines(sheet.name) and (has(LINES, "line") or any(map(heads_lines, headers))):
        by_family = any(has(FAMILIES, "family", field) for field in ("rate", "holding_cost"))
        return "families" if by_family else "lines"
    is_table = any(len(cells) - cells.count(None) > 1 for _, cells in head)
    for role, words in _CALENDAR_NAMES.items():
        if (name == role and is_table) or (any(word in name for word in words) and has(_SPAN, "from", "to")):
            # Some call the time of a changeover its downtime.
            measured = any(has(CHANGEOVERS, "from", "to", field) for field in ("time", "cost"))
            dated = any(is_date(cell) for _, cells in head for cell in cells)
            if name == "shifts" or dated or not measured or (role == "shifts" and has(_DAYS, "days")):
                return role
    if has(CHANGEOVERS, "from", "to") or header_key(sheet.name).rstrip("s") in ("time", "cost"):
        return "changeovers" if head else None
    if has(FAMILIES, "family", "holding_cost") or has(FAMILIES, "family", "rate"):
        return "families"
    if not is_table:  # remarks
        return None
    return next((role for role, words in _SHEET_NAMES.items() if any(w in name for w in words)), None)


def _could_be_orders(head: list[Line], settings: Settings) -> bool:
    """With no dates, and under any name."""
    found = (candidates(cells, ORDERS, settings.of_table("orders")).keys() for _, cells in head)
    return any({"family", "order"} & fields and {"duration", "quantity"} & fields for fields in found)


def role_of_file(sheets: list[Sheet], settings: Settings) -> str | None:
    """For a file that is given with no flag. A workbook of several sheets counts as the orders."""
    heads = [(sheet, head) for sheet in sheets if (head := list(islice(sheet.lines, HEAD)))]
    if len(heads) != 1:
        roles = {_role(sheet, head, settings) for sheet, head in heads} - {None}
        return roles.pop() if len(roles) == 1 else "orders" if roles else None
    sheet, head = heads[0]
    if sheet.delimiter:
        sheet = replace(sheet, name=os.path.splitext(sheet.name)[0])
    role = _role(sheet, head, settings)
    if role in (None, "changeovers") and _has(head, settings, _SPAN, "from", "to"):
        if _has(head, settings, _DAYS, "days"):
            return "shifts"
        if any(is_date(cell) for _, cells in head[1:] for cell in cells):
            return "downtime"
    if role is None and _could_be_orders(head, settings):
        return "orders"
    return role or ("changeovers" if find_matrices(sheet, head, Names()) else None)


def _measures(sheet: Sheet, head: list[Line]) -> set[bool]:
    """Whether a sheet of changeovers speaks of costs (true), of times (false), or of both."""
    text = " ".join([sheet.name, *(cell for _, cells in head for cell in cells if isinstance(cell, str))])
    return set(map(bool, re.findall(r"(cost|price)|time|duration|hours|minutes", text.lower())))


def _alike(head: list[Line], other: list[Line]) -> bool:
    """Whether two sheets have most of a header in common."""
    rows = (
        [{header_key(cell) for cell in cells if isinstance(cell, str)} for _, cells in each]
        for each in (head, other)
    )
    first, second = (next((keys for keys in each if len(keys) > 1), set()) for each in rows)
    return 2 * len(first & second) > max(len(second), 2)


def _holding(role: str, sheets: Sequence[Sheet], heads: _Heads, settings: Settings) -> list[Sheet]:
    """The sheets to read for a role. A hidden one counts only for what no visible one holds."""
    found = [sheet for sheet in sheets if _role(sheet, heads[sheet.place], settings) == role]
    if role == "orders" and not found:
        unknown = (sheet for sheet in sheets if not _role(sheet, heads[sheet.place], settings))
        found = [sheet for sheet in unknown if _could_be_orders(heads[sheet.place], settings)]
    visible = [sheet for sheet in found if not sheet.hidden]
    if found and not visible:
        for sheet in sheets:
            head = heads[sheet.place]
            if not sheet.hidden and not _role(sheet, head, settings) and _alike(head, heads[found[0].place]):
                cause = f"it could hold the {role}, and so could the hidden sheet {found[0].name!r}"
                raise sheet.place.error(f"{cause}; delete one, or show and rename the one to use")
    if role == "downtime":  # holidays and maintenance may each have a sheet
        return visible or found
    if role != "changeovers":
        return [only_sheet(visible or found, role)] if found else []
    if not visible:
        return found
    if not (given := {kind for sheet in visible for kind in _measures(sheet, heads[sheet.place])}):
        return visible
    return visible + [
        sheet
        for sheet in found
        if sheet.hidden and (kinds := _measures(sheet, heads[sheet.place])) and not kinds & given
    ]


def _checked_lines(sheet: Sheet, role: str, head: list[Line], settings: Settings) -> Iterator[Line]:
    """Refuse names that have no value, and amounts that several orders share in a merged cell."""
    headers = [
        (row, candidates(cells, _FIELDS.get(role, {}), settings.of_table(role))) for row, cells in head
    ]
    top, columns = max(headers, key=lambda header: len(header[1]), default=(0, {}))
    field_at = {places[0]: field for field, places in columns.items()}
    matrix = role == "changeovers" and not {"from", "to"} <= columns.keys()
    for row, cells in sheet.lines:
        if matrix and len(filled := [k for k, cell in enumerate(cells) if cell is not None]) > 1:
            names = filled if all(isinstance(cells[k], str) for k in filled) else filled[:1]
            for k in (k for k in names if isinstance(cells[k], NoValue)):
                raise sheet.place.at(row, k).error(cells[k].cause)
        used = {field: k for k, field in field_at.items() if k < len(cells) and cells[k] is not None}
        if "duration" in used:
            used.pop("quantity", None)
        for field, k in used.items() if row > top else ():
            cause, first = "", sheet.copies.get((row - 1, k))
            if isinstance(cells[k], NoValue) and field in ("order", "family", "from", "to", "line"):
                cause = cells[k].cause
            elif first and role == "orders" and (field in ("duration", "quantity") or first[1] != k):
                cause = (
                    f"merged with {letters(first[1])}{first[0] + 1}, so the {field} could be for each or"
                    " for all together; give each cell its own value"
                )
            if cause:
                raise sheet.place.at(row, k).error(cause)
        yield row, cells


def _note_hidden(sheet: Sheet, role: str) -> None:
    if sheet.hidden:
        note(sheet.place, f"hidden, but read, since no visible sheet holds these {role}", Risk.HIGH)
    runs: list[list[int]] = []
    for row in sheet.hidden_rows:
        if runs and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    if runs:
        rows = ", ".join("-".join(map(str, run)) for run in runs[:50]) + ", ..." * (len(runs) > 50)
        note(sheet.place, f"hidden or filtered rows are read like the others: {rows}", Risk.HIGH)


def only_sheet(sheets: Sequence[Sheet], role: str) -> Sheet:
    exact = [sheet for sheet in sheets if header_key(sheet.name) == role]
    if len(exact or sheets) > 1:
        raise sheets[0].place.error(f"this and {sheets[1].name!r} both hold {role}; name one {role!r}")
    return (exact or sheets)[0]


def sheets_by_role(
    sheets: list[Sheet], others: Mapping[str, Any], settings: Settings
) -> dict[str, list[Sheet]]:
    """The sheets to read. `others` are the tables that are given apart. An unread sheet gets a note."""
    heads: _Heads = {}
    in_workbooks: dict[Place, Sheet] = {}

    def opened(found: list[Sheet]) -> list[Sheet]:
        heads.update({sheet.place: list(islice(sheet.lines, HEAD)) for sheet in found})
        if len(found) > 1:
            found = [sheet for sheet in found if heads[sheet.place]] or found[:1]
            in_workbooks.update({sheet.place: sheet for sheet in found})
        return found

    def ready(found: list[Sheet], role: str) -> list[Sheet]:
        kept = []
        for sheet in found:
            _note_hidden(sheet, role)
            head = heads[sheet.place]
            whole = replace(sheet, lines=chain(head, sheet.lines))
            kept.append(replace(whole, lines=_checked_lines(whole, role, head, settings)))
        return kept

    def chosen(found: list[Sheet], role: str) -> list[Sheet]:
        if not (fitting := found if len(found) == 1 else _holding(role, found, heads, settings)):
            raise found[0].place.error(f"no sheet holds the {role}; name one {role!r}")
        return ready(fitting, role)

    def given(source: Any, role: str) -> list[Sheet]:
        return chosen(opened(sheets_of(source, role, settings.encoding)), role)

    sheets = opened(sheets)
    roles = {"orders": chosen(sheets, "orders")}
    for role in OTHER_TABLES:
        if (source := others.get(role)) is None:
            roles[role] = ready(_holding(role, sheets, heads, settings), role) if len(sheets) > 1 else []
            continue
        several = (
            role == "changeovers"
            and isinstance(source, list | tuple)
            and all(isinstance(each, str | os.PathLike) or hasattr(each, "columns") for each in source)
        )
        roles[role] = [sheet for each in (source if several else [source]) for sheet in given(each, role)]
    used = {sheet.place for found in roles.values() for sheet in found}
    for place, sheet in in_workbooks.items():
        if place not in used:
            role = _role(sheet, heads[place], settings) or ""
            cause = f"the {role} are read from {roles[role][0].place}" if roles.get(role) else ""
            hidden = "hidden, and " * sheet.hidden
            note(place, f"{hidden}not used: {cause or 'no orders, families or changeovers are read from it'}")
    return roles
